"""Elaborates the source with Yosys. No pass here optimizes, so no X and no register is lost."""

import re
import shutil
import subprocess
import time
from itertools import pairwise
from pathlib import Path

from divsmith_host import yowasp
from divsmith_host.files import scratch
from divsmith_host.process import ToolCrashed

from .errors import UnsupportedError
from .folds import with_x_preserved
from .hazards import SourceTraits
from .source import Source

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


def elaborate(source: Source, remarks: SourceTraits, seconds: float) -> str:
    """The flat module in RTLIL. Yosys's own reader is tried first, then slang."""
    deadline, top = time.monotonic() + seconds, source.top
    # Yosys's own reader would truncate an array index that is out of range. It does not
    # know interfaces well enough: it makes a new wire of a name such as `bus.start`.
    attempts = [True] if remarks.index_may_wrap or remarks.has_interface else [False, True]
    with scratch() as folder:
        for by_slang in attempts:
            if by_slang and remarks.stale_static_reads:
                location, reason = remarks.stale_static_reads[0]
                raise UnsupportedError(source.place(location), reason)
            words = (
                with_x_preserved(source, remarks.function_has_side_effect)
                if by_slang
                else source.words
            )
            text = "\n".join(_with_tables(words, source, folder))
            (folder / "design.v").write_text(text, encoding="utf-8")
            try:
                steps, left = script(source, by_slang), deadline - time.monotonic()
                done = yowasp.run("yosys", ["-q", "-p", steps], cwd=folder, timeout=left)
            except subprocess.TimeoutExpired:
                raise UnsupportedError(top, "Yosys did not read it in time") from None
            if not done.returncode:
                return (folder / "design.il").read_text(encoding="utf-8", errors="replace")
    error = re.search(r"(?i)(?:design\.v:(\d+)\S* )?error: (.*)", done.stdout + done.stderr)
    if not error:
        raise ToolCrashed(f"Yosys crashed while it read module {top}")
    place = source.place_of_line(int(error[1])) if error[1] else top
    raise UnsupportedError(place, f"Yosys cannot read it: {error[2]}")


def script(source: Source, by_slang: bool = False) -> str:
    """The Yosys commands that read design.v and write design.il."""
    if by_slang:
        standard = "latest" if source.is_system_verilog else "1364-2005"
        reader = f"{_SLANG} --std {standard} --top {source.top}"
        processes = _SLANG_PROCESSES
    else:
        reader = "read_verilog -defer -sv" if source.is_system_verilog else "read_verilog -defer"
        processes = _PROCESSES
    steps = [f"{reader} design.v", *_models(source), f"hierarchy -simcheck -top {source.top}"]
    steps += [processes, "flatten -wb -noscopeinfo", "write_rtlil -readable design.il"]
    return "; ".join(steps)


def _models(source: Source) -> list[str]:
    """The command that reads a vendor's cell models, if the source uses cells that it lacks."""
    defined = {name for keyword, name in pairwise(source.words) if keyword == "module"}
    undefined = set(source.words) - defined
    for family, cell_name in _FAMILIES.items():
        if any(map(cell_name.fullmatch, undefined)):
            return [f"read_verilog -defer -nooverwrite +/{family}/cells_sim.v"]
    return []


def _with_tables(words: list[str], source: Source, folder: Path) -> list[str]:
    """Copy the files that `$readmemh` may load into `folder`, and rename them in the words."""
    tables, renamed = source.module.tables(), list(words)
    for index, word in enumerate(words):
        string = re.search(r'"(.+)"$', word)
        if string and string[1] in tables:
            shutil.copyfile(tables[string[1]], folder / f"table{index}")
            renamed[index] = word.replace(string[0], f'"table{index}"')
    return renamed
