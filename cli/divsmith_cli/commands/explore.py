"""Search for the best divider that meets your constraints.

Tries every algorithm, form, --bits-per-cycle, --stages and --interval. One of these that you give
stays fixed, or is tried at each value of a list such as 1,2,6.
"""

from argparse import ArgumentParser, Namespace
from dataclasses import fields
from inspect import signature

from divsmith import Division

from ..measuring import add_run_options, publish, run_options
from ..options import add_design_options, design_options, integer

_SEARCHED = ("algorithm", "form", "bits_per_cycle", "stages", "interval", "mhz", "digit_width")

EXAMPLES = [
    "divsmith explore --width 16 --min-mhz 60  # the best design that reaches 60 MHz",
    "divsmith explore --width 16 --max-latency 10 --minimize cells  # the smallest in 10 cycles",
]


def configure(parser: ArgumentParser) -> None:
    limit = parser.add_argument_group("constraints").add_argument
    limit("--max-cells", type=integer, metavar="N", help="area, flip-flops included")
    limit("--min-mhz", type=float, metavar="MHZ", help="clock rate")
    limit("--max-latency", type=integer, metavar="CYCLES", help="from operands to result")
    limit("--max-latency-ns", type=float, metavar="NS", help="the same, as a time")
    limit("--min-throughput", type=float, metavar="M", help="millions of divisions a second")
    parser.add_argument(
        "--minimize",
        choices=("cost", "cells", "time"),
        default="cost",
        help="what makes the best design (default cost: cells x time per division)",
    )
    add_run_options(parser, area_only=False)
    add_design_options(parser, lists=_SEARCHED)


def run(arguments: Namespace) -> int:
    from divsmith_synth import Constraints, explore

    options = design_options(arguments)
    what = {name: options.pop(name) for name in signature(Division).parameters if name in options}
    limits = {limit.name: getattr(arguments, limit.name) for limit in fields(Constraints)}
    options |= run_options(arguments)
    found = explore(Division(**what), Constraints(**limits), minimize=arguments.minimize, **options)
    return publish(found, arguments, bool(found.best))
