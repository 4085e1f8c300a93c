"""The VHDL, as GHDL runs it and as GHDL converts it for synthesis and proof."""

import re
import subprocess
from itertools import product

import pytest
from amaranth.hdl import Cat, Const, Module, Mux, Signal, unsigned
from amaranth.sim import Simulator

from divsmith import Design, UsageError, to_verilog, to_vhdl
from divsmith.verilog import Field, Port
from divsmith.verilog.listing_builder import ListingBuilder
from divsmith.verilog.lowering import lower
from divsmith.verilog.print_vhdl import print_vhdl
from divsmith_host.ghdl import vhdl_to_verilog
from divsmith_sim import to_testbench
from divsmith_sim.simulators import Sources
from divsmith_sim.simulators.cocotb import Pinout, cocotb_bench
from support.constants import sample
from support.designs import CHOICES, FITTING, VARIABLE, design_of, label, pairwise

EVERYTHING = {"clock_enable": True, "reset": "async", "flush": True, "tag_width": 1}
TYPICAL = [
    *(design_of(algorithm=name, width=9, signedness="runtime", **EVERYTHING) for name in VARIABLE),
    *sample(9, 1),
    design_of(width=1, reset_active="low"),
    design_of(width=40, early_exit=True, rounding="nearest", interface="axis"),
    design_of(width=9, algorithm="multiword", digit_width=4, interface="serial", **EVERYTHING),
    design_of(width=9, by=59, algorithm="table", target="xilinx7"),  # GHDL 2.0 lost one table
    design_of(preset="rv64", width=8, on_overflow="saturate"),
    design_of(format="Q4.4", numerator=1, on_zero="saturate"),
]
MANY = [*pairwise(1, CHOICES | FITTING), *sample(33, 2), *sample(64, 3)]


def output_of(folder, *command):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize(
    "design", [*TYPICAL, *(pytest.param(d, marks=pytest.mark.slow) for d in MANY)], ids=label
)
def test_it_divides_with_no_warning_in_both_editions_and_once_converted(design, tmp_path):
    vhdl = to_vhdl(design, "dut")
    texts = {
        "dut.vhd": vhdl,
        "tb.vhd": to_testbench(design.written_in("vhdl"), "dut", count=20),
        "dut.v": vhdl_to_verilog(vhdl),
        "tb.v": to_testbench(design, "dut", count=20),
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    assert re.findall(r"(?m)^use (.*);", vhdl) == [
        "ieee.std_logic_1164.all",
        "ieee.numeric_std.all",
    ]
    output_of(tmp_path, "ghdl", "-a", "-Wunused", "dut.vhd")
    output_of(tmp_path, "iverilog", "dut.v", "tb.v")
    runs = [
        ("ghdl", "-c", f"--std={year}", "dut.vhd", "tb.vhd", "-r", "dut_tb")
        for year in ("93", "08")
    ]
    for command in (*runs, ("vvp", "a.out")):
        output = output_of(tmp_path, *command)
        if not design.initial:  # a register is 'U' until it is first loaded
            output = re.sub(r".*NUMERIC_STD.*metavalue detected.*\n", "", output)
        assert re.fullmatch(r"PASS: \d+ vectors\n", output)


def operators(a, b):
    """All that the printer knows, also what no divider uses yet."""
    for x, y in ((a, b), (a.as_signed(), b.as_signed()), (a, Const(1)), (a.as_signed(), Const(-2))):
        results = [x + y, x - y, y - x, x * y, x & y, x | y, x ^ y, -x, ~x, x << b, x >> b]
        results += [x == y, x != y, x < y, x <= y, x > y, x >= y, x.any(), x.all(), x.xor()]
        results += [Mux(x, y, ~y), Cat(x[0], y[0]).all(), Cat(x[0], y[0]).xor(), Mux(b, 1, 2) + x]
        yield from results
    yield from (Const(0x96, 8).bit_select(Cat(a, b)[:2], 1), a.bit_select(b, 2))
    yield from (Cat(a, b).replicate(32)[:64] ^ 1 << 63, Mux(a, 5 << 32, Const(3 << 62, 64)))


@pytest.mark.parametrize("simulator", ["ghdl", "icarus"])
@pytest.mark.parametrize(
    ("width", "cut", "initial"),
    [(1, 1, True), (1, None, True), (3, 1, True), (3, None, True), (2, None, False)],
)
def test_every_operator_means_what_it_does_in_amaranth(width, cut, initial, simulator, tmp_path):
    m, a, b = Module(), Signal(width, name="a"), Signal(width, name="b")
    outputs = []
    for index, value in enumerate(operators(a, b)):
        outputs.append(Signal(cut or len(value), name=f"result{index}"))
        m.d.comb += outputs[-1].eq(value)
    sides = {"input": [a, b], "output": outputs}
    table = [
        Port(pin.name, side, (Field(pin.name, unsigned(len(pin))),))
        for side, pins in sides.items()
        for pin in pins
    ]
    vhdl = print_vhdl(
        ListingBuilder(lower(m, [a, b], outputs), Design(initial=initial), "dut", table).listing
    )
    (tmp_path / "dut.vhd").write_text(vhdl)
    output_of(tmp_path, "ghdl", "-a", "--std=93", "dut.vhd")
    (tmp_path / "dut.v").write_text(vhdl_to_verilog(vhdl))
    sources = Sources([tmp_path / ("dut.vhd" if simulator == "ghdl" else "dut.v")], "dut")

    async def compare(context):
        with cocotb_bench(simulator, sources, Pinout.of(table)) as bench:
            for x, y in product(range(1 << width), repeat=2):
                context.set(Cat(a, b), x | y << width)
                assert bench.step({"a": x, "b": y}) == {o.name: context.get(o) for o in outputs}

    amaranth = Simulator(m)
    amaranth.add_testbench(compare)
    amaranth.run()


def test_both_languages_keep_the_same_wires():
    design = Design.from_options(width=8, algorithm="srt")
    kept = re.findall(r"\(\* keep \*\) wire \S+ (\w+)", to_verilog(design))
    assert kept and re.findall(r"attribute keep of (\w+)", to_vhdl(design)) == kept


def test_both_languages_have_the_same_header_and_names():
    design = Design.from_options(width=8, signedness="signed", rounding="nearest", early_exit=True)
    verilog, vhdl = to_verilog(design), to_vhdl(design)
    header = vhdl.partition("\n\nlibrary")[0].replace(" --language vhdl", "")
    assert verilog.startswith(re.sub("(?m)^--", "//", header))
    declared = set(re.findall(r"(?m)^  (?:reg|wire) (?:\[\d+:0\] )?(\w+)", verilog)) - {"unused"}
    assert set(re.findall(r"(?m)^  signal (\w+)", vhdl)) == declared


@pytest.mark.parametrize(
    "name", ["entity", "Signal", "_a", "a_", "a__b", "Quotient", "IEEE", "wire"]
)
def test_a_name_must_be_legal_in_both_languages(name):
    with pytest.raises(UsageError, match=name):
        to_vhdl(Design(), name)


def test_an_entity_may_have_the_name_of_a_register_in_another_case(tmp_path):
    (tmp_path / "dut.vhd").write_text(to_vhdl(Design(), "Running"))
    output_of(tmp_path, "ghdl", "-a", "-Whide", "dut.vhd")
