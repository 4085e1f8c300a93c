"""`--digits`: a chain of long divisions by the base, one for each digit.

Each division keeps its remainder, which is the digit, and passes its quotient to the next one, bit
by bit. So all divisions work at the same time. In base 10, at one bit per step, this is the double
dabble algorithm.
"""

from collections.abc import Sequence

from amaranth.hdl import Cat, Value

from ...datapath import Datapath, Named, Number, Stage
from ...division import Division
from ...forms import Loop, Register
from ...recipes.digits import odd_part, trailing_zeros
from .bounded import ZERO, BoundedValue, zero_extend
from .dataflow import NO_COST, DataflowGraph
from .facts import lemma_stage
from .table import division_step

Bits = list[BoundedValue]
"""Single bits, the most significant first. Each one can be used as soon as it is computed."""

SUMMARY = "a long division for each digit"
EXPLANATION = (
    "The dividend is divided by the base, and each quotient is divided again. The remainders are "
    "the digits. Each division passes its quotient to the next one bit by bit, so they all work at "
    "the same time. In base 10 this is the double dabble algorithm, with lookup tables for adders."
)
_SHIFT_REGISTER = Named(
    "shift register: dividend bits leave at the top, quotient bits enter at the bottom", name="low"
)


def unrolled_digits(graph: DataflowGraph, division: Division) -> dict[str, BoundedValue]:
    """Add the logic of a combinational or pipelined divider, and return each output."""
    base, dividend = division.base, _dividend(division)
    bits, maximum = _bits_of(dividend, len(dividend)), dividend.maximum
    digits = []
    for index in range(division.digits or 0):
        quotient, digit = _divide(graph, index, ZERO, bits, base)
        maximum //= base
        quotient = quotient[len(quotient) - maximum.bit_length() :]  # the other bits are always 0
        is_last = index + 1 == division.digits
        if is_last and "quotient" not in division.results:
            _add_digit_lemma(graph, bits, digit, base)
        else:
            _add_division_lemma(graph, bits, digit, quotient, base, maximum)
        digits.append(digit)
        bits = quotient
    graph.heading = "Results"
    return _outputs(graph, division, _joined(graph, "last_quotient", ZERO, bits), digits)


def shifted_bits(division: Division) -> int:
    """The dividend bits that an iterative divider shifts in. The top bits fit the first digit."""
    return max(division.dividend_width - (division.base.bit_length() - 1), 1)


