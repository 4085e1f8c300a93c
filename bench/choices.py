"""The table of docs/choosing.md."""

from bench.tools import design, measure, table

NEEDS = {
    "The least area": "--no-flags",
    "The same, with `div_by_zero`": "--width 32",
    "RISC-V's four divisions": "--preset rv32 --no-flags",
    "The same, in half the time": "--signedness runtime --algorithm parallel --bits-per-cycle 3",
    "Few cycles at 25 MHz": "--mhz 25",
    "64 bits at 100 MHz": "--width 64 --mhz 100",
    "64/32 bits": "--long",
    "Signed Q16.16": "--format Q16.16",
    "16 bits, one in 4 cycles": "--width 16 --interval 4",
    "16 bits, one a clock, in 6 cycles": "--width 16 --stages 6",
    "8 bits, with no clock": "--width 8 --form combinational",
    "By 10, with no clock": "--by 10",
    "By 10, one a clock": "--by 10 --stages 4",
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
        figures = (figure for r in both for figure in (r.area, r.fmax_mhz, r.latency))
        rows.append((need, f"`{text}`", *figures))
    columns = ("iCE40 area", "MHz", "Latency", "ECP5 area", "MHz", "Latency")
    return table(("You need", "Options", *columns), rows)
