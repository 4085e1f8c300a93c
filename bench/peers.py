"""Other open dividers at 32 bits: two that are measured with ours, and the rest from peers.csv."""

from collections.abc import Iterator, Mapping
from csv import DictReader
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from migen.fhdl.verilog import convert
from migen.genlib.divider import Divider

from bench.tools import measure
from divsmith_synth import Measurement, Verilog

TARGETS = ("ice40", "ecp5")
_MEASURED_ON = (*TARGETS, "xilinx7")


class Peer(NamedTuple):
    name: str
    kind: str
    source: str
    interval: int
    figures: Mapping[str, tuple[int, float | None]]
    """Cells and MHz, by target."""
    mean_interval: float | None = None
    results: Mapping[str, Measurement] = {}
    """By target, if it is measured here."""


def _quoted() -> Iterator[Peer]:
    with Path(__file__).with_name("peers.csv").open(encoding="utf-8", newline="") as file:
        for row in DictReader(file):
            figures = {t: (int(row[f"{t}_cells"]), float(row[f"{t}_mhz"])) for t in TARGETS}
            source = f"`{row['module']}` at " * bool(row["module"]) + row["commit"]
            mean = float(row["mean_interval"]) if row["mean_interval"] else None
            yield Peer(row["name"], row["kind"], source, int(row["interval"]), figures, mean)


def migen_text(width: int, module: str) -> str:
    divider = Divider(width)
    names = ("start_i", "dividend_i", "divisor_i", "ready_o", "quotient_o", "remainder_o")
    for name in names:
        getattr(divider, name).name_override = name
    return str(convert(divider, {getattr(divider, name) for name in names}, name=module))


def migen(width: int, target: str = "ice40") -> Verilog:
    module = f"migen_{width}"
    return Verilog.from_text(migen_text(width, module), module, target=target, interval=width + 1)


def operators(width: int, target: str = "ice40") -> Verilog:
    text = f"""
        module operators(input [{width - 1}:0] n, d, output [{width - 1}:0] q, r);
            assign q = n / d;
            assign r = n % d;
        endmodule
    """
    return Verilog.from_text(text, "operators", target=target, interval=1)


@cache
def peers() -> list[Peer]:
    available = {
        ("Migen", "unsigned"): [migen(32, target) for target in _MEASURED_ON],
        ("Verilog's / and %", "combinational"): [operators(32, target) for target in _MEASURED_ON],
    }
    results = measure({(key, v.target): v for key, modules in available.items() for v in modules})
    measured = []
    for key, modules in available.items():
        own = {module.target: results[key, module.target] for module in modules}
        figures = {target: (result.cells, result.fmax_mhz) for target, result in own.items()}
        source = f" {version('migen')}" * (key[0] == "Migen")
        source += " (with `-noabc`)" * any("noabc" in result.script for result in own.values())
        measured.append(Peer(*key, source, modules[0].interval or 1, figures, results=own))
    return [*measured, *_quoted()]
