"""Gain control in fixed point: each audio sample is divided by the signal's envelope.

Both are Q1.15, and so is the result, which saturates when a sample exceeds the envelope. The
divider does the scaling, the rounding and the saturation, and accepts one sample in every cycle.

Run: python examples/normalise.py
"""

from amaranth.sim import Simulator, SimulatorContext

from divsmith import Division, RestoringDivider

DIVISION = Division(
    format="Q1.15",
    rounding="nearest-away",
    on_overflow="saturate",
    on_zero="zero",  # silence stays silent
    outputs="quotient",
)


def run(pairs: list[tuple[str, str]]) -> list[tuple[str, bool]]:
    """For each sample and envelope: the result as a real number, and whether it clipped."""
    divider = RestoringDivider(DIVISION, form="pipelined", backpressure=False)
    formats, results = DIVISION.formats, []

    async def source(context: SimulatorContext) -> None:
        for sample, envelope in pairs:
            context.set(divider.i.payload.dividend, formats["dividend"].raw(sample))
            context.set(divider.i.payload.divisor, formats["divisor"].raw(envelope))
            context.set(divider.i.valid, 1)
            await context.tick()
        context.set(divider.i.valid, 0)

    async def sink(context: SimulatorContext) -> None:
        for _ in pairs:
            [result] = await context.tick().sample(divider.o.payload).until(divider.o.valid)
            results.append((formats["quotient"].text(result.quotient), bool(result.overflow)))

    simulator = Simulator(divider)
    simulator.add_clock(1e-6)
    simulator.add_testbench(source)
    simulator.add_testbench(sink)
    simulator.run()
    return results


if __name__ == "__main__":
    examples = [("0.125", "0.5"), ("-0.25", "0.75"), ("0.75", "0.5"), ("-0.75", "0.5"), ("0", "0")]
    for (sample, envelope), (result, clipped) in zip(examples, run(examples), strict=True):
        note = ", clipped" if clipped else ""
        print(f"{sample} / {envelope} = {result}{note}")
