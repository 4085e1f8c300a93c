"""A divider inside an Amaranth design: a meter that computes a frequency from a period.

Run: python examples/frequency_meter.py
"""

from amaranth.hdl import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out
from amaranth.sim import Simulator, SimulatorContext

from divsmith import Division, RestoringDivider

CLOCK_HZ = 12_000_000
PERIOD_WIDTH = 16


class FrequencyMeter(wiring.Component):
    """`hertz` is the frequency of the one-cycle pulses on `pulse`, measured between the last two.

    A period that ends while the divider is busy is skipped. If the period counter overflows,
    `hertz` is 0.
    """

    pulse: In(1)
    hertz: Out(range(CLOCK_HZ + 1))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        division = Division(
            dividend_width=len(self.hertz),
            divisor_width=PERIOD_WIDTH,
            rounding="nearest",
            outputs="quotient",
        )
        m.submodules.divider = divider = RestoringDivider(division)

        period = Signal(PERIOD_WIDTH)  # 0 before the first pulse, and once it has wrapped
        with m.If(self.pulse):
            m.d.sync += period.eq(1)
        with m.Elif(period != 0):
            m.d.sync += period.eq(period + 1)

        m.d.comb += [
            divider.i.valid.eq(self.pulse),
            divider.i.payload.dividend.eq(CLOCK_HZ),
            divider.i.payload.divisor.eq(period),
            divider.o.ready.eq(1),
        ]
        with m.If(divider.o.valid & divider.o.payload.div_by_zero):
            m.d.sync += self.hertz.eq(0)
        with m.Elif(divider.o.valid):
            m.d.sync += self.hertz.eq(divider.o.payload.quotient)
        return m


def run(periods: list[int]) -> list[int]:
    """The reading after a first pulse, and then after a pulse at the end of each period."""
    meter = FrequencyMeter()
    readings = []
    settling = 40  # cycles to wait for a reading; more than the divider's latency

    async def pulses(context: SimulatorContext) -> None:
        for period in [settling + 2, *periods]:
            await context.tick().repeat(period - settling - 1)
            context.set(meter.pulse, 1)
            await context.tick()
            context.set(meter.pulse, 0)
            await context.tick().repeat(settling)
            readings.append(context.get(meter.hertz))

    simulator = Simulator(meter)
    simulator.add_clock(1 / CLOCK_HZ)
    simulator.add_testbench(pulses)
    simulator.run()
    return readings


if __name__ == "__main__":
    examples = [120, 272, 1250]
    for cycles, hertz in zip(examples, run(examples)[1:], strict=True):
        print(f"a pulse every {cycles} cycles: {hertz} Hz")
