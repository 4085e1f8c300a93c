"""Elaborates the source with Yosys. No pass here optimizes, so no X and no register is lost."""

import re
import shutil
import subprocess
import time
from enum import Enum, auto
from itertools import pairwise
from pathlib import Path

from divsmith_host import yowasp
from divsmith_host.files import scratch
from divsmith_host.process import ToolCrashed

from .errors import UnsupportedError
from .source import Source, Text

# A `case` of constants becomes a ROM, as in synthesis. An X address then reads X, which is safe.
_PROCESSES = "proc -noopt"
_SLANG = (
    "read_slang -j 1 --no-proc --ignore-timing --ignore-assertions --unroll-limit 100000"
    " --allow-use-before-declare --relax-enum-conversions -Wno-index-oob -Wno-range-oob"
)
# `proc_rmdead` is left out: it removes the default of a full case, which an X still selects.
_SLANG_PROCESSES = "proc_clean; proc_prune; proc_init; proc_mux; proc_clean"
_FAMILIES = {
    "ice40": re.compile(r"SB_[A-Z0-9_]+"),
    "ecp5": re.compile(r"TRELLIS_\w+|CCU2C|PFUMX|L6MUX21"),
    "xilinx": re.compile(r"FD[RSCP]E|CARRY4|LUT[12356]|MUXF[78]|SRLC?(16|32)E|DSP48E1"),
}
"""For each folder of cell models in Yosys, a pattern of that family's cell names."""


class UnreadableError(UnsupportedError):
    """One of Yosys's two readers does not accept the text."""


class Reader(Enum):
    YOSYS = auto()
    SLANG = auto()
    SLANG_FOR_COMPARISON = auto()
    """It may lose an X. In return it accepts a full case with no default, as Yosys does."""


def elaborate(source: Source, text: Text, reader: Reader, deadline: float) -> str:
    """The flat module in RTLIL, from Yosys's own reader or from slang."""
    with scratch() as folder:
        words = text.words if reader is Reader.YOSYS else _with_repeat_as_for(text.words)
        verilog = "\n".join(_with_tables(_without_dollar_names(words), source, folder))
        (folder / "design.v").write_text(verilog, encoding="utf-8")
        try:
            steps, left = script(source, text, reader), deadline - time.monotonic()
            done = yowasp.run("yosys", ["-q", "-p", steps], cwd=folder, timeout=left)
        except subprocess.TimeoutExpired:
            raise UnsupportedError(source.top, "Yosys did not read it in time") from None
        if not done.returncode:
            return (folder / "design.il").read_text(encoding="utf-8", errors="replace")
    error = re.search(r"(?i)(?:design\.v:(\d+)\S* )?error: (.*)", done.stdout + done.stderr)
    if not error and reader is not Reader.YOSYS:
        raise ToolCrashed(f"Yosys crashed while it read module {source.top}")
    if not error:
        raise UnreadableError(source.top, "Yosys crashed while it read it")
    place = source.place_of_line(text, int(error[1])) if error[1] else source.top
    raise UnreadableError(place, f"Yosys cannot read it: {error[2]}")


def script(source: Source, text: Text, reader: Reader = Reader.YOSYS) -> str:
    """The Yosys commands that read design.v and write design.il."""
    if reader is not Reader.YOSYS:
        standard = "latest" if source.is_system_verilog else "1364-2005"
        read = f"{_SLANG} --std {standard} --top {source.top}"
        processes = _SLANG_PROCESSES
        if reader is Reader.SLANG_FOR_COMPARISON:
            processes = f"proc_clean; proc_rmdead; {processes}"
    else:
        read = "read_verilog -defer -sv" if source.is_system_verilog else "read_verilog -defer"
        processes = _PROCESSES
    steps = [f"{read} design.v", *vendor_models(text), f"hierarchy -simcheck -top {source.top}"]
    steps += [processes, "flatten -wb -noscopeinfo", "write_rtlil -readable design.il"]
    return "; ".join(steps)


def vendor_models(text: Text) -> list[str]:
    """The command that reads a vendor's cell models, if the source uses cells that it lacks."""
    defined = {name for keyword, name in pairwise(text.words) if keyword == "module"}
    undefined = set(text.words) - defined
    for family, cell_name in _FAMILIES.items():
        if any(map(cell_name.fullmatch, undefined)):
            return [f"read_verilog -defer -nooverwrite +/{family}/cells_sim.v"]
    return []


def _with_repeat_as_for(words: list[str]) -> list[str]:
    """The reader that is built on slang has no `repeat` loop."""
    words = list(words)
    for start in (index for index, word in enumerate(words) if word == "repeat"):
        depth = 0
        for end in range(start + 1, len(words)):
            depth += words[end].count("(") - words[end].count(")")
            if depth == 0:
                words[start] = f"for (int repeat${start} = 0; repeat${start} <"
                words[end] += f"; repeat${start}++)"
                break
    return words


def _without_dollar_names(words: list[str]) -> list[str]:
    """Amaranth gives wires escaped names such as `$1`, which the slang reader uses for its own."""
    prefix, text = "\\_", " ".join(words)
    while f"{prefix}$" in text:
        prefix += "_"
    return [prefix + word[1:] if word.startswith("\\$") else word for word in words]


def _with_tables(words: list[str], source: Source, folder: Path) -> list[str]:
    """Copy the files that `$readmemh` may load into `folder`, and rename them in the words."""
    tables, renamed = source.module.tables(), list(words)
    for index, word in enumerate(words):
        string = re.search(r'"(.+)"$', word)
        if string and string[1] in tables:
            shutil.copyfile(tables[string[1]], folder / f"table{index}")
            renamed[index] = word.replace(string[0], f'"table{index}"')
    return renamed
