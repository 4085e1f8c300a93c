"""Prove a divider's Verilog right for all inputs.

The verdict is proved (exit 0), refuted by a simulator, or not proved (both exit 1).
"""

from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path

from divsmith_host.files import read_bytes

from ..jobs import Job, Outcome, add_design_file_options, jobs_from, run_jobs
from ..options import add_design_options, add_json_option


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--verilog", type=Path, metavar="FILE", help="prove this file as the design's output")
    add("--top", metavar="MODULE", help="the module to prove, if the file has several")
    add("--timeout", type=float, default=1800, metavar="SECONDS", help="default %(default)s")
    add_json_option(parser)
    add_design_file_options(parser)
    add_design_options(parser)


def run(arguments: Namespace) -> int:
    return run_jobs(jobs_from(arguments), partial(_prove, arguments), json=arguments.json)


def _prove(arguments: Namespace, job: Job) -> Outcome:
    source, top = job.source(arguments.verilog), arguments.top or job.name
    verilog = read_bytes(source) if source else None
    from divsmith_sim import prove

    proof = prove(job.design, verilog=verilog, top=top, timeout=arguments.timeout)
    return Outcome(proof.to_json(), str(proof), proof.proved)
