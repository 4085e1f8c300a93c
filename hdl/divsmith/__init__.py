"""Integer dividers for FPGAs, as Amaranth components and as Verilog."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .algorithms.constant import ConstantDivider
from .algorithms.multiword import MultiwordDivider
from .algorithms.nonrestoring import NonrestoringDivider
from .algorithms.restoring import RestoringDivider
from .design import Design
from .divider import Divider
from .division import Division
from .errors import DivsmithError, ToolError, UsageError
from .formats import Format
from .step import DivideStep
from .verilog import describe, to_verilog, to_vhdl

if TYPE_CHECKING:
    from divsmith_host.design_file import read_designs
    from divsmith_host.recipes.sheet import find_recipes

__all__ = [
    "ConstantDivider",
    "Design",
    "DivideStep",
    "Divider",
    "Division",
    "DivsmithError",
    "Format",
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

_HOST_MODULES = {"read_designs": "design_file", "find_recipes": "recipes.sheet"}


def __getattr__(name: str) -> Any:
    """Import these names on first use: they are in `divsmith_host`, which imports this package."""
    if name not in _HOST_MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"divsmith_host.{_HOST_MODULES[name]}"), name)
