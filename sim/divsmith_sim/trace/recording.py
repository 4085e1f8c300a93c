# amaranth: UnusedElaboratable=no
"""Sends one division through a generated circuit, and records its signals."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Literal, NamedTuple

from amaranth.hdl import signed

from divsmith import Design, ToolError
from divsmith.verilog.listing import Constant, Expression, Listing, Lookup, Register, Slice
from divsmith.verilog.ports import Port

from ..dut.roles import OPERANDS
from ..model.golden import wrap
from .circuit import Circuit

_HANDSHAKE = ("in_valid", "in_ready", "out_valid", "out_ready")
_WIDEST_BINARY = 8


class TracedSignal(NamedTuple):
    name: str
    width: int
    kind: Literal["handshake", "input", "register", "wire", "output"]
    note: str = ""
    """Its comment in the generated file."""

    def text(self, value: int) -> str:
        """A narrow value in binary, and a wide one in hexadecimal with the prefix 0x."""
        bits = value % (1 << self.width)
        if self.width <= _WIDEST_BINARY:
            return f"{bits:0{self.width}b}"
        return f"0x{bits:0{(self.width + 3) // 4}X}"


class Step(NamedTuple):
    """A section of a combinational divider, with the wires that show what it does."""

    title: str
    wires: Sequence[TracedSignal]


@dataclass(frozen=True)
class Trace:
    signals: Sequence[TracedSignal]
    cycles: Sequence[Mapping[str, int]]
    """The value of each signal, from cycle 0, which accepts the operands, to the result."""
    steps: Sequence[Step]
    """Only for a combinational divider, which has one cycle."""
    complete: bool
    """False if the limit on cycles came before the result."""

    def of_kind(self, *kinds: str) -> list[TracedSignal]:
        return [signal for signal in self.signals if signal.kind in kinds]


def trace(
    design: Design, listing: Listing, operands: Mapping[str, int], max_cycles: int | None = None
) -> Trace:
    """`listing` is from the design's `export`. `operands` has a number for each operand port."""
    pins = _Pins(listing)
    signals = _signals(listing, with_wires=design.form == "combinational")
    if design.form == "combinational":
        pins.apply(operands)
        return Trace(signals, [pins.read(signals)], _steps(listing, signals), complete=True)

    latency = design.build().latency
    if design.form == "pipelined":
        # The idle operands pass through all stages. After that, only our division changes a stage.
        for _ in range(latency):
            pins.apply({})
            pins.circuit.clock()
    run = _run(pins, _transfers(design, operands, pins), latency)
    cycles = [pins.read(signals) for _ in islice(run, max_cycles)]
    return Trace(signals, cycles, [], complete=pins.shows_end_of_result)


class _Pins:
    """The ports by their names in the stream interface, also where they are fields of `tdata`."""

    def __init__(self, listing: Listing) -> None:
        self.circuit = Circuit(listing)
        self._inputs = [port for port in listing.ports if port.direction == "input"]
        self._signed = {port.name for port in listing.ports if port.signed}
        self.port_of = {field.name: port for port in listing.ports for field in port.fields}

    def apply(self, fields: Mapping[str, int]) -> None:
        """The circuit is enabled and its result is taken at once. Other inputs are 0."""
        fields = {"ce": 1, "out_ready": 1, **fields}
        self.circuit.apply({port.name: _packed(port, fields) for port in self._inputs})

    def is_high(self, name: str) -> bool:
        """A handshake output that the design does not have counts as high."""
        return name not in self.port_of or bool(self.circuit.values[self.port_of[name].name])

    @property
    def shows_end_of_result(self) -> bool:
        is_serial = "out_digit" in self.port_of
        return self.is_high("out_valid") and (not is_serial or self.is_high("out_last"))

    def read(self, signals: Sequence[TracedSignal]) -> dict[str, int]:
        values = self.circuit.values
        return {
            name: wrap(values[name], signed(width)) if name in self._signed else values[name]
            for name, width, *_ in signals
        }


def _packed(port: Port, fields: Mapping[str, int]) -> int:
    return sum(
        (fields.get(field.name, 0) ^ field.inverted) % (1 << field.shape.width) << field.offset
        for field in port.fields
    )


def _transfers(design: Design, operands: Mapping[str, int], pins: _Pins) -> list[Mapping[str, int]]:
    """The inputs of each transfer: one, or one for each digit of the serial interface."""
    if "in_digit" not in pins.port_of:
        return [operands]
    size = pins.port_of["in_digit"].width
    return [
        {**operands, "in_digit": operands[name] >> start}
        for name in OPERANDS
        for start in range(0, design.division.operands[name].width, size)
    ]


def _run(pins: _Pins, transfers: Sequence[Mapping[str, int]], latency: int) -> Iterator[None]:
    """Pauses in each cycle, from the first transfer to the last cycle of the result."""
    sent = 0
    for _ in range(2 * latency + 1):  # a pipeline with an interval may make the operands wait
        is_sending = sent < len(transfers)
        # The last operands stay on the pins, so that they cause no further change in a register.
        pins.apply({**transfers[min(sent, len(transfers) - 1)], "in_valid": is_sending})
        sent += is_sending and pins.is_high("in_ready")
        if sent:
            yield
            if pins.shows_end_of_result:
                return
        pins.circuit.clock()
    raise ToolError(f"the divider gave no result within its latency of {latency} cycles")


def _signals(listing: Listing, with_wires: bool) -> list[TracedSignal]:
    ports = [
        TracedSignal(
            port.name,
            port.width,
            "handshake" if port.fields[0].name in _HANDSHAKE else port.direction,
        )
        for port in listing.ports
        if port.fields[0].name not in ("clk", "rst")
    ]
    inner = [
        TracedSignal(item.name, item.initial.width, "register", listing.notes.get(item.name, ""))
        for item in listing.state
        if isinstance(item, Register)
    ]
    if with_wires:
        inner += [
            TracedSignal(name, value.width, "wire", listing.notes.get(name, ""))
            for block in listing.blocks
            for name, value in block.wires.items()
        ]
    order = ("handshake", "input", "register", "wire", "output")
    return sorted(ports + inner, key=lambda signal: order.index(signal.kind))


def _steps(listing: Listing, signals: Sequence[TracedSignal]) -> list[Step]:
    """A one-bit wire that only its own section reads is a single gate, and is left out."""
    results = {name for value in listing.outputs.values() for name in _names_in(value)}
    for block in listing.blocks:
        read = {name for value in block.wires.values() for name in _names_in(value)}
        results |= read - block.wires.keys()
    shown = {s.name: s for s in signals if s.width > 1 or s.name in results}
    steps = (
        Step(block.note, [shown[name] for name in block.wires if name in shown])
        for block in listing.blocks
    )
    return [step for step in steps if step.wires]


def _names_in(expression: Expression) -> Iterator[str]:
    if isinstance(expression, Slice):
        yield expression.name
    elif isinstance(expression, Lookup):
        yield from _names_in(expression.index)
    elif not isinstance(expression, Constant):
        for operand in expression.operands:
            yield from _names_in(operand)
