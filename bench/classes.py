"""The classes of 32-bit divider that the benchmark measures, with divsmith's options for each."""

from typing import Literal, NamedTuple

Metric = Literal["cells", "MHz", "ns", "mean ns", "latency ns", "cost"]


class DividerClass(NamedTuple):
    title: str
    options: str
    """The benchmark adds `--no-flags` and `--target` to these."""
    kind: str
    """The class is compared with the dividers that have this `kind` in peers.csv."""
    metrics: tuple[Metric, ...] = ()
    """The metrics that the summary table shows for this class."""
    in_readme: bool = False
    """Whether the README's short table repeats these metrics."""


_NO_STALL = "--no-backpressure"
_PARALLEL = "--algorithm parallel --bits-per-cycle 4"

CLASSES = (
    DividerClass(
        "Restoring", "--algorithm restoring", "unsigned", ("cells", "cost"), in_readme=True
    ),
    DividerClass("Nonrestoring", "--algorithm nonrestoring", "unsigned", ("cost",)),
    DividerClass("Two bits per cycle", "--bits-per-cycle 2", "unsigned"),
    DividerClass("SRT, radix 4", "--algorithm srt --bits-per-cycle 2", "unsigned"),
    DividerClass("Fastest iterative", _PARALLEL, "unsigned", ("ns",), in_readme=True),
    DividerClass("Early exit", f"{_PARALLEL} --early-exit", "unsigned", ("mean ns",)),
    DividerClass(
        "Signed or unsigned", "--signedness runtime", "runtime", ("cost",), in_readme=True
    ),
    DividerClass("Interval of 8", f"--interval 8 {_NO_STALL}", "folded", ("cost",)),
    DividerClass("Interval of 4", f"--interval 4 {_NO_STALL}", "folded"),
    DividerClass(
        "Pipeline", f"--form pipelined {_NO_STALL}", "pipelined", ("cost", "MHz"), in_readme=True
    ),
    DividerClass("34 stages", f"--stages 34 {_NO_STALL}", "pipelined", ("MHz",)),
    DividerClass("64 stages", f"--stages 64 {_NO_STALL}", "pipelined", ("MHz",)),
    DividerClass("Reciprocal", f"--algorithm reciprocal {_NO_STALL}", "pipelined", ("latency ns",)),
    DividerClass("Combinational", "--form combinational", "combinational", ("cost",)),
)
