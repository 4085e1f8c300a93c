"""Prove a divider right for all inputs: your own from its files, or else a generated one.

The ports and the handshake of your divider are found as by `check`. The verdict is "proved" (exit
status 0), "refuted" by a simulation (1), or "not proved" (1).
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from divsmith import UsageError
from divsmith.design import OPTIONS
from divsmith.errors import flag
from divsmith.verilog import default_name
from divsmith_host.files import check_distinct, read_bytes

from ..inference import add_inference_options, inference_options
from ..jobs import Job, Outcome, add_design_file_options, jobs_from, run_jobs
from ..measuring import add_liberty_option, check_liberty_has_netlist
from ..options import add_design_options, add_json_option, show
from ..sources import SOURCE_FLAGS

EXAMPLES = [
    "divsmith prove divider.v  # a generated file, or your own divider",
    "divsmith prove --preset rv32  # the design of these options",
    "divsmith prove rtl/*.sv --top divider --zero-divisor exact",
]


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--timeout",
        type=float,
        default=1800,
        metavar="SECONDS",
        help="the time limit (default %(default)s)",
    )
    add("--vcd", type=Path, metavar="FILE", help="a fault's waveform (default: MODULE_failure.vcd)")
    add_json_option(parser)
    add_inference_options(parser)
    add = parser.add_argument_group("with no FILE, the design of the options").add_argument
    add("--verilog", type=Path, metavar="FILE", help="prove this file as the design's output")
    add("--netlist", action="store_true", help="prove the design's netlist, for ice40 or asic")
    add_liberty_option(parser)
    add_design_file_options(parser)
    add_design_options(parser)


def run(arguments: Namespace) -> int:
    check_liberty_has_netlist(arguments)
    options = inference_options(arguments)
    if not options.keys() & {"files", "file_lists"}:
        misplaced = sorted(options.keys() - {"top", *OPTIONS})
        if misplaced:
            name = SOURCE_FLAGS.get(misplaced[0]) or flag(misplaced[0])
            raise UsageError(f"{name} is for your own divider: give its files")
        return run_jobs(arguments, jobs_from(arguments), _prove)
    for name in ("verilog", "netlist", "design_file", "only"):
        if getattr(arguments, name):
            raise UsageError(f"{flag(name)} cannot be used with source files")
    from divsmith_sim import prove_files

    proof = prove_files(**options, timeout=arguments.timeout, vcd=arguments.vcd)
    return show(arguments, proof.to_json(), proof, proof.proved)


def _prove(arguments: Namespace, job: Job) -> Outcome:
    source, top = job.source(arguments.verilog), getattr(arguments, "top", None) or job.name
    if source and arguments.netlist:
        raise UsageError("--netlist cannot be used with --verilog")
    verilog: str | bytes | None = read_bytes(source) if source else None
    if arguments.netlist:
        from divsmith_synth import netlist_verilog

        top = top or default_name(job.design)
        verilog = netlist_verilog(job.design, top, liberty=arguments.liberty)
    from divsmith_sim import prove

    usual = Path(f"{top or default_name(job.design)}_failure.vcd")
    vcd = job.output(arguments.vcd, ".vcd") or usual
    check_distinct(source, vcd)
    proof = prove(job.design, verilog=verilog, top=top, timeout=arguments.timeout, vcd=vcd)
    return Outcome(proof.to_json(), str(proof), proof.proved)
