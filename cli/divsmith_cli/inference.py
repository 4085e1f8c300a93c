"""The options with which `check` and `prove` describe the user's own divider."""

from argparse import SUPPRESS, ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from divsmith.integration import LEVELS
from divsmith_sim.dut import CHECK_LEVELS, HANDSHAKES, HOLDS
from divsmith_sim.infer.overrides import OVERRIDE_NAMES
from divsmith_sim.simulators.compiling import SIMULATORS
from divsmith_sim.vectors.literals import parse_literal

from .options import assignment, design_options, integer
from .sources import add_source_options, source_options


def add_inference_options(parser: ArgumentParser) -> None:
    """The caller adds the design options, and `--timeout`."""

    def group(title: str) -> Any:
        return parser.add_argument_group(title, argument_default=SUPPRESS).add_argument

    pair: dict[str, Any] = {"action": "append", "type": assignment}
    number: dict[str, Any] = {"type": integer, "metavar": "N"}
    add_source_options(parser)
    parser.add_argument(
        "--simulator",
        choices=SIMULATORS,
        default=SUPPRESS,
        help="default: ghdl for VHDL, or else the first that compiles the files",
    )

    add = group("to override what is inferred")
    add("--contract", type=Path, metavar="FILE", help="take the whole description from this file")
    add("--port", dest="ports", **pair, metavar="ROLE=PORT", help="as in done=~busy or divisor=b")
    add("--tie", dest="ties", **pair, metavar="PORT=N", help="hold an input at a constant")
    add("--reset-active", choices=LEVELS, help="the polarity of the reset")
    add("--reset-cycles", **number, help="the length of a reset (default 2)")
    add("--handshake", choices=HANDSHAKES, help="how operands go in and results come out")
    add("--hold", choices=HOLDS, help="what the caller holds until the result")
    add("--latency", **number, help="cycles until the result; the maximum, if there is a done")
    add("--interval", **number, help="the least cycles from one start to the next")
    add("--result-delay", **number, help="the cycles by which done comes before the result")

    add = group("special cases")
    add(
        "--zero-divisor",
        choices=CHECK_LEVELS,
        help="skip (default): never occurs; flag: must finish and be flagged; exact: right results",
    )
    add("--overflow", choices=CHECK_LEVELS, help="the same, for a quotient that does not fit")


def inference_options(arguments: Namespace) -> dict[str, Any]:
    """The keyword arguments for `check` and `prove_files`: only those that the user gave."""
    # `--timeout` counts cycles in `check` and seconds in `prove`, so each passes its own.
    names = {*OVERRIDE_NAMES, "simulator", "contract"} - {"timeout"}
    given = {name: value for name, value in vars(arguments).items() if name in names}
    if "ports" in given:
        given["ports"] = dict(given["ports"])
    if "ties" in given:
        given["ties"] = {name: parse_literal(text).value for name, text in given["ties"]}
    return source_options(arguments) | given | design_options(arguments)
