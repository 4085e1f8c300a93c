"""Test a divider that someone else wrote.

The ports, their widths and the handshake are guessed, and the guess is shown. The design options
say what the module should compute; those on how to build a divider are ignored.
"""

from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace
from inspect import signature
from pathlib import Path
from typing import Any

from divsmith import UsageError

from ..options import (
    add_design_options,
    add_json_option,
    add_stimulus_options,
    design_options,
    integer,
    print_json,
)

_DEPTHS = ("skip", "flag", "exact")
_HANDSHAKES = ("valid-ready", "start-done", "fixed-latency", "combinational")


def configure(parser: ArgumentParser) -> None:
    def group(title: str) -> Any:
        return parser.add_argument_group(title, argument_default=SUPPRESS).add_argument

    pair: dict[str, Any] = {"action": "append", "type": _assignment}
    number: dict[str, Any] = {"type": integer, "metavar": "N"}
    parser.add_argument("files", type=Path, nargs="+", metavar="FILE", help=".v or .sv files")
    add_json_option(parser)

    add = group("the module")
    add("--top", metavar="MODULE", help="needed if the files have several")
    add("--parameter", dest="parameters", **pair, metavar="NAME=VALUE", help="set a parameter")
    add("--define", dest="defines", action="append", metavar="NAME[=TEXT]", help="define a macro")
    add("--include", action="append", metavar="FOLDER", help="look for included files here too")

    add = group("where the guess is wrong")
    add("--port", dest="ports", **pair, metavar="ROLE=PORT", help="as in done=~busy or divisor=b")
    add("--tie", dest="ties", **pair, metavar="PORT=N", help="hold an input at a value")
    add("--reset-active", choices=("high", "low"), help="the reset's polarity")
    add("--reset-cycles", **number, help="the length of a reset (default 2)")
    add("--handshake", choices=_HANDSHAKES, help="how operands go in and results come out")
    add("--hold", choices=("none", "operands", "start"), help="what must stay until the result")
    add("--latency", **number, help="cycles until the result; at most, if a port says when")
    add("--interval", **number, help="the least cycles from one start to the next")
    add("--timeout", **number, help="cycles with no result that count as a hang (default 10000)")

    add = group("the test")
    add("--zero-divisor", choices=_DEPTHS, help="default skip; flag: must finish and be flagged")
    add("--overflow", choices=_DEPTHS, help="likewise; exact: with the results of RISC-V too")
    add("--simulator", choices=("icarus", "verilator"), help="default: the first that compiles it")
    add_stimulus_options(add)
    add("--exhaustive", action="store_true", help="run every operand, for up to 20 input bits")
    add("--vcd", type=Path, metavar="FILE", help="the waveform (default: MODULE_failure.vcd)")
    add_design_options(parser)


def run(arguments: Namespace) -> int:
    from divsmith_sim import check
    from divsmith_sim.vectors.literals import parse_literal

    def value(text: str, or_text: bool) -> int | str:
        try:
            return parse_literal(text).value
        except UsageError:
            if or_text and not text[:1].isdigit():
                return text.strip('"')
            raise

    taken = signature(check).parameters
    given = {k: v for k, v in vars(arguments).items() if k in taken}
    given["ports"] = dict(given.get("ports", ()))
    macros = (text.partition("=") for text in given.get("defines", ()))
    given["defines"] = {name: text if equals else 1 for name, equals, text in macros}
    for kind in ("parameters", "ties"):
        given[kind] = {n: value(text, kind == "parameters") for n, text in given.get(kind, ())}
    report = check(**given, **design_options(arguments))
    if arguments.json:
        print_json(report.to_json())
    else:
        print(report)
    return 0 if report.passed else 1


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"{text!r} is not of the form NAME=VALUE")
    return name.strip(), value.strip()
