"""The ports of a design, and which of the divider's signals each one carries."""

from dataclasses import dataclass
from typing import Literal

from amaranth.hdl import Shape, Value, unsigned

from ..design import Design
from ..divider import Divider


@dataclass(frozen=True)
class Field:
    """A signal, under its name in the stream interface, at its place in a port."""

    name: str
    shape: Shape
    offset: int = 0
    padding: int = 0
    """Bits above it: ignored in an input; in an output, its sign or zeros."""
    inverted: bool = False
    """The port is low when the signal is high."""


@dataclass(frozen=True)
class Port:
    name: str
    direction: Literal["input", "output"]
    fields: tuple[Field, ...]

    @property
    def width(self) -> int:
        return sum(field.shape.width + field.padding for field in self.fields)

    @property
    def signed(self) -> bool:
        return self.fields[0].name == self.name and self.fields[0].shape.signed


def ports(design: Design) -> list[Port]:
    """The ports, in the order of the module's header."""
    inputs, outputs = signals_of(design.build())
    clocking = ["clk", "rst"] if design.form != "combinational" else []
    shapes = dict.fromkeys(clocking, unsigned(1)) | {
        name: value.shape() for name, value in (inputs | outputs).items()
    }
    plain = [
        Port(name, "output" if name in outputs else "input", (Field(name, shapes[name]),))
        for name in sorted(shapes, key=_ORDER.index)
    ]
    if design.interface == "axis":
        return _as_axis(plain)
    low = Port("rst_n", "input", (Field("rst", unsigned(1), inverted=True),))
    return [low if (port.name, design.reset_active) == ("rst", "low") else port for port in plain]


def signals_of(divider: Divider) -> tuple[dict[str, Value], dict[str, Value]]:
    """The divider's inputs and outputs that have a job, by their names in the stream interface."""
    design, i, o = divider.design, divider.i, divider.o
    inputs = {_flat("in", name): i.payload[name] for name, _ in i.payload.shape()}
    outputs = {_flat("out", name): o.payload[name] for name, _ in o.payload.shape()}
    if design.form != "combinational":
        inputs["in_valid"], outputs["out_valid"] = i.valid, o.valid
        if not i.signature.always_ready:
            outputs["in_ready"] = i.ready
        if design.backpressure:
            inputs["out_ready"] = o.ready
        if design.flush:
            inputs["flush"] = divider.flush
        if design.clock_enable:
            inputs["ce"] = divider.ce
    return inputs, outputs


_ORDER = (
    *("clk", "rst", "ce", "flush", "in_valid", "in_ready"),
    *("in_digit", "dividend", "divisor", "is_signed", "is_word", "in_tag", "in_last"),
    *("out_valid", "out_ready"),
    *("out_digit", "quotient", "remainder", "div_by_zero", "overflow", "out_tag", "out_last"),
)

_AXIS_NAMES = {
    "clk": "aclk",
    "rst": "aresetn",
    "ce": "aclken",
    "flush": "flush",
    **{
        f"{side}_{signal}": f"{bus}_axis_t{suffix}"
        for side, bus in (("in", "s"), ("out", "m"))
        for signal, suffix in (("valid",) * 2, ("ready",) * 2, ("tag", "user"), ("last",) * 2)
    },
}


def _flat(side: str, name: str) -> str:
    return f"{side}_{name}" if f"{side}_{name}" in _ORDER else name


def _as_axis(plain: list[Port]) -> list[Port]:
    """Rename the control ports, and gather the operands and results into `tdata`, by bytes."""
    axis: dict[str, Port] = {}
    for port in plain:
        data = "s_axis_tdata" if port.direction == "input" else "m_axis_tdata"
        name, shape = _AXIS_NAMES.get(port.name, data), port.fields[0].shape
        so_far = axis.get(name, Port(name, port.direction, ()))
        padding = -shape.width % 8 * (name == data)
        field = Field(port.name, shape, so_far.width, padding, inverted=port.name == "rst")
        axis[name] = Port(name, port.direction, (*so_far.fields, field))
    return list(axis.values())