def iterative_digits(
    body: DataflowGraph, after: DataflowGraph, division: Division, bits_per_cycle: int
) -> tuple[Stage, Loop, list[Stage], dict[str, BoundedValue]]:
    """The stage that loads the registers, the loop, its lemmas, and each output.

    `body` receives the logic of one iteration, and `after` the wiring of the outputs.
    """
    base, dividend = division.base, _dividend(division)
    step_bits = min(bits_per_cycle, shifted_bits(division))
    iterations = -(-shifted_bits(division) // step_bits)
    low_bits = iterations * step_bits
    low = BoundedValue(_SHIFT_REGISTER.name, (1 << low_bits) - 1)

    bits = _bits_of(low >> (low_bits - step_bits), step_bits)
    digits: list[BoundedValue] = []
    next_digits: dict[Named, BoundedValue] = {}
    for index in range(division.digits or 0):
        key = Named(f"digit {index} of the bits that were shifted in so far", name=f"digit{index}")
        # Before the last iteration, the number is still short. That saves logic in the top digit.
        width = ((dividend.maximum >> step_bits) // base**index).bit_length()
        largest = min((1 << width) - 1, base - 1)
        bits, next_digit = _divide(body, index, BoundedValue(key.name, largest), bits, base)
        digits.append(BoundedValue(key.name, next_digit.maximum))
        if next_digit:
            next_digits[key] = next_digit
    quotient_bits = _joined(body, "quotient_bits", ZERO, bits)

    def load(path: Datapath) -> None:
        path[_SHIFT_REGISTER] = zero_extend(dividend.low(low_bits).read(path), low_bits)
        start_values = [dividend >> low_bits, *[ZERO] * len(next_digits)]
        for (key, digit), value in zip(next_digits.items(), start_values, strict=False):
            path[key] = zero_extend(value.read(path), len(digit))

    def advance(path: Datapath) -> None:
        entering = zero_extend(quotient_bits.read(path), step_bits)
        path[_SHIFT_REGISTER] = Cat(entering, path[_SHIFT_REGISTER][:-step_bits])
        for key, digit in next_digits.items():
            path[key] = digit.read(path)

    def invariant(shifted_in: Number, *digits_and_quotient: Number) -> list[Number]:
        return [shifted_in == _number(digits_and_quotient[::-1], base)]

    lemmas = []
    for iteration in range(1, iterations + 1):
        done_bits = iteration * step_bits
        inputs, outputs = [dividend >> (low_bits - done_bits)], [*digits, low.low(done_bits)]
        lemmas.append(lemma_stage(inputs, outputs, invariant, output_cycle=iteration + 1))

    registers = {key: Register(len(digit)) for key, digit in next_digits.items()}
    stages = body.stages([quotient_bits, *next_digits.values()])
    stages.append(Stage("next", advance, note="The registers after this iteration"))
    loop = Loop(registers | {_SHIFT_REGISTER: Register(low_bits)}, stages, iterations)
    quotient = low.at_most(dividend.maximum // base ** len(digits))
    setup = Stage("first", load, note="Start values for the first step")
    return setup, loop, lemmas, _outputs(after, division, quotient, digits)


def _divide(
    graph: DataflowGraph, index: int, high: BoundedValue, bits: Bits, base: int
) -> tuple[Bits, BoundedValue]:
    """The quotient and the remainder of {high, bits}. `high` must be less than the base."""
    graph.heading = f"Digit {index}: long division by {base}"
    odd, shift = odd_part(base), trailing_zeros(base)
    if odd != base:
        graph.heading += f". Its factor {base // odd} is only a shift"
    remainder = high >> shift
    stream = [*_bits_of(high, shift), *bits]
    pending, bypassed = stream[: len(bits)], stream[len(bits) :]
    if odd == 1:
        return pending, _joined(graph, f"digit{index}_value", ZERO, bypassed)

    quotient: Bits = []
    while pending:
        # Bring down as many bits as fit into one LUT together with the partial remainder.
        count = max(graph.target.lut_inputs - len(remainder), 1)
        if not remainder and not pending[0]:
            count = 1  # a leading 0 must not use up an input
        name = f"digit{index}_step{len(quotient)}"
        new_bits, pending = pending[:count], pending[count:]
        dividend = _joined(graph, f"{name}_dividend", remainder, new_bits)
        step_quotient, remainder = division_step(graph, name, dividend, odd)
        quotient += _bits_of(step_quotient, len(new_bits))
    return quotient, _joined(graph, f"digit{index}_value", remainder, bypassed)


def _add_digit_lemma(graph: DataflowGraph, bits: Bits, digit: BoundedValue, base: int) -> None:
    def claims(*numbers: Number) -> list[Number]:
        return [numbers[-1] == _number(numbers[:-1], 2) % base]

    graph.add_lemma(bits, [digit], claims)


def _add_division_lemma(
    graph: DataflowGraph, bits: Bits, digit: BoundedValue, quotient: Bits, base: int, maximum: int
) -> None:
    def claims(*numbers: Number) -> list[Number]:
        n, r = _number(numbers[: len(bits)], 2), numbers[len(bits)]
        q = _number(numbers[len(bits) + 1 :], 2)
        return [n == q * base + r, n < (maximum + 1) * base]

    if odd_part(base) > 1:  # otherwise the division is only wires
        graph.add_lemma(bits, [digit, *quotient], claims)


def _outputs(
    graph: DataflowGraph, division: Division, quotient: BoundedValue, digits: list[BoundedValue]
) -> dict[str, BoundedValue]:
    width = division.digit_bits
    bits = [bit for digit in reversed(digits) for bit in _bits_of(digit, width)]
    values = {"quotient": quotient, "digits": _joined(graph, "all_digits", ZERO, bits)}
    return {name: values[name] for name in division.results}


def _dividend(division: Division) -> BoundedValue:
    return BoundedValue("dividend", (1 << division.dividend_width) - 1)


def _bits_of(value: BoundedValue, width: int) -> Bits:
    return [(value >> index).low(1) for index in reversed(range(width))]


def _joined(graph: DataflowGraph, name: str, high: BoundedValue, bits: Bits) -> BoundedValue:
    """{high, bits}"""

    def logic(high: Value, *bits: Value) -> Value:
        return Cat(*(zero_extend(bit, 1) for bit in reversed(bits)), high)

    maximum = _number([high.maximum, *(bit.maximum for bit in bits)], 2)
    return graph.define(name, [high, *bits], maximum, NO_COST, logic)


def _number(digits: Sequence[Number], base: int) -> Number:
    """The number that has these digits, the most significant first."""
    return sum(digit * base**index for index, digit in enumerate(reversed(digits)))
