"""Show the expected results for one pair of operands.

An operand is a number, such as 42, -0x2A or 8'h2A. In hex or binary, it may also be the two's
complement bits of a negative number: 0xFF is -1 in a signed byte. With a fixed-point format, a
decimal operand is a real number, such as 1.5, and a hex operand gives the raw bits.
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping

from amaranth.hdl import Shape

from divsmith import Division, Format, UsageError
from divsmith.formats import real_text
from divsmith_host.numbers import decimal_text

from ..options import add_design_options, add_json_option, design_from, show

EXAMPLES = [
    "divsmith eval 100 7  # 32 bits, unsigned",
    "divsmith eval -15 4 --signedness signed --rounding floor  # round toward minus infinity",
    "divsmith eval 1.5 0.25 --format Q8.8  # fixed-point operands",
]


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "dividend",
        metavar="DIVIDEND",
        help="with --numerator, leave this out and give only the divisor",
    )
    divisor = add("divisor", metavar="[DIVISOR]", help="with --by, leave this out")
    divisor.required = False  # with nargs="?", argparse allows no option between the operands
    add("--is-signed", action="store_true", help="with --signedness runtime: set is_signed to 1")
    add("--is-word", action="store_true", help="with --word-ops: set is_word to 1")
    add_json_option(parser)
    add_design_options(parser)


def run(arguments: Namespace) -> int:
    from divsmith_sim.model.golden import evaluate, number_shapes

    design = design_from(arguments)
    shapes = number_shapes(design.division, arguments.is_signed)
    operands = _operands(arguments, design.division, shapes)
    results = evaluate(design, **operands, is_signed=arguments.is_signed, is_word=arguments.is_word)
    reals = _real_values(design.division, results)

    lines = []
    for name, value in results.items():
        line = f"{name:12}{_format_result(value, shapes.get(name))}"
        if name in reals:
            line += f"  = {reals[name]}"
        lines.append(line)
    document = results | {f"real_{name}": text for name, text in reals.items()}
    return show(arguments, document, "\n".join(lines))


def _operands(arguments: Namespace, division: Division, shapes: dict[str, Shape]) -> dict[str, int]:
    from divsmith_sim.vectors.literals import is_constant, parse_operand

    texts = {"dividend": arguments.dividend, "divisor": arguments.divisor}
    if division.numerator and arguments.divisor is None:
        texts = {"divisor": arguments.dividend}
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


def _real_values(division: Division, results: Mapping[str, int | None]) -> dict[str, str]:
    """Each fixed-point result as an exact decimal."""
    reals = {}
    for name, value in results.items():
        if value is None:
            continue
        if name in division.formats:
            reals[name] = division.formats[name].text(value)
        elif name == "quotient" and division.fraction_bits and not division.formats:
            reals[name] = real_text(Format(0, division.fraction_bits, signed=True).real(value))
    return reals


def _format_result(value: int | None, shape: Shape | None) -> str:
    if value is None:
        return "no meaning"
    if shape is None:  # a flag
        return str(value)
    bits = value % (1 << shape.width)
    hex_digits = (shape.width + 3) // 4
    return f"{decimal_text(value)} (0x{bits:0{hex_digits}X})"
