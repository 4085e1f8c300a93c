"""`--algorithm table`: long division in which each step is a lookup table that fits the LUTs.

The method is that of de Dinechin and Didier, "Table-based division by small integer constants"
(2012).
"""

from amaranth.hdl import Mux, Value

from ...targets import Cost, Target
from .bounded import ZERO, BoundedValue
from .dataflow import DataflowGraph
from .encoded_table import ENCODINGS, divide_by_encoded_tables
from .odd_division import OddDivision, OddDivisionResult
from .wording import count_text, number_text


def divide_by_tables(graph: DataflowGraph, task: OddDivision) -> OddDivisionResult:
    dividend, divisor, bits = task.dividend, task.divisor, task.quotient_bits
    if divisor == 1:
        return OddDivisionResult(dividend, ZERO, "a shift", "")
    if bits == 0:
        return OddDivisionResult(ZERO, dividend, "the quotient is always 0", "")
    graph.heading = f"Long division by {number_text(divisor)}, from the most significant bit down"
    if task.needs_quotient and (divisor, graph.target.lut_inputs) in ENCODINGS:
        return divide_by_encoded_tables(graph, dividend, divisor)
    high, low = dividend >> bits, dividend.low(bits)
    quotient, remainder = long_division(graph, "step", high, low, bits, divisor)
    return long_division_result(quotient, remainder, divisor, graph.target)


def long_division_result(
    quotient: BoundedValue, remainder: BoundedValue, divisor: int, target: Target
) -> OddDivisionResult:
    """The results of `long_division`, with a description of its steps."""
    if divisor.bit_length() >= target.widest_table:
        summary = "long division by trial subtraction"
        explanation = (
            "Each step of the long division appends a dividend bit to the partial remainder, and "
            "adds the two's complement of the divisor. The carry out is the quotient bit. If it is "
            "1, the sum is the new partial remainder."
        )
    else:
        step_bits = max(target.lut_inputs - divisor.bit_length(), 1)
        summary = f"long division, {count_text(step_bits, 'bit')} per step"
        explanation = (
            "Each step of the long division appends dividend bits to the partial remainder. Lookup "
            "tables, one for each output bit, give the quotient digit and the new partial "
            "remainder."
        )
    return OddDivisionResult(quotient, remainder, summary, explanation)


def long_division(
    graph: DataflowGraph,
    name: str,
    high: BoundedValue,
    low: BoundedValue,
    low_bits: int,
    divisor: int,
) -> tuple[BoundedValue, BoundedValue]:
    """The quotient and remainder of {high, low}. `high` must be less than the divisor."""
    quotient, remainder = ZERO, high
    bits_left, step_number = low_bits, 0
    while bits_left:
        # Bring down as many bits as fit into one LUT together with the partial remainder.
        step_bits = min(max(graph.target.lut_inputs - len(remainder), 1), bits_left)
        bits_left -= step_bits
        step_number += 1
        step = f"{name}{step_number}"
        bits_so_far = low >> bits_left
        new_bits = bits_so_far.low(step_bits)
        dividend = graph.concatenate(f"{step}_dividend", remainder, new_bits, step_bits)
        digit, remainder = division_step(graph, step, dividend, divisor)
        quotient = graph.concatenate(f"{step}_quotient", quotient, digit, step_bits)
        _add_invariant(graph, high, bits_so_far, low_bits - bits_left, divisor, quotient, remainder)
    return quotient, remainder


def _add_invariant(
    graph: DataflowGraph,
    high: BoundedValue,
    low: BoundedValue,
    low_bits: int,
    divisor: int,
    quotient: BoundedValue,
    remainder: BoundedValue,
) -> None:
    """Tell the prover that `quotient` and `remainder` are those of {high, low}."""
    parts = [high, low]
    graph.add_lemma(parts, [quotient], lambda a, b, q: [q == ((a << low_bits) + b) // divisor])
    graph.add_lemma(parts, [remainder], lambda a, b, r: [r == ((a << low_bits) + b) % divisor])


def division_step(
    graph: DataflowGraph, name: str, dividend: BoundedValue, divisor: int
) -> tuple[BoundedValue, BoundedValue]:
    """The quotient digit and the remainder of one step.

    A dividend that is too wide for a table must be less than twice the divisor.
    """
    if dividend.maximum < divisor:
        return ZERO, dividend
    if len(dividend) > graph.target.widest_table:
        return _trial_subtraction(graph, name, dividend, divisor)
    digit = graph.lookup(f"{name}_digit", [dividend], lambda x: x // divisor)
    remainder = graph.lookup(f"{name}_remainder", [dividend], lambda x: x % divisor)
    return digit, remainder


def _trial_subtraction(
    graph: DataflowGraph, name: str, dividend: BoundedValue, divisor: int
) -> tuple[BoundedValue, BoundedValue]:
    """A step that gives one quotient bit, on the carry chain."""
    width = len(dividend)

    def difference(x: Value) -> Value:
        return x + ((1 << width) - divisor)  # the carry out is 1 if x >= divisor

    def digit_logic(x: Value) -> Value:
        return difference(x)[width]

    def remainder_logic(x: Value) -> Value:
        return Mux(digit_logic(x), difference(x)[:width], x)

    target = graph.target
    cost = Cost(target.trial_bit * width, target.delays.adder(width) + target.delays.lut)
    digit_cost = cost._replace(cells=1)  # the digit shares the adder of the remainder
    digit = graph.define(
        f"{name}_digit", [dividend], 1, digit_cost, digit_logic, lambda x: x >= divisor
    )
    remainder = graph.define(f"{name}_remainder", [dividend], divisor - 1, cost, remainder_logic)
    graph.add_fact([dividend], [remainder, digit], lambda x, r, q: [x == q * divisor + r])
    return digit, remainder
