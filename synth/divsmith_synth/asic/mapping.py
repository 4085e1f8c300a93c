"""Maps Verilog to the cells of a library, with Yosys and ABC."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from divsmith import UsageError
from divsmith.targets import FAMILIES

from ..cache import cached
from ..flow import yosys
from ..flow.netlist import Bit, Cell, Netlist
from ..flow.workspace import Workspace, workspace
from ..sources import Verilog
from .library import FILE_NAME, READ_MODELS, CellLibrary

# Map for delay, then add buffers so that no cell drives more than ten others, and size the cells.
_ABC_SCRIPT = "strash\ndch\nmap -G 250\ntopo\nbuffer -p -N 10\nupsize\ndnsize\n"


class GateNetlist(Netlist):
    """A netlist of standard cells. The library says what each cell is."""

    def __init__(self, module: dict[str, Any], library: CellLibrary) -> None:
        super().__init__(module, FAMILIES["asic"])
        self.library = library
        for cell_type in self.types:
            if cell_type not in library.cells:
                raise UsageError(f"the module needs {cell_type}, which {library.origin} lacks")

    @property
    def area(self) -> float:
        return sum(self.library.area(cell_type) * count for cell_type, count in self.types.items())

    def kind(self, cell: Cell) -> str:
        return "flip_flops" if cell["type"] in self.library.clock_pins else ""

    def clocks(self, cell: Cell) -> list[Bit]:
        pins = self.library.clock_pins.get(cell["type"], [])
        return [bit for pin in pins for bit in cell["connections"].get(pin, [])]


def mapped(space: Workspace, verilog: Verilog, library: CellLibrary) -> GateNetlist:
    def compute() -> Any:
        _synthesize(space, verilog, library, ["write_json netlist.json"])
        return yosys.top_module(space, verilog)

    module = cached(["gates", _inputs_of(verilog, library)], compute, refresh=space.kept)
    return GateNetlist(module, library)


def gate_level_verilog(verilog: Verilog, library: CellLibrary) -> str:
    """The netlist, and a model of each of its cells. No flip-flop has an initial value."""
    # Without `splitnets`, a simulator sees a loop where one bit of a wire depends on another.
    commands = [
        "opt_clean -purge",
        "splitnets",
        READ_MODELS,
        f"hierarchy -top {verilog.top} -purge_lib",
        "write_verilog -noattr netlist.v",
    ]
    inputs = ["verilog", _inputs_of(verilog, library), commands]
    netlist: str = cached(inputs, partial(_written, verilog, library, commands))
    return f"// A netlist of standard cells, with models made from their Liberty file.\n{netlist}"


def _written(verilog: Verilog, library: CellLibrary, commands: Sequence[str]) -> str:
    with workspace() as space:
        _synthesize(space, verilog, library, commands)
        return space.read("netlist.v")


def _inputs_of(verilog: Verilog, library: CellLibrary) -> list[object]:
    return [yosys.inputs_of(verilog), library.digest, _ABC_SCRIPT]


def _synthesize(
    space: Workspace, verilog: Verilog, library: CellLibrary, then: Sequence[str]
) -> None:
    space.write(FILE_NAME, library.text)
    space.write("map.abc", _ABC_SCRIPT)
    # Without a driver, ABC assumes that a flip-flop or a port can drive any load at no cost.
    space.write("abc.constr", f"set_driving_cell {library.buffer}\nset_load 0\n")
    yosys.synthesize(space, verilog, then)
