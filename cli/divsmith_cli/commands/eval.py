"""Show what a divider must give for one pair of operands.

An operand is a number, such as 42, -0x2A or 8'h2A. One that is not plain decimal may also be the
bits of a negative number: 0xFF is -1 in a signed byte.
"""

from argparse import ArgumentParser, Namespace
from decimal import Context, Decimal

from amaranth.hdl import Shape

from divsmith_host.numbers import decimal_text

from ..options import add_design_options, add_json_option, design_from, print_json


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("dividend", metavar="DIVIDEND")
    divisor = parser.add_argument("divisor", metavar="[DIVISOR]", help="unless --by")
    divisor.required = False  # with nargs="?", no option could stand between the operands
    parser.add_argument(
        "--is-signed", action="store_true", help="with --signedness runtime: set that input"
    )
    add_json_option(parser)
    add_design_options(parser)


def run(arguments: Namespace) -> int:
    from divsmith_sim.model.golden import evaluate, number_shapes
    from divsmith_sim.vectors.literals import parse_literal

    design = design_from(arguments)
    shapes = number_shapes(design.division, arguments.is_signed)
    dividend, divisor = (
        None if text is None else parse_literal(text).number(shapes.get(name))
        for name, text in (("dividend", arguments.dividend), ("divisor", arguments.divisor))
    )
    assert dividend is not None
    results = evaluate(design, dividend, divisor, arguments.is_signed)

    real, quotient = None, results.get("quotient")
    if design.division.fraction_bits and quotient is not None:
        real = _real(quotient, design.division.fraction_bits)
    if arguments.json:
        print_json(results | ({"real_quotient": real} if real else {}))
        return 0
    for name, value in results.items():
        note = f"  = {real}" if real and name == "quotient" else ""
        print(f"{name:12}{_shown(value, shapes.get(name))}{note}")
    return 0


def _shown(value: int | None, shape: Shape | None) -> str:
    if value is None:
        return "no meaning"
    if shape is None:
        return str(value)
    return f"{decimal_text(value)} (0x{value % (1 << shape.width):0{-(-shape.width // 4)}X})"


def _real(raw: int, fraction_bits: int) -> str:
    """raw / 2^fraction_bits in decimal, which is exact with as many places."""
    exact = Context(prec=raw.bit_length() + fraction_bits + 1)
    return f"{exact.divide(Decimal(raw), Decimal(1 << fraction_bits)):f}"
