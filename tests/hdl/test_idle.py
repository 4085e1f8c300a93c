"""On --target asic, no data register toggles while the divider is idle beside a busy bus."""

from itertools import pairwise
from random import Random

import pytest
from amaranth.hdl import Fragment, Value
from amaranth.sim import Simulator
from bench.tools import design

DESIGNS = [
    "--preset rv32",
    "--width 8 --signedness runtime --word-ops --tag-width 3 --flush",
    "--width 8 --algorithm nonrestoring --early-exit",
    "--width 8 --algorithm srt --signedness signed",
    "--width 8 --algorithm parallel --bits-per-cycle 4 --signedness signed",
    "--width 8 --latency 15",
    "--format Q4.4 --latency 16 --rounding nearest",
    "--width 6 --form pipelined",
    "--width 6 --form pipelined --no-backpressure",
    "--width 8 --interval 3",
    "--width 8 --interval 7 --no-backpressure",
    "--width 8 --algorithm reciprocal",
    "--width 8 --by 10 --algorithm table --form iterative",
    "--width 8 --algorithm multiword --digit-width 4 --signedness runtime",
    "--width 8 --algorithm multiword --digit-width 4 --signedness runtime --interface serial",
]


def registers_of(fragment):
    for statement in fragment.statements.get("sync", ()):
        yield from statement._lhs_signals()
    for part, *_ in fragment.subfragments:
        yield from registers_of(part)


def toggles_while_idle(options):
    """How many flip-flops change in 30 idle cycles, after one division."""
    divider, random = design(options).build(), Random(1)
    fragment = Fragment.get(divider, None)
    bus = Value.cast(divider.i.payload)
    # The phase counter of --interval must run on, because `in_ready` follows it.
    registers = [each for each in registers_of(fragment) if not each.name.startswith("phase")]
    assert registers
    states = []

    async def run(sim):
        async def cycle():
            sim.set(bus, random.getrandbits(len(bus)))
            await sim.tick()

        if divider.design.backpressure:
            sim.set(divider.o.ready, 1)
        sim.set(divider.i.valid, 1)
        transfers = 4 if divider.design.interface == "serial" else 1
        while transfers:
            transfers -= sim.get(divider.i.ready)
            await cycle()
        sim.set(divider.i.valid, 0)
        # With an interval, the valid bits clear only in the next phase 0.
        for _ in range(divider.latency + 8):
            await cycle()
        for _ in range(30):
            states.append([sim.get(register.as_unsigned()) for register in registers])
            await cycle()

    simulator = Simulator(fragment)
    simulator.add_clock(1e-6)
    simulator.add_testbench(run)
    simulator.run()
    return sum(
        (old ^ new).bit_count()
        for before, after in pairwise(states)
        for old, new in zip(before, after, strict=True)
    )


@pytest.mark.parametrize("options", DESIGNS)
def test_no_data_register_toggles(options):
    assert toggles_while_idle(f"{options} --target asic") == 0


def test_on_an_fpga_they_do_toggle():
    assert toggles_while_idle("--preset rv32") > 20 * 30
