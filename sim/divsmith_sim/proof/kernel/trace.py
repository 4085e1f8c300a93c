"""The operands under watch, and their long division, done beside the circuit.

The quotient and each partial remainder are unknowns. The methods give what is true of them, so
that a check can assume the little that it needs, and never the whole division.
"""

from collections.abc import Iterable

from . import lemmas, specification
from .gates import FALSE
from .ledger import Ledger
from .specification import Meaning, magnitude
from .words import Word

MOST_BITS_A_STEP = 4


class Theory:
    """Whatever the operands, the true quotient and remainders make every axiom true."""

    def __init__(self, meaning: Meaning, ledger: Ledger) -> None:
        self.meaning, self.ledger, self.gates = meaning, ledger, ledger.gates
        self.axioms: set[int] = set()
        self.spares: set[int] = set()
        """Rigid variables to which no claim and no axiom gives a meaning."""
        self._radices: set[int] = set()
        self._scaled: dict[int, tuple[Trace, list[int]]] = {}
        division, gates = meaning.division, ledger.gates
        self.bits = {name: gates.variables(s.width) for name, s in division.operands.items()}
        self.operands = {
            name: Word(gates, self.bits[name], signed=shape.signed)
            for name, shape in division.operands.items()
        }
        n, d = specification.operands(division, self.operands)
        self.numerator, self.divisor = n, d = Word(gates, ()).cast(n), Word(gates, ()).cast(d)
        # Where formats put zeros under the divisor, the numerator's bits there only pass through.
        self.shift = shift = 0 if division.by else division.divisor_shift
        size, width = _natural(n, division.numerator_width), division.divisor_width or len(d.bits)
        self.quotient = Word.unknown(gates, len((size >> shift).bits) - 1)
        self.trace = Trace(self, size >> shift, _natural(d >> shift, width))
        self.zero = self.trace.divisor.truth ^ 1

        lemmas.prove_ends(ledger, division.rounding)
        if shift:
            lemmas.prove_shift(ledger, 1 << shift)
        rest = self.trace.remainder(0) << shift | size % (1 << shift)
        ends = self.trace.divisor << shift, self.quotient, rest
        self.results = lemmas.with_signs(division.rounding, n < 0, self.divisor < 0, *ends)
        """The signed and rounded quotient and remainder."""
        self.bounds = self.admit(lemmas.bounds(size, *ends), self.trace)

    def scaled(self, width: int) -> tuple["Trace", list[int]]:
        """With both operands shifted left until the divisor has `width` bits; and the way back."""
        if (width := max(width, self.trace.width)) not in self._scaled:
            self._scaled[width] = self._scale(width)
        return self._scaled[width]

    def _scale(self, width: int) -> tuple["Trace", list[int]]:
        lemmas.prove_scaling(self.ledger)
        n, d = self.trace.numerator, self.trace.divisor
        shifts = []
        for distance in (1 << power for power in reversed(range((width - 1).bit_length()))):
            room = d >> width - distance == 0
            n = room.choose(n << distance, n)
            d = room.choose((d << distance) % (1 << width), d)  # drops only zeros
            shifts.append((room, distance))
        trace = Trace(self, n, d)
        rest = trace.remainder(0)
        for room, distance in shifts:
            rest = room.choose(rest >> distance, rest)
        return trace, self.admit([self.trace.remainder(0) == rest], self.trace)

    def spare(self, count: int) -> list[int]:
        self.spares.update(variables := self.gates.variables(count))
        return variables

    def admit(self, facts: Iterable[Word], trace: "Trace") -> list[int]:
        """For the kernel alone: these hold unless the divisor is zero."""
        zero = trace.divisor.truth ^ 1
        axioms = [self.gates.either(zero, fact.truth) for fact in facts]
        self.axioms.update(axioms)
        return axioms

    def admit_radix(self, radix: int) -> None:
        if radix not in self._radices:
            lemmas.prove_step(self.ledger, radix)
            self._radices.add(radix)


class Trace:
    """`left` counts the bits of the numerator that are still to be brought down."""

    def __init__(self, theory: Theory, numerator: Word, divisor: Word) -> None:
        self._theory, self.numerator, self.divisor = theory, numerator, divisor
        self.top, self.width = len(numerator.bits) - 1, len(divisor.bits) - 1
        self._remainders = [Word.unknown(theory.gates, self.width) for _ in range(self.top)][::-1]

    def remainder(self, left: int) -> Word:
        """(numerator >> left) % divisor."""
        if left < 0:
            raise ValueError("no step comes after the last")
        return self._remainders[left] if left < self.top else self.divisor.cast(0)

    def bounded(self, left: int) -> list[int]:
        return self._theory.admit([self.remainder(left) < self.divisor], self)

    def short(self, left: int) -> list[int]:
        """A remainder is at most the bits brought down, so it is no longer than they can be."""
        return self._theory.admit([self.remainder(left) >> max(self.top - left, 0) == 0], self)

    def beginning(self, left: int) -> list[int]:
        so_far = self._theory.quotient >> left, self.remainder(left)
        facts = lemmas.beginning(self.numerator >> left, self.divisor, *so_far)
        return self._theory.admit(facts, self)

    def step(self, left: int, size: int = 1) -> list[int]:
        """How the remainder with `left` bits to go follows from that with `size` more."""
        if not 1 <= size <= MOST_BITS_A_STEP:
            raise ValueError("a step takes from one to four bits")
        self._theory.admit_radix(radix := 1 << size)
        shifted = self.remainder(left + size) << size | (self.numerator >> left) % radix
        digit = (self._theory.quotient >> left) % radix
        facts = lemmas.step(radix, shifted, self.divisor, digit, self.remainder(left))
        return self._theory.admit(facts, self)


def _natural(value: Word, width: int) -> Word:
    """The magnitude of a number of `width` bits, which needs no more than those."""
    if value.bits[-1] == FALSE:
        return value
    return Word(value.gates, magnitude(value).low(width))
