"""Has Yosys elaborate the source. No pass here optimises, so no X and no register is lost."""

import re
import shutil
import subprocess
import time
from pathlib import Path

from divsmith_host import yowasp
from divsmith_host.files import scratch

from .errors import UnsupportedError
from .folds import keeping_x
from .hazards import Remarks
from .source import Source

_PROCESSES = "proc -norom -noopt"
_SLANG = (
    "read_slang -j 1 --no-proc --ignore-timing --ignore-assertions --unroll-limit 100000"
    " --allow-use-before-declare --relax-enum-conversions -Wno-index-oob -Wno-range-oob"
)
# Without `proc_rmdead`, since an X takes the default of a case that is otherwise full.
_SLANG_PROCESSES = "proc_clean; proc_prune; proc_init; proc_mux; proc_clean"
_FAMILIES = {
    "ice40": re.compile(r"SB_[A-Z0-9_]+"),
    "ecp5": re.compile(r"TRELLIS_\w+|CCU2C|PFUMX|L6MUX21"),
    "xilinx": re.compile(r"FD[RSCP]E|CARRY4|LUT[12356]|MUXF[78]|SRLC?(16|32)E|DSP48E1"),
}
"""The folder of Yosys's models of each family's cells, and names that give the family away."""


def elaborate(source: Source, remarks: Remarks, seconds: float) -> str:
    """The flat module in RTLIL. Yosys's own reader is tried first, then slang."""
    deadline, top = time.monotonic() + seconds, source.top
    with scratch() as folder:
        for by_slang in (True,) if remarks.may_wrap else (False, True):
            if by_slang and remarks.leftovers:
                location, reason = remarks.leftovers[0]
                raise UnsupportedError(source.place(location), reason)
            words = keeping_x(source, remarks.calls_change) if by_slang else source.words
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
    place = source.place_of_line(int(error[1])) if error and error[1] else top
    raise UnsupportedError(place, f"Yosys cannot read it: {error[2] if error else 'it crashed'}")


def script(source: Source, by_slang: bool = False) -> str:
    """From design.v to design.il."""
    own, standard = ("-sv", "latest") if source.is_system_verilog else ("", "1364-2005")
    reader, processes = f"read_verilog -defer {own}", _PROCESSES
    if by_slang:
        reader, processes = f"{_SLANG} --std {standard} --top {source.top}", _SLANG_PROCESSES
    steps = [f"{reader} design.v", *_models(source), f"hierarchy -simcheck -top {source.top}"]
    steps += [processes, "flatten -wb -noscopeinfo", "write_rtlil -readable design.il"]
    return "; ".join(steps)


def _models(source: Source) -> list[str]:
    words = set(source.words)
    words -= {b for a, b in zip(source.words, source.words[1:], strict=False) if a == "module"}
    found = [name for name, cell in _FAMILIES.items() if any(map(cell.fullmatch, words))]
    return [f"read_verilog -defer -nooverwrite +/{name}/cells_sim.v" for name in found[:1]]


def _with_tables(words: list[str], source: Source, folder: Path) -> list[str]:
    """The words, after the files that `$readmemh` may name were copied to where Yosys can see."""
    words = list(words)
    if {"$readmemh", "$readmemb"} & set(words):
        for index, word in enumerate(words):
            if name := re.search(r'"(.+)"$', word):
                tables = (each / name[1] for each in source.module.search_folders)
                if table := next(filter(Path.is_file, tables), None):
                    shutil.copyfile(table, folder / f"table{index}")
                    words[index] = word.replace(name[0], f'"table{index}"')
    return words
