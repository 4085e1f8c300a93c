"""A standard-cell library: its Liberty text, and what the flow must know about its cells."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from hashlib import sha256
from itertools import product
from json import loads
from pathlib import Path
from typing import Any, Self

from divsmith import ToolError, UsageError
from divsmith.targets import FAMILIES
from divsmith_host.files import FileKind
from divsmith_host.process import ToolCrashed
from divsmith_host.sources.text import read_text
from divsmith_host.yowasp import tool_version

from ..cache import cached
from ..flow.workspace import workspace
from ..sources import File

DEFAULT_LIBERTY = Path("/usr/share/qflow/tech/osu018/osu018_stdcells.lib")
"""Debian's package qflow-tech-osu018 has this library, for a 180 nm process."""

FILE_NAME = "cells.lib"
"""The name of the library's copy. The user's own file name never goes into a tool's script."""
READ_MODELS = (
    "read_liberty -overwrite -ignore_miss_func -ignore_miss_dir -ignore_miss_data_latch "
    f"-ignore_buses {FILE_NAME}"
)
"""The Yosys command that makes a module of each cell. It skips cells that have no function."""

_GATES: dict[str, Callable[..., int]] = {
    "$_NOT_": lambda a: 1 - a,
    "$_AND_": lambda a, b: a & b,
    "$_OR_": lambda a, b: a | b,
    "$_XOR_": lambda a, b: a ^ b,
}
_BUFFER = (0, 1)
_INVERTER = (1, 0)
_NAND2 = (1, 1, 1, 0)

Module = dict[str, Any]
"""A cell's model, in Yosys's JSON format."""


@dataclass(frozen=True)
class CellLibrary:
    origin: Path
    text: str = field(repr=False)
    cells: Mapping[str, Module] = field(repr=False)

    @classmethod
    def read(cls, liberty: File | None) -> Self:
        """Raises `UsageError` if the file is not a library that the flow can use."""
        if liberty is None and not DEFAULT_LIBERTY.exists():
            raise ToolError(
                "--target asic needs a cell library: give --liberty FILE, or install the default "
                "library (on Debian and Ubuntu: apt install qflow-tech-osu018)"
            )
        path = DEFAULT_LIBERTY if liberty is None else Path(liberty)
        text = read_text(path, FileKind.LIBERTY)
        try:
            _check_syntax(text)
            inputs = ["liberty", tool_version("yosys"), READ_MODELS, text]
            library = cls(path, text, cached(inputs, partial(_read_cells, text)))
            library._check_cells()
        except UsageError as error:
            raise UsageError(f"{path} is not a usable Liberty library: {error}") from None
        return library

    @cached_property
    def digest(self) -> str:
        return sha256(self.text.encode()).hexdigest()

    def area(self, cell_type: str) -> float:
        """In the library's unit of area, which by convention is the square micrometre."""
        try:
            return float(self.cells[cell_type]["attributes"].get("area", 0))
        except ValueError:
            raise UsageError(f"the area of cell {cell_type} is not a number") from None

    def is_latch(self, cell_type: str) -> bool:
        gates = self.cells[cell_type]["cells"].values()
        return any(gate["type"].startswith("$_DLATCH") for gate in gates)

    @cached_property
    def clock_pins(self) -> dict[str, list[str]]:
        """The clock pins of each type of flip-flop."""
        pins = {name: _clock_pins(module) for name, module in self.cells.items()}
        return {name: clocks for name, clocks in pins.items() if clocks}

    @cached_property
    def nand2(self) -> str:
        return self._smallest("two-input NAND gate", self._with_truth_table(_NAND2))

    @cached_property
    def buffer(self) -> str:
        return self._smallest("buffer", self._with_truth_table(_BUFFER))

    @cached_property
    def register(self) -> dict[str, Any]:
        """The smallest D flip-flop, in the form of `Device.register`. A reset pin stays open."""
        pins = {name: _d_flip_flop_pins(module) for name, module in self.cells.items()}
        name = self._smallest("rising-edge D flip-flop", [name for name in pins if pins[name]])
        return {"type": name, "parameters": {}, "pins": pins[name]}

    def _check_cells(self) -> None:
        """Find every cell that the flow needs now, so that no tool fails on a missing one."""
        if not self.cells:
            raise UsageError("it has no logic cells")
        self._smallest("inverter", self._with_truth_table(_INVERTER))
        for name in (self.nand2, self.buffer, self.register["type"]):
            if not re.fullmatch(r"[\w.-]+", name):
                raise UsageError(f"the name of cell {name!r} has special characters")
            if not self.area(name) > 0:
                raise UsageError(f"cell {name} has no area")
        if not re.search(r"\bcell_(rise|fall)\b", self.text):
            raise UsageError("it has no delay tables (cell_rise and cell_fall)")

    def _with_truth_table(self, table: tuple[int, ...]) -> list[str]:
        return [name for name, module in self.cells.items() if _truth_table(module) == table]

    def _smallest(self, description: str, names: list[str]) -> str:
        if not names:
            raise UsageError(f"it has no {description}")
        return min(names, key=lambda name: (self.area(name), name))


