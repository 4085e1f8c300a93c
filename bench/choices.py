"""The table of docs/choosing.md."""

from bench.tools import design, measure, table

NEEDS = {
    "The least area": "--no-flags",
    "RISC-V's four divisions": "--signedness runtime --no-flags",
    "The same, in half the time": "--signedness runtime --algorithm parallel --bits-per-cycle 3",
    "The least time in a loop": "--algorithm parallel --bits-per-cycle 4",
    "64/32 bits": "--long",
    "Signed Q16.16": "--signedness signed --fraction-bits 16 --quotient-width 32",
    "16 bits, one a clock": "--width 16 --form pipelined --no-backpressure",
    "8 bits, with no clock": "--width 8 --form combinational",
    "By 10, with no clock": "--by 10",
    "By 10, one a clock": "--by 10 --form pipelined --stages 4",
    "By 10, in the least area": "--by 10 --form iterative",
}


def choices() -> str:
    designs = {
        (need, target): design(f"{text} --target {target}")
        for need, text in NEEDS.items()
        for target in ("ice40", "ecp5")
    }
    results, rows = measure(designs), []
    for need, text in NEEDS.items():
        both = results[need, "ice40"], results[need, "ecp5"]
        figures = (figure for r in both for figure in (r.cells, r.fmax_mhz, r.ns))
        rows.append((need, f"`{text}`", both[0].latency, *figures))
    columns = ("iCE40 cells", "MHz", "ns", "ECP5 cells", "MHz", "ns")
    return table(("You need", "Options", "Latency", *columns), rows)
