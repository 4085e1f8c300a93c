"""The options that `synth`, `compare` and `explore` share."""

from argparse import SUPPRESS, ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from divsmith import UsageError
from divsmith.errors import require_integer
from divsmith_host.files import check_distinct, check_writable, write_text
from divsmith_host.process import ToolCrashed

from .options import add_json_option, design_options, integer, show
from .sources import SOURCE_FLAGS, add_source_options, source_options

if TYPE_CHECKING:
    from divsmith_synth import Comparison, Verilog


def add_verilog_options(parser: ArgumentParser) -> None:
    add_source_options(parser)
    parser.add_argument(
        "--verilog",
        type=Path,
        nargs="+",
        action="extend",
        default=SUPPRESS,
        metavar="FILE",
        help="another way to give the source files",
    )


def verilog_from(arguments: Namespace, target: str) -> "Verilog | None":
    """The user's module, or None if no source files were given."""
    from divsmith_synth import Verilog

    options = source_options(arguments)
    if not _has_sources(arguments):
        if options:
            first = SOURCE_FLAGS[next(iter(options))]
            raise UsageError(f"{first} needs source files: give FILE or -f LIST")
        return None
    options["files"] = [*getattr(arguments, "verilog", ()), *arguments.files]
    interval = getattr(arguments, "interval", None)
    if isinstance(interval, list):  # in `compare`, every design option takes a list
        if len(interval) > 1:
            raise UsageError("with source files, --interval takes one value, not a list")
        interval = interval[0]
    return Verilog.read(**options, target=target, interval=interval)


def options_beside_verilog(arguments: Namespace) -> dict[str, Any]:
    """The design options that the user gave. With source files, --interval describes those."""
    options = design_options(arguments)
    if _has_sources(arguments):
        options.pop("interval", None)
    return options


def _has_sources(arguments: Namespace) -> bool:
    return bool(arguments.files) or "verilog" in arguments or "file_lists" in arguments


def add_liberty_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--liberty",
        type=Path,
        metavar="FILE",
        help="the cell library of --target asic (default: Debian's osu018)",
    )


def check_liberty_has_netlist(arguments: Namespace) -> None:
    if arguments.liberty and not arguments.netlist:
        raise UsageError("--liberty is the cell library of a netlist: give --netlist too")


def add_run_options(parser: ArgumentParser, *, area_only: bool = True, html: bool = True) -> None:
    effort = parser.add_mutually_exclusive_group().add_argument
    effort("--seeds", type=integer, metavar="N", help="place and route N times (default 3)")
    if area_only:
        effort("--area-only", action="store_true", help="do not place and route")
    add_liberty_option(parser)
    add_json_option(parser)
    parser.add_argument("--csv", type=Path, metavar="FILE", help="also write the figures as CSV")
    if html:
        parser.add_argument("--html", type=Path, metavar="FILE", help="also write an HTML report")


def run_options(arguments: Namespace) -> dict[str, Any]:
    """The keyword arguments for a run. A report that cannot be written is refused now."""
    paths = [path for path in (arguments.csv, getattr(arguments, "html", None)) if path]
    check_distinct(*paths, getattr(arguments, "design_file", None), arguments.liberty)
    for path in paths:
        check_writable(path)
    options: dict[str, Any] = {"liberty": arguments.liberty}
    if getattr(arguments, "area_only", False):
        options["seeds"] = 0
    elif arguments.seeds is not None:
        options["seeds"] = require_integer("seeds", arguments.seeds, 1, 100)
    return options


def publish(comparison: "Comparison", arguments: Namespace, passed: bool) -> int:
    """Write the reports, print the result, and return the exit status."""
    if arguments.csv:
        write_text(arguments.csv, comparison.to_csv())
    if arguments.html:
        write_text(arguments.html, comparison.to_html())
    status = show(arguments, comparison.to_json(), comparison, passed)
    if crashes := sum(failure.crashed for failure in comparison.failures):
        raise ToolCrashed(f"a tool crashed on {crashes} of the designs: the results are incomplete")
    return status
