"""Roles are found by behaviour, whatever the ports are called."""

import shlex
from pathlib import Path

import pytest

from divsmith import UsageError
from divsmith_sim.checking import discover
from support.strangers import NAMELESS, checked, pins, sampled, stranger, verdict

ALL = "clk rst in_valid dividend divisor out_valid in_ready quotient remainder"
GERMAN = (
    "clk=takt rst=loeschen start=los dividend=zaehler divisor=nenner done=fertig busy=belegt "
    "quotient=ganzzahl remainder=rest"
)
PINYIN = (
    "start=kaishi rst=fuwei dividend=beichushu divisor=chushu done=wancheng busy= "
    "quotient=shang remainder=yushu"
)
GLUED = "start=startdiv done=divdone busy=divbusy dividend=dividendo divisor=divisore"
LEVEL = "reg shown; always @(posedge clk) shown <= !rst && !start && (shown || left == 1);"
WAITING = "reg shown; always @(posedge clk) shown <= !rst && (shown && !take || left == 1);"
slow = pytest.mark.slow


@pytest.mark.parametrize(
    "names, parts, found",
    sampled(
        (NAMELESS, {}, "p1 p3 p2 p5 p4 p7 ~p6 p9 p8"),
        (
            NAMELESS,
            {"clear": "!rst", "go": "!start", "done": "!after", "busy": "left == 0"},
            "p1 ~p3 ~p2 p5 p4 ~p7 p6 p9 p8",
        ),
        (
            GERMAN,
            {"clear": "!rst"},
            "takt ~loeschen los zaehler nenner fertig ~belegt ganzzahl rest",
        ),
        (
            PINYIN,
            {"body": LEVEL, "done": "shown"},
            "clk fuwei kaishi beichushu chushu wancheng - shang yushu",
        ),
        (GLUED, {}, "clk rst startdiv dividendo divisore divdone ~divbusy quotient remainder"),
        (
            "rst=clrn done= busy=ocupado",
            {"clear": "!rst", "body": "initial {left, after} = 0;"},
            "clk ~clrn start dividend divisor - ~ocupado quotient remainder",
        ),
        (
            "done=ready dividend=b divisor=a",
            {},
            "clk rst start b a ready ~busy quotient remainder",
        ),
        (
            "start= busy=",
            {"go": "rst", "clear": "1'b0"},
            "clk - rst dividend divisor done - quotient remainder",
        ),
    ),
    ids=["nameless", "active low", "German", "pinyin", "glued", "no X", "ready", "reset starts"],
)
def test_a_sound_divider_passes_under_any_names(names, parts, found):
    report = checked(stranger(names, **parts))
    assert report.passed, report
    assert (pins(report, ALL), report.handshake) == (found, "start-done")
    assert verdict(report).endswith("; untested: 1 skipped case")


@slow
def test_nameless_valid_and_ready_ports_are_a_stream():
    parts = {"go": "start && busy", "busy": "left == 0 && !shown", "done": "shown"}
    report = checked(stranger(f"{NAMELESS} take=p0", "input take", WAITING, **parts))
    assert (report.failure, report.handshake) == (None, "valid-ready")
    assert pins(report, "in_valid in_ready out_valid out_ready") == "p2 p6 p7 p0"


@slow
def test_an_enable_is_no_reset_and_a_flag_needs_no_name():
    body = "wire beat = clk & run; assign nul = after && kept == 0, odd = kept[0];"
    file = stranger("rst=wis run=aan", "input run, output odd, nul", body)
    Path(file).write_text(Path(file).read_text().replace("posedge clk)", "posedge clk) if (aan)"))
    report = checked(file, zero_divisor="flag")
    assert (report.failure, report.ties, report.unused) == (None, {"aan": 1}, ("odd",))
    assert pins(report, "rst div_by_zero") == "wis nul"
    assert verdict(report).endswith("; untested: 1 tied input, 1 unexplained output")


def test_numbers_are_found_in_halves_of_ports():
    names, more = "dividend= divisor= quotient= remainder=", "input [15:0] u, output [15:0] v"
    report = checked(stranger(names, more, n="u[7:0]", d="u[15:8]", v="{low, high}"))
    assert (report.failure, report.tied) == (None, ())
    assert pins(report, "dividend divisor quotient remainder") == "u[7:0] u[15:8] v[15:8] v[7:0]"


@slow
def test_a_divider_that_runs_freely_gets_time():
    body = "reg [15:0] last; always @(posedge clk) if (left == 0) last <= {low, high};"
    parts = {"go": "left == 0", "quotient": "last[15:8]", "remainder": "last[7:0]"}
    report = checked(stranger("start= done= busy=", body=body, **parts))
    assert (report.failure, report.handshake, report.hold) == (None, "fixed-latency", "operands")


