"""Repeats a solver's run in a real simulator, port by port and cycle by cycle."""

from pathlib import Path

from ..driving.expected import Expected
from ..driving.failure import Failure, Statistics
from ..driving.harness import Harness
from ..dut import Wiring
from ..dut.roles import is_input
from ..model.golden import wrap
from ..model.stimulus import vector_of_bits
from ..simulators.bench import Outputs
from .kernel.monitor_builder import NO_X
from .kernel.verdict import Problem
from .search import Trace


def replay(harness: Harness, problem: Problem, trace: Trace, vcd: Path | None) -> Failure | None:
    """The failure, if the simulator gives the same outputs as the gates that broke the claim."""
    wirings = [each.wiring for each in (problem.operation, *problem.members)]
    ports = {pin.port for each in wirings for role, pin in each.pins.items() if not is_input(role)}
    statistics, outputs = Statistics(), {}
    with harness.powered(Wiring({}, {}), statistics, vcd, raw_outputs=True) as pins:
        for cycle in trace.cycles:
            inputs = {port: bits for port, bits in cycle.inputs.items() if port in harness.inputs}
            pins.rewire(Wiring({}, ties=inputs))
            outputs = dict(pins.step({}))
            if any(cycle.outputs[port] not in (None, outputs[port]) for port in ports):
                return None
    if statistics.failure:  # the module ended the simulation
        return None
    # Where the gates give X, a simulator may give the right value. Then it has shown no fault.
    if any(outputs[port] != trace.cycles[-1].outputs[port] for port in ports):
        return None
    return _failure(problem, trace, outputs)


def _failure(problem: Problem, trace: Trace, outputs: Outputs) -> Failure:
    operation = problem.operation
    cycle, expected = len(trace.cycles) - 1, Expected(operation.arithmetic)
    vector = vector_of_bits(operation.division, trace.operands) if trace.operands else None
    operands = expected.operands(vector) if vector else {}
    if trace.claim.name == NO_X:
        return Failure("unknown", "an output has an X or a Z", cycle, operands)
    if not (vector and trace.claim.is_arithmetic):
        reason = f'the divider breaks the rule "{trace.claim.name}"'
        return Failure("handshake", reason, cycle, operands)
    if problem.members:  # each of them has its own results
        return Failure("wrong", "a result is wrong", cycle, operands)

    wanted, shapes = expected.results(vector), expected.shapes(vector.is_signed)
    got: dict[str, int | None] = dict.fromkeys(wanted)
    for role in wanted:
        pin = operation.wiring.pins[role]
        port_value = outputs[pin.port]
        if port_value is not None:
            bits = pin.read(port_value)
            got[role] = wrap(bits, shapes[role]) if role in shapes else bits
    return Failure("wrong", "a result is wrong", cycle, operands, got, wanted)
