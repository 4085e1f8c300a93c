"""The three ways to time a netlist: by place and route, by a model of paths, or by cell delays."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple


@dataclass(frozen=True)
class Device:
    """A chip for which nextpnr can place and route."""

    name: str
    tool: str
    arguments: tuple[str, ...]
    register: Mapping[str, Any]
    """A plain flip-flop as a cell of a Yosys netlist, and the names of its pins."""
    least_delays: Mapping[str, float]
    """The least delay, in ns, that a cell of each kind and the routing to it add to a path."""
    optional: bool = False
    """Whether `tool` is an optional extra. The area is then counted without the tool."""
    files: Mapping[str, str] = field(default_factory=dict)
    """The name and text of each file that `arguments` refers to."""
    prepare: Callable[[dict[str, Any]], None] = lambda module: None
    """Changes the wrapped module, in Yosys's JSON format, so that `tool` can route and time it."""
    times_dsps: bool = True
    """Whether `tool` knows the delay of a DSP block."""


class PathDelays(NamedTuple):
    """The clock period of a routed path is the sum of these parts, in ns. Each includes wires."""

    register: float
    """Once in each path: clock-to-output delay, set-up time and clock skew."""
    lut: float
    """Each LUT. A LUT that is part of a carry chain's own cell does not count."""
    chain: float
    """Each carry chain: entering it and leaving it."""
    carry: float
    """Each bit of a carry chain."""
    fanout: float
    """Each net, for each doubling of its number of loads."""


@dataclass(frozen=True, kw_only=True)
class PathTiming:
    """What is needed to estimate the routed delay of a netlist, where no open tool can route it."""

    chip: str
    """The family and speed grade of the timing reports that `delays` is fitted to."""
    delays: PathDelays
    """From `python -m bench.fit_paths`."""
    register: Mapping[str, Any]
    """As in `Device`."""
    carry_in_pin: str = "CI"
    carry_cell_bits: int = 1
    own_lut_pin: str = ""
    """The pin of a carry cell that a LUT in the same logic cell drives, with no routing."""


@dataclass(frozen=True)
class CellTiming:
    """What Yosys needs to time a netlist by the delays of its cells, without any wires."""

    library: str
    """The models of the cells, with their delays."""
    register: Mapping[str, Any]
    """As in `Device`."""
