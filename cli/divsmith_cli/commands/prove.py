"""Prove a divider right for all inputs: any in the files given, or else one of divsmith's.

The ports and handshake of someone else's are found as by `check`. The verdict is proved (exit 0),
refuted by a simulator, or not proved (both exit 1).
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from divsmith import UsageError
from divsmith.design import OPTIONS
from divsmith.errors import flag
from divsmith.verilog import default_name
from divsmith_host.files import check_distinct, read_bytes

from ..finding import add_finding_options, finding_options
from ..jobs import Job, Outcome, add_design_file_options, jobs_from, run_jobs
from ..options import add_design_options, add_json_option, show


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--timeout", type=float, default=1800, metavar="SECONDS", help="default %(default)s")
    add("--vcd", type=Path, metavar="FILE", help="a fault's waveform (default: MODULE_failure.vcd)")
    add_json_option(parser)
    add_finding_options(parser, files="*")
    add = parser.add_argument_group("with no FILE, the design of the options").add_argument
    add("--verilog", type=Path, metavar="FILE", help="prove this file as the design's output")
    add("--netlist", action="store_true", help="prove the design's synthesized iCE40 netlist")
    add_design_file_options(parser)
    add_design_options(parser)


def run(arguments: Namespace) -> int:
    options = finding_options(arguments)
    if not arguments.files:
        for name in options.keys() - {"files", "top", *OPTIONS}:
            raise UsageError(f"{flag(name)} is for someone else's divider: give its files")
        return run_jobs(arguments, jobs_from(arguments), _prove)
    for name in ("verilog", "netlist", "design_file", "only"):
        if getattr(arguments, name):
            raise UsageError(f"{flag(name)} is for a design of divsmith's: drop it, or the files")
    from divsmith_sim import prove_files

    proof = prove_files(**options, timeout=arguments.timeout, vcd=arguments.vcd)
    return show(arguments, proof.to_json(), proof, proof.proved)


def _prove(arguments: Namespace, job: Job) -> Outcome:
    source, top = job.source(arguments.verilog), getattr(arguments, "top", None) or job.name
    if source and arguments.netlist:
        raise UsageError("--netlist is made from the design: drop it or --verilog")
    verilog: str | bytes | None = read_bytes(source) if source else None
    if arguments.netlist:
        from divsmith_synth import netlist_verilog

        verilog = netlist_verilog(job.design, top := top or default_name(job.design))
    from divsmith_sim import prove

    usual = Path(f"{top or default_name(job.design)}_failure.vcd")
    vcd = job.output(arguments.vcd, ".vcd") or usual
    check_distinct(source, vcd)
    proof = prove(job.design, verilog=verilog, top=top, timeout=arguments.timeout, vcd=vcd)
    return Outcome(proof.to_json(), str(proof), proof.proved)
