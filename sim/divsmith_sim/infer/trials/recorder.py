"""Drives a module's inputs in some way, and records its outputs without checking them."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from ...driving.adapters import PinAdapter
from ...driving.failure import Statistics
from ...driving.harness import Harness
from ...dut import Wiring
from ...simulators.bench import Inputs
from .input_map import InputMap
from .recording import Change, Waveform

_MOST_CHANGES = 600


class Recorder(NamedTuple):
    harness: Harness
    window: int
    """The cycles that each operation is given."""
    reset_cycles: int
    acknowledged: bool
    """Whether `out_ready` must wait for a result."""
    from_power_up: bool = False
    """Whether each operation is the first one after power-up."""

    def record(
        self,
        input_map: InputMap,
        samples: Iterable[Inputs],
        disturbance: Mapping[str, int] | None = None,
    ) -> Iterator[Waveform]:
        """With `disturbance`, the start lasts one cycle, and those ties hold in the next cycle."""
        if self.from_power_up:
            for sample in samples:
                yield from self._run(input_map, [sample], disturbance)
        else:
            yield from self._run(input_map, samples, disturbance)

    def _run(
        self, input_map: InputMap, samples: Iterable[Inputs], disturbance: Mapping[str, int] | None
    ) -> Iterator[Waveform]:
        wiring = Wiring(input_map.pins, input_map.ties)
        with self.harness.powered(wiring, Statistics(), raw_outputs=True) as pins:
            sink = {"out_ready": int(not self.acknowledged)}
            for port in input_map.possible_resets:
                pins.ties = {**wiring.ties, **input_map.toggled(port)}
                pins.idle(self.reset_cycles, **sink)
            pins.ties = wiring.ties
            pins.idle(self.reset_cycles, rst=1, **sink)
            after_reset = pins.step({"divisor": 1} | sink)
            pins.idle(self.window, **sink)
            before = pins.step({"divisor": 1} | sink)

            start_cycles = self.window if input_map.holds_start and disturbance is None else 1
            for index, sample in enumerate(samples):
                inputs = {**sample, **sink}
                changes = _Changes(pins)
                changes.record(inputs | {"in_valid": 1}, start_cycles)
                while_held = changes.found[-1].outputs
                if disturbance is not None:
                    pins.ties = {**wiring.ties, **disturbance}
                    changes.record(inputs, 1)
                    pins.ties = wiring.ties
                # Windows of different lengths meet a free-running divider in different phases.
                changes.record(inputs, self.window + index if self.window > 1 else 1)
                end = while_held if start_cycles > 1 else changes.found[-1].outputs
                waveform = Waveform(before, changes.found, changes.cycle, after_reset, end)
                if self.acknowledged and "out_ready" in input_map.pins:
                    pins.step(inputs | {"out_ready": 1})
                    pins.idle(4, **sample)
                before = pins.step(inputs)
                yield waveform


class _Changes:
    """The cycles of one operation in which an output changes."""

    def __init__(self, pins: PinAdapter) -> None:
        self._pins = pins
        self._first_cycle = pins.cycles
        self.found: list[Change] = []

    @property
    def cycle(self) -> int:
        return self._pins.cycles - self._first_cycle

    def record(self, inputs: Inputs, cycles: int) -> None:
        end = self.cycle + cycles
        while self.cycle < end:
            cycle, outputs = self.cycle, self._pins.step(inputs)
            has_changed = not self.found or outputs != self.found[-1].outputs
            if has_changed:
                self.found.append(Change(cycle, outputs))
            watched = self._watched(list(outputs))
            may_skip = not has_changed or len(watched) < len(outputs)
            if may_skip and end - self.cycle > 2:
                self._pins.skip(end - self.cycle - 1, watched)

    def _watched(self, ports: list[str]) -> list[str]:
        """In a long division, or beside an output that never rests, not every change is kept."""
        if len(self.found) < _MOST_CHANGES:
            return ports
        if len(self.found) < 2 * _MOST_CHANGES:
            return [port for port in ports if self._pins.raw_outputs[port] == 1]
        return []
