"""A driver that records what it does as a script, and can play a script again."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..model.stimulus import Vector
from .driver import Driver

_RECORDED_STEPS = 1024


class ScriptStep(NamedTuple):
    """One operation, one reset or flush, or only a pause."""

    vector: Vector | None = None
    signal: str | None = None
    """`rst` or `flush`. If there is a `vector` too, it is on the inputs in that same cycle."""
    wait: int = 0
    """The idle cycles before this step."""
    stall: int = 0
    """The cycles for which the result is stalled."""
    operation: int = 0
    """The index of the divider's operation that this step uses."""


@dataclass
class _RecordedStep:
    planned: ScriptStep
    stalled: int = 0


class ScriptDriver(Driver):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._recorded = deque[_RecordedStep](maxlen=_RECORDED_STEPS)
        self._awaiting_result = deque[_RecordedStep]()
        self._idle_cycles = 0
        self._awaits_accept = False
        self._planned_stall: int | None = None  # None unless a script is playing

    def script(self) -> list[ScriptStep]:
        """The latest steps."""
        steps = [each.planned._replace(stall=each.stalled) for each in self._recorded]
        if self._idle_cycles:
            steps.append(ScriptStep(wait=self._idle_cycles))
        return steps

    def await_result(self) -> None:
        # A step with a stall keeps `out_ready` low until its result, so a replay does the same.
        for step in self._awaiting_result:
            step.stalled = max(step.stalled, 1)
        super().await_result()

    def play(self, script: Iterable[ScriptStep]) -> None:
        self._planned_stall = 0
        for step in script:
            self._planned_stall = step.stall
            self.idle(step.wait)
            if step.signal:
                payload = self._payload_of(step.vector) if step.vector else self._noise()
                self._cycle(step.vector, payload | {step.signal: 1, "out_ready": 0})
            elif step.vector:
                self.send([step.vector])
        self.drain()

    def _cycle(self, vector: Vector | None, forced: dict[str, int], repeats: int = 0) -> bool:
        signal = next((role for role in self.interrupts if forced.get(role)), None)
        if signal or (vector and not self._awaits_accept):
            step = ScriptStep(vector, signal, self._idle_cycles, self._planned_stall or 0)
            self._recorded.append(_RecordedStep(step))
            self._awaiting_result.append(self._recorded[-1])
            self._idle_cycles = 0

        cycles_before, results_before = self.statistics.cycles, self.statistics.vectors
        accepted = super()._cycle(vector, forced, repeats)
        cycles = self.statistics.cycles - cycles_before

        self._awaits_accept = bool(vector) and not accepted and not signal
        if not (vector or signal):
            self._idle_cycles += cycles
        if signal:
            self._awaiting_result.clear()
        elif self._scoreboard.stalled:
            self._awaiting_result[0].stalled += cycles
        elif self.statistics.vectors > results_before:
            self._awaiting_result.popleft()
        return accepted

    def _chooses_to_stall(self) -> bool:
        if self._planned_stall is None:
            return super()._chooses_to_stall()
        return bool(self._awaiting_result) and self._rest_of_stall() >= 0

    def _rest_of_stall(self) -> int:
        if self._planned_stall is None:
            return super()._rest_of_stall()
        oldest = self._awaiting_result[0]
        return oldest.planned.stall - oldest.stalled - 1
