"""The source, the sink and the reset of every testbench."""

from collections.abc import Iterable, Iterator
from random import Random
from typing import NamedTuple

from divsmith_host.progress import Progress

from ..dut import Operation, Protocol
from ..dut.roles import CONTROLS, STATUS
from ..model.stimulus import Vector
from ..simulators.bench import Bench
from .expected import Expected
from .failure import Statistics
from .scoreboard import Scoreboard

_SHORTEST_SKIP = 4  # fewer cycles are quicker one by one
_LONGEST_SPAN = 5000  # the widest dividers take far longer, nearly all of it in one inner loop


class Traffic(NamedTuple):
    """The longest gap between operations and the longest stall of a result, in cycles."""

    gap: int = 0
    stall: int = 0


FULL_RATE = Traffic()


def division_span(protocol: Protocol) -> int:
    """The cycles of one division, as the unit for the pauses of a test."""
    return min(protocol.usual_latency, _LONGEST_SPAN)


class Driver:
    """Drives a valid/ready stream while a scoreboard checks it. Any method may raise `Mismatch`.

    The operands are noise in every cycle with `in_valid` low.
    """

    def __init__(
        self,
        bench: Bench,
        operation: Operation,
        random: Random,
        statistics: Statistics,
        progress: Progress | None = None,
    ) -> None:
        self.operation = operation
        self.expected = Expected(operation.arithmetic)
        self.statistics = statistics
        self.span = division_span(operation.protocol)
        self.interrupts = [role for role in ("rst", "flush") if role in bench.inputs]
        """The inputs that drop the operations in flight."""
        self._bench = bench
        self._random = random
        self._progress = progress or Progress()
        self._scoreboard = Scoreboard(operation, statistics)
        self._payload = {role: bits for role, bits in bench.inputs.items() if role not in CONTROLS}
        self._traffic = FULL_RATE
        self._stalls_all = False
        self._idle_operands: dict[str, int] = {}

    def reset(self) -> None:
        if "rst" in self.interrupts:
            self._cycle(None, self._noise() | {"rst": 1})

    def send(self, vectors: Iterable[Vector], traffic: Traffic = FULL_RATE) -> None:
        """Returns when the last vector has been accepted."""
        self._traffic = traffic
        for vector in vectors:
            if traffic.gap and self._random.random() < 0.5:
                self.idle(self._random.randint(1, traffic.gap))
            payload = self._payload_of(vector)
            while not self._cycle(vector, payload, self.operation.protocol.timeout):
                pass
            self._progress.show(self.statistics.vectors)

    def drain(self) -> None:
        """Accept every result that is due, and check that no other result follows."""
        self._traffic = FULL_RATE
        while self._scoreboard.in_flight:
            self._cycle(None, self._noise(), self.operation.protocol.timeout)
        self.idle(self.span + 2)

    def await_result(self) -> None:
        """Keep `out_ready` low until a result is valid, as a receiver may that waits for it."""
        self._stalls_all = True
        while self._scoreboard.in_flight and not self._scoreboard.stalled:
            # The first cycle of the result may be followed by a skip, so this limits the stall too.
            self._cycle(None, self._noise(), self.span + _SHORTEST_SKIP)
        self._stalls_all = False

    def idle(self, cycles: int, *, hold: bool = False) -> None:
        """Keep `in_valid` low. With `hold`, keep `out_ready` low too."""
        self._stalls_all = hold
        end = self.statistics.cycles + cycles
        while self.statistics.cycles < end:
            self._cycle(None, self._noise(), end - self.statistics.cycles - 1)
        self._stalls_all = False

    def idle_with(self, vector: Vector) -> None:
        """From now on, idle cycles have this vector's operands in place of noise."""
        self._idle_operands = self._operand_bits(vector)

    def interrupt(self, signal: str, delay: int, vectors: Iterator[Vector]) -> None:
        """Raise `rst` or `flush` for a cycle, `delay` cycles into a division; then divide again."""
        # First with in_valid high in that cycle, and time for any surviving result to come out.
        self.send([next(vectors)])
        self.idle(delay)
        dropped = next(vectors)
        self._cycle(dropped, self._payload_of(dropped) | {signal: 1})
        self.drain()
        # Then with the result stalled, and with the next division directly after.
        self.send([next(vectors)])
        self.idle(delay, hold=True)
        self._cycle(None, self._noise() | {signal: 1, "out_ready": 0})
        self.send([next(vectors)])
        self.drain()

    def _cycle(self, vector: Vector | None, forced: dict[str, int], repeats: int = 0) -> bool:
        """Run one cycle, and up to `repeats` more if nothing changes in them.

        Returns whether `vector` was accepted.
        """
        stalls = self._stalls_all or self._chooses_to_stall()
        values = {"in_valid": int(vector is not None), "out_ready": int(not stalls)} | forced
        inputs = {role: values.get(role, 0) for role in self._bench.inputs}
        outputs = self._bench.step(inputs)
        accepted = self._scoreboard.observe(vector, inputs, outputs)

        stalled = self._scoreboard.stalled
        if stalled and not self._stalls_all:
            repeats = min(repeats, self._rest_of_stall())
        had_no_transfer = not accepted and (stalled or not outputs.get("out_valid", 1))
        if had_no_transfer and repeats >= _SHORTEST_SKIP:
            watched = [role for role in outputs if stalled or role in STATUS]
            self._scoreboard.count(self._bench.skip(repeats, watched))
        return accepted

    def _chooses_to_stall(self) -> bool:
        return bool(self._traffic.stall) and self._random.random() < 0.5

    def _rest_of_stall(self) -> int:
        return self._random.randrange(self._traffic.stall or 1)

    def _payload_of(self, vector: Vector) -> dict[str, int]:
        return self._noise() | self._operand_bits(vector)

    def _operand_bits(self, vector: Vector) -> dict[str, int]:
        self.expected.results(vector)  # raises for operands that the ports cannot carry
        operands = self.expected.operands(vector)
        return {role: value % (1 << self._payload[role]) for role, value in operands.items()}

    def _noise(self) -> dict[str, int]:
        noise = {role: self._random.getrandbits(width) for role, width in self._payload.items()}
        # A divider that is never given a zero divisor does not need to survive one while idle.
        if noise.get("divisor") == 0 and self.operation.arithmetic.zero_divisor != "exact":
            noise["divisor"] = 1
        return noise | self._idle_operands
