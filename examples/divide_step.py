"""Signed division as on the IBM 801: 32 divide-step instructions, then software fixes the signs.

Run: python examples/divide_step.py
"""

from amaranth.sim import Simulator, SimulatorContext

from divsmith import DivideStep

WIDTH = 32


def signed_divide(cpu: SimulatorContext, step: DivideStep, n: int, d: int) -> tuple[int, int]:
    """The firmware. Its variables are the CPU's registers, and `negative` is its carry flag."""
    if d == 0:
        return -1, n
    negative, high, low = 0, 0, abs(n)
    cpu.set(step.divisor, abs(d))
    for _ in range(WIDTH):
        cpu.set(step.negative, negative)
        cpu.set(step.high, high)
        cpu.set(step.low, low)
        negative, high, low = map(cpu.get, (step.next_negative, step.next_high, step.next_low))
    if negative:  # nonrestoring division can end with a negative partial remainder
        high += abs(d)
    quotient = -low if (n < 0) != (d < 0) else low
    remainder = -high if n < 0 else high
    return as_signed(quotient), as_signed(remainder)


def as_signed(value: int) -> int:
    """`value`, wrapped to a two's complement register of WIDTH bits."""
    sign = 1 << (WIDTH - 1)
    return (value + sign) % (2 * sign) - sign


def run(operands: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """The quotient and remainder of each pair, from the simulated step."""
    step, results = DivideStep(WIDTH), []

    async def firmware(cpu: SimulatorContext) -> None:
        results.extend(signed_divide(cpu, step, n, d) for n, d in operands)

    simulator = Simulator(step)
    simulator.add_testbench(firmware)
    simulator.run()
    return results


if __name__ == "__main__":
    examples = [(1000, 7), (-15, 4), (15, -4), (-15, -4), (-(2**31), -1), (-17, 0)]
    for (n, d), (quotient, remainder) in zip(examples, run(examples), strict=True):
        print(f"{n} / {d} = {quotient} remainder {remainder}")
