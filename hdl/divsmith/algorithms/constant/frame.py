"""Signs, rounding, factors of two and overflow: all that lies around the division by an odd number.

With d the divisor's magnitude, one addition turns the numerator n into an unsigned

    x = n - divisor * base + offset = Q * d + R.

`offset` lifts the remainders that the rounding allows to 0..d-1, so the remainder is R - offset.
`base` is the quotient at Q = 0: its least value, or with a negative divisor its greatest. So the
quotient is base + Q or base - Q, and either is Q XOR base. Nothing is ever negated.
"""

from operator import and_

from amaranth.hdl import Mux, Shape

from ...datapath import Datapath, Named, Number, Stage
from ...division import Division
from ...ranges import Bounds, bounds_of, quotient_bounds, shape_of
from ...targets import Cost
from .circuit import Circuit
from .facts import lemma
from .problem import Problem, Solution
from .sums import add_constant, multiple
from .word import ZERO, Word


class Frame:
    """Puts the logic before the odd division into `circuit`, and states that `problem`."""

    def __init__(self, circuit: Circuit, division: Division) -> None:
        by = division.constant_divisor
        assert by
        self._division, self._by, self._magnitude = division, by, abs(by)
        self._twos = (self._by & -self._by).bit_length() - 1
        quotients = quotient_bounds(division.numerator_bounds, self._by, division.rounding)
        self._shape = _used(division.quotient_shape, quotients)
        self._dividend = dividend = Word("dividend", (1 << division.dividend_width) - 1)
        circuit.note = "The dividend times the ratio's denominator"
        self._numerator = multiple(circuit, "scaled", dividend, division.gain)
        circuit.note = "Signs and rounding: a constant makes this an unsigned floor division"
        self._negative = (
            ZERO if division.signedness == "unsigned" else dividend >> len(dividend) - 1
        )
        self._signs = [self._negative]
        if division.signedness == "runtime":
            self._signs.append(Word("is_signed", 1))
            self._negative = circuit.lookup("negative", self._signs, and_)

        if quotients == (0, 0):  # the remainder is the numerator's bits, whatever its sign
            self._base, self._offsets, self._ties = 0, (0, 0), False
            self._x = self._biased(circuit, division.remainder_shape.width)
            self._overflow, self._twos = ZERO, len(self._x)
        else:
            self._base = bounds_of(self._shape)[self._by < 0]
            self._offsets = self._offset(negative=False), self._offset(bool(self._negative))
            self._ties = division.rounding == "nearest" and self._twos > 0
            self._x, self._overflow = self._screened(circuit)
        odd = self._magnitude // (self._by & -self._by)
        circuit.note = f"Division by {odd if odd < 1 << 64 else 'the odd part of the divisor'}"
        self.problem = Problem(self._x >> self._twos, odd, "quotient" in division.results)

    @property
    def kept(self) -> list[Word]:
        """What `results` reads besides the solution."""
        return [self._x, self._overflow, self._negative]

    def results(self, circuit: Circuit, solution: Solution) -> dict[str, Word]:
        """The bits of each output, from the solution to `problem`."""
        circuit.note = "Signs and rounding: the constant comes off the results"
        low_bits = self._x.low(self._twos)
        lifted = circuit.join("whole_remainder", solution.remainder, low_bits, self._twos)
        quotient = self._unbiased(circuit, solution.quotient)
        choice, addends = self._negative, (-self._offsets[0], -self._offsets[1])
        if self._ties:
            choice = self._odd_tie(circuit, lifted)
            addends = addends[0], addends[0] + self._magnitude * (1 if self._tie == 0 else -1)
            even = circuit.lookup("even_bit", [quotient.low(1), choice], lambda q, tie: q > tie)
            quotient = circuit.join("even_quotient", quotient >> 1, even, 1)
        width = self._division.remainder_shape.width
        remainder = add_constant(circuit, "true_remainder", lifted, choice, addends, width)
        words = {"quotient": quotient, "remainder": remainder, "overflow": self._overflow}
        if self._division.on_overflow and self._overflow:
            words |= self._on_overflow(circuit, quotient, remainder)
        return {name: words[name] for name in self._division.results}

    def drive(self, results: dict[str, Word]) -> Stage:
        def logic(path: Datapath) -> None:
            for name, word in results.items():
                shape = self._shape if name == "quotient" else self._division.results[name]
                path[Named(name=name)] = path.wire(f"{name}_bits", word.read(path), shape)

        return Stage("result", logic, note="Results")

    @property
    def _ties_go_up(self) -> bool:
        """They go to the side from which an odd quotient gets even by losing bit 0."""
        return bounds_of(self._shape)[0] % 2 == 0

    @property
    def _tie(self) -> int:
        """R at a tie."""
        return 0 if self._ties_go_up == (self._by > 0) else self._magnitude - 1

    def _offset(self, negative: bool) -> int:
        rounding = self._division.rounding
        if rounding == "nearest":
            return (self._magnitude - bool(self._tie)) // 2
        tie_below = {"nearest-away": not negative, "nearest-up": self._by > 0}
        if rounding in tie_below:
            return (self._magnitude - (not tie_below[rounding])) // 2
        below = {"trunc": negative, "floor": self._by < 0, "ceil": self._by > 0, "euclid": False}
        return (self._magnitude - 1) * below[rounding]

    @property
    def _addends(self) -> tuple[int, int]:
        """What takes the numerator's bits to x, if it is not negative and if it is."""
        plus, minus = (offset - self._by * self._base for offset in self._offsets)
        return plus, minus - (self._division.gain << len(self._dividend))

    def _biased(self, circuit: Circuit, bits: int) -> Word:
        """x modulo 2 ** bits."""
        return add_constant(circuit, "biased", self._numerator, self._negative, self._addends, bits)

    def _screened(self, circuit: Circuit) -> tuple[Word, Word]:
        """x, within the range in which the quotient fits, and whether it is outside that."""
        least, greatest = (
            n + offset - self._by * self._base
            for n, offset in zip(self._division.numerator_bounds, self._offsets[::-1], strict=True)
        )
        greatest = max(greatest, self._offsets[1] - 1 - self._by * self._base)
        limit = self._magnitude << self._shape.width
        most, division = min(greatest, limit - 1), self._division
        flagged = "overflow" in division.results or (division.on_overflow and division.can_overflow)
        # A negative x wraps to above the limit, so that one comparison sees both ends.
        widest = max(greatest, limit - 1 - least if least < 0 else 0) if flagged else most
        x = self._biased(circuit, widest.bit_length())
        (plus, minus), gain = self._addends, division.gain
        circuit.lemma(
            [],
            [x, x.at_most(most), self._dividend, *self._signs],
            lambda x, _, n, top, signed=1: [x == n * gain + plus + (top & signed) * (minus - plus)],
        )
        circuit.attach(x, lemma([x.at_most(most)], [], self._locates_quotient, conclusion=True))
        if not flagged:
            return x.at_most(most), ZERO
        zeros = self._shape.width + self._twos
        top, bound = x >> zeros, limit >> zeros
        overflow = circuit.test("outside", [top], Cost(len(top), 0), lambda top: top >= bound)
        return x.at_most(most), overflow

    def _locates_quotient(self, x: Number, quotient: Number) -> list[Number]:
        plain = (x >> self._twos) // (self._magnitude >> self._twos)
        found = self._base + (plain if self._by > 0 else -plain)
        if not self._ties:
            return [quotient == found]
        low = found - self._ties_go_up
        return [quotient >= low, quotient <= low + 1, (quotient == low) | (quotient == low + 1)]

    def _unbiased(self, circuit: Circuit, plain: Word) -> Word:
        base, sign, modulus = self._base, -1 if self._by < 0 else 1, 1 << self._shape.width
        if not base:
            return plain
        return circuit.define(
            "true_quotient",
            [plain],
            modulus - 1,
            Cost(0, 0),
            lambda plain: plain ^ base % modulus,
            lambda plain: (base + sign * plain) % modulus,
        )

    def _on_overflow(self, circuit: Circuit, quotient: Word, remainder: Word) -> dict[str, Word]:
        circuit.note = "Results: those of an overflow"
        saturate, modulus = self._division.on_overflow == "saturate", 1 << self._shape.width
        least, greatest = (end % modulus * saturate for end in bounds_of(self._shape))
        limits = (greatest, least) if self._by > 0 else (least, greatest)
        choice = self._overflow, self._negative
        return {
            "quotient": _replaced(circuit, "final_quotient", quotient, choice, limits),
            "remainder": _replaced(circuit, "final_remainder", remainder, choice, (0, 0)),
        }

    def _odd_tie(self, circuit: Circuit, lifted: Word) -> Word:
        """At a tie the odd division leaves an even remainder, so x itself has Q's low bit."""
        tie, parity = self._tie, 1 - self._base % 2
        inputs = [lifted, self.problem.x.low(1)]
        cost = Cost(len(lifted) / 3, circuit.target.delays.tree(len(lifted) + 1))
        return circuit.test("odd_tie", inputs, cost, lambda r, bit: (r == tie) & (bit == parity))


def _used(port: Shape, quotients: Bounds) -> Shape:
    """The part of the port that the quotients which fit it need."""
    least, greatest = bounds_of(port)
    fitting = max(quotients[0], least), min(quotients[1], greatest)
    return port if fitting == (0, 0) != quotients else shape_of(fitting)


def _replaced(
    circuit: Circuit, name: str, word: Word, choice: tuple[Word, Word], constants: tuple[int, int]
) -> Word:
    """If the first bit of `choice` is set, the constant that the second picks."""
    first, second = constants
    greatest = max(word.unbounded.greatest, *constants)
    return circuit.define(
        name,
        [word.unbounded, *choice],
        greatest,
        Cost(greatest.bit_length(), circuit.target.delays.lut),
        lambda value, wanted, which: Mux(wanted, Mux(which, second, first), value),
        lambda value, wanted, which: value + wanted * (first + which * (second - first) - value),
    )
