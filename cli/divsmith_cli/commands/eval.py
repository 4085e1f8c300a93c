"""Show what a divider must give for one pair of operands.

An operand is a number, such as 42, -0x2A or 8'h2A. One that is not plain decimal may also be the
bits of a negative number: 0xFF is -1 in a signed byte. With a format, a decimal is a real number,
such as 1.5, and raw bits are written in hex.
"""

from argparse import ArgumentParser, Namespace

from amaranth.hdl import Shape

from divsmith import Division, Format, UsageError
from divsmith.formats import real_text
from divsmith_host.numbers import decimal_text

from ..options import add_design_options, add_json_option, design_from, show

EXAMPLES = [
    "divsmith eval 100 7",
    "divsmith eval -15 4 --signedness signed --rounding floor  # round toward minus infinity",
    "divsmith eval 1.5 0.25 --format Q8.8  # fixed-point operands",
]


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("dividend", metavar="DIVIDEND", help="with --numerator, the divisor comes alone")
    divisor = add("divisor", metavar="[DIVISOR]", help="unless --by")
    divisor.required = False  # with nargs="?", no option could stand between the operands
    add("--is-signed", action="store_true", help="with --signedness runtime: set that input")
    add("--is-word", action="store_true", help="with --word-ops: set that input")
    add_json_option(parser)
    add_design_options(parser)


def run(arguments: Namespace) -> int:
    from divsmith_sim.model.golden import evaluate, number_shapes

    design = design_from(arguments)
    shapes, formats = number_shapes(design.division, arguments.is_signed), design.division.formats
    operands = _operands(arguments, design.division, shapes)
    results = evaluate(design, **operands, is_signed=arguments.is_signed, is_word=arguments.is_word)

    reals = {n: formats[n].text(v) for n, v in results.items() if n in formats and v is not None}
    quotient, point = results.get("quotient"), design.division.fraction_bits
    if point and not formats and quotient is not None:
        reals["quotient"] = real_text(Format(0, point, signed=True).real(quotient))
    notes = {name: f"  = {text}" for name, text in reals.items()}
    lines = (f"{n:12}{_shown(v, shapes.get(n))}{notes.get(n, '')}" for n, v in results.items())
    return show(arguments, results | {f"real_{n}": reals[n] for n in reals}, "\n".join(lines))


def _operands(arguments: Namespace, division: Division, shapes: dict[str, Shape]) -> dict[str, int]:
    from divsmith_sim.vectors.literals import is_constant, parse_operand

    texts = {"dividend": arguments.dividend, "divisor": arguments.divisor}
    if division.numerator and arguments.divisor is None:
        texts = {"divisor": arguments.dividend}
    numbers = {}
    for name, text in ((name, text) for name, text in texts.items() if text is not None):
        if name not in shapes and not is_constant(division, text):
            option, other = ("--by", "dividend") if division.by else ("--numerator", "divisor")
            raise UsageError(f"{option} has fixed the {name}: give only the {other}")
        if name in shapes:
            numbers[name] = parse_operand(text, division.formats.get(name)).number(shapes[name])
    return numbers


def _shown(value: int | None, shape: Shape | None) -> str:
    if value is None:
        return "no meaning"
    if shape is None:
        return str(value)
    return f"{decimal_text(value)} (0x{value % (1 << shape.width):0{-(-shape.width // 4)}X})"
