"""Correct dividers pass with no help."""

from pathlib import Path

import pytest

from divsmith import Design, to_verilog
from divsmith_sim import check

SOUND = Path(__file__).with_name("sound.v")


@pytest.mark.parametrize(
    "top, options, handshake, hold, latency",
    [
        ("operators", {"parameters": {"W": 40}}, "combinational", "none", 0),
        ("tenth", {"by": 10}, "combinational", "none", 0),
        ("engine", {"zero_divisor": "exact"}, "start-done", "operands", 9),
        ("pulsed", {"zero_divisor": "flag"}, "start-done", "operands", 6),
        ("level", {}, "start-done", "operands", 6),
        ("quotient_only", {"hold": "none"}, "start-done", "none", 6),
        ("coprocessor", {"outputs": "remainder"}, "start-done", "start", 5),
        ("valid_loop", {}, "start-done", "operands", 5),
        ("acknowledged", {}, "valid-ready", "none", 6),
        ("acknowledged", {"handshake": "start-done"}, "start-done", "operands", 6),
        ("valid_pipeline", {}, "valid-ready", "none", 3),
        ("pipeline", {}, "fixed-latency", "none", 3),
        ("counted", {}, "fixed-latency", "operands", 9),
    ],
)
def test_each_handshake_is_found(top, options, handshake, hold, latency):
    report = check(SOUND, top, count=20, **options)
    assert report.passed, report
    assert (report.handshake, report.hold, report.latency[1]) == (handshake, hold, latency)
    assert report.vectors > 100
    assert any("operands stay" in note for note in report.notes) == (
        top in ("level", "coprocessor")
    )
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    "top, options, kind, note",
    [
        ("level", {"hold": "none", "reset_active": "low"}, "wrong", "--hold operands"),
        ("pipeline", {"latency": 2}, "unknown", None),
        ("pulsed", {"latency": 5}, "timing", None),
        ("operators", {"zero_divisor": "exact"}, "unknown", None),
        ("engine", {"signedness": "signed"}, "wrong", "--signedness unsigned"),
    ],
)
def test_the_options_are_believed_and_better_ones_suggested(top, options, kind, note):
    report = check(SOUND, top, count=20, timeout=100, **options)
    assert report.failure.kind == kind, report
    assert note is None or any(note in each for each in report.notes), report


@pytest.mark.parametrize(
    "options",
    [
        {"width": 7, "signedness": "runtime", "interface": "axis", "flush": True, "tag_width": 2},
        {"width": 4, "long": True, "form": "pipelined", "backpressure": False, "flags": False},
        {"width": 6, "by": -7, "signedness": "signed", "rounding": "floor"},
    ],
)
def test_our_own_files_say_what_they_compute(options):
    design = Design.from_options(**options)
    Path("ours.v").write_text(to_verilog(design))
    report = check("ours.v", count=20, zero_divisor="exact", overflow="exact")
    assert report.passed, report
    assert (report.division, report.unused) == (design.division, ())


def test_our_own_files_are_held_to_their_names():
    text = to_verilog(Design.from_options(width=4))
    Path("ours.v").write_text(text.replace("if (rst)", "if (!rst)"))
    assert not check("ours.v", count=20, timeout=100).passed


def test_an_axi_layout_is_found_without_the_header():
    text = to_verilog(Design.from_options(width=8, interface="axis", flags=False))
    Path("bare.v").write_text(text[text.index("\nmodule") :])
    report = check("bare.v", count=20)
    assert (report.failure, report.ports["remainder"]) == (None, "m_axis_tdata[15:8]")


def test_migens_divider():
    from migen.fhdl.verilog import convert
    from migen.genlib.divider import Divider

    divider = Divider(8)
    ports = {pin for name, pin in vars(divider).items() if name.endswith(("_i", "_o"))}
    Path("migen.v").write_text(str(convert(divider, ports)))
    report = check("migen.v", count=20, zero_divisor="exact")
    assert (report.failure, report.latency) == (None, (9, 9))


def test_includes_macros_and_tables_are_found_in_an_odd_folder():
    folder = Path("it's a $folder")
    (folder / "inc").mkdir(parents=True)
    (folder / "inc/width.vh").write_text("`define W 3\n")
    (folder / "thirds.hex").write_text("0 0 0 1 1 1 2 2\n")
    (folder / "third.v").write_text("""
        `include "width.vh"
        module third (input [`W-1:0] n, output [`W-1:0] final);
          reg [`W-1:0] thirds [0:`LAST];
          initial $readmemh("thirds.hex", thirds);
          assign final = thirds[n];
        endmodule
    """)
    options = {"include": [folder / "inc"], "defines": {"LAST": 7}, "exhaustive": True}
    report = check(folder / "third.v", by=3, **options)
    assert (report.failure, report.vectors, report.exhaustive) == (None, 8, True)


def test_special_cases_in_a_table_run_only_if_it_gives_their_results():
    Path("v.csv").write_text("dividend,divisor,quotient\n7,2,3\n7,0,\n9,0,255\n")
    report = check(SOUND, "engine", vectors="v.csv", vcd="all.vcd")
    assert (report.failure, report.vectors) == (None, 2)
    assert "1 of the vectors" in report.notes[0]
    assert "dividend_i" in Path("all.vcd").read_text()

    report = check(SOUND, "pulsed", vectors="v.csv")
    assert report.failure.reason.endswith("(v.csv, line 4)")
    assert report.failure.operands == {"dividend": 9, "divisor": 0}
