"""Integer dividers for FPGAs, as Amaranth components and as Verilog."""

from typing import TYPE_CHECKING, Any

from .algorithms.constant import ConstantDivider
from .algorithms.multiword import MultiwordDivider
from .algorithms.nonrestoring import NonrestoringDivider
from .algorithms.restoring import RestoringDivider
from .design import Design
from .divider import Divider
from .division import Division
from .errors import DivsmithError, ToolError, UsageError
from .recipes import find_recipes
from .step import DivideStep
from .verilog import describe, to_verilog, to_vhdl

if TYPE_CHECKING:
    from divsmith_host.design_file import read_designs

__all__ = [
    "ConstantDivider",
    "Design",
    "DivideStep",
    "Divider",
    "Division",
    "DivsmithError",
    "MultiwordDivider",
    "NonrestoringDivider",
    "RestoringDivider",
    "ToolError",
    "UsageError",
    "describe",
    "find_recipes",
    "read_designs",
    "to_verilog",
    "to_vhdl",
]


def __getattr__(name: str) -> Any:
    """Design files are read by `divsmith_host`, which imports this package."""
    if name != "read_designs":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from divsmith_host.design_file import read_designs

    return read_designs
