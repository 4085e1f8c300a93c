"""Test a divider that someone else wrote.

Its ports, handshake and arithmetic are found by trial, and shown. The design options say what the
module should compute; those on how to build a divider are ignored.
"""

from argparse import SUPPRESS, ArgumentParser, Namespace
from pathlib import Path

from divsmith_sim import check

from ..finding import add_finding_options, finding_options
from ..options import (
    add_design_options,
    add_json_option,
    add_stimulus_options,
    integer,
    show,
    table_options,
)

_TEST = ("count", "seed", "vectors", "exhaustive", "timeout", "vcd")


def configure(parser: ArgumentParser) -> None:
    add_json_option(parser)
    add_finding_options(parser)
    add = parser.add_argument_group("the test", argument_default=SUPPRESS).add_argument
    add_stimulus_options(add)
    add("--exhaustive", action="store_true", help="run every operand, for up to 20 input bits")
    add("--timeout", type=integer, metavar="N", help="cycles that count as a hang (default 10000)")
    add("--vcd", type=Path, metavar="FILE", help="the waveform (default: MODULE_failure.vcd)")
    add_design_options(parser)


def run(arguments: Namespace) -> int:
    test = {name: value for name, value in vars(arguments).items() if name in _TEST}
    report = check(**finding_options(arguments), **test, **table_options(arguments))
    return show(arguments, report.to_json(), report, report.passed)
