"""Has Yosys elaborate the source. No pass here optimises, so no X and no register is lost."""

import re
import shutil
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from divsmith_host import yowasp
from divsmith_host.files import scratch

from .errors import UnsupportedError
from .source import Source

_PROCESSES = "proc -norom -noopt"
_SLANG = (
    "read_slang -j 1 --no-proc --ignore-timing --ignore-assertions --unroll-limit 100000"
    " --allow-use-before-declare --relax-enum-conversions -Wno-index-oob -Wno-range-oob"
)
# Without `proc_rmdead`, since an X takes the default of a case that is otherwise full.
_SLANG_PROCESSES = "proc_clean; proc_prune; proc_init; proc_mux; proc_clean"
_SLANG_FOLDS = "no X enters a product, or a comparison that constants decide (slang drops it there)"
_FAMILIES = {
    "ice40": re.compile(r"SB_[A-Z0-9_]+"),
    "ecp5": re.compile(r"TRELLIS_\w+|CCU2C|PFUMX|L6MUX21"),
    "xilinx": re.compile(r"FD[RSCP]E|CARRY4|LUT[12356]|MUXF[78]|SRLC?(16|32)E|DSP48E1"),
}
"""The folder of Yosys's models of each family's cells, and names that give the family away."""


def elaborate(source: Source, seconds: float, only_slang: bool) -> tuple[str, list[str]]:
    """The flat module in RTLIL, and assumptions. Yosys's own reader is tried first, then slang."""
    deadline, top = time.monotonic() + seconds, source.top
    with scratch() as folder:
        (folder / "design.v").write_text("\n".join(_with_tables(source, folder)), encoding="utf-8")
        for script in scripts(source, only_slang):
            try:
                left = deadline - time.monotonic()
                done = yowasp.run("yosys", ["-q", "-p", script], cwd=folder, timeout=left)
            except subprocess.TimeoutExpired:
                raise UnsupportedError(top, "Yosys did not read it in time") from None
            if not done.returncode:
                rtlil = (folder / "design.il").read_text(encoding="utf-8", errors="replace")
                return rtlil, [_SLANG_FOLDS] * script.startswith(_SLANG)
    error = re.search(r"(?i)(?:design\.v:(\d+)\S* )?error: (.*)", done.stdout + done.stderr)
    place = source.place_of_line(int(error[1])) if error and error[1] else top
    raise UnsupportedError(place, f"Yosys cannot read it: {error[2] if error else 'it crashed'}")


def scripts(source: Source, only_slang: bool = False) -> Iterator[str]:
    """Ways from design.v to design.il."""
    own, standard = ("-sv", "latest") if source.is_system_verilog else ("", "1364-2005")
    readers = [
        (f"read_verilog -defer {own} design.v", _PROCESSES),
        (f"{_SLANG} --std {standard} --top {source.top} design.v", _SLANG_PROCESSES),
    ]
    for reader, processes in readers[only_slang:]:
        steps = [reader, *_models(source), f"hierarchy -simcheck -top {source.top}"]
        steps += [processes, "flatten -wb -noscopeinfo", "write_rtlil -readable design.il"]
        yield "; ".join(steps)


def _models(source: Source) -> list[str]:
    words = set(source.words)
    words -= {b for a, b in zip(source.words, source.words[1:], strict=False) if a == "module"}
    found = [name for name, cell in _FAMILIES.items() if any(map(cell.fullmatch, words))]
    return [f"read_verilog -defer -nooverwrite +/{name}/cells_sim.v" for name in found[:1]]


def _with_tables(source: Source, folder: Path) -> list[str]:
    """The words, after the files that `$readmemh` may name were copied to where Yosys can see."""
    words = list(source.words)
    if {"$readmemh", "$readmemb"} & set(words):
        for index, word in enumerate(words):
            if name := re.search(r'"(.+)"$', word):
                tables = (each / name[1] for each in [*source.folders, Path()])
                if table := next(filter(Path.is_file, tables), None):
                    shutil.copyfile(table, folder / f"table{index}")
                    words[index] = word.replace(name[0], f'"table{index}"')
    return words
