"""Counts the cells and finds the longest path of a flat module in Yosys's JSON format."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Any, Self

from divsmith.targets import KINDS, Target

Cell = dict[str, Any]
Bit = int | str
"""A net's number, or a constant."""


class Netlist:
    def __init__(self, module: dict[str, Any], target: Target) -> None:
        self.module = module
        self.target = target
        self.cells: dict[str, Cell] = {
            name: cell for name, cell in module["cells"].items() if cell["connections"]
        }

    @classmethod
    def parse(cls, text: str, target: Target) -> Self:
        modules = json.loads(text)["modules"].values()
        return cls(next(module for module in modules if "top" in module["attributes"]), target)

    @cached_property
    def types(self) -> dict[str, int]:
        """How many cells there are of each type."""
        return dict(sorted(Counter(cell["type"] for cell in self.cells.values()).items()))

    @property
    def counts(self) -> dict[str, int]:
        """How many cells there are of each kind."""
        counts = Counter(map(self.kind, self.cells.values()))
        return {kind: counts[kind] for kind in KINDS}

    def kind(self, cell: Cell) -> str:
        return self._kinds[cell["type"]]

    def clocks(self, cell: Cell) -> list[Bit]:
        return list(nets(cell, "input", self.target.clock_pins))

    @property
    def combinational(self) -> bool:
        return not any(map(self.clocks, self.cells.values()))

    def longest_path(self, weight: Callable[[Cell], float]) -> float | None:
        """The largest sum of weights between registers or ports. None for a combinational loop."""
        logic = {name: cell for name, cell in self.cells.items() if not self.clocks(cell)}
        drivers = {bit: name for name, cell in logic.items() for bit in nets(cell, "output")}
        fan_in = {
            name: {drivers[bit] for bit in nets(cell, "input") if bit in drivers}
            for name, cell in logic.items()
        }
        arrival: dict[str, float] = {}
        try:
            for name in TopologicalSorter(fan_in).static_order():
                latest = max((arrival[driver] for driver in fan_in[name]), default=0)
                arrival[name] = latest + weight(logic[name])
        except CycleError:
            return None
        return max(arrival.values(), default=0)

    @cached_property
    def _kinds(self) -> dict[str, str]:
        """The kind of each cell type, such as `luts` for SB_LUT4. It is "" if none fits."""
        patterns = self.target.kinds
        kinds = {}
        for cell_type in self.types:
            matching = (kind for kind in patterns if re.fullmatch(patterns[kind], cell_type))
            kinds[cell_type] = next(matching, "")
        return kinds


def nets(cell: Cell, direction: str, pins: str = ".*") -> Iterator[Bit]:
    """The nets on those of a cell's inputs or outputs whose names match `pins`."""
    for pin, bits in cell["connections"].items():
        if cell.get("port_directions", {}).get(pin) == direction and re.fullmatch(pins, pin):
            yield from (bit for bit in bits if isinstance(bit, int))
