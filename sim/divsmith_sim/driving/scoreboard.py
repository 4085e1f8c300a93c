"""Watches a divider's ports cycle by cycle, and holds them to the contract."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, NoReturn

from amaranth.hdl import Shape

from divsmith import Design, Division, UsageError

from ..model.golden import Model, Results, number_shapes, sign_modes, wrap
from ..model.stimulus import Vector, port_values
from ..simulators.bench import Inputs, Outputs
from .report import Failure, Mismatch, Tally, Values

PASSENGERS = {"in_tag": "out_tag", "in_last": "out_last"}
DISAGREES = "is not the one that the vector gives"
_LONGEST_SPAN = 5000  # the widest dividers take far longer, nearly all of it in one inner loop


@dataclass(frozen=True)
class Contract:
    """What a divider promises. Without `fixed_latency`, the two times are upper bounds."""

    division: Division
    model: Callable[..., Results]
    latency: int
    interval: int
    fixed_latency: bool

    @classmethod
    def of(cls, design: Design) -> "Contract":
        built = design.build()
        return cls(
            design.division, Model(design), built.latency, built.interval, built.fixed_latency
        )

    @property
    def patience(self) -> int:
        """The cycles after which a divider that does nothing has hung."""
        return 2 * max(self.latency, self.interval) + 16

    @property
    def span(self) -> int:
        """The latency, as a measure for pauses."""
        return min(self.latency, _LONGEST_SPAN)

    def shapes(self, is_signed: bool) -> dict[str, Shape]:
        """How the bits of the results read."""
        return number_shapes(self.division, is_signed)

    def covers(self, vector: Vector) -> bool:
        """Whether the divider may be given these operands."""
        return True

    def operands(self, vector: Vector) -> dict[str, int]:
        return port_values(self.division, vector)

    def wanted(self, vector: Vector) -> Results:
        try:
            return self.model(*vector.operands)
        except UsageError as error:
            raise UsageError(f"{vector.origin or 'a vector'}: {error}") from None

    def breach(self, time: str, cycles: int, exact: bool) -> str | None:
        """The fault in a measured `latency` or `interval`. Only an `exact` one can be short."""
        declared = getattr(self, time)
        wrong = cycles != declared if exact and self.fixed_latency else cycles > declared
        return f"the {time} is {cycles}, but {declared} is declared" if wrong else None


class _Moment(NamedTuple):
    cycle: int
    stalls: int
    """The cycles so far in which a result was held back."""


@dataclass
class _Operation:
    vector: Vector
    wanted: Results
    accepted: _Moment
    shown: Values | None = None


class Scoreboard:
    """Raises `Mismatch` at the first fault. A missing valid or ready port counts as always high."""

    def __init__(self, contract: Contract, tally: Tally) -> None:
        self._contract, self._tally = contract, tally
        self._shapes = {mode: contract.shapes(mode) for mode in sign_modes(contract.division)}
        self.patience = contract.patience
        self._flight = deque[_Operation]()
        self._stalls = 0
        self._waiting: _Moment | None = None  # the last cycle before the present offer
        self._last_accept: _Moment | None = None
        self.stalled = False
        """Whether the last cycle showed a result and did not take it."""

    @property
    def in_flight(self) -> int:
        return len(self._flight)

    def observe(self, offer: Vector | None, inputs: Inputs, outputs: Outputs) -> bool:
        """Check one cycle. Returns whether it accepted the offer."""
        accepted = self.stalled = False
        if not inputs.get("rst"):
            flush = inputs.get("flush")
            ready = self._known(outputs, "in_ready", not flush)
            if ready and flush:
                self._fail("handshake", "in_ready is high during flush")
            accepted = self._observe_input(None if flush else offer, ready, inputs)
            if self._known(outputs, "out_valid", accepted):
                # A bench that has overruled out_ready says so among the outputs.
                taken = outputs.get("out_ready", inputs.get("out_ready", 1))
                self._observe_result(outputs, bool(taken))
            elif self._flight and not flush:
                self._await_result(self._flight[0])
        if inputs.get("rst") or inputs.get("flush"):
            self._flight.clear()
            self._waiting = self._last_accept = None
            self.stalled = False
        self.count(1)
        return accepted

    def count(self, cycles: int) -> None:
        """Let cycles pass that are like the last one."""
        self._tally.cycles += cycles
        self._stalls += cycles * self.stalled

    @property
    def _now(self) -> _Moment:
        return _Moment(self._tally.cycles, self._stalls)

    def _observe_input(self, offer: Vector | None, ready: bool, inputs: Inputs) -> bool:
        if offer is None:
            self._waiting = None
            return False
        waiting = self._waiting = self._waiting or _Moment(self._now.cycle - 1, self._stalls)
        if not ready:
            answering = self._flight and self._flight[0].shown is None  # then that one hangs
            if self._working_cycles(waiting) > self.patience and not answering:
                self._fail("hang", f"in_ready has been low for {self.patience} cycles", offer)
            return False
        tags = {output: inputs[name] for name, output in PASSENGERS.items() if name in inputs}
        wanted = self._contract.wanted(offer) | tags
        self._measure("interval", waiting, offer, exact=waiting == self._last_accept)
        self._waiting = self._last_accept = self._now
        self._flight.append(_Operation(offer, wanted, self._now))
        return True

    def _observe_result(self, outputs: Outputs, taken: bool) -> None:
        if not self._flight:
            self._fail("handshake", "out_valid is high with no operation in flight")
        operation = self._flight[0]
        vector, shapes = operation.vector, self._shapes[operation.vector.is_signed]
        got = {name: outputs[name] for name in operation.wanted}
        got |= {
            name: wrap(bits, shapes[name]) for name, bits in got.items() if bits and name in shapes
        }
        for name in (name for name in got if got[name] is None):
            self._fail("unknown", f"{name} has an X or Z", vector, got, operation.wanted)
        if operation.shown is None:
            self._compare(vector, got, operation.wanted, "is wrong")
            self._compare(vector, got, vector.given, DISAGREES)
            self._measure("latency", operation.accepted, vector)
            operation.shown = got
        else:
            self._compare(vector, got, operation.shown, "changed before it was taken", "handshake")
        self.stalled = not taken
        if taken:
            self._flight.popleft()
            self._tally.vectors += 1

    def _await_result(self, operation: _Operation) -> None:
        if operation.shown is not None:
            self._fail("handshake", "out_valid fell before the result was taken", operation.vector)
        if self._working_cycles(operation.accepted) > self.patience:
            self._fail("hang", f"no result after {self.patience} cycles", operation.vector)

    def _compare(
        self, vector: Vector, got: Values, wanted: Values, problem: str, kind: str = "wrong"
    ) -> None:
        for name, value in got.items():
            if wanted.get(name) not in (None, value):
                self._fail(kind, f"{name} {problem}", vector, got, wanted)

    def _measure(self, time: str, start: _Moment, vector: Vector, exact: bool = True) -> None:
        cycles, exact = self._working_cycles(start), exact and start.stalls == self._stalls
        if exact:
            (self._tally.latencies if time == "latency" else self._tally.intervals).add(cycles)
        if problem := self._contract.breach(time, cycles, exact):
            self._fail("timing", problem, vector)

    def _working_cycles(self, since: _Moment) -> int:
        return self._tally.cycles - since.cycle - (self._stalls - since.stalls)

    def _known(self, outputs: Outputs, name: str, default: bool) -> bool:
        value = outputs.get(name, default)
        if value is None:
            self._fail("unknown", f"{name} is X or Z")
        return bool(value)

    def _fail(
        self, kind: str, reason: str, vector: Vector | None = None, *values: Values
    ) -> NoReturn:
        if vector and vector.origin:
            reason += f" ({vector.origin})"
        operands = self._contract.operands(vector) if vector else {}
        raise Mismatch(Failure(kind, reason, self._tally.cycles, operands, *values))
