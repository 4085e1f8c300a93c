"""What a divider must compute. This is the statement that is proved, for either kind of number."""

from collections.abc import Callable, Iterator, Mapping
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
    """The numerator and the divisor. One that is constant is a plain `int`."""
    if division.word_ops:
        word = operands(division.word, _low_halves(division, ports))
        whole = operands(division.replace(word_ops=False), ports)
        return ports["is_word"].choose(word[0], whole[0]), ports["is_word"].choose(
            word[1], whole[1]
        )
    n, d = division.constant_numerator, division.constant_divisor
    return (
        n or _as_meant(ports, "dividend", division.dividend_width) * division.gain,
        d or _as_meant(ports, "divisor", division.divisor_width) << division.divisor_shift,
    )


def is_division(rounding: str, n: Number, d: Number, q: Number, r: Number) -> Iterator[Number]:
    """The conditions under which q and r are n divided by a d that is not zero."""
    yield n == q * d + r
    yield magnitude(r) < magnitude(d)
    ties = {
        "nearest": q % 2 == 0,
        "nearest-away": (r < 0) != (n < 0),
        "nearest-up": (r < 0) != (d < 0),
    }
    if rounding in ties:
        yield 2 * magnitude(r) <= magnitude(d)
        yield (2 * magnitude(r) != magnitude(d)) | ties[rounding]
    else:
        negative = {"trunc": n < 0, "floor": d < 0, "ceil": d > 0, "euclid": 0}[rounding]
        yield (r == 0) | ((r < 0) == negative)


def fits(division: Division, ports: Values, q: Number) -> Number:
    least, greatest = _limits(division, ports)
    whole = (q >= least) & (q <= greatest)
    if division.word_ops:
        return ports["is_word"].choose(fits(division.word, ports, q), whole)
    return whole


def shows_results(meaning: Meaning, ports: Values, q: Number, r: Number) -> Iterator[Number]:
    """The conditions under which the outputs show this quotient and remainder."""
    division, widths = meaning.division, meaning.widths
    if division.word_ops:
        yield from _at_either_width(shows_results, meaning, ports, q, r)
        return
    variable, fitting = division.by is None, fits(division, ports, q)
    refused = _is_refused(meaning, ports, q) & fitting if meaning.refused else 0
    undefined = (division.narrow and not division.on_overflow) or meaning.overflow != "exact"
    meaningless = (fitting == 0) & undefined | refused
    if "quotient" in ports:
        shown = _as_meant(ports, "quotient", widths["quotient"]) if variable else ports["quotient"]
        yield (fitting == 0) | refused | (shown == q)
        # The most negative number over -1 wraps, unless the port has a bit to spare.
        instead = q - ((widths["quotient"] == division.quotient_width) << division.quotient_width)
        if division.on_overflow:
            instead = _special(division.on_overflow, division, ports, q < 0)
        yield fitting | meaningless | (shown == instead)
    if "remainder" in ports:
        shown = ports["remainder"]
        if variable and not division.remainder_shape.signed:
            shown = _as_meant(ports, "remainder", widths["remainder"])
        yield meaningless | (shown == (fitting.choose(r, 0) if division.on_overflow else r))
    yield ports.get("div_by_zero", 0) == 0
    if "overflow" in ports:
        yield ports["overflow"] == (fitting == 0) | refused


def shows_zero_divisor(meaning: Meaning, ports: Values, n: Number) -> Iterator[Number]:
    division = meaning.division
    if division.word_ops:
        yield from _at_either_width(shows_zero_divisor, meaning, ports, n)
        return
    yield ports.get("div_by_zero", 1) == 1
    if meaning.zero_divisor != "exact":
        return
    yield ports.get("overflow", 0) == 0
    if meaning.textbook or division.on_zero or not division.narrow:
        quotient = _special(division.on_zero or "ones", division, ports, n < 0)
        quotient = ~n >> division.divisor_width if meaning.textbook else quotient
        for name, value in {"quotient": quotient, "remainder": n}.items():
            if name in ports:
                modulus = 1 << meaning.widths[name]
                yield ports[name] % modulus == value % modulus


def magnitude(value: Number) -> Number:
    return abs(value) if isinstance(value, int) else (value < 0).choose(-value, value)


def _limits(division: Division, ports: Values) -> tuple[Number, Number]:
    """The least and the greatest quotient."""
    width, signed = division.quotient_width, division.quotient_shape.signed
    least = -(ports.get("is_signed", signed) if division.by is None else signed) * (1 << width - 1)
    return least, least + (1 << width) - 1


def _special(rule: str, division: Division, ports: Values, negative: Number) -> Number:
    """The quotient by a rule for zero divisors or for overflow."""
    rules = {"ones": (-1, -1), "zero": (0, 0), "mips": (1, -1)}
    return negative.choose(*(_limits(division, ports) if rule == "saturate" else rules[rule]))


def _at_either_width(
    shows: Callable[..., Iterator[Number]], meaning: Meaning, ports: Values, *numbers: Number
) -> Iterator[Number]:
    """With `is_word`, the low halves are a divider of half the width, and the rest their signs."""
    division, is_word = meaning.division, ports["is_word"]
    whole = meaning._replace(division=division.replace(word_ops=False))
    yield from (is_word | holds for holds in shows(whole, ports, *numbers))
    widths = {name: shape.width for name, shape in division.word.results.items()}
    word = meaning._replace(division=division.word, widths=widths)
    wanted = [*shows(word, _low_halves(division, ports), *numbers)]
    for name in (name for name in ("quotient", "remainder") if name in ports):
        high = (ports[name] % (1 << meaning.widths[name])) >> widths[name] - 1
        wanted.append((high == 0) | (high == (2 << meaning.widths[name] - widths[name]) - 1))
    yield from ((is_word == 0) | holds for holds in wanted)


def _low_halves(division: Division, ports: Values) -> Values:
    def cut(value: Number, width: int, signed: bool) -> Number:
        return value % (1 << width) - ((value >> width - 1) % 2 * signed << width)

    shapes = division.word.operands | division.word.results
    return {n: cut(ports[n], s.width, s.signed) for n, s in shapes.items() if n in ports}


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
