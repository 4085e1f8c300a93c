import tracemalloc

import psutil
import pytest

from divsmith import Design, ToolError, UsageError, to_verilog
from divsmith_sim import Vector, simulate
from divsmith_sim.driving.simulation import SIMULATORS
from support.verilog import driving

BYTE = Design.from_options(width=8)


@pytest.mark.parametrize("simulator", SIMULATORS)
def test_every_simulator_measures_the_declared_times_and_writes_a_waveform(simulator, tmp_path):
    vcd, divider = tmp_path / "a wave.vcd", BYTE.build()
    report = simulate(BYTE, simulator=simulator, count=20, vcd=vcd)
    assert report.passed, report
    assert report.vectors > 20
    assert report.latency == (divider.latency, divider.latency)
    assert report.interval == (divider.interval, divider.interval)
    assert "quotient" in vcd.read_text()
    assert vcd.read_text().count("\n#") > report.cycles


def test_a_seed_repeats_its_run():
    design = Design.from_options(width=4, early_exit=True)
    first, again, other = (
        simulate(design, simulator="amaranth", count=30, seed=seed) for seed in (1, 1, 2)
    )
    assert first == again
    assert first.cycles != other.cycles


def test_given_results_are_checked_and_the_waveform_survives(tmp_path):
    vectors = [(7, 2, 3, 1), (9, 4), Vector(8, 3, remainder=1, origin="line 3")]
    report = simulate(BYTE, simulator="icarus", vectors=vectors, vcd=tmp_path / "wave.vcd")
    assert report.vectors == 2
    assert "line 3" in report.failure.reason
    assert (report.failure.got["remainder"], report.failure.wanted["remainder"]) == (2, 1)
    assert "quotient" in (tmp_path / "wave.vcd").read_text()


def test_vectors_take_constant_memory():
    used = []

    def vectors():
        for index in range(1001):
            if index % 500 == 0:
                used.append(tracemalloc.get_traced_memory()[0])
            yield index % 256, index % 251

    tracemalloc.start()
    try:
        report = simulate(BYTE.replace(form="pipelined"), simulator="icarus", vectors=vectors())
    finally:
        tracemalloc.stop()
    assert report.vectors == 1001
    assert used[2] - used[1] < 10_000


@pytest.mark.parametrize(
    "options, message",
    [
        ({"vectors": []}, "no vectors"),
        ({"vectors": [Vector(256, 1, origin="line 9")]}, "line 9: the dividend 256"),
        ({"count": 0}, "--count"),
        ({"simulator": "modelsim"}, "--simulator"),
        ({"verilog": to_verilog(BYTE)}, "cannot simulate Verilog"),
        ({"simulator": "icarus", "verilog": "module a; endmodule module b; endmodule"}, "--top"),
        ({"simulator": "icarus", "verilog": to_verilog(BYTE.replace(width=9))}, "no 8-bit port"),
        ({"vcd": "."}, "folder"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(options, message):
    with pytest.raises(UsageError, match=message):
        simulate(BYTE, **{"simulator": "amaranth"} | options)


@pytest.mark.parametrize("simulator", ["verilator", "icarus"])
def test_a_compile_error_is_a_tool_error(simulator):
    with pytest.raises(ToolError, match="syntax error"):
        simulate(BYTE, simulator=simulator, verilog="module broken(; endmodule")


def test_a_simulator_that_ends_early_is_no_pass():
    verilog = to_verilog(BYTE).replace("endmodule", "initial #500 $finish; endmodule")
    with pytest.raises(ToolError, match="ended early"):
        simulate(BYTE, simulator="icarus", verilog=verilog)


@pytest.mark.parametrize("error", [UsageError, KeyboardInterrupt])
def test_a_run_that_breaks_off_leaves_no_process(error):
    def vectors():
        yield 7, 2
        assert any(child.name() == "vvp" for child in psutil.Process().children())
        raise error

    before = psutil.Process().children()
    with pytest.raises(error):
        simulate(BYTE, simulator="icarus", vectors=vectors())
    assert psutil.Process().children() == before


def serial(**options):
    return Design.from_options(
        **{"dividend_width": 5, "divisor_width": 4, "signedness": "runtime", "tag_width": 2},
        **{"algorithm": "multiword", "digit_width": 3, "interface": "serial"},
        **options,
    )


@pytest.mark.slow
@pytest.mark.parametrize("options", [{"flush": True}, {"backpressure": False}], ids=str)
def test_the_serial_interface_gets_the_whole_plan(options):
    report = simulate(serial(**options), simulator="icarus", count=50)
    assert report.passed, report


@pytest.mark.parametrize(
    "port, value, reason",
    [
        ("out_digit", "old", None),
        ("out_digit", "old ^ (out_last ? 0 : old == 3)", "quotient is wrong"),
        ("out_last", "1", "out_last must be high on the last digit, and only there"),
        ("out_tag", "old ^ !out_last", "a flag or the tag changed within a result"),
    ],
)
def test_the_serial_interface_is_checked_digit_by_digit(port, value, reason):
    verilog = driving(to_verilog(serial()), port, value)
    vectors = [(31, 9), Vector(-16, 3, is_signed=True), (5, 0)]
    report = simulate(serial(), simulator="icarus", verilog=verilog, vectors=vectors)
    assert (report.failure and report.failure.reason) == reason
