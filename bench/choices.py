"""The table of examples in docs/choosing.md."""

from bench.tools import Row, design, measure, table

NEEDS = {
    "The smallest divider": "--no-flags",
    "The same, with `div_by_zero`": "--width 32",
    "RISC-V's four divide instructions": "--preset rv32 --no-flags",
    "The same, in half the time": "--signedness runtime --algorithm parallel --bits-per-cycle 3",
    "Few cycles at 25 MHz": "--mhz 25",
    "64 bits at 100 MHz": "--width 64 --mhz 100",
    "64/32 bits": "--long",
    "Signed Q16.16": "--format Q16.16",
    "The same, smaller, with one more cycle": "--format Q16.16 --latency 36",
    "16 bits, one result every 4 cycles": "--width 16 --interval 4",
    "16 bits, one result per cycle, latency 6": "--width 16 --stages 6",
    "8 bits, combinational": "--width 8 --form combinational",
    "By 10, combinational": "--by 10",
    "By 10, one result per cycle": "--by 10 --stages 4",
    "By 10, in the smallest area": "--by 10 --form iterative",
}
_TARGETS = ("ice40", "ecp5")


def choices() -> str:
    designs = {
        (need, target): design(f"{options} --target {target}")
        for need, options in NEEDS.items()
        for target in _TARGETS
    }
    results = measure(designs)
    rows = []
    for need, options in NEEDS.items():
        row: Row = [need, f"`{options}`"]
        for target in _TARGETS:
            result = results[need, target]
            row += [result.area, result.fmax_mhz, result.latency]
        rows.append(row)
    columns = ("iCE40 area", "MHz", "Latency", "ECP5 area", "MHz", "Latency")
    return table(("You need", "Options", *columns), rows)
