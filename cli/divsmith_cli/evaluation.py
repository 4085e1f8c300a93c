"""Operands from a user's text, and results as text: for `eval` and for the page."""

from collections.abc import Mapping

from amaranth.hdl import Shape

from divsmith import Division, Format, UsageError
from divsmith.formats import real_text
from divsmith_host.numbers import decimal_text


def parse_operands(
    texts: Mapping[str, str | None], division: Division, shapes: Mapping[str, Shape]
) -> dict[str, int]:
    from divsmith_sim.vectors.literals import is_constant, parse_operand

    numbers = {}
    for name, text in texts.items():
        if text is None:
            continue
        if name in shapes:
            numbers[name] = parse_operand(text, division.formats.get(name)).number(shapes[name])
        elif not is_constant(division, text):  # it is harmless to repeat the constant
            if division.by:
                raise UsageError("--by has fixed the divisor: give only the dividend")
            raise UsageError("--numerator has fixed the dividend: give only the divisor")
    return numbers


def real_values(division: Division, results: Mapping[str, int | None]) -> dict[str, str]:
    """Each fixed-point result as an exact decimal."""
    formats = fixed_point_formats(division)
    return {
        name: formats[name].text(value)
        if division.formats
        else real_text(formats[name].real(value))
        for name, value in results.items()
        if name in formats and value is not None
    }


def fixed_point_formats(division: Division) -> dict[str, Format]:
    """The formats that the user gave, or the quotient's if they gave `--fraction-bits`."""
    if division.formats or not division.fraction_bits:
        return division.formats
    shape = division.quotient_shape
    return {"quotient": Format(shape.width, division.fraction_bits, shape.signed)}


def result_text(value: int | None, shape: Shape | None) -> str:
    if value is None:
        return "no meaning"
    if shape is None:  # a flag
        return str(value)
    bits = value % (1 << shape.width)
    hex_digits = (shape.width + 3) // 4
    return f"{decimal_text(value)} (0x{bits:0{hex_digits}X})"
