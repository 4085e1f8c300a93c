"""From a description and a circuit to the verdict. Only this file can say "proved"."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from divsmith import Division

from ...dut import Arithmetic, Dut, Operation, Wiring, assumptions
from ...dut.protocol import RULES
from ...dut.roles import CONTROLS, STATUS, is_input
from . import induction, mixing, monitors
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
    `reset_only`, the monitor claims nothing about results. If the operation is a union of several,
    they are its `members`.
    """

    def __init__(
        self,
        circuit: Circuit,
        operation: Operation,
        obligation_log: ObligationLog,
        reset_only: bool,
        members: Sequence[Operation] = (),
    ) -> None:
        self.circuit = circuit
        self.operation = _handshake_of(operation) if reset_only else operation
        self.theory = DivisionTheory(self.operation.arithmetic, obligation_log)
        self.reset_only = reset_only
        self.members = members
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
        is_open &= monitors.monitor_for(self.operation) is monitors.valid_ready and not self.members
        if not is_open or not 1 <= latency <= protocol.longest_latency:
            return False
        self.operation = self.operation.with_protocol(pipelined=True, latency=latency)
        return True

    def new_monitor(self, first_only: bool = False) -> Monitor:
        """The monitor to which the next `check` applies."""
        builder = MonitorBuilder(
            self.circuit, self.theory, self.operation, first_only, self.members
        )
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
    mixing_is_proved: bool = True
    """False if the operations were proved only one by one. An assumption then says so."""
    unchecked_outputs: tuple[str, ...] = ()


def decide(
    circuit: Circuit,
    dut: Dut,
    search: Callable[[Problem], None],
    deadline: float,
    on_progress: Callable[[str], None],
    reset_only: bool = False,
) -> Verdict:
    """Have `search` solve the problem of each operation. It raises `UnprovedError` to give up."""
    assumed = tuple(dict.fromkeys([*assumptions(dut), *circuit.assumptions]))
    circuit = circuit.with_x_at_power_up()
    is_unit = len(dut.operations) > 1

    def solve(operation: Operation, members: Sequence[Operation] = ()) -> Verdict:
        prefix = f"{operation.name}: " if is_unit else ""
        log = ObligationLog(circuit.gates, deadline - time.monotonic(), on_progress)
        problem = None
        try:
            problem = Problem(_as_reset_in(circuit, operation), operation, log, reset_only, members)
            search(problem)
            if not problem.holds_always:
                raise UnprovedError(Status.FAILED)
        except UnprovedError as error:
            name = error.obligation or "the search for an invariant"
            logged = log.obligations.get(name, Obligation(name, "CaDiCaL"))
            unproved = replace(logged, name=prefix + name, status=error.status)
            bounded = problem is not None and problem.holds_for_first_operation
            return Verdict("not proved", [unproved], assumed, unproved, bounded)
        verdict = "not proved" if reset_only else "proved"
        return Verdict(verdict, list(_checked_obligations(log, prefix)), assumed)

    checked = {pin.port for each in dut.operations for pin in each.wiring.pins.values()}
    unchecked = tuple(port for port in circuit.outputs if port not in checked)
    verdict = Verdict("not proved", [], assumed)
    for operation in dut.operations:
        _require_pins(circuit, operation.wiring)
        latest = solve(operation)
        obligations = [*verdict.obligations, *latest.obligations]
        verdict = replace(latest, obligations=obligations, unchecked_outputs=unchecked)
        if verdict.unproved:
            return verdict
    if not is_unit:
        return verdict
    for union, extra_assumptions in _unions(dut.operations):
        mixed = solve(union, dut.operations)
        if not mixed.unproved:
            obligations = [*verdict.obligations, *mixed.obligations]
            assumed = (*assumed, *extra_assumptions)
            return replace(verdict, obligations=obligations, assumptions=assumed)
    return replace(verdict, assumptions=(*assumed, _NOT_MIXED), mixing_is_proved=False)


def _as_reset_in(circuit: Circuit, operation: Operation) -> Circuit:
    """A reset that is stated to be asynchronous must also work when no clock edge comes."""
    if not operation.protocol.guarantees.valid_low_in_reset:
        return circuit
    pin = operation.wiring.pins["rst"]
    return circuit.with_reset_pulses(circuit.inputs[pin.port][pin.offset or 0] ^ pin.inverted)


def _unions(operations: Sequence[Operation]) -> Iterator[tuple[Operation, list[str]]]:
    """The ways to prove mixed sequences, the strictest first, each with what it assumes."""
    union = mixing.union_of(operations)
    if union is None:
        return
    yield union, []
    # Many units select the result by their live inputs, which then must stay through that cycle.
    if union.protocol.handshake == "start-done" and union.may_start_with_result:
        rule = "start_with_done" if "out_valid" in union.wiring.pins else "start_when_ready"
        yield (
            union.with_rules(**{rule: False}),
            [f"if operations are mixed, {RULES[rule].assumption}"],
        )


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
