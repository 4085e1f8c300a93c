"""Test a divider that someone else wrote.

The command finds its ports, its handshake and its arithmetic by short simulations, and prints what
it found. The design options say what the module should compute. Options that only say how to build
a divider are ignored.
"""

from argparse import SUPPRESS, ArgumentParser, Namespace
from pathlib import Path

from divsmith_sim import check

from ..inference import add_inference_options, inference_options
from ..options import (
    add_design_options,
    add_json_option,
    add_stimulus_options,
    integer,
    show,
    table_options,
)

EXAMPLES = [
    "divsmith check my_divider.v",
    "divsmith check rtl/*.sv --top divider --parameter WIDTH=8 --exhaustive",
    "divsmith check alu.v --tie op=2 --save-contract alu.toml  # later: --contract alu.toml",
]

_TEST = ("count", "seed", "vectors", "exhaustive", "timeout", "vcd", "save_contract")


def configure(parser: ArgumentParser) -> None:
    add_json_option(parser)
    add_inference_options(parser)
    add = parser.add_argument_group("the test", argument_default=SUPPRESS).add_argument
    add_stimulus_options(add)
    add("--exhaustive", action="store_true", help="run every operand, for up to 20 input bits")
    add("--timeout", type=integer, metavar="N", help="cycles that count as a hang (default 10000)")
    add("--vcd", type=Path, metavar="FILE", help="the waveform (default: MODULE_failure.vcd)")
    add("--save-contract", type=Path, metavar="FILE", help="write the description, for --contract")
    add_design_options(parser)


def run(arguments: Namespace) -> int:
    test = {name: value for name, value in vars(arguments).items() if name in _TEST}
    report = check(**inference_options(arguments), **test, **table_options(arguments))
    return show(arguments, report.to_json(), report, report.passed)
