"""Stages of combinational logic, and the named values that they exchange.

Algorithms write the stages. Forms put registers between them.
"""

from .cutting import balanced, cut_to, pack, shortest_period, spread
from .facts import Fact, Number
from .named import BLOCK_RAM, Named, explained, kept, noted, wire
from .path import Datapath, Enable
from .stage import Stage, delay_of, fused, run
from .view import View

__all__ = [
    "BLOCK_RAM",
    "Datapath",
    "Enable",
    "Fact",
    "Named",
    "Number",
    "Stage",
    "View",
    "balanced",
    "cut_to",
    "delay_of",
    "explained",
    "fused",
    "kept",
    "noted",
    "pack",
    "run",
    "shortest_period",
    "spread",
    "wire",
]
