"""What a divider must compute. This is the statement that is proved.

It shares no code with the golden model. Each function works on words of gates and on Z3's integers
alike, so a condition is a number that is 0 or 1, and `mux` is a mux.
"""

from collections.abc import Callable, Iterator, Mapping

from divsmith import Division

from ...dut import Arithmetic
from .formulas import Number

Values = Mapping[str, Number]
"""Ports by name, each read with its declared signedness."""


def operands(division: Division, ports: Values) -> tuple[Number, Number]:
    """The numerator and the divisor. One that is constant is a plain `int`."""
    if division.word_ops:
        word_n, word_d = operands(division.word, _low_halves(division, ports))
        whole_n, whole_d = operands(division.replace(word_ops=False), ports)
        is_word = ports["is_word"]
        return is_word.mux(word_n, whole_n), is_word.mux(word_d, whole_d)
    n, d = division.constant_numerator, division.constant_divisor
    return (
        n or _value(ports, "dividend", division.dividend_width) * division.gain,
        d or _value(ports, "divisor", division.divisor_width) << division.divisor_shift,
    )


def is_division(rounding: str, n: Number, d: Number, q: Number, r: Number) -> Iterator[Number]:
    """The conditions under which q and r are n divided by a d that is not zero."""
    yield n == q * d + r
    yield magnitude(r) < magnitude(d)
    on_a_tie = {
        "nearest": q % 2 == 0,
        "nearest-away": (r < 0) != (n < 0),
        "nearest-up": (r < 0) != (d < 0),
    }
    if rounding in on_a_tie:
        yield 2 * magnitude(r) <= magnitude(d)
        yield (2 * magnitude(r) != magnitude(d)) | on_a_tie[rounding]
    else:
        r_is_negative = {"trunc": n < 0, "floor": d < 0, "ceil": d > 0, "euclid": 0}[rounding]
        yield (r == 0) | ((r < 0) == r_is_negative)


def fits(division: Division, ports: Values, q: Number) -> Number:
    """Whether the true quotient fits the quotient's port."""
    least, greatest = _limits(division, ports)
    fits_whole = (q >= least) & (q <= greatest)
    if division.word_ops:
        return ports["is_word"].mux(fits(division.word, ports, q), fits_whole)
    return fits_whole


def correct_results(
    arithmetic: Arithmetic, ports: Values, q: Number, r: Number
) -> Iterator[Number]:
    """The conditions under which the outputs are right for this true quotient and remainder."""
    division, widths = arithmetic.division, arithmetic.widths
    if division.word_ops:
        yield from _at_either_width(correct_results, arithmetic, ports, q, r)
        return
    is_variable = division.by is None
    in_range = fits(division, ports, q)
    refused = _is_refused(arithmetic, ports, q) & in_range if arithmetic.refused else 0
    unchecked = (in_range == 0) & (not arithmetic.checks_results("overflow")) | refused
    if "quotient" in ports:
        output = _value(ports, "quotient", widths["quotient"]) if is_variable else ports["quotient"]
        yield (in_range == 0) | refused | (output == q)
        if division.on_overflow:
            on_overflow = _special_quotient(division.on_overflow, division, ports, q < 0)
        elif widths["quotient"] == division.quotient_width:
            on_overflow = q - (1 << division.quotient_width)  # the most negative number over -1
        else:
            on_overflow = q  # the port has a bit to spare
        yield in_range | unchecked | (output == on_overflow)
    if "remainder" in ports:
        output = ports["remainder"]
        if is_variable and not division.remainder_shape.signed:
            output = _value(ports, "remainder", widths["remainder"])
        yield unchecked | (output == (in_range.mux(r, 0) if division.on_overflow else r))
    if division.digits:
        yield from _are_digits_of(division, ports, r)
    yield ports.get("div_by_zero", 0) == 0
    if "overflow" in ports:
        yield ports["overflow"] == (in_range == 0) | refused


