"""The FPGA families. Each module that defines a `TARGET` is added to `FAMILIES`."""

from importlib import import_module
from pkgutil import iter_modules

from .packing import ChainOutput, ChainRegister, GatedBits
from .target import KINDS, Cost, Delays, Target
from .timing import CellTiming, Device, PathDelays, PathTiming

__all__ = [
    "FAMILIES",
    "KINDS",
    "CellTiming",
    "ChainOutput",
    "ChainRegister",
    "Cost",
    "Delays",
    "Device",
    "GatedBits",
    "PathDelays",
    "PathTiming",
    "Target",
]

_MODULES = (import_module(f"{__name__}.{found.name}") for found in iter_modules(__path__))
FAMILIES: dict[str, Target] = {m.TARGET.name: m.TARGET for m in _MODULES if hasattr(m, "TARGET")}

Chain = ChainOutput  # the name under which it was released
