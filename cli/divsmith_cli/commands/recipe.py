"""Show the magic number and the shift-add steps for a constant, and where each first fails.

With --steps, or --multiplier and --shift, find the first failure of your own instead.
"""

from argparse import ArgumentParser, Namespace

from divsmith import find_recipes

from ..options import add_json_option, integer, show

_OPTIONS = ("by", "width", "signedness", "steps", "multiplier", "shift", "addend", "pre_shift")


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--by", type=integer, metavar="K", required=True, help="the constant divisor")
    add("--width", type=integer, metavar="N", default=32, help="bits in the dividend (default 32)")
    add("--signedness", choices=("unsigned", "signed"), help="default unsigned, unless K < 0")
    add("--c", action="store_true", help="print a C function instead; with --json, as its key c")
    add_json_option(parser)
    own = parser.add_argument_group("your own method").add_argument
    own("--steps", help="such as 'a(1,1) q(4,0) q(8,3)'")
    own("--multiplier", type=integer, metavar="M", help="for ((A >> P) * M + B) >> S")
    own("--shift", type=integer, metavar="S")
    own("--addend", type=integer, metavar="B", help="default 0")
    own("--pre-shift", type=integer, metavar="P", help="default 0")


def run(arguments: Namespace) -> int:
    recipes = find_recipes(**{name: getattr(arguments, name) for name in _OPTIONS})
    if not arguments.c:
        return show(arguments, recipes.to_json(), recipes)
    function = recipes.to_c()
    return show(arguments, recipes.to_json() | {"c": function}, function.removesuffix("\n"))
