"""From a description and a circuit to the verdict. Only this file can say "proved"."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from divsmith import Division

from ...dut import Arithmetic, Dut, Operation, Wiring, assumptions
from ...dut.roles import CONTROLS, STATUS, is_input
from . import induction, monitors
from .abstraction import Abstraction, abstracted
from .induction import Invariant, Location, TransitionSystem
from .long_division import DivisionTheory
from .monitor_builder import Monitor, MonitorBuilder
from .obligation_log import Obligation, ObligationLog, Status, UnprovedError
from .reading import Circuit, UnsupportedError

_NOT_MIXED = "between resets, only one of its operations is used"


class Problem:
    """One operation of a divider, to be proved.

    The search asks for a monitor, and gives an invariant for that monitor to `check`. With
    `reset_only`, the monitor claims nothing about results.
    """

    def __init__(
        self,
        circuit: Circuit,
        operation: Operation,
        obligation_log: ObligationLog,
        reset_only: bool,
    ) -> None:
        self.circuit = circuit
        self.operation = _handshake_of(operation) if reset_only else operation
        self.theory = DivisionTheory(self.operation.arithmetic, obligation_log)
        self.reset_only = reset_only
        self.holds_always = False
        self.holds_for_first_operation = False
        self._monitor: Monitor | None = None
        self._first_only = False

    def assume_pipeline(self, latency: int) -> bool:
        """Claim a pipeline of this latency, which implies the rules of the stream.

        Returns False, and changes nothing, if the description does not allow that.
        """
        protocol = self.operation.protocol
        is_open = protocol.handshake == "valid-ready" and not protocol.guarantees.ready_when_free
        is_open &= monitors.monitor_for(self.operation) is monitors.valid_ready
        if not is_open or not 1 <= latency <= protocol.longest_latency:
            return False
        self.operation = self.operation.with_protocol(pipelined=True, latency=latency)
        return True

    def new_monitor(self, first_only: bool = False) -> Monitor:
        """The monitor to which the next `check` applies."""
        builder = MonitorBuilder(self.circuit, self.theory, self.operation, first_only)
        build = monitors.reset_only if self.reset_only else monitors.monitor_for(self.operation)
        self._monitor, self._first_only = build(builder), first_only
        return self._monitor

    def abstract(self, abstraction: Abstraction) -> TransitionSystem:
        """Simplify the system of the present monitor. Raises `UnprovedError` if that is unsound."""
        assert self._monitor
        system = abstracted(self._monitor.system, abstraction)
        self._monitor = self._monitor._replace(system=system)
        return system

    def check(self, first: Location, invariant: Invariant) -> None:
        """Raises `UnprovedError` unless the invariant proves the monitor's claims."""
        assert self._monitor
        induction.check(self._monitor.system, first, invariant)
        if self._first_only:
            self.holds_for_first_operation = True
        else:
            self.holds_always = True


@dataclass(frozen=True)
class Verdict:
    verdict: str
    """`proved` or `not proved`."""
    obligations: list[Obligation]
    assumptions: tuple[str, ...]
    unproved: Obligation | None = None
    """The obligation that ended the proof. It is also the last of `obligations`."""
    bounded: bool = False
    """Whether the operation that was not proved is at least right once after power-up."""


def decide(
    circuit: Circuit,
    dut: Dut,
    search: Callable[[Problem], None],
    deadline: float,
    on_progress: Callable[[str], None],
    reset_only: bool = False,
) -> Verdict:
    """Have `search` solve the problem of each operation. It raises `UnprovedError` to give up."""
    unmixed = [_NOT_MIXED] if len(dut.operations) > 1 else []
    assumed = tuple(dict.fromkeys([*assumptions(dut), *unmixed, *circuit.assumptions]))
    circuit = circuit.with_x_at_power_up()
    obligations: list[Obligation] = []
    for operation in dut.operations:
        _require_pins(circuit, operation.wiring)
        prefix = f"{operation.name}: " if len(dut.operations) > 1 else ""
        obligation_log = ObligationLog(circuit.gates, deadline - time.monotonic(), on_progress)
        problem = None
        try:
            problem = Problem(circuit, operation, obligation_log, reset_only)
            search(problem)
            if not problem.holds_always:
                raise UnprovedError(Status.FAILED)
        except UnprovedError as error:
            name = error.obligation or "the search for an invariant"
            logged = obligation_log.obligations.get(name, Obligation(name, "CaDiCaL"))
            unproved = replace(logged, name=prefix + name, status=error.status)
            bounded = problem is not None and problem.holds_for_first_operation
            return Verdict("not proved", [*obligations, unproved], assumed, unproved, bounded)
        obligations += _checked_obligations(obligation_log, prefix)
    is_whole = bool(dut.operations) and not reset_only
    return Verdict("proved" if is_whole else "not proved", obligations, assumed)


def _checked_obligations(obligation_log: ObligationLog, prefix: str) -> Iterator[Obligation]:
    for obligation in obligation_log.obligations.values():
        if obligation.checks:
            yield replace(obligation, name=prefix + obligation.name)


def _require_pins(circuit: Circuit, wiring: Wiring) -> None:
    """The description must fit the circuit that was read."""
    clock = wiring.pins.get("clk")
    if circuit.clock and not (clock and clock.port == circuit.clock and not clock.inverted):
        raise UnsupportedError(circuit.module, f"its registers are clocked by {circuit.clock}")
    for role, pin in wiring.pins.items():
        if role == "clk":
            continue
        width = len((circuit.inputs if is_input(role) else circuit.outputs).get(pin.port, ()))
        end = (pin.offset or 0) + pin.width + pin.padding
        if end > width or (pin.offset is None and end != width):
            raise UnsupportedError(circuit.module, f"its port {pin.port} has {width} bits here")


def _handshake_of(operation: Operation) -> Operation:
    """The operation with no operands and no results."""
    roles = ("clk", *CONTROLS, *STATUS)
    pins = {role: pin for role, pin in operation.wiring.pins.items() if role in roles}
    return Operation(Wiring(pins, {}), operation.protocol, Arithmetic(Division(width=1), {}))
