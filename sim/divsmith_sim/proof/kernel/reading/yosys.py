"""Has Yosys elaborate the source. No pass here optimises, so no X and no register is lost."""

import re
import shutil
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from divsmith.errors import require_choice
from divsmith_host import yowasp

from .errors import UnsupportedError
from .source import Source

_FAMILIES = {
    "ice40": ("ice40", r"SB_[A-Z0-9_]+"),
    "ecp5": ("ecp5", r"TRELLIS_\w+|CCU2C|PFUMX|L6MUX21"),
    "xilinx7": ("xilinx", r"FD[RSCP]E|CARRY4|LUT[12356]|MUXF[78]|SRLC?(16|32)E|DSP48E1"),
}
"""The folder of Yosys's models of each family's cells, and names that give the family away."""


def elaborate(source: Source, family: str | None, seconds: float) -> str:
    """The flattened module in RTLIL. Yosys's own reader is tried first, and then slang."""
    deadline, top = time.monotonic() + seconds, source.top
    readers = [f"read_verilog -defer {'-sv' * source.is_system_verilog} design.v"]
    if source.is_system_verilog:
        lenient = "--allow-use-before-declare --relax-enum-conversions --ignore-assertions"
        readers.append(f"read_slang -j 1 --ignore-timing {lenient} --top {top} design.v")
    rest = [f"hierarchy -simcheck -top {top}", "proc -norom -noopt", "flatten -wb -noscopeinfo"]
    rest.append("write_rtlil -readable design.il")
    with TemporaryDirectory(prefix="divsmith-") as name:
        folder = Path(name)
        (folder / "design.v").write_text("\n".join(_with_tables(source, folder)), encoding="utf-8")
        for reader in readers:
            script = "; ".join([reader, *_models(source, family), *rest])
            try:
                left = deadline - time.monotonic()
                done = yowasp.run("yosys", ["-q", "-p", script], cwd=folder, timeout=left)
            except subprocess.TimeoutExpired:
                raise UnsupportedError(top, "Yosys did not read it in time") from None
            if not done.returncode:
                return (folder / "design.il").read_text(encoding="utf-8", errors="replace")
    error = re.search(r"(?i)(?:design\.v:(\d+)\S* )?error: (.*)", done.stdout + done.stderr)
    place = source.place_of_line(int(error[1])) if error and error[1] else top
    raise UnsupportedError(place, f"Yosys cannot read it: {error[2] if error else 'it crashed'}")


def _models(source: Source, family: str | None) -> list[str]:
    words = set(source.words)
    words -= {b for a, b in zip(source.words, source.words[1:], strict=False) if a == "module"}
    found = (
        name for name, (_, cell) in _FAMILIES.items() if any(map(re.compile(cell).fullmatch, words))
    )
    if not (family := family or next(found, None)):
        return []
    folder, _ = _FAMILIES[require_choice("netlist", family, _FAMILIES)]
    return [f"read_verilog -defer -nooverwrite +/{folder}/cells_sim.v"]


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
