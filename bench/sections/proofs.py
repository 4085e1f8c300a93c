"""Time to prove"""

from pathlib import Path
from typing import Any

from bench.peers import migen_text
from bench.tools import design, paragraph, table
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
    "start_done": "Restoring, start and done",
    "nonrestoring": "Nonrestoring",
    "shifting_divisor": "A divisor that shifts right",
    "magnitudes": "Signed, by magnitudes",
    "held_operands": "Operands that must be held",
    "async_reset": "An asynchronous reset",
    "submodules": "Submodules and an include",
    "modern": "SystemVerilog",
    "pipeline": "A pipeline in arrays",
}


def report() -> str:
    rows = [
        (f"`{text}`", *(_ours(text, width) if width <= widest else None for width in WIDTHS))
        for text, widest in WIDEST.items()
    ]
    text = paragraph("""
        Seconds for `divsmith prove` with these options and `--width`, once Python has started. A
        proof uses one core, and other jobs may share the machine. A dash stands for a size that
        the bench does not try.
    """)
    others = [(f"{what}: `{name}`", _other(name)) for name, what in STYLES.items()]
    others += [("Migen's", _other("migen")), ("Ours, as iCE40 gates: `--netlist`", _netlist())]
    more = paragraph("""
        With no options, at 32 bits, and with the search for ports and handshake. The named files
        are in `tests/sim/proof/others`.
    """)
    tables = table(("Options", *(f"{width} bits" for width in WIDTHS)), rows)
    return f"{text}\n\n{tables}\n\n{more}\n\n{table(('Divider', 'Seconds'), others)}"


def _ours(options: str, width: int) -> float:
    return _seconds(prove(design(f"{options} --width {width}")))


def other(style: str, width: int, folder: Path) -> dict[str, Any]:
    """The arguments of `check` and `prove_files` for a style. `folder` takes what is generated."""
    if style != "migen":
        files = sorted(path for path in OTHERS.glob(f"{style}*") if path.suffix != ".vh")
        return {"files": files, "top": style, "parameters": {"WIDTH": width}}
    (path := folder / "migen.v").write_text(migen_text(width, style), encoding="utf-8")
    return {"files": [path], "top": style}


def _other(style: str) -> float:
    with scratch() as folder:
        return _seconds(prove_files(**other(style, 32, folder)))


def _netlist() -> float:
    return _seconds(prove(ours := design("--width 32"), verilog=netlist_verilog(ours)))


def _seconds(proof: Proof) -> float:
    if not proof.proved:
        raise ToolError(str(proof))
    return proof.seconds
