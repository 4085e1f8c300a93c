"""The area and speed of one circuit."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import ceil
from statistics import median
from typing import Any, Self

from divsmith import Design
from divsmith.targets import FAMILIES

JSON_VERSION = 1


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """The figures of one circuit. A figure that was not measured is None, and `notes` says why.

    Attributes
    ----------
    design
        None for the user's own module.
    cells
        The area, in `cell_unit`: packed logic cells on iCE40 and ECP5, LUTs on other FPGAs, and
        NAND2 equivalents on the `asic` target.
    area_um2, liberty
        On the `asic` target: the area in square micrometres, and the library's file name.
    depth
        LUTs, carry cells and multiplexers on the longest path between registers or ports.
    seed_mhz
        The clock rate after place and route with seeds 1, 2, 3...
    estimated_mhz
        The estimated clock rate, on a target that nextpnr cannot route.
    critical_path
        The signals at its two ends, in the seed with the median clock rate. An end that synthesis
        left with no name is `after` or `before` the nearest signal that has one.
    """

    name: str
    module: str
    design: Design | None
    target: str
    cells: int
    area_um2: float | None = None
    liberty: str | None = None
    luts: int
    carries: int
    flip_flops: int
    dsps: int
    block_rams: int
    cell_types: Mapping[str, int]
    depth: int | None
    latency: int | None
    interval: int | None
    seed_mhz: tuple[float, ...] = ()
    estimated_mhz: float | None = None
    critical_path: tuple[str, str] | None = None
    script: str
    tools: Mapping[str, str]
    notes: tuple[str, ...] = ()
    _mhz_ceiling: float | None = field(default=None, repr=False)
    """An upper bound on the clock rate, for any placement of this netlist."""

    @property
    def cell_unit(self) -> str:
        return FAMILIES[self.target].unit

    @property
    def area(self) -> int:
        """`cells`, or the cells that the flip-flops occupy if that is more."""
        return max(self.cells, ceil(self.flip_flops / FAMILIES[self.target].flip_flops_per_cell))

    @property
    def device(self) -> str | None:
        """The chip on which timing is measured, if the target has one."""
        device = FAMILIES[self.target].device
        return device.name if device else None

    @property
    def fmax_mhz(self) -> float | None:
        """The median clock rate of the seeds, or else the estimate."""
        return median(self.seed_mhz) if self.seed_mhz else self.estimated_mhz

    @property
    def timing(self) -> str | None:
        """Where `fmax_mhz` comes from: `routed` or `estimated`."""
        if self.seed_mhz:
            return "routed"
        return "estimated" if self.estimated_mhz else None

    @property
    def delay_ns(self) -> float | None:
        """The delay of the critical path."""
        return 1000 / self.fmax_mhz if self.fmax_mhz else None

    @property
    def ns(self) -> float | None:
        """The time per division: the worst interval, at `fmax_mhz`."""
        return 1000 * self.interval / self.fmax_mhz if self.interval and self.fmax_mhz else None

    @property
    def cost(self) -> float | None:
        """Cells times ns, in thousands."""
        return self.cells * self.ns / 1000 if self.ns else None

    @property
    def command(self) -> str | None:
        """The command that generates this design."""
        return " ".join(["divsmith generate", *self.design.arguments()]) if self.design else None

    def with_estimate(self, path: Mapping[str, Any]) -> Self:
        """With the `mhz`, `start` and `end` of the critical path that a timing analysis found."""
        ends = path["start"], path["end"]
        return replace(self, estimated_mhz=round(path["mhz"], 2), critical_path=ends)

    def with_note(self, note: str) -> Self:
        return replace(self, notes=(*self.notes, note))

    def to_json(self) -> dict[str, Any]:
        """The figures, as `divsmith synth --json` prints them."""
        plain = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        del plain["design"]
        derived = {
            name: getattr(self, name) for name in ("area", "fmax_mhz", "delay_ns", "ns", "cost")
        }
        ends = None
        if self.critical_path:
            ends = dict(zip(("from", "to"), self.critical_path, strict=True))
        return {
            "version": JSON_VERSION,
            **plain,
            "options": self.design.options() if self.design else None,
            "command": self.command,
            "device": self.device,
            "timing": self.timing,
            "cell_unit": self.cell_unit,
            "seed_mhz": list(self.seed_mhz),
            "critical_path": ends,
            "notes": list(self.notes),
            **{name: value and round(value, 3) for name, value in derived.items()},
        }


@dataclass(frozen=True)
class Failure:
    """A circuit that could not be measured."""

    name: str
    error: str
    crashed: bool = False
    """Whether a tool died, or the machine ran out of memory or disk space."""

    def to_json(self) -> dict[str, Any]:
        return {"name": self.name, "error": self.error}
