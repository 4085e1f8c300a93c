"""Show magic numbers and shift-add steps that divide by a constant, and where each first fails.

To check your own method instead, give --steps, or --multiplier and --shift.
"""

from argparse import ArgumentParser, Namespace

from divsmith import find_recipes

from ..options import add_json_option, integer, show

EXAMPLES = [
    "divsmith recipe --by 10 --width 16  # ways to divide a 16-bit number by 10",
    "divsmith recipe --by -7 --c  # a C function for signed 32-bit division",
    "divsmith recipe --by 10 --multiplier 0x1999 --shift 16  # check your own magic number",
]

_OPTIONS = ("by", "width", "signedness", "steps", "multiplier", "shift", "addend", "pre_shift")


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--by", type=integer, metavar="K", required=True, help="the constant divisor")
    add("--width", type=integer, metavar="N", default=32, help="bits in the dividend (default 32)")
    add(
        "--signedness",
        choices=("unsigned", "signed"),
        help="the type of the dividend (default unsigned, or signed if K is negative)",
    )
    add("--c", action="store_true", help="print a C function; with --json, it is in the key c")
    add_json_option(parser)

    own = parser.add_argument_group(
        "checking your own method",
        "For a dividend A, a multiplication gives the quotient ((A >> P) * M + B) >> S.",
    ).add_argument
    own("--steps", help="shift-add steps, such as 'a(1,1) q(4,0) q(8,3)'")
    own("--multiplier", type=integer, metavar="M", help="the magic number")
    own("--shift", type=integer, metavar="S", help="right shift of the product")
    own("--addend", type=integer, metavar="B", help="added to the product (default 0)")
    own("--pre-shift", type=integer, metavar="P", help="right shift of the dividend (default 0)")


def run(arguments: Namespace) -> int:
    recipes = find_recipes(**{name: getattr(arguments, name) for name in _OPTIONS})
    if not arguments.c:
        return show(arguments, recipes.to_json(), recipes)
    function = recipes.to_c()
    return show(arguments, recipes.to_json() | {"c": function}, function.removesuffix("\n"))
