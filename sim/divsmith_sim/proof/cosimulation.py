"""Runs the gates that GHDL's synthesis made beside the VHDL itself, and compares them each cycle.

This proves nothing. It may catch a misreading by GHDL that the reader does not know of.
"""

from collections.abc import Iterator, Mapping
from itertools import islice
from random import Random

from ..checking.session import Session
from ..driving.failure import Statistics
from ..driving.harness import settling_cycles
from ..dut import Dut, Wiring
from ..dut.roles import is_input
from .kernel.gates import FALSE, TRUE, Gates
from .kernel.reading import Circuit, UnsupportedError

_GATE_EVALUATIONS = 1_000_000
_LEAST_CYCLES, _MOST_CYCLES = 16, 600
_RESET_CYCLES = 4
# How often a control input is high. Any other input is random.
_PROBABILITIES = {"rst": 0.02, "flush": 0.02, "ce": 0.9}


def require_same_outputs(circuit: Circuit, session: Session) -> None:
    """Raise `UnsupportedError` if an output has two different values. An X is not compared."""
    model = _Model(circuit.with_x_at_power_up())
    cycles = min(max(_GATE_EVALUATIONS // model.size, _LEAST_CYCLES), _MOST_CYCLES)
    wiring = session.dut.operations[0].wiring
    with session.harness.powered(wiring, Statistics(), raw_outputs=True) as pins:
        for cycle, inputs in enumerate(islice(_stimulus(session.dut), cycles)):
            pins.rewire(Wiring({}, inputs))
            simulated = pins.step({})
            for port, value in model.step(inputs).items():
                is_before_reset = circuit.clock and cycle < _RESET_CYCLES
                if simulated.get(port) not in (None, value) and not is_before_reset:
                    raise UnsupportedError(
                        session.dut.name,
                        f"GHDL's synthesis differs from the VHDL: in cycle {cycle} of a random "
                        f"run, {port} is {value} in the gates but {simulated[port]} in simulation",
                    )


def _stimulus(dut: Dut) -> Iterator[dict[str, int]]:
    """The value of each input port in each cycle: a reset, and then random values."""
    random = Random(0)

    def values(wiring: Wiring, **given: int) -> dict[str, int]:
        ports = dict(wiring.ties)
        for role, pin in wiring.pins.items():
            if role == "clk" or not is_input(role):
                continue
            bits = random.getrandbits(pin.width)
            if role == "divisor":  # of any size, but not 0, which may stop the simulator
                bits = bits >> random.randrange(pin.width) or 1
            elif role in _PROBABILITIES:
                bits = int(random.random() < _PROBABILITIES[role])
            ports[pin.port] = pin.written(ports.get(pin.port, 0), given.get(role, bits))
        return ports

    yield from [values(dut.operations[0].wiring, rst=1, ce=1, in_valid=0)] * _RESET_CYCLES
    while True:
        operation = random.choice(dut.operations)
        for _ in range(8):
            yield values(operation.wiring)
        if "clk" in operation.wiring.pins:  # let a division finish
            pause = values(operation.wiring, rst=0, flush=0, ce=1, in_valid=0)
            yield from [pause] * (settling_cycles(operation) // 3)


class _Model:
    """A circuit that runs on constants, from power-up."""

    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        roots = [bit.next for bit in circuit.registers]
        for port, bits in circuit.outputs.items():
            roots += [*bits, *circuit.unknown[port]]
        self._nodes = [node for node in circuit.gates.cone(roots) if circuit.gates.nodes[node]]
        self.size = len(self._nodes) + 1
        self._state = {bit.variable: TRUE if bit.initial else FALSE for bit in circuit.registers}

    def step(self, inputs: Mapping[str, int]) -> dict[str, int]:
        """The outputs that have no X, just before the clock edge."""
        circuit = self._circuit
        values = {variable >> 1: value for variable, value in self._state.items()}
        values[0] = FALSE
        for port, variables in circuit.inputs.items():
            for index, variable in enumerate(variables):
                values[variable >> 1] = inputs.get(port, 0) >> index & 1
        Gates().copy(circuit.gates, self._nodes, values)  # a gate of constants is a constant

        def value_of(literal: int) -> int:
            return values[literal >> 1] ^ (literal & 1)

        self._state = {bit.variable: value_of(bit.next) for bit in circuit.registers}
        return {
            port: sum(value_of(bit) << index for index, bit in enumerate(bits))
            for port, bits in circuit.outputs.items()
            if not any(map(value_of, circuit.unknown[port]))
        }
