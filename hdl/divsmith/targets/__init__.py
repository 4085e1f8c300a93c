"""One module for each FPGA family. Its `TARGET` is found here."""

from importlib import import_module
from pkgutil import iter_modules

from .target import KINDS, CellTiming, Chain, ChainRegister, Cost, Delays, Device, Target

__all__ = [
    "FAMILIES",
    "KINDS",
    "CellTiming",
    "Chain",
    "ChainRegister",
    "Cost",
    "Delays",
    "Device",
    "Target",
]

_MODULES = (import_module(f"{__name__}.{found.name}") for found in iter_modules(__path__))
FAMILIES: dict[str, Target] = {m.TARGET.name: m.TARGET for m in _MODULES if hasattr(m, "TARGET")}
