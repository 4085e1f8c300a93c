"""Measure the area and timing of a generated divider, or of your own module.

With FILE or -f, this measures the module in those files. Then --interval gives its clock cycles per
division, from which the time per division follows.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from divsmith import UsageError
from divsmith.errors import flag
from divsmith_host.files import write_text

from ..measuring import (
    add_run_options,
    add_verilog_options,
    options_beside_verilog,
    run_options,
    verilog_from,
)
from ..options import add_design_options, design_from, show

EXAMPLES = [
    "divsmith synth --width 16  # a generated divider, on iCE40",
    "divsmith synth --by 10 --target artix7 --json  # a constant divisor, with figures as JSON",
    "divsmith synth divider.v --parameter WIDTH=32 --interval 34  # your own module",
]


def configure(parser: ArgumentParser) -> None:
    add_run_options(parser, html=False)
    parser.add_argument(
        "--keep", type=Path, metavar="FOLDER", help="keep the scripts, netlists and logs here"
    )
    add_verilog_options(parser)
    add_design_options(parser)


def run(arguments: Namespace) -> int:
    from divsmith_synth import synthesize
    from divsmith_synth.report.text import details, to_csv

    options = options_beside_verilog(arguments)
    verilog = verilog_from(arguments, options.pop("target", "ice40"))
    if verilog and options:
        raise UsageError(
            f"{flag(next(iter(options)))} cannot be used with source files: "
            "to change your module, use --parameter"
        )
    subject = verilog or design_from(arguments)
    result = synthesize(subject, keep=arguments.keep, **run_options(arguments))
    if arguments.csv:
        write_text(arguments.csv, to_csv([result], front=[result]))
    return show(arguments, result.to_json(), details(result))
