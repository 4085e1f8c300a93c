"""The golden model: plain integers, and no arithmetic in common with the circuits."""

from amaranth.hdl import Shape

from divsmith import Design, Division, UsageError

Results = dict[str, int | None]
"""A number for each output port, or None where the port has no meaning."""


def evaluate(
    design: Design | Division, dividend: int, divisor: int | None = None, is_signed: bool = False
) -> Results:
    """What each output port must show. Operands and results are numbers, not bit patterns.

    Only a `Design` can be the textbook divider, which defines its results on a zero divisor.
    """
    return Model(design)(dividend, divisor, is_signed)


class Model:
    """`evaluate` for one design and many operands."""

    def __init__(self, design: Design | Division) -> None:
        self._division = division = design.division if isinstance(design, Design) else design
        self._textbook = isinstance(design, Design) and design.textbook
        self._narrow = division.narrow
        self._ports = tuple(division.results)
        self._shapes = {mode: number_shapes(division, mode) for mode in sign_modes(division)}

    def __call__(
        self, dividend: int, divisor: int | None = None, is_signed: bool = False
    ) -> Results:
        self._check(dividend, divisor, is_signed)
        division, shapes = self._division, self._shapes[is_signed]
        numerator = dividend * 2**division.fraction_bits
        divisor = division.by or divisor
        if divisor:
            results = self._divide(numerator, divisor, shapes)
        else:
            results = self._divide_by_zero(numerator, shapes)
        return {name: results.get(name) for name in self._ports}

    def _divide(self, numerator: int, divisor: int, shapes: dict[str, Shape]) -> dict[str, int]:
        quotient = rounded_quotient(numerator, divisor, self._division.rounding)
        remainder = numerator - quotient * divisor
        overflow = not fits(quotient, shapes["quotient"])
        flags = {"div_by_zero": 0, "overflow": int(overflow)}
        if overflow and self._narrow:
            return flags
        # Nothing else is cut to size, so that a port which is too narrow fails its test.
        if divisor < 0 and self._division.by in (None, -1):
            quotient = wrap(quotient, shapes["quotient"])
        return flags | {"quotient": quotient, "remainder": remainder}

    def _divide_by_zero(self, numerator: int, shapes: dict[str, Shape]) -> dict[str, int]:
        flags = {"div_by_zero": 1, "overflow": 0}
        if self._narrow and not self._textbook:
            return flags
        high_word = numerator >> shapes["quotient"].width if self._textbook else 0
        return flags | {
            "quotient": wrap(~high_word, shapes["quotient"]),
            "remainder": wrap(numerator, shapes["remainder"]),
        }

    def _check(self, dividend: int, divisor: int | None, is_signed: bool) -> None:
        by = self._division.by
        if is_signed not in self._shapes:
            raise UsageError("--is-signed needs --signedness runtime")
        if by is None and divisor is None:
            raise UsageError("the divisor is missing: give one, or make it constant with --by")
        if by is not None and divisor not in (None, by):
            raise UsageError("--by has fixed the divisor: give only the dividend")
        operands = {"dividend": dividend} if by else {"dividend": dividend, "divisor": divisor}
        for name, value in operands.items():
            if not isinstance(value, int):
                raise UsageError(f"the {name} must be a whole number, not {value!r}")
            if not fits(value, shape := self._shapes[is_signed][name]):
                raise UsageError(self._misfit(name, value, shape))

    def _misfit(self, name: str, value: int, shape: Shape) -> str:
        cure = f"raise --width or --{name}-width"
        if value < 0 and not shape.signed:
            runtime = self._division.signedness == "runtime"
            cure = "give --is-signed" if runtime else "give --signedness signed"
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
    }
    return below + up[rounding]


def sign_modes(division: Division) -> tuple[bool, ...]:
    """The values that `is_signed` can take."""
    return (False, True) if division.signedness == "runtime" else (False,)


def number_shapes(division: Division, is_signed: bool = False) -> dict[str, Shape]:
    """How the bits of dividend, divisor (unless constant), quotient and remainder read."""
    operands = {name: shape for name, shape in division.operands.items() if name != "is_signed"}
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
