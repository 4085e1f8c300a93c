"""Write a divider as Verilog, and on request a testbench for it."""

from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path

from divsmith import UsageError, describe, to_verilog
from divsmith.errors import flag
from divsmith_host.files import check_writable, write_text

from ..jobs import Job, Outcome, add_design_file_options, jobs_from, run_jobs
from ..options import (
    add_design_options,
    add_json_option,
    add_stimulus_options,
    check_distinct,
    stimulus_from,
)


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="default: standard output"
    )
    parser.add_argument("--name", metavar="MODULE", help="default: from the design options")
    add_json_option(parser)
    add = parser.add_argument_group("a testbench for any Verilog simulator").add_argument
    add("--testbench", type=Path, metavar="FILE", help="write one that holds its own vectors")
    add_stimulus_options(add)
    add_design_file_options(parser)
    add_design_options(parser)


def run(arguments: Namespace) -> int:
    for option in ("count", "seed", "vectors"):
        if getattr(arguments, option) is not None and not arguments.testbench:
            raise UsageError(f"{flag(option)} needs --testbench FILE")
    if arguments.name and arguments.design_file:
        raise UsageError("the design file names its dividers: drop --name, or choose with --only")
    jobs = jobs_from(arguments)
    outputs = (path for job in jobs for path in _outputs(arguments, job))
    check_distinct(arguments.design_file, arguments.vectors, *outputs)
    return run_jobs(jobs, partial(_generate, arguments), json=arguments.json, headings=False)


def _outputs(arguments: Namespace, job: Job) -> tuple[Path | None, Path | None]:
    return job.output(arguments.output, ".v"), job.output(arguments.testbench, "_tb.v")


def _generate(arguments: Namespace, job: Job) -> Outcome:
    """Nothing is written until both texts are made, so that the two files stay a pair."""
    design, name = job.design, job.name or arguments.name
    path, bench_path = _outputs(arguments, job)
    for output in filter(None, (path, bench_path)):
        check_writable(output)
    facts, verilog = describe(design, name), to_verilog(design, name)
    lines = ["{module} ({summary}), latency {latency}, interval {interval}".format_map(facts)]
    if bench_path:
        from divsmith_sim import to_testbench

        write_text(bench_path, to_testbench(design, name, **stimulus_from(arguments, design)))
        facts["testbench"] = {"file": str(bench_path), "module": f"{facts['module']}_tb"}
        lines.append("{file}: {module}, its testbench".format_map(facts["testbench"]))
    if not path:
        return Outcome(facts | {"verilog": verilog}, verilog.removesuffix("\n"))
    write_text(path, verilog)
    return Outcome(facts | {"file": str(path)}, f"{path}: " + "\n".join(lines))