def check_liberty(liberty: File | None, targets: Iterable[str]) -> None:
    """Refuse a library that no target needs, and a missing or broken one that a target does."""
    if any(FAMILIES[target].standard_cells for target in targets):
        CellLibrary.read(liberty)
    elif liberty is not None:
        raise UsageError("--liberty is the cell library of --target asic: give that target too")


def _check_syntax(text: str) -> None:
    """Yosys reads a file that is cut short without an error, and ABC then crashes on it."""
    code = re.sub(r'(?s)"[^"]*"|/\*.*?\*/|//[^\n]*', "", text)
    if not re.match(r"\s*library\s*\(", code):
        raise UsageError("it does not start with `library (`")
    if code.count("{") != code.count("}"):
        raise UsageError("its braces do not match, so it may be cut short")


def _read_cells(text: str) -> dict[str, Module]:
    with workspace() as space:
        space.write(FILE_NAME, text)
        space.write("cells.ys", f"{READ_MODELS}\nwrite_json cells.json\n")
        try:
            space.run("yosys", "cells.ys", log="cells.log")
        except ToolCrashed:
            raise
        except ToolError as error:
            raise UsageError(str(error)) from None
        cells: dict[str, Module] = loads(space.read("cells.json"))["modules"]
        return cells


def _ports(module: Module, direction: str) -> dict[str, int]:
    """The net of each input or output pin."""
    ports = module["ports"].items()
    return {name: port["bits"][0] for name, port in ports if port["direction"] == direction}


def _clock_pins(module: Module) -> list[str]:
    clocks = {flip_flop["connections"]["C"][0] for flip_flop in _flip_flops(module)}
    for gate in module["cells"].values():  # the model of a falling-edge flip-flop has an inverter
        if gate["type"] == "$_NOT_" and gate["connections"]["Y"][0] in clocks:
            clocks.add(gate["connections"]["A"][0])
    return [pin for pin, net in _ports(module, "input").items() if net in clocks]


def _flip_flops(module: Module) -> list[dict[str, Any]]:
    return [gate for gate in module["cells"].values() if gate["type"].startswith("$_DFF")]


def _d_flip_flop_pins(module: Module) -> tuple[str, str, str] | None:
    """The clock, data and output pins, if the first two reach a flip-flop through no gate."""
    pin_of_net = {net: pin for pin, net in _ports(module, "input").items()}
    for flip_flop in _flip_flops(module):
        clock, data = (pin_of_net.get(flip_flop["connections"][pin][0]) for pin in "CD")
        output = next(iter(_ports(module, "output")), None)
        if clock and data and output:
            return clock, data, output
    return None


def _truth_table(module: Module) -> tuple[int, ...] | None:
    """For a gate with one output and at most two inputs. None for any other cell."""
    inputs, outputs = _ports(module, "input").values(), _ports(module, "output").values()
    gates = module["cells"].values()
    if len(outputs) != 1 or len(inputs) > 2 or any(gate["type"] not in _GATES for gate in gates):
        return None
    drivers = {gate["connections"]["Y"][0]: gate for gate in gates}

    def value(net: int, known: Mapping[int | str, int]) -> int:
        if net in known:
            return known[net]
        gate = drivers[net]
        operands = (bits[0] for pin, bits in gate["connections"].items() if pin != "Y")
        return _GATES[gate["type"]](*(value(operand, known) for operand in operands))

    (output,) = outputs
    rows = product((0, 1), repeat=len(inputs))
    try:
        return tuple(
            value(output, {"0": 0, "1": 1, **dict(zip(inputs, row, strict=True))}) for row in rows
        )
    except KeyError:  # the output depends on internal state, as in a clock gate
        return None
