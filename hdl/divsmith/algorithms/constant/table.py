"""School long division, a few bits at a step, with each step a table that fits the target's LUTs.

After de Dinechin and Didier, "Table-based division by small integer constants" (2012).
"""

from amaranth.hdl import Mux, Value

from ...targets import Cost
from .circuit import Circuit
from .coded import CODINGS, coded_division
from .problem import Problem, Solution
from .word import ZERO, Word


def by_table(circuit: Circuit, problem: Problem) -> Solution:
    x, divisor, bits = problem.x, problem.divisor, problem.quotient_bits
    if divisor == 1:
        return Solution(x, ZERO, "a shift")
    if not bits:
        return Solution(ZERO, x, "the quotient is always 0")
    if problem.wants_quotient and (divisor, circuit.target.lut_inputs) in CODINGS:
        return coded_division(circuit, x, divisor)
    quotient, remainder = long_division(circuit, "step", x >> bits, x.low(bits), bits, divisor)
    return Solution(quotient, remainder, step_method(circuit, divisor))


def step_method(circuit: Circuit, divisor: int) -> str:
    if divisor.bit_length() >= circuit.target.widest_table:
        return "long division by trial subtraction"
    bits = max(circuit.target.lut_inputs - divisor.bit_length(), 1)
    return f"long division by {bits}-bit tables"


def long_division(
    circuit: Circuit, name: str, high: Word, low: Word, bits: int, divisor: int
) -> tuple[Word, Word]:
    """Quotient and remainder of `high`, which is less than the divisor, above `bits` of `low`."""
    quotient, remainder, steps, total = ZERO, high, 0, bits
    while bits:
        size = min(max(circuit.target.lut_inputs - len(remainder), 1), bits)
        bits, steps = bits - size, steps + 1
        step, brought = f"{name}{steps}", (low >> bits).low(size)
        dividend = circuit.join(f"{step}_dividend", remainder, brought, size)
        digit, remainder = short_division(circuit, step, dividend, divisor)
        quotient = circuit.join(f"{step}_quotient", quotient, digit, size)
        _invariant(circuit, [high, low >> bits], total - bits, divisor, quotient, remainder)
    return quotient, remainder


def _invariant(
    circuit: Circuit, parts: list[Word], bits: int, divisor: int, quotient: Word, remainder: Word
) -> None:
    circuit.lemma(parts, [quotient], lambda a, b, q: [q == ((a << bits) + b) // divisor])
    circuit.lemma(parts, [remainder], lambda a, b, r: [r == ((a << bits) + b) % divisor])


def short_division(circuit: Circuit, name: str, dividend: Word, divisor: int) -> tuple[Word, Word]:
    """One step. A dividend too wide for a table must be less than twice the divisor."""
    if dividend.greatest < divisor:
        return ZERO, dividend
    if len(dividend) > circuit.target.widest_table:
        return _trial_subtraction(circuit, name, dividend, divisor)
    return (
        circuit.lookup(f"{name}_digit", [dividend], lambda t: t // divisor),
        circuit.lookup(f"{name}_remainder", [dividend], lambda t: t % divisor),
    )


def _trial_subtraction(
    circuit: Circuit, name: str, dividend: Word, divisor: int
) -> tuple[Word, Word]:
    """The same function as a table of one digit bit, on the carry chain."""
    width = len(dividend)

    def difference(t: Value) -> Value:
        return t + ((1 << width) - divisor)  # carries out if the divisor fits

    def remainder(t: Value) -> Value:
        return Mux(difference(t)[width], difference(t)[:width], t)

    def fits(t: Value) -> Value:
        return difference(t)[width]

    target = circuit.target
    cost = Cost(target.trial_bit * width, target.delays.adder(width) + target.delays.lut)
    digit = circuit.define(
        f"{name}_digit", [dividend], 1, cost._replace(cells=1), fits, lambda t: t >= divisor
    )
    rest = circuit.define(f"{name}_remainder", [dividend], divisor - 1, cost, remainder)
    circuit.claim([dividend], [rest, digit], lambda t, r, q: [t == q * divisor + r])
    return digit, rest
