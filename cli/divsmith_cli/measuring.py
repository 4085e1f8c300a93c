"""The options that `synth`, `compare` and `explore` share."""

from argparse import SUPPRESS, ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from divsmith import UsageError
from divsmith.errors import flag, require_integer
from divsmith_host.files import check_distinct, check_writable, write_text

from .options import add_json_option, assignment, design_options, integer, show

if TYPE_CHECKING:
    from divsmith_synth import Comparison, Verilog

_VERILOG_OPTIONS = ("verilog", "top", "parameter", "interval")


def add_verilog_options(parser: ArgumentParser) -> None:
    note = "With these, --interval gives the module's cycles per division, to work out ns."
    group = parser.add_argument_group("anyone's Verilog", note, argument_default=SUPPRESS)
    add = group.add_argument
    add("--verilog", type=Path, nargs="+", action="extend", metavar="FILE", help=".v, .sv or .vhd")
    add("--top", metavar="MODULE", help="the module to measure")
    add("--parameter", type=_parameter, action="append", metavar="NAME=N", help="set a parameter")


def verilog_from(arguments: Namespace, target: str) -> "Verilog | None":
    from divsmith_synth import Verilog

    given: dict[str, Any] = {n: v for n, v in vars(arguments).items() if n in _VERILOG_OPTIONS}
    if not given.keys() - {"interval"}:
        return None
    if "verilog" not in given:
        raise UsageError(f"{flag(next(iter(given)))} needs --verilog FILE")
    if "top" not in given:
        raise UsageError("--verilog needs --top MODULE, the module to measure")
    interval, *others = listed if isinstance(listed := given.get("interval"), list) else [listed]
    if others:
        raise UsageError("--verilog has one interval, not a list of them")
    return Verilog.read(
        given["verilog"],
        given["top"],
        target=target,
        parameters=dict(given.get("parameter", ())),
        interval=interval,
    )


def options_beside_verilog(arguments: Namespace) -> dict[str, Any]:
    """The design options that the user gave. With --verilog, --interval is not one of them."""
    given = design_options(arguments)
    return {n: v for n, v in given.items() if n != "interval" or "verilog" not in arguments}


def add_run_options(parser: ArgumentParser, *, area_only: bool = True, html: bool = True) -> None:
    effort = parser.add_mutually_exclusive_group().add_argument
    effort("--seeds", type=integer, metavar="N", help="times to place and route (default 3)")
    if area_only:
        effort("--area-only", action="store_true", help="do not place and route")
    add_json_option(parser)
    parser.add_argument("--csv", type=Path, metavar="FILE", help="also write the figures as CSV")
    if html:
        parser.add_argument("--html", type=Path, metavar="FILE", help="also write a report page")


def run_options(arguments: Namespace) -> dict[str, Any]:
    """The keyword arguments for a run, once it is clear that its reports can be written."""
    paths = [path for name in ("csv", "html") if (path := getattr(arguments, name, None))]
    check_distinct(*paths, getattr(arguments, "design_file", None))
    for path in paths:
        check_writable(path)
    if getattr(arguments, "area_only", False):
        return {"seeds": 0}
    if arguments.seeds is None:
        return {}
    return {"seeds": require_integer("seeds", arguments.seeds, 1, 100)}


def publish(comparison: "Comparison", arguments: Namespace, passed: bool) -> int:
    if arguments.csv:
        write_text(arguments.csv, comparison.to_csv())
    if arguments.html:
        write_text(arguments.html, comparison.to_html())
    return show(arguments, comparison.to_json(), comparison, passed)


def _parameter(text: str) -> tuple[str, int]:
    name, value = assignment(text)
    return name, integer(value)
