"""Measure several dividers side by side.

Give a design option a list (--bits-per-cycle 1,2,4) to try each value, or repeat --design. With
neither, and no --algorithm, this compares the textbook dividers: restoring, nonrestoring and
shift-add by 10; or with --by, every algorithm for a constant. --design-file compares its dividers.
"""

import shlex
from argparse import ArgumentParser, Namespace
from itertools import product
from typing import TYPE_CHECKING, Any

from divsmith import Design, UsageError
from divsmith.design import OPTIONS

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
    subjects: dict[str, Subject] = {**_listed(arguments)}
    for name, subject in named(_subjects(arguments)).items():
        subjects[f"{name} (other)" if name in subjects else name] = subject
    comparison = compare(subjects, **options)
    return publish(comparison, arguments, not comparison.failures)


def _add_subject_options(parser: ArgumentParser) -> None:
    add_verilog_options(parser)
    add_design_options(parser, lists=OPTIONS)


def _listed(arguments: Namespace) -> dict[str, Design]:
    """The dividers of the design file, at every combination of the options' lists."""
    given = options_beside_verilog(arguments) if arguments.design_file else {}
    lists = {name: v for name, v in given.items() if isinstance(v, list)}
    varied = [name for name, values in lists.items() if len(values) > 1]
    designs: dict[str, Design] = {}
    for values in product(*lists.values()):
        options = given | dict(zip(lists, values, strict=True))
        ending = "".join(f", {name.replace('_', ' ')} {options[name]}" for name in varied)
        designs |= {n + ending: design for n, design in listed_designs(arguments, options).items()}
    return designs


def _subjects(arguments: Namespace) -> list["Subject"]:
    from divsmith_synth.designs import combinations, usual_rivals

    shared = options_beside_verilog(arguments)
    theirs = _modules(arguments, shared)
    if not (arguments.design or arguments.design_file):
        listed = any(isinstance(values, list) and len(values) > 1 for values in shared.values())
        choose = combinations if listed or "algorithm" in shared else usual_rivals
        return [*choose(**shared), *theirs]

    parser = type(arguments.parser)(prog=arguments.parser.prog, add_help=False)
    _add_subject_options(parser)
    subjects: list[Subject] = []
    for text in arguments.design:
        try:
            given = parser.parse_args(shlex.split(text))
            own = options_beside_verilog(given)
            modules = _modules(given, shared | own)
            if modules and own.keys() - {"target"}:
                raise UsageError("--verilog is measured as it is: drop the design options")
            subjects += modules or combinations(**shared | own)
        except ValueError as error:
            raise UsageError(f"in --design {text!r}: {error}") from None
    return [*subjects, *theirs]


def _modules(arguments: Namespace, options: dict[str, Any]) -> list["Subject"]:
    """The user's Verilog, if any, once for each target."""
    found = (verilog_from(arguments, target) for target in options.get("target", ["ice40"]))
    return [verilog for verilog in found if verilog]
