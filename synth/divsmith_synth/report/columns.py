"""The columns that the terminal table and the HTML table share."""

from collections.abc import Sequence
from typing import NamedTuple

from ..measurement import Measurement


class Column(NamedTuple):
    attribute: str
    heading: str
    meaning: str = ""

    def value(self, result: Measurement) -> str | float | None:
        return getattr(result, self.attribute)

    def text(self, result: Measurement) -> str:
        return figure(self.value(result))


_COLUMNS = (
    Column("target", "target"),
    Column("cells", "cells", "Packed logic cells on iCE40 and ECP5; else LUTs, or NAND2 gates"),
    Column("area_um2", "um2", "The area of the standard cells, in square micrometres"),
    Column("area", "area", "The cells, or the cells that the flip-flops need if that is more"),
    Column("depth", "depth", "Cells on the longest path between registers"),
    Column("fmax_mhz", "MHz", "Fmax: the median over the placement seeds, or an estimate"),
    Column("timing", "timing", "Whether the clock rate is routed or estimated"),
    Column("latency", "latency", "Cycles from operands to result, in the worst case"),
    Column("interval", "interval", "Cycles from one division to the next, in the worst case"),
    Column("ns", "ns", "Time per division: the interval divided by Fmax"),
    Column("cost", "cost", "Cells times ns, in thousands"),
    Column("luts", "LUTs"),
    Column("carries", "carries"),
    Column("flip_flops", "FFs", "Flip-flops"),
    Column("dsps", "DSPs"),
    Column("block_rams", "RAMs", "Block RAMs"),
)


def columns_for(results: Sequence[Measurement]) -> list[Column]:
    """The columns that carry information for these results."""

    def is_useful(column: Column) -> bool:
        values = {column.value(result) for result in results}
        match column.attribute:
            case "target":
                return len(values) > 1
            case "area":
                return any(result.area != result.cells for result in results)
            case "depth":  # it stands in for a missing clock frequency
                return any(result.fmax_mhz is None for result in results)
            case "cells" | "latency":  # here 0 is a real value
                return bool(values - {None})
        return any(values)

    return list(filter(is_useful, _COLUMNS))


def figure(value: str | float | None) -> str:
    """A value as a table shows it: a float with one or two decimals, and a dash for None."""
    if value is None:
        return "-"
    if isinstance(value, float):
        decimals = 1 if value >= 10 else 2
        return f"{value:.{decimals}f}"
    return str(value)