@pytest.mark.parametrize(
    "ports, results, options",
    sampled(
        ("input [7:0] u, v, output [11:0] y", "y = {u, 4'd0} / v", {"fraction_bits": 4}),
        (
            "input [7:0] u, v, output [7:0] y",
            "y = {u, 8'd0} / v",
            {"fraction_bits": 8, "quotient_width": 8},
        ),
        (
            "input [3:0] u, v, output [3:0] y, z",
            "y = v % u, z = v / u",
            {"width": 4, "outputs": "both"},
        ),
        (
            "input [7:0] u, v, output [7:0] y",
            "y = $signed(u) / $signed(v)",
            {"signedness": "signed"},
        ),
        ("input [7:0] u, v, output [7:0] y", "y = (u + v - 1) / v", {"rounding": "ceil"}),
        (
            "input signed [7:0] u, v, output signed [7:0] y",
            "y = u % v != 0 && u[7] != v[7] ? u % v + v : u % v",
            {"signedness": "signed", "rounding": "floor", "outputs": "remainder"},
        ),
    ),
)
def test_the_arithmetic_is_found(ports, results, options):
    Path("m.v").write_text(f"module m ({ports}); assign {results}; endmodule")
    report = checked("m.v")
    wanted = {"width": 8, "outputs": "quotient"} | options
    assert (report.failure, report.division) == (None, type(report.division)(**wanted))


@pytest.mark.parametrize(
    "ports, results, note",
    sampled(
        ("input [7:0] a, b, output [7:0] quotient", "quotient = a % b", "remainder=quotient"),
        ("input [7:0] a, b, output [7:0] q, r", "q = a % b, r = a / b", "quotient=r"),
        (
            "input [7:0] dividend, divisor, output [7:0] y",
            "y = divisor / dividend",
            "dividend=divisor",
        ),
        ("input [7:0] a, b, output [7:0] quot", "quot = {a, 1'b0} / b", "--fraction-bits 1"),
        ("input [7:0] a, b, output [7:0] quot", "quot = ~(a / b)", "no port mapping"),
        ("input [7:0] a, b, output [7:0] quot, r", "quot = a / b, r = 0", None),
        (
            "input signed [7:0] a, b, output [7:0] y",
            "y = $unsigned(a) / b",
            "--signedness unsigned",
        ),
    ),
)
def test_telling_names_and_declarations_are_held_to(ports, results, note):
    Path("m.v").write_text(f"module m ({ports}); assign {results}; endmodule")
    report = checked("m.v")
    assert not report.passed
    assert note is None or note in " ".join(report.notes)


@pytest.mark.parametrize(
    "ports, results, question",
    [
        (
            "input [7:0] a, b, output [7:0] y",
            "y = a * b",
            "no port mapping .* add `--port dividend=a --port divisor=b --port quotient=y`",
        ),
        ("input [7:0] a, b, key, output [7:0] y", "y = key == 77 ? a / b : 0", "--tie key=N"),
        ("input [7:0] a, b, output [7:0] y, z", "y = a / b, z = ~(a % b)", "--port remainder=z"),
    ],
)
def test_a_module_in_doubt_gets_a_question(ports, results, question):
    Path("m.v").write_text(f"module m ({ports}); assign {results}; endmodule")
    with pytest.raises(UsageError, match=question):
        checked("m.v")


def test_a_pipeline_that_does_not_carry_its_divisor_is_not_excused():
    Path("m.v").write_text("""
        module m (input clk, input [15:0] x, y, output reg [15:0] z);
          reg [15:0] kept;
          always @(posedge clk) {z, kept} <= {kept / y, x};
        endmodule
    """)
    assert "passes a short test with --hold operands" in checked("m.v").notes[0]


@slow
def test_a_module_that_ends_the_simulation_is_not_searched_for_ever():
    body = "always @(posedge clk) if (kept > 1) $finish;"
    assert checked(stranger(body=body)).failure.kind == "stopped"
    with pytest.raises(UsageError, match=r"no port mapping .*the simulator ended early"):
        checked(stranger(NAMELESS.replace("clk=p1", ""), body=body))


@slow
def test_the_advice_on_sign_and_magnitude_works(cli):
    Path("m.v").write_text("""
        module m (input [7:0] a, b, output [7:0] y);
          assign y = {a[7] ^ b[7], a[6:0] / b[6:0]};
        endmodule
    """)
    refusal = cli("check", "m.v")
    assert (refusal.returncode, "sign and a magnitude" in refusal.stderr) == (2, True)
    advice = shlex.split(refusal.stderr.partition("give ")[2])
    assert cli("check", "m.v", "--count", 9, *advice).returncode == 0


@slow
def test_a_rare_fault_leaves_the_reading_as_it_is():
    with discover(stranger(NAMELESS, quotient="low ^ (kept == 201)")) as unit:
        [setup] = unit.setups
    assert (str(setup.wiring.pins["quotient"]), setup.protocol.done) == ("p9", "pulse")
