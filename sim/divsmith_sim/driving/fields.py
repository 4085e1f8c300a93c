"""Shows any Verilog interface under the names of the plain stream interface."""

from collections.abc import Sequence
from random import Random

from amaranth.hdl import Shape

from divsmith.verilog import Field, Port

from ..model.golden import fits, wrap
from ..simulators.bench import Bench, Inputs, Outputs
from .report import Failure, Mismatch


class FieldBench:
    """Packs fields into input ports, with noise for padding, and unpacks the output ports."""

    def __init__(self, bench: Bench, ports: Sequence[Port], random: Random) -> None:
        self._bench, self._random = bench, random
        self._packed = [port for port in ports if port.name in bench.inputs]
        outputs = (port for port in ports if port.direction == "output")
        self._unpacked = {f.name: (port.name, f) for port in outputs for f in port.fields}
        self.inputs = {f.name: f.shape.width for port in self._packed for f in port.fields}

    def step(self, inputs: Inputs) -> Outputs:
        outputs = self._bench.step({port.name: self._pack(port, inputs) for port in self._packed})
        return {name: _unpack(f, outputs[port]) for name, (port, f) in self._unpacked.items()}

    def skip(self, most: int, watched: Sequence[str]) -> int:
        return self._bench.skip(most, sorted({self._unpacked[name][0] for name in watched}))

    def _pack(self, port: Port, inputs: Inputs) -> int:
        bits = 0
        for field in port.fields:
            padding = self._random.getrandbits(field.padding) << field.shape.width
            bits += (padding | inputs[field.name] ^ field.inverted) << field.offset
        return bits


def without_padding(name: str, bits: int, shape: Shape, width: int) -> int:
    """The bits of a value that was extended to `width`."""
    if not fits(wrap(bits, Shape(width, shape.signed)), shape):
        filler = "its sign" if shape.signed else "zeros"
        raise Mismatch(Failure("wrong", f"{name} is not padded with {filler}"))
    return bits % (1 << shape.width)


def _unpack(field: Field, port: int | None) -> int | None:
    if port is None:
        return None
    bits, shape = port >> field.offset, field.shape
    if field.padding:
        return without_padding(field.name, bits, shape, shape.width + field.padding)
    return bits % (1 << shape.width)
