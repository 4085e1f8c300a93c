"""Translates between the roles that the testbench uses and the ports of a module."""

from collections.abc import Mapping, Sequence
from random import Random

from amaranth.hdl import Shape

from ...dut import Pin, Wiring
from ...dut.roles import is_input
from ...model.golden import fits, wrap
from ...simulators.bench import Inputs, Outputs
from ...simulators.cocotb import CocotbBench
from ..failure import Cause, Failure, Mismatch

# A longer skip could be mistaken for a simulator that has stopped answering.
_LONGEST_SKIP = 1000


class PinAdapter:
    """A module with its signals under the names of their roles.

    The ports in `raw_outputs`, given with their widths, can also be read under their own names.
    """

    def __init__(
        self, bench: CocotbBench, wiring: Wiring, raw_outputs: Mapping[str, int] | None = None
    ) -> None:
        self._bench = bench
        self._padding_noise = Random(0)
        self.raw_outputs = raw_outputs or {}
        self.cycles = 0
        self.last_inputs: Inputs = {}
        self.rewire(wiring)

    def rewire(self, wiring: Wiring) -> None:
        """Change to the wiring of another operation of the same module."""
        pins = {role: pin for role, pin in wiring.pins.items() if role != "clk"}
        self._input_pins = {role: pin for role, pin in pins.items() if is_input(role)}
        self._output_pins = {role: pin for role, pin in pins.items() if not is_input(role)}
        self._output_pins |= {port: Pin(port, width) for port, width in self.raw_outputs.items()}
        self.inputs = {role: pin.width for role, pin in self._input_pins.items()}
        self.ties = wiring.ties

    def step(self, inputs: Inputs) -> Outputs:
        self.last_inputs = inputs
        ports = self._bench.step(self._port_values(inputs))
        self.cycles += 1
        return self._by_role(ports)

    def peek(self, inputs: Inputs) -> Outputs:
        """The outputs that these inputs would give in the coming cycle."""
        return self._by_role(self._bench.peek(self._port_values(inputs)))

    def skip(self, most: int, watched: Sequence[str]) -> int:
        ports = {self._output_pins[role].port for role in watched if role in self._output_pins}
        skipped = self._bench.skip(min(most, _LONGEST_SKIP), sorted(ports))
        self.cycles += skipped
        return skipped

    def idle(self, cycles: int, **inputs: int) -> None:
        """Hold these inputs for some cycles. The divisor is 1, and other inputs are inactive."""
        end = self.cycles + cycles
        while self.cycles < end:
            self.step({"divisor": 1} | inputs)
            if self.cycles < end:
                self.skip(end - self.cycles, [])

    def _by_role(self, ports: Outputs) -> Outputs:
        return {role: _read(role, pin, ports[pin.port]) for role, pin in self._output_pins.items()}

    def _port_values(self, inputs: Inputs) -> Inputs:
        # An input with neither a pin nor a tie, such as one added to a generated file, stays 0.
        ports = dict.fromkeys(self._bench.inputs, 0) | dict(self.ties)
        inputs = {"ce": 1, "divisor_valid": inputs.get("in_valid", 0), **inputs}
        for role, pin in self._input_pins.items():
            value = pin.written(ports.get(pin.port, 0), inputs.get(role, 0))
            if pin.padding:
                noise = self._padding_noise.getrandbits(pin.padding)
                value |= noise << (pin.offset or 0) + pin.width
            ports[pin.port] = value
        return ports


def without_padding(name: str, bits: int, shape: Shape, padded_width: int) -> int:
    """The bits of a value that must have been sign-extended or zero-extended to `padded_width`."""
    if not fits(wrap(bits, Shape(padded_width, shape.signed)), shape):
        filler = "its sign" if shape.signed else "zeros"
        reason = f"{name} is not padded with {filler}"
        raise Mismatch(Failure("wrong", reason, cause=Cause.PADDING, signal=name))
    return bits % (1 << shape.width)


def _read(role: str, pin: Pin, port_value: int | None) -> int | None:
    if port_value is None:
        return None
    if pin.padding:
        bits = port_value >> (pin.offset or 0)
        return without_padding(role, bits, Shape(pin.width, pin.signed), pin.width + pin.padding)
    return pin.read(port_value)
