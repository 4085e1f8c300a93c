"""A driver that notes what it does as a script, and can play a script again."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..driving.driver import Driver
from ..model.stimulus import Vector

_REMEMBERED = 1024


class Step(NamedTuple):
    event: Vector | str | None
    """An operation, `rst`, `flush` or nothing."""
    wait: int = 0
    """Idle cycles before it."""
    stall: int = 0
    """Cycles for which its result is held back."""
    operation: int = 0
    """Which of a unit's setups it is for."""


@dataclass
class _Note:
    planned: Step
    stalled: int = 0


class ScriptDriver(Driver):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._notes = deque[_Note](maxlen=_REMEMBERED)
        self._open = deque[_Note]()  # offered, and not yet answered
        self._waited, self._offering = 0, False
        self._next_stall: int | None = None  # unless playing

    def script(self) -> list[Step]:
        """The last steps."""
        steps = [note.planned._replace(stall=note.stalled) for note in self._notes]
        return steps + [Step(None, self._waited)] * bool(self._waited)

    def play(self, script: Iterable[Step]) -> None:
        self._next_stall = 0
        for event, wait, self._next_stall, _ in script:
            self.idle(wait)
            if isinstance(event, Vector):
                self.send([event])
            elif event:
                self._cycle(None, self._noise() | {event: 1, "out_ready": 0})
        self.drain()

    def _cycle(self, offer: Vector | None, forced: dict[str, int], spare: int = 0) -> bool:
        signal = next((name for name in self.interrupts if forced.get(name)), None)
        if signal or (offer and not self._offering):
            self._notes.append(_Note(Step(signal or offer, self._waited, self._next_stall or 0)))
            self._open.append(self._notes[-1])
            self._waited = 0
        cycles, results = self.tally.cycles, self.tally.vectors
        accepted = super()._cycle(offer, forced, spare)
        cycles = self.tally.cycles - cycles
        self._offering = bool(offer) and not accepted and not signal
        self._waited += 0 if offer or signal else cycles
        if signal:
            self._open.clear()
        elif self._scoreboard.stalled:
            self._open[0].stalled += cycles
        elif self.tally.vectors > results:
            self._open.popleft()
        return accepted

    def _stalling(self) -> bool:
        if self._next_stall is None:
            return super()._stalling()
        return bool(self._open) and self._rest_of_stall() >= 0

    def _rest_of_stall(self) -> int:
        if self._next_stall is None:
            return super()._rest_of_stall()
        return self._open[0].planned.stall - self._open[0].stalled - 1

    def _noise(self) -> dict[str, int]:
        """With no zero divisor, which a divider need not survive even while it is idle."""
        noise = super()._noise()
        return noise | {"divisor": 1} if noise.get("divisor") == 0 else noise
