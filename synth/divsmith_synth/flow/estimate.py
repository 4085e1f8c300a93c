"""Estimates the routed delay of a netlist, by the target's `PathTiming`."""

from collections import Counter
from collections.abc import Iterator
from graphlib import TopologicalSorter
from math import log2
from typing import Any, NamedTuple

from divsmith.targets import PathTiming

from .netlist import Bit, Netlist, nets
from .workspace import Rejected
from .wrapper import signal_of

_WIDE_MUX_LUTS = 1 / 3  # a mux that joins two LUTs is in their slice, and needs no routing


class _Arrival(NamedTuple):
    ns: float
    start: str
    """The register at which the slowest path to this point starts."""


def longest_path(wrapped: Netlist, timing: PathTiming) -> dict[str, Any]:
    """The clock rate in `mhz`, and the signals at the critical path's `start` and `end`."""
    graph = _TimingGraph(wrapped, timing)
    ends = [(arrival, name) for name in graph.registers for arrival in graph.arrivals_at(name)]
    if not ends:
        raise Rejected("no path leads from one register to another")
    slowest, end = max(ends)
    period = timing.delays.register + slowest.ns
    return {"mhz": 1000 / period, "start": signal_of(slowest.start), "end": signal_of(end)}


class _TimingGraph:
    """The time at which each cell's outputs are stable. The netlist must have no loop."""

    def __init__(self, netlist: Netlist, timing: PathTiming) -> None:
        self._netlist = netlist
        self._timing = timing
        cells = netlist.cells
        self._driver = {bit: name for name, cell in cells.items() for bit in nets(cell, "output")}
        self._loads = Counter(bit for cell in cells.values() for bit in set(nets(cell, "input")))
        self.registers = {name for name, cell in cells.items() if netlist.clocks(cell)}
        self._outputs = {name: _Arrival(self._launch_delay(name), name) for name in self.registers}

        logic = cells.keys() - self.registers
        fan_in = {name: [self._driver[bit] for _, bit in self._inputs(name)] for name in logic}
        for name in TopologicalSorter(fan_in).static_order():
            if name in logic:
                arrivals = list(self.arrivals_at(name))
                if arrivals:  # otherwise the cell has only constant inputs
                    self._outputs[name] = max(arrivals)

    def arrivals_at(self, name: str) -> Iterator[_Arrival]:
        """The path through each input: to a register's pin, or to the outputs of any other cell."""
        for pin, bit in self._inputs(name):
            driver = self._driver[bit]
            if driver in self._outputs:
                earlier = self._outputs[driver]
                wire = self._timing.delays.fanout * log2(self._loads[bit])
                yield _Arrival(earlier.ns + wire + self._delay(driver, name, pin), earlier.start)

    def _inputs(self, name: str) -> Iterator[tuple[str, Bit]]:
        """The input pins that a cell drives, with their nets."""
        cell = self._netlist.cells[name]
        for pin, bits in cell["connections"].items():
            if cell.get("port_directions", {}).get(pin) == "input":
                yield from ((pin, bit) for bit in bits if bit in self._driver)

    def _kind(self, name: str) -> str:
        return self._netlist.kind(self._netlist.cells[name])

    def _launch_delay(self, register: str) -> float:
        """How much later than a flip-flop's output the output of this clocked cell is."""
        target = self._netlist.target
        delays = {
            "block_rams": target.ram_delay,
            "dsps": target.dsp_delay,
            "luts": self._timing.delays.lut,  # a shift register or a RAM in LUTs
        }
        return delays.get(self._kind(register), 0)

    def _delay(self, driver: str, name: str, pin: str) -> float:
        """The delay from an input pin of a cell to its outputs."""
        if name in self.registers:
            return 0
        match self._kind(name):
            case "luts":
                return self._timing.delays.lut
            case "carries":
                return self._carry_delay(driver, pin)
            case "dsps":
                return self._netlist.target.dsp_delay
        return self._timing.delays.lut * _WIDE_MUX_LUTS

    def _carry_delay(self, driver: str, pin: str) -> float:
        timing, delays = self._timing, self._timing.delays
        ripple = delays.carry * timing.carry_cell_bits
        if pin == timing.carry_in_pin and self._kind(driver) == "carries":
            return ripple
        if pin == timing.own_lut_pin and self._kind(driver) == "luts":
            return ripple + delays.chain - delays.lut  # `chain` includes that LUT
        return ripple + delays.chain
