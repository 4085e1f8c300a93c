"""The golden model. It uses Python's integers, and shares no arithmetic with the circuits."""

from amaranth.hdl import Shape

from divsmith import Design, Division, UsageError

OPERANDS, RESULTS = ("dividend", "divisor"), ("quotient", "remainder")
NUMBERS = (*OPERANDS, *RESULTS)
FLAGS = ("div_by_zero", "overflow")
MODES = ("is_signed", "is_word")
"""The one-bit inputs that select the kind of operation."""

Results = dict[str, int | None]
"""A number for each output port, or None where its value is undefined."""


def evaluate(
    design: Design | Division,
    dividend: int | None = None,
    divisor: int | None = None,
    is_signed: bool = False,
    is_word: bool = False,
) -> Results:
    """The expected value of each output port. All values are numbers, not bit patterns.

    With fixed-point formats they are the ports' raw integers; `division.formats` converts real
    numbers. Leave out an operand that is constant. The textbook 2N/N divider has defined results
    for a zero divisor, but only a `Design` says whether a divider is that one.
    """
    return Model(design)(dividend, divisor, is_signed, is_word)


class Model:
    """`evaluate` for one design, prepared once so that it is fast on many operands.

    `textbook` asks for the zero-divisor results of the textbook 2N/N divider.
    """

    def __init__(self, design: Design | Division, *, textbook: bool = False) -> None:
        self._division = division = design.division if isinstance(design, Design) else design
        self._textbook = textbook or (isinstance(design, Design) and design.textbook)
        self._narrow = division.narrow
        self._ports = tuple(division.results)
        self._shapes = {mode: number_shapes(division, mode) for mode in sign_modes(division)}
        self._word = Model(division.word) if division.word_ops else None

    def __call__(
        self,
        dividend: int | None,
        divisor: int | None = None,
        is_signed: bool = False,
        is_word: bool = False,
    ) -> Results:
        dividend, divisor = self._checked(dividend, divisor, is_signed)
        division, shapes = self._division, self._shapes[is_signed]
        if is_word:
            return self._divide_words(dividend, divisor, is_signed)
        n = division.constant_numerator or dividend * division.gain
        d = division.constant_divisor or divisor * 2**division.divisor_shift
        results = self._divide(n, d, shapes) if d else self._divide_by_zero(n, shapes)
        if division.digits:
            results["digits"] = packed_digits(n, division.base, division.digits)
        return {name: results.get(name) for name in self._ports}

    def _divide(self, numerator: int, divisor: int, shapes: dict[str, Shape]) -> dict[str, int]:
        quotient = rounded_quotient(numerator, divisor, self._division.rounding)
        remainder = numerator - quotient * divisor
        overflow = not fits(quotient, shapes["quotient"])
        flags = {"div_by_zero": 0, "overflow": int(overflow)}
        rule = self._division.on_overflow
        if overflow and rule:
            return flags | {"quotient": special(rule, quotient, shapes["quotient"]), "remainder": 0}
        if overflow and self._narrow:
            return flags
        # Only the most negative dividend over -1 may wrap. No other result is truncated here, so
        # that a port which is too narrow fails its test.
        if divisor < 0 and self._division.by in (None, -1):
            quotient = wrap(quotient, shapes["quotient"])
        return flags | {"quotient": quotient, "remainder": remainder}

    def _divide_by_zero(self, numerator: int, shapes: dict[str, Shape]) -> dict[str, int]:
        flags, rule = {"div_by_zero": 1, "overflow": 0}, self._division.on_zero
        if self._textbook:  # its quotient is the inverted high half of the dividend
            quotient = wrap(~numerator >> shapes["quotient"].width, shapes["quotient"])
        elif rule or not self._narrow:
            quotient = special(rule or "ones", numerator, shapes["quotient"])
        else:
            return flags
        remainder = special(self._division.on_zero_remainder, numerator, shapes["remainder"])
        return flags | {"quotient": quotient, "remainder": remainder}

    def _divide_words(self, dividend: int, divisor: int, is_signed: bool) -> Results:
        if not self._word:
            raise UsageError("--is-word needs --word-ops")
        whole, half = self._shapes[is_signed], self._word._shapes[is_signed]
        operands = wrap(dividend, half["dividend"]), wrap(divisor, half["divisor"])
        results = self._word(*operands, is_signed)
        for name in results.keys() & whole:
            extended = wrap(results[name] or 0, Shape(half[name].width, signed=True))
            results[name] = wrap(extended, whole[name])
        return results

    def _checked(
        self, dividend: int | None, divisor: int | None, is_signed: bool
    ) -> tuple[int, int]:
        """Check the operands against their ports. A constant operand is returned as 0."""
        division = self._division
        if is_signed not in self._shapes:
            raise UsageError("--is-signed needs --signedness runtime")
        if division.numerator and divisor is None:  # the divisor was given as the first argument
            dividend, divisor = None, dividend
        if division.numerator and dividend not in (None, division.constant_numerator):
            raise UsageError("--numerator has fixed the dividend: give only the divisor")
        if division.by and divisor not in (None, division.by):
            raise UsageError("--by has fixed the divisor: give only the dividend")
        shapes = self._shapes[is_signed]
        for name, value in {"dividend": dividend, "divisor": divisor}.items():
            if name not in shapes:
                continue
            if value is None:
                option = "--by" if name == "divisor" else "--numerator"
                raise UsageError(
                    f"the {name} is missing: give one, or make it constant with {option}"
                )
            if not isinstance(value, int):
                raise UsageError(f"the {name} must be a whole number, not {value!r}")
            if not fits(value, shapes[name]):
                raise UsageError(self._range_error(name, value, shapes[name]))
        return dividend or 0, divisor or 0

    def _range_error(self, name: str, value: int, shape: Shape) -> str:
        cure = f"raise --width or --{name}-width"
        if value < 0 and not shape.signed:
            runtime = self._division.signedness == "runtime"
            cure = "give --is-signed" if runtime else "give --signedness signed"
        if self._division.formats:
            cure = f"check --{name}-format"
        return f"{misfit(name, value, shape)}: {cure}"


