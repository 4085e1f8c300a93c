"""Measure several dividers side by side.

To try several values of a design option, give it a list: --bits-per-cycle 1,2,4. Or repeat
--design, or give --design-file. With none of these and no --algorithm, this compares the textbook
dividers: restoring, nonrestoring and shift-add by 10. With --by, it compares every algorithm for
that constant.

With FILE or -f, your own module is measured too. Then --interval gives its cycles per division.
"""

import shlex
from argparse import ArgumentParser, Namespace
from itertools import product
from typing import TYPE_CHECKING, Any

from divsmith import Design, UsageError
from divsmith.design import OPTIONS
from divsmith.errors import flag
from divsmith_host.clock_notes import log_clock_notes

from ..jobs import add_design_file_options, listed_designs
from ..measuring import (
    add_run_options,
    add_verilog_options,
    options_beside_verilog,
    publish,
    run_options,
    verilog_from,
)
from ..options import add_design_options

if TYPE_CHECKING:
    from divsmith_synth.sources import Subject

EXAMPLES = [
    "divsmith compare --width 16  # the textbook dividers",
    "divsmith compare --bits-per-cycle 1,2,4 --html sizes.html  # three speeds, with a plot",
    "divsmith compare old.v --interval 33 --width 32  # your module beside generated ones",
]


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--design",
        action="append",
        default=[],
        metavar="OPTIONS",
        help='a design, as in --design "--form pipelined"; the other options apply to it too',
    )
    add_run_options(parser)
    add_design_file_options(parser)
    _add_subject_options(parser)


def run(arguments: Namespace) -> int:
    from divsmith_synth import compare
    from divsmith_synth.designs import named

    options = run_options(arguments)
    subjects: dict[str, Subject] = {**_from_design_file(arguments)}
    for name, subject in named(_from_options(arguments)).items():
        if name in subjects:
            name += " (other)"
        subjects[name] = subject
    comparison = compare(subjects, **options)
    return publish(comparison, arguments, not comparison.failures)


def _add_subject_options(parser: ArgumentParser) -> None:
    add_verilog_options(parser)
    add_design_options(parser, lists=OPTIONS)


def _from_design_file(arguments: Namespace) -> dict[str, Design]:
    """The dividers of the design file, for every combination of the options' lists."""
    given = options_beside_verilog(arguments) if arguments.design_file else {}
    lists = {name: values for name, values in given.items() if isinstance(values, list)}
    varied = [name for name, values in lists.items() if len(values) > 1]
    designs: dict[str, Design] = {}
    for values in product(*lists.values()):
        options = given | dict(zip(lists, values, strict=True))
        suffix = "".join(f", {name.replace('_', ' ')} {options[name]}" for name in varied)
        for name, design in listed_designs(arguments, options).items():
            designs[name + suffix] = design
    return designs


def _from_options(arguments: Namespace) -> list["Subject"]:
    """The designs that the command line describes, and then the user's module."""
    from divsmith_synth.designs import combinations, usual_rivals

    shared = options_beside_verilog(arguments)
    modules = _user_modules(arguments, shared)
    has_list = any(isinstance(values, list) and len(values) > 1 for values in shared.values())
    subjects: list[Subject] = []
    if arguments.design or arguments.design_file:
        for text in arguments.design:
            try:
                subjects += _from_design_option(arguments.parser, text, shared)
            except ValueError as error:
                raise UsageError(f"in --design {text!r}: {error}") from None
    elif has_list or "algorithm" in shared:
        log_clock_notes(shared)
        subjects += combinations(**shared)
    else:
        log_clock_notes(shared)
        subjects += usual_rivals(**shared)
    return subjects + modules


def _from_design_option(
    command: ArgumentParser, text: str, shared: dict[str, Any]
) -> list["Subject"]:
    """The designs or the module that the value of one --design describes."""
    from divsmith_synth.designs import combinations

    parser = type(command)(prog=command.prog, add_help=False)
    _add_subject_options(parser)
    arguments = parser.parse_args(shlex.split(text))
    own = options_beside_verilog(arguments)
    modules = _user_modules(arguments, shared | own)
    if not modules:
        log_clock_notes(shared | own)
        return [*combinations(**shared | own)]
    if unusable := sorted(own.keys() - {"target"}):
        raise UsageError(f"{flag(unusable[0])} cannot be used with source files")
    return modules


def _user_modules(arguments: Namespace, options: dict[str, Any]) -> list["Subject"]:
    """The user's module, if there is one, once for each target."""
    modules = (verilog_from(arguments, target) for target in options.get("target", ["ice40"]))
    return [module for module in modules if module]
