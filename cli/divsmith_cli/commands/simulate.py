"""Simulate a generated divider, and compare every result with the golden model."""

import logging
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from divsmith import Design, UsageError
from divsmith_host.files import check_distinct
from divsmith_host.sources.text import read_text

from ..jobs import Job, Outcome, add_design_file_options, jobs_from, run_jobs
from ..measuring import add_liberty_option, check_liberty_has_netlist
from ..options import (
    add_design_options,
    add_json_option,
    add_stimulus_options,
    stimulus_from,
    table_options,
)

log = logging.getLogger("divsmith")

EXAMPLES = [
    "divsmith simulate --preset rv32",
    "divsmith simulate --width 8 --exhaustive  # every pair of operands",
    "divsmith simulate --format Q16.16 --count 20 --vcd divider.vcd  # with a waveform",
]


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--simulator",
        choices=("verilator", "icarus", "ghdl", "amaranth"),
        help="default: ghdl for VHDL, otherwise the first of verilator, icarus and amaranth that "
        "works on this machine",
    )
    add_stimulus_options(add)
    add("--exhaustive", action="store_true", help="run every operand, for up to 32 input bits")
    add("--vcd", type=Path, metavar="FILE", help="write a waveform")
    circuit = parser.add_mutually_exclusive_group().add_argument
    circuit(
        "--verilog",
        type=Path,
        metavar="FILE",
        help="test this Verilog or VHDL file in place of the generated one",
    )
    circuit(
        "--netlist",
        action="store_true",
        help="test the synthesized netlist, for --target ice40 or asic",
    )
    add_liberty_option(parser)
    add("--top", metavar="MODULE", help="the module in that file, if it has several")
    add_json_option(parser)
    add_design_file_options(parser)
    add_design_options(parser)


def run(arguments: Namespace) -> int:
    if arguments.netlist and arguments.simulator in ("amaranth", "ghdl"):
        raise UsageError("--netlist is Verilog: use --simulator verilator or icarus")
    check_liberty_has_netlist(arguments)
    return run_jobs(arguments, jobs_from(arguments), _simulate)


def _simulate(arguments: Namespace, job: Job) -> Outcome:
    from divsmith_sim import simulate

    source, vcd = job.source(arguments.verilog), job.output(arguments.vcd, ".vcd")
    check_distinct(arguments.design_file, arguments.vectors, arguments.expected, source, vcd)
    check_distinct(arguments.liberty, vcd)
    options = stimulus_from(arguments, job.design)
    top = arguments.top or (job.name if source else None)
    words = [f"--vectors={arguments.vectors}"] if arguments.vectors else []
    words += [f"--{name}={value}" for name, value in table_options(arguments).items()]
    if arguments.netlist:
        from divsmith_synth import netlist_verilog

        options["verilog"] = netlist_verilog(job.design, liberty=arguments.liberty)
        words.append("--netlist")
        if arguments.liberty:
            words.append(f"--liberty={arguments.liberty}")
    elif source:
        options["verilog"] = read_text(source)
        words.append(f"--verilog={source}")
        if top:
            words += ["--top", top]
    options |= {"simulator": _simulator(arguments, job.design), "exhaustive": arguments.exhaustive}
    report = simulate(job.design, vcd=vcd, top=top, **options)
    report = replace(report, arguments=(*report.arguments, *words))
    return Outcome(report.to_json(), str(report), report.passed)


def _simulator(arguments: Namespace, design: Design) -> str | None:
    """Standard cells power up in an unknown state, X, which of the simulators only Icarus has."""
    chosen: str | None = arguments.simulator
    if not (arguments.netlist and design.family.standard_cells):
        return chosen
    if chosen == "verilator":
        log.warning("verilator has no X, so this run does not test an all-X start: icarus does")
    return chosen or "icarus"
