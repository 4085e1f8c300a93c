"""Runs GHDL: it analyzes VHDL for a simulation, and synthesizes it into Verilog."""

import re
import shutil
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from divsmith.errors import ToolError, UsageError
from divsmith.verilog.print_vhdl import ghdl_drops_constant

from . import process
from .files import scratch
from .ghdl_verilog import repaired

_DIALECTS = (("--std=08", "-fsynopsys", "-frelaxed"), ("--std=93c", "-fsynopsys", "-frelaxed"))
_PROBE = """
entity probe is port (word : out bit_vector(63 downto 0)); end;
architecture rtl of probe is begin word <= x"8000000000000000"; end;
"""


def find_ghdl() -> str:
    if path := shutil.which("ghdl"):
        return path
    raise ToolError(
        "VHDL needs GHDL: apt install ghdl, or get it from https://github.com/ghdl/ghdl/releases"
    )


class Project:
    """Copies of VHDL files in one folder, in which GHDL runs. Its errors name the user's files."""

    def __init__(self, sources: Mapping[str, str], folder: Path) -> None:
        """`sources` are texts by their file names, in any order."""
        self._folder = folder
        self.files = {f"source{number}.vhd": name for number, name in enumerate(sources, 1)}
        """The user's name for each copy."""
        self.dialect = _DIALECTS[0]
        """The options with which GHDL accepts the files."""
        for copy, name in self.files.items():
            # VHDL is Latin-1. Other characters can only be in comments.
            (folder / copy).write_bytes(sources[name].encode("latin-1", errors="replace"))

    def run(self, command: str, *arguments: str) -> str:
        """What GHDL prints. Raises `UsageError` if it fails."""
        done = process.run([find_ghdl(), command, *self.dialect, *arguments], cwd=self._folder)
        if done.returncode == 0:
            return done.stdout
        log = done.stderr + done.stdout
        if "GHDL Bug occurred" in log:
            raise UsageError("GHDL cannot read the VHDL: it stops with an internal error")
        log = re.sub(r"source\d+\.vhd", lambda copy: self.files.get(copy[0], copy[0]), log)
        raise UsageError(f"GHDL cannot read the VHDL: {complaint(log)}")

    def run_in_any_dialect(self, command: str, *arguments: str) -> str:
        """Like `run`, and sets `dialect`. VHDL-93 may use the keywords of VHDL-2008 as names."""
        errors = []
        for dialect in _DIALECTS:
            self.dialect = dialect
            try:
                if command == "-m":  # it needs to know which file holds each design unit
                    self.run("-i", *self.files)
                return self.run(command, *arguments)
            except UsageError as error:
                errors.append(error)
        raise errors[0]

    def make(self, top: str) -> None:
        """Analyze what this entity needs, so that `-r` can simulate it."""
        self.run_in_any_dialect("-m", _checked_name(top))


def reports_of(sources: Mapping[str, str], top: str) -> list[str]:
    """Simulate an entity that has no ports, and return the text of each `report` statement."""
    with scratch() as folder:
        project = Project(sources, folder)
        project.make(top)
        return re.findall(r"\(report note\): (.*)", project.run("-r", top))


def vhdl_to_verilog(
    sources: str | Mapping[str, str],
    top: str | None = None,
    generics: Mapping[str, str] | None = None,
) -> str:
    """Synthesize VHDL into Verilog with the same ports. The top module comes last.

    `sources` is one text, or texts by their file names in any order. Without `top`, GHDL takes
    the one entity that no other instantiates.
    """
    if isinstance(sources, str):
        sources = {"design.vhd": sources}
    verilog = _converted(sources, top, generics or {})
    may_have_lost_constant = bool(doubt_about(verilog))
    for name, text in sources.items():
        code = re.sub("--.*", "", text)
        if may_have_lost_constant:
            _refuse_lost_constant(name, code)
        verilog = _with_attributes(verilog, code)
    return verilog


def doubt_about(verilog: str) -> str | None:
    """The assumption that a proof of this converted text needs, if it needs one.

    Some versions of GHDL turn certain wide constants into zero. So a zero of such a width may not
    have been a zero in the VHDL.
    """
    widths = re.findall(r"\b(\d+)'b0+\b", verilog)
    if (
        any(ghdl_drops_constant(1 << int(width) - 1, int(width)) for width in widths)
        and _loses_constants()
    ):
        return (
            "the VHDL computes no constant of 64, 96, 128... bits that is zero in all but its top "
            "32: this GHDL would read it as 0"
        )
    return None


@cache
def _loses_constants() -> bool:
    """Whether the installed GHDL has that fault."""
    return "64'b" + "0" * 64 in _converted({"probe.vhd": _PROBE}, None, {})


def _with_attributes(verilog: str, code: str) -> str:
    """Restore the attributes that tell synthesis how to build a memory. GHDL drops them."""
    given = r'(?i)attribute (ram_?style|no_rw_check) of (\w+) ?: ?signal is ("[\w ,]*")'
    for key, memory, value in re.findall(given, " ".join(code.split())):
        declaration = rf"(?i)reg (\[\d+:\d+\] )?{memory}\[\d+:\d+\] ; // memory"
        verilog = re.sub(declaration, rf"(* {key.lower()} = {value} *) \g<0>", verilog)
    return verilog


def _refuse_lost_constant(name: str, code: str) -> None:
    """Raise an error if the VHDL has a literal that this GHDL would turn into zero."""
    for found in re.finditer(r'(?i)(&\s*)?(x?)"([0-9a-f_]+)"(\s*&)?', code):
        joined_left, is_hex, digits, joined_right = found.groups()
        digits = digits.replace("_", "")
        if joined_left or joined_right:  # a part of a concatenation, whose width is not known here
            continue
        if not re.fullmatch(".+" if is_hex else "[01]+", digits):
            continue
        digit_bits = 4 if is_hex else 1
        if ghdl_drops_constant(int(digits, 2**digit_bits), digit_bits * len(digits)):
            line = code.count("\n", 0, found.start()) + 1
            raise ToolError(
                f"this GHDL would synthesize the constant in line {line} of {name} as 0: "
                "install a newer GHDL"
            )


def _converted(sources: Mapping[str, str], top: str | None, generics: Mapping[str, str]) -> str:
    with scratch() as folder:
        project = Project(sources, folder)
        settings = [f"-g{generic}={value}" for generic, value in generics.items()]
        arguments = ["--no-formal", *settings, *project.files, "-e"]
        if top is not None:
            arguments.append(_checked_name(top))
        verilog = project.run_in_any_dialect("--synth", "--out=verilog", *arguments)
        netlist = ""
        if "endcase" in verilog:
            netlist = project.run("--synth", "--out=raw-vhdl", *arguments)
    return repaired(verilog, netlist)


def _checked_name(entity: str) -> str:
    if not re.fullmatch(r"[A-Za-z]\w*", entity):
        raise UsageError(f"{entity!r} is not the name of a VHDL entity")
    return entity


def complaint(log: str) -> str:
    """The line of a log that says why GHDL failed."""
    lines = [line for line in log.splitlines() if line[:1].strip()]
    errors = [line for line in lines if not re.search(":(warning|note):", line)]
    # GHDL repeats the source line after a message, so a line with a place is the best choice.
    placed = [line for line in errors if re.search(r":\d+:\d+:", line)]
    return (placed or errors or lines or ["it gave no reason"])[0].replace("design.vhd:", "line ")
