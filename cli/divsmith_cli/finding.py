"""The options with which `check` and `prove` find someone else's divider."""

from argparse import SUPPRESS, ArgumentParser, Namespace
from inspect import signature
from pathlib import Path
from typing import Any

from divsmith import UsageError
from divsmith.fitting import LEVELS
from divsmith_sim.checking import discover
from divsmith_sim.checking.promise import DEPTHS
from divsmith_sim.checking.setup import HANDSHAKES, HOLDS
from divsmith_sim.simulators.cocotb import COMPILERS
from divsmith_sim.vectors.literals import parse_literal

from .options import assignment, design_options, integer


def add_finding_options(parser: ArgumentParser, files: str = "+") -> None:
    """`files` is their `nargs`. The design options and `--timeout` are left to the caller."""

    def group(title: str) -> Any:
        return parser.add_argument_group(title, argument_default=SUPPRESS).add_argument

    pair: dict[str, Any] = {"action": "append", "type": assignment}
    number: dict[str, Any] = {"type": integer, "metavar": "N"}
    parser.add_argument("files", type=Path, nargs=files, metavar="FILE", help=".v, .sv or .vhd")

    add = group("the module")
    add("--top", metavar="MODULE", help="needed unless one holds all the others")
    add("--parameter", dest="parameters", **pair, metavar="NAME=VALUE", help="set a parameter")
    add("--define", dest="defines", action="append", metavar="NAME[=TEXT]", help="define a macro")
    add("--include", action="append", metavar="FOLDER", help="look for included files here too")
    add("--simulator", choices=list(COMPILERS), help="default: the first that compiles it")

    add = group("where the guess is wrong")
    add("--port", dest="ports", **pair, metavar="ROLE=PORT", help="as in done=~busy or divisor=b")
    add("--tie", dest="ties", **pair, metavar="PORT=N", help="hold an input at a value")
    add("--reset-active", choices=LEVELS, help="the reset's polarity")
    add("--reset-cycles", **number, help="the length of a reset (default 2)")
    add("--handshake", choices=HANDSHAKES, help="how operands go in and results come out")
    add("--hold", choices=HOLDS, help="what must stay until the result")
    add("--latency", **number, help="cycles until the result; at most, if a port says when")
    add("--interval", **number, help="the least cycles from one start to the next")

    add = group("special cases")
    add("--zero-divisor", choices=DEPTHS, help="default skip; flag: must finish and be flagged")
    add("--overflow", choices=DEPTHS, help="likewise; exact: with the results too")


def finding_options(arguments: Namespace) -> dict[str, Any]:
    """The keyword arguments for `discover`, with `files` and the design options that were given."""
    taken = signature(discover).parameters.keys() - {"timeout"}
    given = {name: value for name, value in vars(arguments).items() if name in taken}
    macros = (text.partition("=") for text in given.get("defines", ()))
    tables = {
        "ports": dict(given.get("ports", ())),
        "defines": {name: text if equals else 1 for name, equals, text in macros},
        "parameters": {name: _parameter(text) for name, text in given.get("parameters", ())},
        "ties": {name: parse_literal(text).value for name, text in given.get("ties", ())},
    }
    return given | {k: table for k, table in tables.items() if table} | design_options(arguments)


def _parameter(text: str) -> int | str:
    try:
        return parse_literal(text).value
    except UsageError:
        if text[:1].isdigit():
            raise
        return text.strip('"')
