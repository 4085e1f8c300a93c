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
    Column("cells", "cells", "Packed logic cells on iCE40 and ECP5; LUTs elsewhere"),
    Column("area", "area", "The cells, or as many as its flip-flops take up if that is more"),
    Column("depth", "depth", "Cells on the longest path between registers"),
    Column("fmax_mhz", "MHz", "Clock rate: the median over the seeds, or an estimate"),
    Column("latency", "latency", "Cycles from operands to result, at worst"),
    Column("interval", "interval", "Cycles from one division to the next, at worst"),
    Column("ns", "ns", "Time per division: interval over clock rate"),
    Column("cost", "cost", "Cells times ns, in thousands"),
    Column("luts", "LUTs"),
    Column("carries", "carries"),
    Column("flip_flops", "FFs", "Flip-flops"),
    Column("dsps", "DSPs"),
    Column("block_rams", "RAMs", "Block RAMs"),
)


def columns_for(results: Sequence[Measurement]) -> list[Column]:
    """Those that tell something about these results."""

    def tells(column: Column) -> bool:
        values = {column.value(result) for result in results}
        match column.attribute:
            case "target":
                return len(values) > 1
            case "area":
                return any(result.area != result.cells for result in results)
            case "depth":
                return any(result.fmax_mhz is None for result in results)
            case "cells" | "latency":
                return bool(values - {None})
        return any(values)

    return list(filter(tells, _COLUMNS))


def figure(value: str | float | None) -> str:
    if isinstance(value, float):
        return f"{value:.{1 if value >= 10 else 2}f}"
    return "-" if value is None else str(value)