def correct_on_zero_divisor(arithmetic: Arithmetic, ports: Values, n: Number) -> Iterator[Number]:
    """The conditions under which the outputs are right for n divided by zero."""
    division = arithmetic.division
    if division.word_ops:
        yield from _at_either_width(correct_on_zero_divisor, arithmetic, ports, n)
        return
    yield ports.get("div_by_zero", 1) == 1
    if arithmetic.zero_divisor != "exact":
        return
    yield ports.get("overflow", 0) == 0
    if arithmetic.textbook:
        quotient = ~n >> division.divisor_width
    elif not arithmetic.checks_results("div_by_zero"):
        return
    elif division.on_zero == "dividend":
        quotient = n
    else:
        quotient = _special_quotient(division.on_zero or "ones", division, ports, n < 0)
    remainder = {"dividend": n, "ones": -1, "zero": 0}[division.on_zero_remainder]
    for name, value in {"quotient": quotient, "remainder": remainder}.items():
        if name in ports:
            modulus = 1 << arithmetic.widths[name]
            yield ports[name] % modulus == value % modulus


def magnitude(value: Number) -> Number:
    return abs(value) if isinstance(value, int) else (value < 0).mux(-value, value)


def with_separate_digits(division: Division, ports: Values) -> Values:
    """The same ports, with the fields `digit 0`, `digit 1`... in place of the port `digits`."""
    if "digits" not in ports:
        return ports
    bits, separate = division.digit_bits, dict(ports)
    packed = separate.pop("digits")
    for index in range(division.digits or 0):
        separate[f"digit {index}"] = (packed >> bits * index) % (1 << bits)
    return separate


def _are_digits_of(division: Division, ports: Values, r: Number) -> Iterator[Number]:
    fields = with_separate_digits(division, ports)
    digits = [fields[f"digit {index}"] for index in range(division.digits or 0)]
    for digit in digits:
        yield digit < division.base
    yield r == sum(digit * division.base**index for index, digit in enumerate(digits))


def _limits(division: Division, ports: Values) -> tuple[Number, Number]:
    """The least and the greatest quotient."""
    width, is_signed = division.quotient_width, division.quotient_shape.signed
    if division.by is None:
        is_signed = ports.get("is_signed", is_signed)
    least = -is_signed * (1 << width - 1)
    return least, least + (1 << width) - 1


def _special_quotient(rule: str, division: Division, ports: Values, is_negative: Number) -> Number:
    """The quotient under a rule of `--on-zero` or `--on-overflow`."""
    if rule == "saturate":
        if_negative, otherwise = _limits(division, ports)
    else:
        if_negative, otherwise = {"ones": (-1, -1), "zero": (0, 0), "mips": (1, -1)}[rule]
    return is_negative.mux(if_negative, otherwise)


def _at_either_width(
    conditions: Callable[..., Iterator[Number]],
    arithmetic: Arithmetic,
    ports: Values,
    *numbers: Number,
) -> Iterator[Number]:
    """With `is_word`, the low halves are divided, and the results are sign-extended."""
    division, is_word = arithmetic.division, ports["is_word"]
    whole = arithmetic._replace(division=division.replace(word_ops=False))
    for condition in conditions(whole, ports, *numbers):
        yield is_word | condition

    half_widths = {name: shape.width for name, shape in division.word.results.items()}
    half = arithmetic._replace(division=division.word, widths=half_widths)
    on_words = list(conditions(half, _low_halves(division, ports), *numbers))
    for name in ("quotient", "remainder"):
        if name in ports:
            width, half_width = arithmetic.widths[name], half_widths[name]
            sign_and_above = (ports[name] % (1 << width)) >> half_width - 1
            all_ones = (2 << width - half_width) - 1
            on_words.append((sign_and_above == 0) | (sign_and_above == all_ones))
    for condition in on_words:
        yield (is_word == 0) | condition


def _low_halves(division: Division, ports: Values) -> Values:
    def cut(value: Number, width: int, signed: bool) -> Number:
        return value % (1 << width) - ((value >> width - 1) % 2 * signed << width)

    shapes = division.word.operands | division.word.results
    return {n: cut(ports[n], s.width, s.signed) for n, s in shapes.items() if n in ports}


def _is_refused(arithmetic: Arithmetic, ports: Values, q: Number) -> Number:
    refused = 0
    for name in arithmetic.refused:
        width = getattr(arithmetic.division, f"{name}_width")
        value = q if name == "quotient" else _value(ports, name, width)
        refused = (value == -(1 << width - 1)) | refused
    return refused


def _value(ports: Values, name: str, width: int) -> Number:
    """A port's value, read as two's complement if the input `is_signed` says so."""
    value = ports[name]
    if "is_signed" not in ports:
        return value
    return value - ((ports["is_signed"] & (value >= 1 << width - 1)) << width)
