"""The reference for the proof: long division of the operands that the monitor tracks.

No reference divider is built from gates. The operands, the true quotient and each partial remainder
are symbolic constants, and axioms relate them. A SAT query assumes only the few axioms that it
needs, usually those of one step, and never the whole division. `lemmas` proves them with Z3.
"""

from collections.abc import Iterable

from ...dut import Arithmetic
from . import lemmas, specification
from .gates import FALSE
from .obligation_log import ObligationLog
from .specification import magnitude
from .words import Word

MAX_BITS_PER_STEP = 4


class DivisionTheory:
    """The symbolic constants of one division, and the axioms about them.

    The axioms are consistent: for any operands, the true quotient and remainders satisfy them all.
    """

    def __init__(self, arithmetic: Arithmetic, obligation_log: ObligationLog) -> None:
        division, gates = arithmetic.division, obligation_log.gates
        self.arithmetic = arithmetic
        self.obligation_log = obligation_log
        self.gates = gates
        self.axioms: set[int] = set()
        self.auxiliaries: set[int] = set()
        """The auxiliary variables: symbolic constants that no claim and no axiom mentions."""
        self._proved_radices: set[int] = set()
        self._normalized: dict[int, tuple[LongDivision, list[int]]] = {}

        self.bits = {
            name: gates.variables(shape.width) for name, shape in division.operands.items()
        }
        """The tracked operands, bit for bit as they are on the ports."""
        self.operands = {
            name: Word(gates, self.bits[name], signed=shape.signed)
            for name, shape in division.operands.items()
        }
        n, d = map(Word(gates, ()).cast, specification.operands(division, self.operands))
        self.numerator, self.divisor = n, d

        # Fixed-point formats may shift the divisor left. The numerator's bits below that shift go
        # straight to the remainder, so the long division leaves them out.
        self.shift = shift = 0 if division.by else division.divisor_shift
        n_magnitude = _magnitude(n, division.numerator_width)
        n_high = n_magnitude >> shift
        self.quotient = Word.variable(gates, len(n_high.bits) - 1)
        """The true quotient of the magnitudes."""
        divisor_width = division.divisor_width or len(d.bits)
        self.long_division = LongDivision(self, n_high, _magnitude(d >> shift, divisor_width))
        self.divisor_is_zero = self.long_division.divisor.is_nonzero ^ 1
        """The literal for "the divisor is zero"."""

        lemmas.prove_bounds_and_rounding(obligation_log, division.rounding)
        if shift:
            lemmas.prove_divisor_shift(obligation_log, 1 << shift)
        remainder = (self.long_division.remainder(0) << shift) | (n_magnitude % (1 << shift))
        d_magnitude = self.long_division.divisor << shift
        self.results = lemmas.signed_results(
            division.rounding, n < 0, d < 0, d_magnitude, self.quotient, remainder
        )
        """The signed and rounded quotient and remainder."""
        bounds = lemmas.bounds(n_magnitude, d_magnitude, self.quotient, remainder)
        self.bounds = self.add_axioms(bounds, self.long_division)

    def normalized(self, width: int) -> tuple["LongDivision", list[int]]:
        """The division after normalization, and the axioms that relate the two remainders.

        Both operands are shifted left until the divisor has `width` bits, as SRT does.
        """
        width = max(width, self.long_division.width)
        if width not in self._normalized:
            self._normalized[width] = self._normalize(width)
        return self._normalized[width]

    def new_auxiliaries(self, count: int) -> list[int]:
        """Make new auxiliary variables."""
        variables = self.gates.variables(count)
        self.auxiliaries.update(variables)
        return variables

    def add_axioms(self, facts: Iterable[Word], long_division: "LongDivision") -> list[int]:
        """Add "the divisor is zero, or this fact holds" for each fact, and return the literals.

        Only the kernel may call this, and only for facts that it has proved.
        """
        divisor_is_zero = long_division.divisor.is_nonzero ^ 1
        axioms = [self.gates.or_(divisor_is_zero, fact.is_nonzero) for fact in facts]
        self.axioms.update(axioms)
        return axioms

    def require_step_lemma(self, radix: int) -> None:
        if radix not in self._proved_radices:
            lemmas.prove_step(self.obligation_log, radix)
            self._proved_radices.add(radix)

    def _normalize(self, width: int) -> tuple["LongDivision", list[int]]:
        lemmas.prove_scaling(self.obligation_log)
        n, d = self.long_division.numerator, self.long_division.divisor
        shifts = []
        for stage in reversed(range((width - 1).bit_length())):  # a barrel shifter
            distance = 1 << stage
            has_room = (d >> (width - distance)) == 0
            n = has_room.mux(n << distance, n)
            d = has_room.mux((d << distance) % (1 << width), d)  # the % drops only zeros
            shifts.append((has_room, distance))
        normalized = LongDivision(self, n, d)
        remainder = normalized.remainder(0)
        for has_room, distance in shifts:
            remainder = has_room.mux(remainder >> distance, remainder)
        return normalized, self.add_axioms(
            [self.long_division.remainder(0) == remainder], self.long_division
        )


