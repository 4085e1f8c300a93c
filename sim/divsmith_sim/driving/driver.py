"""The source, sink and reset of every testbench."""

from collections.abc import Iterable, Iterator
from random import Random
from typing import NamedTuple

from divsmith_host.progress import Progress

from ..model.stimulus import Vector
from ..simulators.bench import CONTROLS, HANDSHAKE, Bench
from .report import Tally
from .scoreboard import Contract, Scoreboard

_SHORTEST_SKIP = 4  # fewer cycles are quicker one by one


class Traffic(NamedTuple):
    """The longest gap between operations and the longest stall of a result, in cycles."""

    gap: int = 0
    stall: int = 0


FULL_RATE = Traffic()


class Driver:
    """Drives a bench under the eyes of a scoreboard, so any method may raise `Mismatch`.

    Operands are noise in every cycle that does not offer them.
    """

    def __init__(
        self,
        bench: Bench,
        contract: Contract,
        random: Random,
        tally: Tally,
        progress: Progress | None = None,
    ) -> None:
        self._progress = progress or Progress()
        self._bench, self._contract, self._random, self.tally = bench, contract, random, tally
        self._scoreboard = Scoreboard(contract, tally)
        self._payload = {name: w for name, w in bench.inputs.items() if name not in CONTROLS}
        self._traffic = FULL_RATE
        self._holding = False
        self._left: dict[str, int] = {}
        self.interrupts = [name for name in ("rst", "flush") if name in bench.inputs]
        """The inputs that drop the work in flight."""

    def reset(self) -> None:
        if "rst" in self.interrupts:
            self._cycle(None, self._noise() | {"rst": 1})

    def send(self, vectors: Iterable[Vector], traffic: Traffic = FULL_RATE) -> None:
        """Returns when the last vector has been accepted."""
        self._traffic = traffic
        for vector in vectors:
            if traffic.gap and self._random.random() < 0.5:
                self.idle(self._random.randint(1, traffic.gap))
            payload = self._carrying(vector)
            while not self._cycle(vector, payload, self._scoreboard.patience):
                pass
            self._progress.show(self.tally.vectors)

    def drain(self) -> None:
        """Take every result that is due, and see that no other follows."""
        self._traffic = FULL_RATE
        while self._scoreboard.in_flight:
            self._cycle(None, self._noise(), self._scoreboard.patience)
        self.idle(self._contract.span + 2)

    def idle(self, cycles: int, *, hold: bool = False) -> None:
        """Offer nothing. With `hold`, take nothing either."""
        self._holding, end = hold, self.tally.cycles + cycles
        while self.tally.cycles < end:
            self._cycle(None, self._noise(), end - self.tally.cycles - 1)
        self._holding = False

    def leave(self, vector: Vector) -> None:
        """From now on, its operands stand in for the noise."""
        self._left = self._operands(vector)

    def interrupt(self, signal: str, delay: int, vectors: Iterator[Vector]) -> None:
        """Raise `rst` or `flush` for a cycle, `delay` cycles into a division; then divide again."""
        # First with a new offer in that cycle, and time for anything that survived to come out.
        self.send([next(vectors)])
        self.idle(delay)
        dropped = next(vectors)
        self._cycle(dropped, self._carrying(dropped) | {signal: 1})
        self.drain()
        # Then with the result held back, and the next division straight after.
        self.send([next(vectors)])
        self.idle(delay, hold=True)
        self._cycle(None, self._noise() | {signal: 1, "out_ready": 0})
        self.send([next(vectors)])
        self.drain()

    def _cycle(self, offer: Vector | None, forced: dict[str, int], spare: int = 0) -> bool:
        """Run one cycle, and up to `spare` more if they only repeat it. Returns `offer`'s fate."""
        stalling = self._holding or self._stalling()
        values = {"in_valid": int(offer is not None), "out_ready": int(not stalling)} | forced
        inputs = {name: values.get(name, 0) for name in self._bench.inputs}
        outputs = self._bench.step(inputs)
        accepted = self._scoreboard.observe(offer, inputs, outputs)

        stalled = self._scoreboard.stalled
        if stalled and not self._holding:
            spare = min(spare, self._rest_of_stall())
        quiet = not accepted and (stalled or not outputs.get("out_valid", 1))
        if quiet and spare >= _SHORTEST_SKIP:
            watched = [name for name in outputs if stalled or name in HANDSHAKE]
            self._scoreboard.count(self._bench.skip(spare, watched))
        return accepted

    def _stalling(self) -> bool:
        return bool(self._traffic.stall) and self._random.random() < 0.5

    def _rest_of_stall(self) -> int:
        return self._random.randrange(self._traffic.stall or 1)

    def _carrying(self, vector: Vector) -> dict[str, int]:
        return self._noise() | self._operands(vector)

    def _operands(self, vector: Vector) -> dict[str, int]:
        self._contract.wanted(vector)  # refuses operands that the ports cannot carry
        operands = self._contract.operands(vector)
        return {name: value % (1 << self._payload[name]) for name, value in operands.items()}

    def _noise(self) -> dict[str, int]:
        noise = {name: self._random.getrandbits(width) for name, width in self._payload.items()}
        return noise | self._left
