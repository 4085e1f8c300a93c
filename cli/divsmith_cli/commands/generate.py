"""Write a divider as Verilog or VHDL, and optionally a testbench for it."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from divsmith import UsageError, describe
from divsmith.errors import flag
from divsmith.integration import LANGUAGE_OF_SUFFIX
from divsmith.verilog import instantiation, to_hdl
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
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="the file to write; .vhd selects VHDL (default: standard output)",
    )
    parser.add_argument(
        "--name",
        metavar="MODULE",
        help="the name of the module (default: made from the design options)",
    )
    parser.add_argument(
        "--instance",
        action="store_true",
        help="print an instantiation to paste into your design; -o still writes the module",
    )
    add_json_option(parser)
    add = parser.add_argument_group("a testbench for any simulator").add_argument
    add(
        "--testbench",
        type=Path,
        metavar="FILE",
        help="write a self-checking testbench that contains its vectors",
    )
    add_stimulus_options(add)
    add_design_file_options(parser)
    add_design_options(parser)


def run(arguments: Namespace) -> int:
    for option in ("count", "seed", "vectors", "columns", "expected", "base"):
        if getattr(arguments, option) is not None and not arguments.testbench:
            raise UsageError(f"{flag(option)} needs --testbench FILE")
    if arguments.name and arguments.design_file:
        raise UsageError(
            "--name cannot be used with --design-file, which names its dividers: "
            "drop --name, or select a divider with --only"
        )
    _set_language_from_suffix(arguments)
    jobs = jobs_from(arguments)
    outputs = (path for job in jobs for path in _outputs(arguments, job))
    check_distinct(arguments.design_file, arguments.vectors, arguments.expected, *outputs)
    return run_jobs(arguments, jobs, _generate, headings=False)


def _language_of(path: Path | None) -> str | None:
    if path is None or path.is_dir():
        return None
    return LANGUAGE_OF_SUFFIX.get(path.suffix.lower())


def _set_language_from_suffix(arguments: Namespace) -> None:
    """The suffix of the output file selects the language, as --language does."""
    language = _language_of(arguments.output)
    if language is None:
        return
    if not hasattr(arguments, "language"):  # a design option that was not given is absent
        arguments.language = language
    elif arguments.language != language:
        raise UsageError(
            f"the suffix of {arguments.output} does not match --language {arguments.language}: "
            "change the suffix, or drop --language"
        )


def _outputs(arguments: Namespace, job: Job) -> tuple[Path | None, Path | None]:
    """The paths of the divider and of its testbench."""
    testbench_path = job.output(arguments.testbench, f"_tb{job.suffix}")
    return job.output(arguments.output, job.suffix), testbench_path


def _generate(arguments: Namespace, job: Job) -> Outcome:
    """No file is written until both texts are ready, so that divider and testbench always match."""
    design = job.design
    name = job.name or arguments.name
    path, testbench_path = _outputs(arguments, job)
    for output in filter(None, (path, testbench_path)):
        check_writable(output)
    with waiting(f"generating {name or 'the divider'}"):
        facts = describe(design, name)
        text = to_hdl(design, name)
    lines = ["{module} ({summary}), latency {latency}, interval {interval}".format_map(facts)]
    if testbench_path:
        from divsmith_sim import to_testbench

        tested = design.written_in(_language_of(testbench_path) or design.language)
        write_text(testbench_path, to_testbench(tested, name, **stimulus_from(arguments, design)))
        facts["testbench"] = {"file": str(testbench_path), "module": f"{facts['module']}_tb"}
        lines.append("{file}: {module}, its testbench".format_map(facts["testbench"]))
    if path:
        write_text(path, text)
        facts["file"] = str(path)
        printed = f"{path}: " + "\n".join(lines)
    else:
        facts[design.language] = printed = text
    if arguments.instance:
        facts["instance"] = printed = instantiation(design, name)
    return Outcome(facts, printed.removesuffix("\n"))
