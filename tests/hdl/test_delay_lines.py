"""`--delay-lines ram`: the same divider, with its shift registers in circular buffers."""

import re

import pytest
from amaranth.hdl import Cat, Const, Signal
from bench.tools import design as design_from_text

from divsmith import Design, UsageError, to_verilog
from divsmith.datapath.shift_registers import Bit, shift_registers
from divsmith.verilog import ports
from divsmith_sim import prove, simulate

QUICK = "--width 5 --stages 9 --tag-width 6 --flush"
SLOW = [
    "--width 16 --form pipelined --no-backpressure --no-flags",
    "--width 12 --stages 20 --signedness runtime --rounding nearest --clock-enable --flush",
    "--width 12 --form pipelined --algorithm nonrestoring --interface axis --tag-width 3",
    "--width 12 --form pipelined --no-initial --reset-all --reset async --reset-active low",
    "--width 12 --form pipelined --reset-all --signedness signed --rounding floor --flush",
    "--width 12 --form pipelined --language vhdl --no-initial --clock-enable --flush",
    "--format Q6.6 --form pipelined --mhz 150 --on-overflow saturate --target ecp5",
    "--width 8 --algorithm reciprocal --stages 9 --tag-width 8",
    "--width 12 --by 10 --stages 9 --tag-width 8",
]


def ram_depths(design):
    return [int(top) + 1 for top in re.findall(r" delay\d+ \[0:(\d+)\];", to_verilog(design))]


@pytest.mark.parametrize(
    "options", [QUICK, *(pytest.param(text, marks=pytest.mark.slow) for text in SLOW)]
)
def test_it_has_a_ram_and_is_right_and_proved(options):
    plain = design_from_text(options)
    design = plain.replace(delay_lines="ram")
    assert ram_depths(design)
    assert not ram_depths(plain)
    assert ports(design) == ports(plain)
    report = simulate(design, simulator="ghdl" if design.language == "vhdl" else "icarus", count=60)
    assert report.passed, report
    assert report.latency == (plain.build().latency,) * 2
    proof = prove(design)
    assert proof.proved, proof


def test_the_amaranth_component_stops_its_rams_with_the_clock_enable():
    design = design_from_text(f"{QUICK} --clock-enable --delay-lines ram")
    report = simulate(design, simulator="amaranth", count=20)
    assert report.passed, report


@pytest.mark.slow
def test_a_wait_that_is_longer_than_a_ram_takes_several():
    design = Design.from_options(width=2, stages=400, delay_lines="ram")
    assert ram_depths(design) == [256, 256]
    report = simulate(design, simulator="icarus", count=20)
    assert report.passed, report


def test_a_short_pipeline_needs_no_ram():
    design = Design.from_options(width=4, stages=3, delay_lines="ram")
    assert "write_address" not in to_verilog(design)


def test_a_shift_register_ends_at_a_reader_and_has_no_unused_or_constant_bit():
    a, b, c, d = (Signal(4) for _ in range(4))
    not_b = Signal(4)
    registers = [(a, Cat(Signal(3), Const(1, 1))), (b, a), (c, ~not_b), (d, c)]
    outputs = [d[:2] + 1, c[1] & d[3]]
    chains = shift_registers(registers, [(not_b, ~b)], outputs)
    assert chains == [
        [Bit(0, 0), Bit(1, 0), Bit(2, 0), Bit(3, 0)],
        [Bit(0, 1), Bit(1, 1), Bit(2, 1)],
        [Bit(2, 1), Bit(3, 1)],
    ]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "needs --form pipelined, not iterative"),
        ({"by": 10}, "needs --form pipelined, not combinational"),
        ({"interval": 4}, "cannot be used with --interval 4"),
        ({"stages": 9, "target": "asic"}, "has no block RAM"),
        ({"form": "pipelined", "target": "ecp5", "mhz": 190}, "the maximum is --mhz 154"),
        ({"delay_lines": "srl"}, "registers"),
    ],
    ids=str,
)
def test_refusals(options, cause):
    with pytest.raises(UsageError, match=cause):
        Design.from_options(**{"delay_lines": "ram"} | options)
