"""The options that name the user's source files, for `check`, `prove`, `synth` and `compare`."""

from argparse import SUPPRESS, ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from divsmith import UsageError

from .options import assignment

SOURCE_FLAGS = {
    "files": "FILE",
    "file_lists": "-f",
    "top": "--top",
    "parameters": "--parameter",
    "defines": "--define",
    "include": "--include",
}
"""The flag for each keyword argument of `read_module`."""


def add_source_options(parser: ArgumentParser, nargs: str = "*") -> None:
    """`nargs` is for FILE. With `+`, a file list alone is not enough."""
    parser.add_argument(
        "files",
        type=Path,
        nargs=nargs,
        metavar="FILE",
        help="Verilog (.v), SystemVerilog (.sv) or VHDL (.vhd) source files",
    )
    add = parser.add_argument_group("source files", argument_default=SUPPRESS).add_argument
    add(
        "-f",
        dest="file_lists",
        type=Path,
        action="append",
        metavar="LIST",
        help="read file names, +incdir+ and +define+ from a file list",
    )
    add("--top", metavar="MODULE", help="default: the module that no other instantiates")
    add(
        "--parameter",
        dest="parameters",
        type=assignment,
        action="append",
        metavar="NAME=VALUE",
        help="set a parameter or generic of the top module",
    )
    add("--define", dest="defines", action="append", metavar="NAME[=TEXT]", help="define a macro")
    add("--include", type=Path, action="append", metavar="FOLDER", help="add an include folder")


def source_options(arguments: Namespace) -> dict[str, Any]:
    """The keyword arguments for `read_module`: only those that the user gave."""
    given = {
        name: value for name, value in vars(arguments).items() if name in SOURCE_FLAGS and value
    }
    if "parameters" in given:
        given["parameters"] = {name: _parameter_value(text) for name, text in given["parameters"]}
    if "defines" in given:
        given["defines"] = dict(map(_macro, given["defines"]))
    return given


def _parameter_value(text: str) -> int | str:
    """A number, as in 12, 0x1F or 8'd6. A value that does not start with a digit is a string."""
    from divsmith_sim.vectors.literals import parse_literal

    try:
        return parse_literal(text).value
    except UsageError:
        if text[:1].isdigit():
            raise
        return text.strip('"')


def _macro(definition: str) -> tuple[str, int | str]:
    name, equals, text = definition.partition("=")
    return name, text if equals else 1
