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
_PARALLEL = "--algorithm parallel --bits-per-cycle"

CLASSES = (
    DividerClass(
        "Restoring", "--algorithm restoring", "unsigned", ("cells", "cost"), in_readme=True
    ),
    DividerClass("Nonrestoring", "--algorithm nonrestoring", "unsigned", ("cost",)),
    DividerClass("Two bits per cycle", "--bits-per-cycle 2", "unsigned"),
    DividerClass("SRT, radix 4", "--algorithm srt --bits-per-cycle 2", "unsigned"),
    DividerClass("Parallel, 2 bits", f"{_PARALLEL} 2", "unsigned", ("ns", "cost")),
    DividerClass("Parallel, 3 bits", f"{_PARALLEL} 3", "unsigned", ("ns",)),
    DividerClass("Fastest iterative", f"{_PARALLEL} 4", "unsigned", ("ns",), in_readme=True),
    DividerClass("Early exit", f"{_PARALLEL} 4 --early-exit", "unsigned", ("mean ns",)),
    DividerClass(
        "Signed or unsigned", "--signedness runtime", "runtime", ("cost",), in_readme=True
    ),
    DividerClass(
        "Signed or unsigned, fast", f"--signedness runtime {_PARALLEL} 2", "runtime", ("ns", "cost")
    ),
    DividerClass("Interval of 8", f"--interval 8 {_NO_STALL}", "folded", ("cost",)),
    DividerClass("Interval of 4", f"--interval 4 {_NO_STALL}", "folded"),
    DividerClass(
        "Pipeline", f"--form pipelined {_NO_STALL}", "pipelined", ("cost", "MHz"), in_readme=True
    ),
    DividerClass(
        "Delay lines in RAM",
        f"--form pipelined {_NO_STALL} --delay-lines ram",
        "pipelined",
        ("cost",),
    ),
    DividerClass("34 stages", f"--stages 34 {_NO_STALL}", "pipelined", ("MHz",)),
    DividerClass("64 stages", f"--stages 64 {_NO_STALL}", "pipelined", ("MHz",)),
    DividerClass("Reciprocal", f"--algorithm reciprocal {_NO_STALL}", "pipelined", ("latency ns",)),
    DividerClass("Combinational", "--form combinational", "combinational", ("cost",)),
)
