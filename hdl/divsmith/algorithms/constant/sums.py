"""Adders, and multiples of a constant made from them. With `bits`, results are modulo 2 ** bits."""

from collections.abc import Sequence
from itertools import count, zip_longest

from amaranth.hdl import Cat, Mux, Value

from ...datapath import Number
from ...recipes.digits import signed_digits
from .circuit import Circuit
from .word import ZERO, Word, widened


def add(circuit: Circuit, name: str, left: Word, right: Word, bits: int | None = None) -> Word:
    left, right = sorted((left.low(bits), right.low(bits)), key=lambda word: word.zeros)
    if not (left and right):
        return left or right
    zeros = left.zeros
    left, right = left >> zeros, right >> zeros
    exact = Word(name, left.greatest + right.greatest)
    total = exact.low(bits and bits - zeros)
    below = right.zeros  # these bits of `left` have nothing to add to

    def logic(a: Value, b: Value) -> Value:
        return Cat(widened(a[:below], below), a[below:] + b[below:])

    def function(a: Number, b: Number) -> Number:
        return a + b if total == exact else (a + b) % (total.greatest + 1)

    cost = circuit.target.adder(len(total) - below)
    return circuit.define(name, [left, right], total.greatest, cost, logic, function) << zeros


def add_constant(
    circuit: Circuit, name: str, word: Word, choice: Word, addends: tuple[int, int], bits: int
) -> Word:
    """word + addends[choice], where `choice` is one bit."""
    modulus = 1 << bits
    word, first, second = word.low(bits), addends[0] % modulus, addends[bool(choice)] % modulus
    if not (changed := first | second):
        return word
    below = (changed & -changed).bit_length() - 1
    choice = choice if first != second else ZERO

    def logic(value: Value, chosen: Value) -> Value:
        value = widened(value, bits)
        return Cat(value[:below], value[below:] + Mux(chosen, second >> below, first >> below))

    def function(value: Number, chosen: Number) -> Number:
        return (value + first + chosen * (second - first)) % modulus

    cost = circuit.target.adder(bits - below)
    return circuit.define(name, [word, choice], modulus - 1, cost, logic, function)


def add_all(circuit: Circuit, name: str, terms: Sequence[Word], bits: int | None = None) -> Word:
    """A balanced tree of adders. Neighbours pair up, so give the terms in order of weight."""
    terms, adders = [term.low(bits) for term in terms if term.low(bits)], count(1)
    while len(terms) > 1:
        pairs = zip_longest(terms[::2], terms[1::2], fillvalue=ZERO)
        terms = [add(circuit, f"{name}{next(adders)}_sum", *pair, bits) for pair in pairs]
    return terms[0] if terms else ZERO


def multiple(circuit: Circuit, name: str, word: Word, factor: int) -> Word:
    """word * factor, in as few adders as the factor has signed digits."""
    greatest, digits = word.greatest * factor, signed_digits(factor)
    if factor.bit_count() == 1:
        return word << factor.bit_length() - 1
    if factor.bit_count() <= len(digits):  # a subtraction would save nothing
        digits = [(at, 1) for at in range(factor.bit_length()) if factor >> at & 1]
    zeros = digits[0][0]
    plus, minus = ([word << at - zeros for at, d in digits if d == sign] for sign in (1, -1))
    product = add_all(circuit, f"{name}_plus", plus)
    if minus:
        bits = (greatest >> zeros).bit_length()
        subtrahend = add_all(circuit, f"{name}_minus", minus)
        product = subtract(circuit, f"{name}_product", product, subtrahend, bits)
    product = (product << zeros).at_most(greatest)
    circuit.lemma([word], [product], lambda word, product: [product == word * factor])
    return product


def subtract(circuit: Circuit, name: str, minuend: Word, subtrahend: Word, bits: int) -> Word:
    return circuit.define(
        name,
        [minuend, subtrahend],
        (1 << bits) - 1,
        circuit.target.adder(bits),
        lambda a, b: widened(a, bits) - b,
        lambda a, b: (a - b) % (1 << bits),
    )


def remainder_of(circuit: Circuit, x: Word, quotient: Word, divisor: int, *, exact: bool) -> Word:
    """x - quotient * divisor, for a quotient that is exact or else one short. It needs few bits."""
    greatest = min(divisor * (1 if exact else 2) - 1, x.greatest)
    bits, digits = greatest.bit_length(), signed_digits(divisor)
    taken, given = ([quotient << at for at, digit in digits if digit == sign] for sign in (1, -1))
    minuend = add_all(circuit, "minuend", [x, *given], bits)
    subtrahend = add_all(circuit, "multiple", taken, bits)
    difference = subtract(circuit, "leftover_difference", minuend, subtrahend, bits)
    rest = difference.at_most(greatest)
    circuit.lemma(
        [x, quotient], [rest], lambda x, q, r: [r == (x % divisor if exact else x - q * divisor)]
    )
    return rest
