"""Search for the best divider that meets your constraints.

The search varies --algorithm, --form, --bits-per-cycle, --latency, --stages and --interval. If you
give one of these options, the search uses only your value, or each value of a list such as 1,2,6.
"""

from argparse import ArgumentParser, Namespace
from dataclasses import fields
from inspect import signature

from divsmith import Division
from divsmith_host.clock_notes import log_clock_notes

from ..measuring import add_run_options, publish, run_options
from ..options import add_design_options, design_options, integer

_SEARCHED = (
    "algorithm",
    "form",
    "bits_per_cycle",
    "latency",
    "stages",
    "interval",
    "mhz",
    "digit_width",
)

EXAMPLES = [
    "divsmith explore --width 16 --clock-mhz 60  # the best design for a 60 MHz system",
    "divsmith explore --width 16 --max-latency 10 --minimize cells  # the smallest in 10 cycles",
]


def configure(parser: ArgumentParser) -> None:
    limit = parser.add_argument_group("constraints").add_argument
    limit(
        "--max-cells",
        type=integer,
        metavar="N",
        help="largest area in logic cells, flip-flops included",
    )
    limit(
        "--clock-mhz",
        type=float,
        metavar="MHZ",
        help="your system clock: a design must reach it, and its times are counted at it",
    )
    limit(
        "--min-mhz",
        type=float,
        metavar="MHZ",
        help="lowest clock frequency; times are counted at each design's own Fmax",
    )
    limit(
        "--max-latency", type=integer, metavar="CYCLES", help="most cycles from operands to result"
    )
    limit(
        "--max-latency-ns",
        type=float,
        metavar="NS",
        help="most nanoseconds from operands to result",
    )
    limit(
        "--min-throughput",
        type=float,
        metavar="M",
        help="lowest throughput, in millions of divisions per second",
    )
    parser.add_argument(
        "--minimize",
        choices=("cost", "cells", "time"),
        default="cost",
        help="the figure to minimize (default: cost, which is cells x time per division)",
    )
    add_run_options(parser, area_only=False)
    add_design_options(parser, lists=_SEARCHED)


def run(arguments: Namespace) -> int:
    from divsmith_synth import Constraints, explore

    options = design_options(arguments)
    log_clock_notes(options)
    # The arithmetic is fixed. The other options limit the search.
    arithmetic = {
        name: options.pop(name) for name in signature(Division).parameters if name in options
    }
    limits = {limit.name: getattr(arguments, limit.name) for limit in fields(Constraints)}
    options |= run_options(arguments)
    found = explore(
        Division(**arithmetic), Constraints(**limits), minimize=arguments.minimize, **options
    )
    return publish(found, arguments, bool(found.best))
