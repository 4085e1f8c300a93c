"""Each kind of fault is found, named and shrunk."""

from pathlib import Path

import psutil
import pytest

from divsmith_sim import check
from divsmith_sim.driving import harness

FAULTY = Path(__file__).with_name("faulty.v")
NARROW = {"W": 10, "D": 5, "Q": 5}
EXACT = {"zero_divisor": "exact", "overflow": "exact"}


def faulty(fault, widths=None, **options):
    parameters = {"FAULT": fault, "W": 8} | (widths or {})
    return check(FAULTY, "faulty", parameters=parameters, count=40, timeout=200, **options)


def story(report):
    """Each step as its operands or its signal, after any wait and before any stall."""
    words = []
    for step in report.steps:
        event = step.get("signal") or "/".join(
            map(str, list(step.get("operands", {}).values())[:2])
        )
        words += [step["wait"], event, step.get("stall")]
    return [word for word in words if word]


@pytest.mark.parametrize("widths", [{}, {"W": 1}, NARROW], ids=str)
def test_it_is_sound_with_no_fault(widths):
    report = faulty("none", widths, **EXACT, **{"signedness": "unsigned"} if widths else {})
    assert report.passed, report
    assert report.unchecked == ()


@pytest.mark.parametrize(
    "fault, widths, options, kind, steps",
    [
        ("sign", {}, {}, "wrong", ["1/-2"]),
        ("sign of x/0", {}, EXACT, "wrong", ["-1/0"]),
        ("short counter", {"W": 32}, {}, "wrong", ["2147483648/1"]),
        ("stale", {}, {}, "wrong", ["2/1", "0/1"]),
        ("stall", {}, {}, "handshake", ["1/1", 41]),
        ("flush", {}, {}, "handshake", ["0/1", 5, "flush"]),
        ("overflow", NARROW, {"signedness": "unsigned", **EXACT}, "wrong", ["32/1"]),
        ("empty counter", {"W": 1}, {"signedness": "unsigned", **EXACT}, "wrong", ["0/0"]),
        ("x", {}, {}, "unknown", ["5/6"]),
        ("hang", {}, {}, "hang", ["3/1"]),
        pytest.param("finish", {}, {}, "stopped", ["3/1"], marks=pytest.mark.slow),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_faults(fault, widths, options, kind, steps):
    report = faulty(fault, widths, **options)
    assert (report.failure.kind, story(report)) == (kind, steps), report
    times = [line for line in report.vcd.read_text().splitlines() if line.startswith("#")]
    assert int(times[-1][1:]) // 10_000 in (report.failure.cycle, report.failure.cycle + 1)
    assert "vvp" not in [child.name() for child in psutil.Process().children()]


@pytest.mark.parametrize("fault", ["sign of x/0", "overflow"])
def test_special_cases_are_checked_only_on_request(fault):
    narrow = (NARROW, "unsigned") if fault == "overflow" else ({}, "runtime")
    report = faulty(fault, narrow[0], signedness=narrow[1])
    assert (report.failure, report.unchecked) == (None, ("zero_divisor", "overflow"))


@pytest.mark.parametrize(
    "top, options, reason, steps",
    [
        ("magic", {"by": -7, "signedness": "signed"}, "quotient is wrong", ["-28672"]),
        ("skewed", {"signedness": "signed"}, "quotient is wrong", ["1/1", "0/-1"]),
        ("ghost", {}, "out_valid pulsed with no operation in flight", ["0/1", "rst"]),
        ("fading", {}, "quotient changed while out_valid stayed high", ["1/1", 8]),
    ],
)
def test_faults_under_other_handshakes(top, options, reason, steps):
    report = check(FAULTY, top, count=40, **options)
    assert (report.failure.reason, story(report)) == (reason, steps), report


def test_a_zero_delay_loop_is_a_hang(monkeypatch):
    monkeypatch.setattr(harness, "SILENCE_SECONDS", 2)
    report = check(FAULTY, "spinning", zero_divisor="flag", exhaustive=True)
    assert (report.failure.kind, report.failure.operands["divisor"]) == ("hang", 0)
    assert "zero-delay loop" in report.failure.reason
    assert "vvp" not in [child.name() for child in psutil.Process().children()]


@pytest.mark.slow
def test_a_failure_that_no_short_run_repeats_keeps_its_whole_waveform():
    Path("late.v").write_text("""
        module late (input [7:0] a, b, output [7:0] q);
          reg worn = 0;
          initial #12000 worn = 1;
          assign q = a / b + worn;
        endmodule
    """)
    report = check("late.v", vectors=[(7, 2)] * 1300)
    assert (report.failure, report.steps) == (report.first_failure, ())
    assert "#12000000" in report.vcd.read_text()


def test_verilator_takes_what_icarus_cannot_and_still_names_an_x():
    Path("types.sv").write_text("""
        package types;
          typedef struct packed { logic [7:0] q, r; } pair;
        endpackage
    """)
    Path("modern.sv").write_text("""
        module modern import types::*; (input logic clk, input byte a, b, output pair y);
          always_ff @(posedge clk) y <= a inside {[-9:-5]} ? 'x : pair'{q: a / b, r: a % b};
          let unused = 0;
        endmodule
    """)
    ports = {"quotient": "y[15:8]", "remainder": "y[7:0]"}
    report = check(["types.sv", "modern.sv"], ports=ports, signedness="signed")
    assert (report.simulator, report.failure.kind) == ("verilator", "unknown"), report
    assert story(report) == ["-5/1"]
    assert "$var" in report.vcd.read_text()


def test_shrinking_keeps_to_the_fault_that_it_found():
    Path("two.v").write_text("""
        module two (input [7:0] a, b, output [7:0] q);
          assign q = a == 0 ? 77 : a / b + (a > 99);
        endmodule
    """)
    assert story(check("two.v", vectors=[(200, 7)])) == ["100/1"]


@pytest.mark.parametrize("slip", [0, 1])
def test_a_refused_most_negative_operand_hides_no_other_fault(slip):
    Path("shy.v").write_text(f"""
        module shy (input signed [7:0] a, b, output [7:0] q, output ovf);
          wire [7:0] right = a / b;
          assign ovf = a == -128 || b == -128;
          assign q = ovf ? 0 : right + ({slip} && a == 127);
        endmodule
    """)
    report = check("shy.v", count=20)
    assert (report.refused, story(report)) == (("dividend", "divisor"), ["127/1"] * slip)
    assert "raises ovf to refuse the most negative dividend, divisor" in report.notes[0]
    assert ("2 refused values" in str(report)) == (not slip)
