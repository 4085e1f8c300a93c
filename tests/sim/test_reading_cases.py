"""Dividers in `cases/` that are hard to read. The first line of each says what is special."""

from pathlib import Path

import pytest

from divsmith import Design, UsageError, to_verilog
from divsmith_host.sources import read_module
from divsmith_sim import check, prove, prove_files
from divsmith_sim.proof.kernel.reading import UnsupportedError, read_circuit
from divsmith_sim.proof.kernel.reading import vhdl as vhdl_reader
from support.circuits import run

CASES = Path(__file__).with_name("cases")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def cases(*names):
    return [pytest.param(n, marks=[pytest.mark.ghdl] if n.endswith(".vhd") else []) for n in names]


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    cases(
        "vhdl_own_library.vhd",
        "interface_port.sv",
        "tool_dependent_default.sv",
        "comment_is_no_pragma.v",
    ),
)
def test_a_sound_divider_is_proved(name):
    proof = prove_files(CASES / "right" / name)
    assert proof.proved
    assert any("GHDL's synthesis" in each for each in proof.assumptions) == name.endswith(".vhd")


@pytest.mark.parametrize("value", ["chip::SMALL", "'{xlen: 8, steps: 8}"])
def test_a_struct_parameter_sets_the_widths(value):
    module = read_module(CASES / "right" / "struct_parameter.sv", parameters={"CFG": value})
    assert len(read_circuit(module).outputs["q"]) == 8


def test_a_constant_that_the_package_lacks_is_an_error():
    with pytest.raises(UsageError, match="CFG cannot be chip::LARGE: no member"):
        read_module(CASES / "right" / "struct_parameter.sv", parameters={"CFG": "chip::LARGE"})


@pytest.mark.slow
@pytest.mark.parametrize("name", cases("minus_one_at_64_bits.vhd", "variable_slice.vhd"))
def test_vhdl_that_synthesis_misreads_passes_in_simulation(name):
    assert check(CASES / "passes" / name, count=10).passed


@pytest.mark.slow
@pytest.mark.parametrize("name", cases("resize_drops_a_bit.vhd", "count_never_reached.vhd"))
def test_vhdl_that_is_right_only_after_synthesis_is_refuted(name):
    assert prove_files(CASES / "wrong" / name).verdict == "refuted"


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("wrong/case_label_width.v", "own reader and slang"),
        ("wrong/signed_parameter.v", "own reader and slang"),
        ("handshake/pulse_unread_ifdef_branch.v", r"branch\.v:9: by `ifdef"),
        pytest.param("wrong/short_sensitivity_list.vhd", ":12: sh is miss", marks=pytest.mark.ghdl),
    ],
)
def test_text_with_two_meanings_is_refused(name, reason):
    with pytest.raises(UnsupportedError, match=reason):
        read_circuit(read_module(CASES / name))


def test_a_write_beyond_an_array_spoils_the_word_that_synthesis_may_write():
    circuit = read_circuit(read_module(CASES / "wrong" / "write_outside_array.v"))
    start = {"start": 1, "a": 4000}
    for divisor, is_spoiled in ((2650, False), (2651, True)):
        *_, last = run(circuit, [start | {"b": divisor}, *[{}] * 13])
        assert ("x" in last["q"]) == is_spoiled


@pytest.mark.slow
def test_a_generated_file_whose_reset_was_made_synchronous_is_not_proved():
    assert not prove_files(CASES / "wrong" / "ours_reset_made_synchronous.v").proved


@pytest.mark.slow
def test_a_reset_that_is_asynchronous_only_at_the_output_is_not_proved():
    design = Design.from_options(width=3, reset="async")
    text = to_verilog(design)
    assert prove(design, verilog=text).proved
    synchronous = text.replace(" or posedge rst", "")
    gated = synchronous.replace("assign out_valid = ", "assign out_valid = ~rst & ")
    assert text != synchronous != gated
    assert not prove(design, verilog=gated).proved


@pytest.mark.slow
@pytest.mark.ghdl
def test_a_misreading_that_nothing_repairs_is_caught_by_simulation(tmp_path, monkeypatch):
    monkeypatch.setattr(vhdl_reader, "repaired", lambda entity, tree: entity)
    text = (CASES / "right" / "vhdl_own_library.vhd").read_text()
    (path := tmp_path / "m.vhd").write_text(text.replace("up >= d", "up >= d and d < 256"))
    assert "GHDL's synthesis differs from the VHDL" in prove_files(path).reason


@pytest.mark.ghdl
@pytest.mark.slow(ci_share=1)
@pytest.mark.parametrize("greatest", [255, 200])
def test_integer_ports_that_ghdl_cannot_simulate_are_synthesized(greatest, tmp_path):
    kind = f"integer range 0 to {greatest}"
    (path := tmp_path / "dut.vhd").write_text(f"""
        entity dut is port (a, b : in {kind}; q : out {kind}); end;
        architecture rtl of dut is begin q <= a / b; end;""")
    report = check(path, count=20)
    assert report.passed and "not the VHDL itself" in str(report)
