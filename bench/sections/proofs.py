"""Time to prove"""

from pathlib import Path
from typing import Any

from bench.peers import migen_text
from bench.tools import Row, design, paragraph, table
from divsmith import ToolError
from divsmith_host.files import scratch
from divsmith_sim import Proof, prove, prove_files
from divsmith_synth import netlist_verilog

WIDTHS = (32, 64, 128, 256)
WIDEST = {
    "--algorithm restoring": 256,
    "--algorithm nonrestoring": 256,
    "--long": 256,
    "--signedness runtime": 256,
    "--early-exit": 64,
    "--form pipelined": 64,
    "--form combinational --signedness signed --rounding nearest": 64,
    "--algorithm parallel --bits-per-cycle 4": 64,
    "--algorithm srt --bits-per-cycle 2": 64,
    **{f"--by 10 --algorithm {name}": 64 for name in ("shift-add", "multiply", "table", "tree")},
}
OTHERS = Path(__file__).parents[2] / "tests" / "sim" / "proof" / "others"
STYLES = {
    "start_done": "Restoring, with start and done",
    "nonrestoring": "Nonrestoring",
    "shifting_divisor": "A divisor that shifts right",
    "magnitudes": "Signed, dividing the magnitudes",
    "held_operands": "Operands that must be held",
    "async_reset": "An asynchronous reset",
    "submodules": "Submodules and an include",
    "modern": "SystemVerilog",
    "pipeline": "A pipeline in arrays",
}


def report() -> str:
    return "\n\n".join([*_generated_dividers(), *_other_dividers()])


def _generated_dividers() -> list[str]:
    rows = []
    for options, widest in WIDEST.items():
        row: Row = [f"`{options}`"]
        for width in WIDTHS:
            if width <= widest:
                row.append(_seconds(prove(design(f"{options} --width {width}"))))
            else:
                row.append(None)
        rows.append(row)
    about = """
        The table gives the seconds that `divsmith prove` takes with these options and `--width`,
        without Python's start-up time. A proof uses one core, and other jobs may have shared the
        machine. A dash marks a size that the benchmark does not try.
    """
    return [paragraph(about), table(("Options", *(f"{width} bits" for width in WIDTHS)), rows)]


def _other_dividers() -> list[str]:
    rows = [(f"{title}: `{style}`", _style_seconds(style)) for style, title in STYLES.items()]
    rows.append(("Migen's divider", _style_seconds("migen")))
    rows.append(("A generated divider as an iCE40 netlist: `--netlist`", _netlist_seconds()))
    about = """
        The next table is for 32-bit dividers that are proved with no options. The time includes the
        inference of their ports and handshake. The named files are in `tests/sim/proof/others`.
    """
    return [paragraph(about), table(("Divider", "Seconds"), rows)]


def other(style: str, width: int, folder: Path) -> dict[str, Any]:
    """The arguments of `check` and `prove_files` for a style. Generated files go in `folder`."""
    if style != "migen":
        files = sorted(path for path in OTHERS.glob(f"{style}*") if path.suffix != ".vh")
        return {"files": files, "top": style, "parameters": {"WIDTH": width}}
    path = folder / "migen.v"
    path.write_text(migen_text(width, style), encoding="utf-8")
    return {"files": [path], "top": style}


def _style_seconds(style: str) -> float:
    with scratch() as folder:
        return _seconds(prove_files(**other(style, 32, folder)))


def _netlist_seconds() -> float:
    divider = design("--width 32")
    return _seconds(prove(divider, verilog=netlist_verilog(divider)))


def _seconds(proof: Proof) -> float:
    if not proof.proved:
        raise ToolError(str(proof))
    return proof.seconds
