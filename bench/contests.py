"""The classes in which our 32-bit dividers meet their peers, and the designs entered in each."""

from typing import Literal, NamedTuple


class Contest(NamedTuple):
    title: str
    score: Literal["cells", "ns", "mean ns", "cost"]
    target: str
    peers: str
    """A `kind` in peers.csv."""
    entrants: list[str]
    """Design options, beside `--no-flags` and the target."""


_SMALL = ["--algorithm restoring", "--algorithm nonrestoring"]
_FAST = [
    "--bits-per-cycle 2",
    "--algorithm srt --bits-per-cycle 2",
    *(f"--algorithm parallel --bits-per-cycle {bits}" for bits in (2, 3, 4)),
]
_RUNTIME = ["--signedness runtime", "--signedness runtime --algorithm nonrestoring"]
_EARLY = [
    "--early-exit",
    *(f"--early-exit --algorithm parallel --bits-per-cycle {n}" for n in (2, 4)),
]
_PIPELINED = [f"--form pipelined --no-backpressure{more}" for more in ("", " --bits-per-cycle 2")]
_COMBINATIONAL = ["--form combinational"]

CONTESTS = (
    Contest("Unsigned, iterative", "cells", "ice40", "unsigned", _SMALL),
    Contest("Unsigned, iterative", "cost", "ice40", "unsigned", _SMALL + _FAST),
    Contest("Unsigned, iterative", "cost", "ecp5", "unsigned", _SMALL),
    Contest("Sign chosen at run time", "cost", "ice40", "runtime", _RUNTIME),
    Contest("Fastest iterative", "ns", "ice40", "unsigned", _FAST),
    Contest("Fastest iterative", "ns", "ecp5", "unsigned", _FAST),
    Contest("Early exit", "mean ns", "ice40", "unsigned", _EARLY),
    Contest("Pipelined, no back-pressure", "cost", "ice40", "pipelined", _PIPELINED),
    Contest("Combinational", "cost", "ice40", "combinational", _COMBINATIONAL),
)
