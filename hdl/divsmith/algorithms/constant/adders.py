"""Adders, subtractors, and multiplication by a constant with them.

If a function is given `bits`, it computes its result modulo 2 ** bits.
"""

from collections.abc import Sequence
from itertools import count, zip_longest

from amaranth.hdl import Cat, Mux, Value

from ...datapath import Number
from ...recipes.digits import signed_digits, trailing_zeros
from .bounded import ZERO, BoundedValue, zero_extend
from .dataflow import DataflowGraph


def add(
    graph: DataflowGraph,
    name: str,
    left: BoundedValue,
    right: BoundedValue,
    bits: int | None = None,
) -> BoundedValue:
    """left + right, on a carry chain that starts above the constant zeros of either operand."""
    left, right = sorted((left.low(bits), right.low(bits)), key=lambda value: value.zeros)
    if not left:
        return right
    if not right:
        return left
    common_zeros = left.zeros
    left, right = left >> common_zeros, right >> common_zeros
    full_sum = BoundedValue(name, left.maximum + right.maximum)
    total = full_sum if bits is None else full_sum.low(bits - common_zeros)
    bypassed = right.zeros  # nothing is added to these low bits of `left`

    def logic(a: Value, b: Value) -> Value:
        return Cat(zero_extend(a[:bypassed], bypassed), a[bypassed:] + b[bypassed:])

    def function(a: Number, b: Number) -> Number:
        if total == full_sum:
            return a + b
        return (a + b) % (total.maximum + 1)

    cost = graph.target.adder(len(total) - bypassed)
    return graph.define(name, [left, right], total.maximum, cost, logic, function) << common_zeros


def add_constant(
    graph: DataflowGraph,
    name: str,
    value: BoundedValue,
    select: BoundedValue,
    addends: tuple[int, int],
    bits: int,
) -> BoundedValue:
    """value + addends[select], where `select` is one bit."""
    modulus = 1 << bits
    value = value.low(bits)
    if_clear = addends[0] % modulus
    if_set = addends[1] % modulus if select else if_clear
    if if_clear == if_set == 0:
        return value
    if if_clear == if_set:
        select = ZERO
    bypassed = trailing_zeros(if_clear | if_set)  # nothing is added to these low bits

    def logic(value: Value, select: Value) -> Value:
        value = zero_extend(value, bits)
        addend = Mux(select, if_set >> bypassed, if_clear >> bypassed)
        return Cat(value[:bypassed], value[bypassed:] + addend)

    def function(value: Number, select: Number) -> Number:
        return (value + if_clear + select * (if_set - if_clear)) % modulus

    cost = graph.target.adder(bits - bypassed)
    return graph.define(name, [value, select], modulus - 1, cost, logic, function)


def adder_tree(
    graph: DataflowGraph, name: str, terms: Sequence[BoundedValue], bits: int | None = None
) -> BoundedValue:
    """The sum of `terms`. Neighbours are added first, so give the terms in order of weight."""
    terms = [term.low(bits) for term in terms if term.low(bits)]
    numbers = count(1)
    while len(terms) > 1:
        pairs = zip_longest(terms[::2], terms[1::2], fillvalue=ZERO)
        terms = [add(graph, f"{name}{next(numbers)}_sum", a, b, bits) for a, b in pairs]
    return terms[0] if terms else ZERO


def subtract(
    graph: DataflowGraph, name: str, minuend: BoundedValue, subtrahend: BoundedValue, bits: int
) -> BoundedValue:
    return graph.define(
        name,
        [minuend, subtrahend],
        (1 << bits) - 1,
        graph.target.adder(bits),
        logic=lambda a, b: zero_extend(a, bits) - b,
        function=lambda a, b: (a - b) % (1 << bits),
    )


def multiply_by_constant(
    graph: DataflowGraph, name: str, value: BoundedValue, factor: int
) -> BoundedValue:
    """value * factor, by adding and subtracting shifted copies of `value`."""
    if factor.bit_count() == 1:
        return value << trailing_zeros(factor)
    maximum, zeros = value.maximum * factor, trailing_zeros(factor)
    odd_factor = factor >> zeros
    digits = signed_digits(odd_factor)
    if odd_factor.bit_count() <= len(digits):  # signed digits would save no adder
        digits = [(bit, 1) for bit in range(odd_factor.bit_length()) if (odd_factor >> bit) & 1]
    added = [value << position for position, digit in digits if digit > 0]
    subtracted = [value << position for position, digit in digits if digit < 0]
    product = adder_tree(graph, f"{name}_plus", added)
    if subtracted:
        bits = (maximum >> zeros).bit_length()
        subtrahend = adder_tree(graph, f"{name}_minus", subtracted)
        product = subtract(graph, f"{name}_product", product, subtrahend, bits)
    product = (product << zeros).at_most(maximum)
    graph.add_lemma([value], [product], lambda value, product: [product == value * factor])
    return product


def remainder_from_quotient(
    graph: DataflowGraph,
    dividend: BoundedValue,
    quotient: BoundedValue,
    divisor: int,
    *,
    exact: bool,
) -> BoundedValue:
    """dividend - quotient * divisor. Unless `exact`, the quotient may be 1 too small.

    The result is less than twice the divisor, so only the low bits of the operands are needed.
    """
    graph.heading = "Remainder: subtract quotient times divisor, in the low bits only"
    limit = divisor if exact else 2 * divisor
    maximum = min(limit - 1, dividend.maximum)
    bits, digits = maximum.bit_length(), signed_digits(divisor)
    subtracted = [quotient << position for position, digit in digits if digit > 0]
    added = [quotient << position for position, digit in digits if digit < 0]
    minuend = adder_tree(graph, "minuend", [dividend, *added], bits)
    subtrahend = adder_tree(graph, "subtrahend", subtracted, bits)
    remainder = subtract(graph, "remainder_difference", minuend, subtrahend, bits).at_most(maximum)

    def claims(x: Number, q: Number, r: Number) -> list[Number]:
        if exact:
            return [r == x % divisor]
        return [r == x - q * divisor]

    graph.add_lemma([dividend, quotient], [remainder], claims)
    return remainder
