"""Turns the model of a failed query into candidate counterexamples: operands to simulate.

A query covers only a few steps, so its model may be a state that no operation reaches. These
functions guess operands that lead to such a state. Only a simulator can confirm them.
"""

from collections.abc import Iterable, Iterator

from ..kernel.long_division import DivisionTheory
from ..kernel.obligation_log import ModelReader, UnprovedError
from ..kernel.words import Word
from .branch import Branch
from .sampling import Operands


def from_error(
    theory: DivisionTheory, branch: Branch, error: UnprovedError, *, at_result: bool = False
) -> Iterator[Operands]:
    """`at_result` says that the query was about the results, when no step is left."""
    if error.counterexamples:
        yield from error.counterexamples
        return
    value_of = error.value_of
    if not value_of:
        return
    operands = port_bits(theory, {name: value_of(word) for name, word in theory.operands.items()})
    yield operands

    # The operand ports in the failing cycle, in case the circuit still reads them.
    ports = {bit: branch.frame[port] for port, bit in branch.cycle.system.tracked_inputs.items()}
    on_ports = {
        name: value_of(Word(theory.gates, [ports.get(bit, bit) for bit in bits]))
        for name, bits in theory.bits.items()
    }
    if any(on_ports.values()) and on_ports != operands:
        yield on_ports

    left = 0 if at_result else branch.knowledge.left
    if left is None or theory.arithmetic.division.numerator:
        return
    if left == 0 or not branch.knowledge.normalised_width:
        yield from _reaching_remainder(theory, value_of, operands, left)


def leaving_in_a_register(theory: DivisionTheory, numbers: Iterable[int]) -> Iterator[Operands]:
    """Operations that may leave one of these numbers in a register, each followed by another."""
    for number in numbers:
        for dividend, divisor in ((number, number + 1), (number, 1), (-1, number)):
            yield port_bits(theory, {"dividend": dividend, "divisor": divisor})
            yield port_bits(theory, {"dividend": 100, "divisor": 7})


def port_bits(theory: DivisionTheory, numbers: dict[str, int]) -> Operands:
    """The bits that these numbers put on the operand ports. A port that is not named gets 0."""
    return {name: numbers.get(name, 0) % (1 << len(bits)) for name, bits in theory.bits.items()}


def _reaching_remainder(
    theory: DivisionTheory, value_of: ModelReader, operands: Operands, left: int
) -> Iterator[Operands]:
    """Operands that give the solver's value of the partial remainder when `left` steps remain."""
    division, long_division = theory.arithmetic.division, theory.long_division
    n, d, rest = map(
        value_of, (long_division.numerator, long_division.divisor, long_division.remainder(left))
    )
    quotient = value_of(theory.quotient) >> left
    signs = (1,) if division.signedness == "unsigned" else (1, -1)
    # The model's divisor times its quotient may not fit the dividend. So also try a small quotient,
    # the least divisor above the remainder, and a divisor of 1 in case only the quotient matters.
    states = [(digits, divisor, rest) for digits in (quotient, 0, 1) for divisor in (d, rest + 1)]
    for digits, divisor, remainder in dict.fromkeys([*states, (quotient, 1, 0)]):
        candidate = dict(operands)
        if divisor != d:
            if divisor > d or "divisor" not in operands:
                continue
            candidate["divisor"] = divisor
        numerator = ((digits * divisor + remainder) << left) + n % (1 << left)
        magnitude = (numerator << theory.shift) // division.gain
        for sign in signs:
            yield candidate | {"dividend": sign * magnitude % (1 << division.dividend_width)}
