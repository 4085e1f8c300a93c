"""Questions about a flat module in Yosys's JSON format."""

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
        return {k: sum(n for t, n in self.types.items() if self._kinds[t] == k) for k in KINDS}

    def kind(self, cell: Cell) -> str:
        return self._kinds[cell["type"]]

    def clocks(self, cell: Cell) -> list[Bit]:
        return list(nets(cell, "input", self.target.clock_pins))

    @property
    def combinational(self) -> bool:
        return not any(map(self.clocks, self.cells.values()))

    def longest_path(self, weight: Callable[[Cell], float]) -> float | None:
        """The greatest sum of weights between registers or ports; None if the logic has a loop."""
        logic = {name: cell for name, cell in self.cells.items() if not self.clocks(cell)}
        drivers = {bit: name for name, cell in logic.items() for bit in nets(cell, "output")}
        before = {
            name: {drivers[bit] for bit in nets(cell, "input") if bit in drivers}
            for name, cell in logic.items()
        }
        arrival: dict[str, float] = {}
        try:
            for name in TopologicalSorter(before).static_order():
                latest = max((arrival[driver] for driver in before[name]), default=0)
                arrival[name] = latest + weight(logic[name])
        except CycleError:
            return None
        return max(arrival.values(), default=0)

    @cached_property
    def _kinds(self) -> dict[str, str]:
        patterns = self.target.kinds.items()
        return {t: next((k for k, p in patterns if re.fullmatch(p, t)), "") for t in self.types}


def nets(cell: Cell, direction: str, pins: str = ".*") -> Iterator[Bit]:
    """The nets on those of a cell's inputs or outputs whose names match `pins`."""
    for pin, bits in cell["connections"].items():
        if cell.get("port_directions", {}).get(pin) == direction and re.fullmatch(pins, pin):
            yield from (bit for bit in bits if isinstance(bit, int))
