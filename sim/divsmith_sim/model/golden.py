"""The golden model: plain integers, and no arithmetic in common with the circuits."""

from amaranth.hdl import Shape

from divsmith import Design, Division, UsageError

OPERANDS, RESULTS = ("dividend", "divisor"), ("quotient", "remainder")
NUMBERS = (*OPERANDS, *RESULTS)
FLAGS = ("div_by_zero", "overflow")
MODES = ("is_signed", "is_word")
"""The operands that are no numbers."""

Results = dict[str, int | None]
"""A number for each output port, or None where the port has no meaning."""


def evaluate(
    design: Design | Division,
    dividend: int | None = None,
    divisor: int | None = None,
    is_signed: bool = False,
    is_word: bool = False,
) -> Results:
    """What each output port must show. Operands and results are numbers, not bit patterns.

    With formats they are the ports' integers; `division.formats` converts real numbers. An operand
    that is constant is left out. Only a `Design` can be the textbook divider, which defines its
    results on a zero divisor.
    """
    return Model(design)(dividend, divisor, is_signed, is_word)


class Model:
    """`evaluate` for one design and many operands."""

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
            return self._on_words(dividend, divisor, is_signed)
        n = division.constant_numerator or dividend * division.gain
        d = division.constant_divisor or divisor * 2**division.divisor_shift
        results = self._divide(n, d, shapes) if d else self._divide_by_zero(n, shapes)
        return {name: results.get(name) for name in self._ports}

    def _divide(self, numerator: int, divisor: int, shapes: dict[str, Shape]) -> dict[str, int]:
        quotient = rounded_quotient(numerator, divisor, self._division.rounding)
        remainder = numerator - quotient * divisor
        overflow = not fits(quotient, shapes["quotient"])
        flags = {"div_by_zero": 0, "overflow": int(overflow)}
        if overflow and (rule := self._division.on_overflow):
            return flags | {"quotient": special(rule, quotient, shapes["quotient"]), "remainder": 0}
        if overflow and self._narrow:
            return flags
        # Nothing else is cut to size, so that a port which is too narrow fails its test.
        if divisor < 0 and self._division.by in (None, -1):
            quotient = wrap(quotient, shapes["quotient"])
        return flags | {"quotient": quotient, "remainder": remainder}

    def _divide_by_zero(self, numerator: int, shapes: dict[str, Shape]) -> dict[str, int]:
        flags, rule = {"div_by_zero": 1, "overflow": 0}, self._division.on_zero
        if self._textbook:
            quotient = wrap(~numerator >> shapes["quotient"].width, shapes["quotient"])
        elif rule or not self._narrow:
            quotient = special(rule or "ones", numerator, shapes["quotient"])
        else:
            return flags
        return flags | {"quotient": quotient, "remainder": wrap(numerator, shapes["remainder"])}

    def _on_words(self, dividend: int, divisor: int, is_signed: bool) -> Results:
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
        """An operand that is constant comes back as 0."""
        division = self._division
        if is_signed not in self._shapes:
            raise UsageError("--is-signed needs --signedness runtime")
        if division.numerator and divisor is None:  # the one operand came first
            dividend, divisor = None, dividend
        if division.numerator and dividend not in (None, division.constant_numerator):
            raise UsageError("--numerator has fixed the dividend: give only the divisor")
        if division.by and divisor not in (None, division.by):
            raise UsageError("--by has fixed the divisor: give only the dividend")
        operands, shapes = {"dividend": dividend, "divisor": divisor}, self._shapes[is_signed]
        for name, value in ((name, operands[name]) for name in operands if name in shapes):
            if value is None:
                option = "--by" if name == "divisor" else "--numerator"
                raise UsageError(
                    f"the {name} is missing: give one, or make it constant with {option}"
                )
            if not isinstance(value, int):
                raise UsageError(f"the {name} must be a whole number, not {value!r}")
            if not fits(value, shapes[name]):
                raise UsageError(self._misfit(name, value, shapes[name]))
        return dividend or 0, divisor or 0

    def _misfit(self, name: str, value: int, shape: Shape) -> str:
        cure = f"raise --width or --{name}-width"
        if value < 0 and not shape.signed:
            runtime = self._division.signedness == "runtime"
            cure = "give --is-signed" if runtime else "give --signedness signed"
        if self._division.formats:
            cure = f"check --{name}-format"
        return f"{misfit(name, value, shape)}: {cure}"


def rounded_quotient(numerator: int, divisor: int, rounding: str) -> int:
    below, rest = divmod(numerator, divisor)
    if rest == 0:
        return below
    past_half = 2 * abs(rest) - abs(divisor)
    up = {
        "floor": False,
        "ceil": True,
        "trunc": below < 0,
        "euclid": divisor < 0,
        "nearest": past_half > 0 or (past_half == 0 and below % 2 == 1),
        "nearest-away": past_half > 0 or (past_half == 0 and below >= 0),
        "nearest-up": past_half >= 0,
    }
    return below + up[rounding]


def special(rule: str, number: int, shape: Shape) -> int:
    """The quotient by a rule of `on_zero` or `on_overflow`, where `number` has the true sign."""
    least, greatest = limits(shape)
    below, above = {
        "ones": (-1, -1),
        "zero": (0, 0),
        "saturate": (least, greatest),
        "mips": (1, -1),
    }[rule]
    return wrap(below if number < 0 else above, shape)


def sign_modes(division: Division) -> tuple[bool, ...]:
    """The values that `is_signed` can take."""
    return (False, True) if division.signedness == "runtime" else (False,)


def number_shapes(division: Division, is_signed: bool = False) -> dict[str, Shape]:
    """How the bits of dividend and divisor (unless constant), quotient and remainder read."""
    operands = {name: shape for name, shape in division.operands.items() if name not in MODES}
    results = {"quotient": division.quotient_shape, "remainder": division.remainder_shape}
    switched = (operands if division.by else operands | results) if is_signed else {}
    return operands | results | {name: Shape(s.width, signed=True) for name, s in switched.items()}


def limits(shape: Shape) -> tuple[int, int]:
    """The least and the greatest number of a shape."""
    values = 1 << shape.width
    return (-values // 2, values // 2 - 1) if shape.signed else (0, values - 1)


def fits(number: int, shape: Shape) -> bool:
    least, greatest = limits(shape)
    return least <= number <= greatest


def misfit(name: str, number: int, shape: Shape) -> str:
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
