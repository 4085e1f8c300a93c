"""What a divider must compute. This is the statement that is proved, for either kind of number."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from divsmith import Division

from .formulas import Number

Values = Mapping[str, Number]
"""Ports by name, each read with its declared signedness."""


class Meaning(NamedTuple):
    """What is asked of a divider. The two special cases have the depths of `check`."""

    division: Division
    widths: Mapping[str, int]
    """Of the result ports, which in someone else's divider may be wider than they need be."""
    textbook: bool = False
    zero_divisor: str = "exact"
    overflow: str = "exact"
    refused: tuple[str, ...] = ()
    """Numbers whose most negative value the divider may answer with `overflow` alone."""


def operands(division: Division, ports: Values) -> tuple[Number, Number]:
    """The numerator and the divisor, which is a plain `int` if it is constant."""
    dividend = _as_meant(ports, "dividend", division.dividend_width)
    divisor = division.by or _as_meant(ports, "divisor", division.divisor_width)
    return dividend << division.fraction_bits, divisor


def is_division(rounding: str, n: Number, d: Number, q: Number, r: Number) -> Iterator[Number]:
    """The conditions under which q and r are n divided by a d that is not zero."""
    yield n == q * d + r
    yield magnitude(r) < magnitude(d)
    if rounding == "nearest":
        yield 2 * magnitude(r) <= magnitude(d)
        yield (2 * magnitude(r) != magnitude(d)) | (q % 2 == 0)
    else:
        negative = {"trunc": n < 0, "floor": d < 0, "ceil": d > 0, "euclid": 0}[rounding]
        yield (r == 0) | ((r < 0) == negative)


def fits(division: Division, ports: Values, q: Number) -> Number:
    width, signed = division.quotient_width, division.quotient_shape.signed
    least = -(ports.get("is_signed", signed) if division.by is None else signed) * (1 << width - 1)
    return (q >= least) & (q < least + (1 << width))


def shows_results(meaning: Meaning, ports: Values, q: Number, r: Number) -> Iterator[Number]:
    """The conditions under which the outputs show this quotient and remainder."""
    division, widths = meaning.division, meaning.widths
    variable, fitting = division.by is None, fits(division, ports, q)
    refused = _is_refused(meaning, ports, q) & fitting if meaning.refused else 0
    meaningless = (fitting == 0) & (division.narrow or meaning.overflow != "exact") | refused
    if "quotient" in ports:
        shown = _as_meant(ports, "quotient", widths["quotient"]) if variable else ports["quotient"]
        yield (fitting == 0) | refused | (shown == q)
        # The most negative number over -1 wraps, unless the port has a bit to spare.
        wrap = (widths["quotient"] == division.quotient_width) << division.quotient_width
        yield fitting | meaningless | (shown == q - wrap)
    if "remainder" in ports:
        shown = ports["remainder"]
        if variable and not division.remainder_shape.signed:
            shown = _as_meant(ports, "remainder", widths["remainder"])
        yield meaningless | (shown == r)
    yield ports.get("div_by_zero", 0) == 0
    if "overflow" in ports:
        yield ports["overflow"] == (fitting == 0) | refused


def shows_zero_divisor(meaning: Meaning, ports: Values, n: Number) -> Iterator[Number]:
    division = meaning.division
    yield ports.get("div_by_zero", 1) == 1
    if meaning.zero_divisor != "exact":
        return
    yield ports.get("overflow", 0) == 0
    if meaning.textbook or not division.narrow:
        quotient = ~n >> division.divisor_width if meaning.textbook else n * 0 - 1
        for name, value in {"quotient": quotient, "remainder": n}.items():
            if name in ports:
                modulus = 1 << meaning.widths[name]
                yield ports[name] % modulus == value % modulus


def magnitude(value: Number) -> Number:
    return abs(value) if isinstance(value, int) else (value < 0).choose(-value, value)


def _is_refused(meaning: Meaning, ports: Values, q: Number) -> Number:
    division, refused = meaning.division, 0
    for name in meaning.refused:
        width = getattr(division, f"{name}_width")
        value = q if name == "quotient" else _as_meant(ports, name, width)
        refused = (value == -(1 << width - 1)) | refused
    return refused


def _as_meant(ports: Values, name: str, width: int) -> Number:
    """A port's value, as two's complement if `is_signed` says so."""
    value = ports[name]
    if "is_signed" not in ports:
        return value
    return value - ((ports["is_signed"] & (value >= 1 << width - 1)) << width)