def rounded_quotient(numerator: int, divisor: int, rounding: str) -> int:
    floor, remainder = divmod(numerator, divisor)
    if remainder == 0:
        return floor
    above_half = 2 * abs(remainder) > abs(divisor)
    is_tie = 2 * abs(remainder) == abs(divisor)
    rounds_up = {
        "floor": False,
        "ceil": True,
        "trunc": floor < 0,
        "euclid": divisor < 0,
        "nearest": above_half or (is_tie and floor % 2 == 1),
        "nearest-away": above_half or (is_tie and floor >= 0),
        "nearest-up": above_half or is_tie,
    }[rounding]
    return floor + 1 if rounds_up else floor


def packed_digits(number: int, base: int, count: int) -> int:
    """The lowest digits of a number, each in the bits that the largest digit needs."""
    bits = (base - 1).bit_length()
    return sum((number // base**index % base) << (bits * index) for index in range(count))


def special(rule: str, number: int, shape: Shape) -> int:
    """The result that a rule gives. `number` is n for a zero divisor, or else the true quotient."""
    least, greatest = limits(shape)
    if_negative, otherwise = {
        "ones": (-1, -1),
        "zero": (0, 0),
        "saturate": (least, greatest),
        "mips": (1, -1),
        "dividend": (number, number),
    }[rule]
    return wrap(if_negative if number < 0 else otherwise, shape)


def sign_modes(division: Division) -> tuple[bool, ...]:
    """The values that `is_signed` can take."""
    return (False, True) if division.signedness == "runtime" else (False,)


def number_shapes(division: Division, is_signed: bool = False) -> dict[str, Shape]:
    """The shape of each operand and result for this value of `is_signed`. A constant has none."""
    operands = {name: shape for name, shape in division.operands.items() if name not in MODES}
    shapes = operands | {"quotient": division.quotient_shape, "remainder": division.remainder_shape}
    if division.digits:
        shapes["digits"] = division.results["digits"]
    if is_signed:
        # With a constant divisor, the result ports hold the results of both modes as they are.
        switched = list(operands if division.by else shapes)
        shapes |= {name: Shape(shapes[name].width, signed=True) for name in switched}
    return shapes


def limits(shape: Shape) -> tuple[int, int]:
    """The least and the greatest number of a shape."""
    values = 1 << shape.width
    return (-values // 2, values // 2 - 1) if shape.signed else (0, values - 1)


def fits(number: int, shape: Shape) -> bool:
    least, greatest = limits(shape)
    return least <= number <= greatest


def misfit(name: str, number: int, shape: Shape) -> str:
    """The message for a number that does not fit its port."""
    least, greatest = map(show, limits(shape))
    bits = f"{shape.width} {'signed' if shape.signed else 'unsigned'} bits"
    return f"the {name} {show(number)} does not fit {bits} ({least} to {greatest})"


def wrap(bits: int, shape: Shape) -> int:
    """The number that the low bits of `bits` stand for."""
    least, _ = limits(shape)
    return (bits - least) % (1 << shape.width) + least


def show(number: int) -> str:
    """Decimal, or hexadecimal for a number too long to read."""
    return str(number) if number.bit_length() <= 128 else hex(number)
