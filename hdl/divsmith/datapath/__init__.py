"""The vocabulary shared by algorithms, which write stages, and forms, which put clocks between."""

from .cutting import balanced, cut_to, pack, shortest_period, spread
from .facts import Fact, Number
from .named import Named, kept, noted, wire
from .path import Datapath
from .stage import Stage, delay_of, fused, run
from .view import View

__all__ = [
    "Datapath",
    "Fact",
    "Named",
    "Number",
    "Stage",
    "View",
    "balanced",
    "cut_to",
    "delay_of",
    "fused",
    "kept",
    "noted",
    "pack",
    "run",
    "shortest_period",
    "spread",
    "wire",
]