class LongDivision:
    """The partial remainders of an unsigned long division, and the axioms about each of them.

    A point in the division is named by `left`: the number of numerator bits not yet shifted in.
    """

    def __init__(self, theory: DivisionTheory, numerator: Word, divisor: Word) -> None:
        self._theory = theory
        self.numerator = numerator
        self.divisor = divisor
        self.top = len(numerator.bits) - 1
        """The width of the numerator, which is the value of `left` before the first step."""
        self.width = len(divisor.bits) - 1
        """The width of the divisor, and of each partial remainder."""
        self._remainders = [Word.variable(theory.gates, self.width) for _ in range(self.top)]
        self._remainders.reverse()  # indexed by `left`

    def remainder(self, left: int) -> Word:
        """The partial remainder, (numerator >> left) % divisor."""
        if left < 0:
            raise ValueError(f"the number of bits left cannot be negative: {left}")
        if left >= self.top:
            return self.divisor.cast(0)
        return self._remainders[left]

    def bound_axiom(self, left: int) -> list[int]:
        """The axiom that the partial remainder is less than the divisor."""
        return self._theory.add_axioms([self.remainder(left) < self.divisor], self)

    def width_axiom(self, left: int) -> list[int]:
        """The axiom that the partial remainder has no more bits than were shifted in so far."""
        bits_shifted_in = max(self.top - left, 0)
        return self._theory.add_axioms([(self.remainder(left) >> bits_shifted_in) == 0], self)

    def leading_zero_axioms(self, left: int) -> list[int]:
        """The axioms that nothing is subtracted until the bits shifted in reach the divisor."""
        quotient = self._theory.quotient >> left
        remainder = self.remainder(left)
        facts = lemmas.leading_zeros(self.numerator >> left, self.divisor, quotient, remainder)
        return self._theory.add_axioms(facts, self)

    def step_axioms(self, left: int, size: int = 1) -> list[int]:
        """The axioms of the step that gives `size` quotient bits, and ends with `left` to go."""
        if not 1 <= size <= MAX_BITS_PER_STEP:
            raise ValueError(f"a step must give from 1 to {MAX_BITS_PER_STEP} bits, not {size}")
        radix = 1 << size
        self._theory.require_step_lemma(radix)
        shifted = (self.remainder(left + size) << size) | ((self.numerator >> left) % radix)
        digit = (self._theory.quotient >> left) % radix
        facts = lemmas.division_step(radix, shifted, self.divisor, digit, self.remainder(left))
        return self._theory.add_axioms(facts, self)


def _magnitude(value: Word, width: int) -> Word:
    """The absolute value of a number of `width` bits. It fits in `width` unsigned bits."""
    if value.bits[-1] == FALSE:
        return value
    return Word(value.gates, magnitude(value).low(width))
