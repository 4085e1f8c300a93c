"""Show the expected results for one pair of operands.

An operand is a number, such as 42, -0x2A or 8'h2A. In hex or binary, it may also be the two's
complement bits of a negative number: 0xFF is -1 in a signed byte. With a fixed-point format, a
decimal operand is a real number, such as 1.5, and a hex operand gives the raw bits.
"""

from argparse import ArgumentParser, Namespace
from typing import Any

from divsmith.verilog.export import export

from ..evaluation import parse_operands, real_values, result_text
from ..options import add_design_options, add_json_option, design_from, show

EXAMPLES = [
    "divsmith eval 8 3 --width 4 --trace  # with the circuit's registers in each cycle",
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
    add(
        "--trace",
        action="store_true",
        help="also simulate the circuit, and show its handshake and registers in each cycle",
    )
    add_json_option(parser)
    add_design_options(parser)


def run(arguments: Namespace) -> int:
    from divsmith_sim.model.golden import evaluate, number_shapes

    design = design_from(arguments)
    shapes = number_shapes(design.division, arguments.is_signed)
    texts = {"dividend": arguments.dividend, "divisor": arguments.divisor}
    if design.division.numerator and arguments.divisor is None:
        texts = {"divisor": arguments.dividend}
    operands: dict[str, Any] = parse_operands(texts, design.division, shapes)
    operands |= {"is_signed": arguments.is_signed, "is_word": arguments.is_word}
    results = evaluate(design, **operands)
    reals = real_values(design.division, results)

    lines = []
    for name, value in results.items():
        line = f"{name:12}{result_text(value, shapes.get(name))}"
        if name in reals:
            line += f"  = {reals[name]}"
        lines.append(line)
    document: dict[str, Any] = results | {f"real_{name}": text for name, text in reals.items()}
    if arguments.trace:
        from divsmith_sim.trace import trace, trace_text

        recorded = trace(design, export(design.build()).listing, operands)
        document["trace"] = recorded.cycles
        lines += ["", trace_text(recorded)]
    return show(arguments, document, "\n".join(lines))
