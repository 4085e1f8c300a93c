"""The classes of 32-bit divider, each with our design for it."""

from typing import Literal, NamedTuple

Score = Literal["cells", "MHz", "ns", "mean ns", "latency ns", "cost"]


class Class(NamedTuple):
    title: str
    options: str
    """Beside `--no-flags` and the target."""
    peers: str
    """A `kind` in peers.csv."""
    scores: tuple[Score, ...] = ()
    """Those that the README shows."""


_FREE = "--no-backpressure"
_PARALLEL = "--algorithm parallel --bits-per-cycle 4"

CLASSES = (
    Class("Restoring loop", "--algorithm restoring", "unsigned", ("cells", "cost")),
    Class("Nonrestoring loop", "--algorithm nonrestoring", "unsigned", ("cost",)),
    Class("Two bits a cycle", "--bits-per-cycle 2", "unsigned"),
    Class("SRT, radix 4", "--algorithm srt --bits-per-cycle 2", "unsigned"),
    Class("Fastest loop", _PARALLEL, "unsigned", ("ns",)),
    Class("Early exit", f"{_PARALLEL} --early-exit", "unsigned", ("mean ns",)),
    Class("Sign at run time", "--signedness runtime", "runtime", ("cost",)),
    Class("One in 8 cycles", f"--interval 8 {_FREE}", "folded", ("cost",)),
    Class("One in 4 cycles", f"--interval 4 {_FREE}", "folded"),
    Class("Pipeline", f"--form pipelined {_FREE}", "pipelined", ("cost", "MHz")),
    Class("34 stages", f"--stages 34 {_FREE}", "pipelined", ("MHz",)),
    Class("64 stages", f"--stages 64 {_FREE}", "pipelined", ("MHz",)),
    Class("Reciprocal", f"--algorithm reciprocal {_FREE}", "pipelined", ("latency ns",)),
    Class("Combinational", "--form combinational", "combinational", ("cost",)),
)
