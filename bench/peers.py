"""The peers: other open-source 32-bit dividers. Two are measured here; peers.csv has the rest."""

from collections.abc import Callable, Iterator, Mapping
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


class PeerFigures(NamedTuple):
    cells: int
    mhz: float | None
    ns: float | None = None
    """The time per division, for a peer whose clock frequency and interval were not recorded."""


class Peer(NamedTuple):
    name: str
    kind: str
    source: str
    interval: int | None
    figures: Mapping[str, PeerFigures]
    """By target."""
    mean_interval: float | None = None
    results: Mapping[str, Measurement] = {}
    """The measurements by target. Empty for a peer from peers.csv."""


def _stored_peers() -> Iterator[Peer]:
    with Path(__file__).with_name("peers.csv").open(encoding="utf-8", newline="") as file:
        for row in DictReader(file):
            figures = {
                t: PeerFigures(
                    int(row[f"{t}_cells"]), _number(row[f"{t}_mhz"]), _number(row[f"{t}_ns"])
                )
                for t in TARGETS
                if row[f"{t}_cells"]
            }
            source = f"`{row['module']}` at {row['commit']}" if row["module"] else row["commit"]
            interval = int(row["interval"]) if row["interval"] else None
            mean = _number(row["mean_interval"])
            yield Peer(row["name"], row["kind"], source, interval, figures, mean)


def _number(text: str) -> float | None:
    return float(text) if text else None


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
    return [
        _measured_peer("Migen", "unsigned", f" {version('migen')}", migen),
        _measured_peer("Verilog's / and %", "combinational", "", operators),
        *_stored_peers(),
    ]


def _measured_peer(name: str, kind: str, source: str, build: Callable[[int, str], Verilog]) -> Peer:
    modules = {target: build(32, target) for target in _MEASURED_ON}
    results = measure(modules)
    figures = {t: PeerFigures(result.cells, result.fmax_mhz) for t, result in results.items()}
    if any("noabc" in result.script for result in results.values()):
        source += " (with `-noabc`)"
    return Peer(name, kind, source, modules["ice40"].interval or 1, figures, results=results)
