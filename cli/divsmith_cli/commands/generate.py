"""Write a divider as Verilog or VHDL, and on request a testbench for it."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from divsmith import UsageError, describe
from divsmith.errors import flag
from divsmith.fitting import LANGUAGE_OF_SUFFIX
from divsmith.verilog import to_hdl
from divsmith_host.files import check_distinct, check_writable, write_text
from divsmith_host.progress import waiting

from ..jobs import Job, Outcome, add_design_file_options, jobs_from, run_jobs
from ..options import add_design_options, add_json_option, add_stimulus_options, stimulus_from

EXAMPLES = [
    "divsmith generate --width 16 -o divider.v  # 16 bits, unsigned, one bit per cycle",
    "divsmith generate --signedness signed --form pipelined -o divider.vhd  # a pipeline in VHDL",
    "divsmith generate --by 10 -o by_10.v --testbench by_10_tb.v  # divide by a constant",
]


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="default: standard output"
    )
    parser.add_argument("--name", metavar="MODULE", help="default: from the design options")
    add_json_option(parser)
    add = parser.add_argument_group("a testbench for any simulator").add_argument
    add("--testbench", type=Path, metavar="FILE", help="write one that holds its own vectors")
    add_stimulus_options(add)
    add_design_file_options(parser)
    add_design_options(parser)


def run(arguments: Namespace) -> int:
    for option in ("count", "seed", "vectors", "columns", "expected", "base"):
        if getattr(arguments, option) is not None and not arguments.testbench:
            raise UsageError(f"{flag(option)} needs --testbench FILE")
    if arguments.name and arguments.design_file:
        raise UsageError("the design file names its dividers: drop --name, or choose with --only")
    _settle_language(arguments)
    jobs = jobs_from(arguments)
    outputs = (path for job in jobs for path in _outputs(arguments, job))
    check_distinct(arguments.design_file, arguments.vectors, arguments.expected, *outputs)
    return run_jobs(arguments, jobs, _generate, headings=False)


def _language_of(path: Path | None) -> str | None:
    return LANGUAGE_OF_SUFFIX.get(path.suffix.lower()) if path and not path.is_dir() else None


def _settle_language(arguments: Namespace) -> None:
    """The ending of the output's name counts as --language."""
    language = _language_of(arguments.output)
    if language and vars(arguments).setdefault("language", language) != language:
        raise UsageError(
            f"{arguments.output} is not a name for --language {arguments.language}: "
            "change the ending, or drop --language"
        )


def _outputs(arguments: Namespace, job: Job) -> tuple[Path | None, Path | None]:
    bench_path = job.output(arguments.testbench, f"_tb{job.suffix}")
    return job.output(arguments.output, job.suffix), bench_path


def _generate(arguments: Namespace, job: Job) -> Outcome:
    """Nothing is written until both texts are made, so that the two files stay a pair."""
    design, name = job.design, job.name or arguments.name
    path, bench_path = _outputs(arguments, job)
    for output in filter(None, (path, bench_path)):
        check_writable(output)
    with waiting(f"generating {name or 'the divider'}"):
        facts, text = describe(design, name), to_hdl(design, name)
    lines = ["{module} ({summary}), latency {latency}, interval {interval}".format_map(facts)]
    if bench_path:
        from divsmith_sim import to_testbench

        tested = design.written_in(_language_of(bench_path) or design.language)
        write_text(bench_path, to_testbench(tested, name, **stimulus_from(arguments, design)))
        facts["testbench"] = {"file": str(bench_path), "module": f"{facts['module']}_tb"}
        lines.append("{file}: {module}, its testbench".format_map(facts["testbench"]))
    if not path:
        return Outcome(facts | {design.language: text}, text.removesuffix("\n"))
    write_text(path, text)
    return Outcome(facts | {"file": str(path)}, f"{path}: " + "\n".join(lines))
