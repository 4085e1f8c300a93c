"""The ports of a design, and which of the divider's signals each one carries."""

from dataclasses import dataclass
from typing import Literal

from amaranth.hdl import Shape, Value, unsigned

from ..design import Design
from ..divider import Divider


@dataclass(frozen=True)
class Field:
    """One signal inside a port. `name` is its name in the stream interface."""

    name: str
    shape: Shape
    offset: int = 0
    padding: int = 0
    """The number of bits above it. An input ignores them; an output is sign- or zero-extended."""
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
    if design.reset_active == "low":
        rst_n = Port("rst_n", "input", (Field("rst", unsigned(1), inverted=True),))
        return [rst_n if port.name == "rst" else port for port in plain]
    return plain


def signals_of(divider: Divider) -> tuple[dict[str, Value], dict[str, Value]]:
    """The inputs and outputs that the design uses, by their names in the stream interface."""
    design, i, o = divider.design, divider.i, divider.o
    inputs = {_port_name("in", name): i.payload[name] for name, _ in i.payload.shape()}
    outputs = {_port_name("out", name): o.payload[name] for name, _ in o.payload.shape()}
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
    *("out_digit", "quotient", "remainder", "digits"),
    *("div_by_zero", "overflow", "out_tag", "out_last"),
)

_AXIS_NAMES = {
    "clk": "aclk",
    "rst": "aresetn",
    "ce": "aclken",
    "flush": "flush",
    "in_valid": "s_axis_tvalid",
    "in_ready": "s_axis_tready",
    "in_tag": "s_axis_tuser",
    "in_last": "s_axis_tlast",
    "out_valid": "m_axis_tvalid",
    "out_ready": "m_axis_tready",
    "out_tag": "m_axis_tuser",
    "out_last": "m_axis_tlast",
}


def _port_name(side: str, name: str) -> str:
    """A payload field that exists on both sides, such as `tag`, gets the prefix `in_` or `out_`."""
    return f"{side}_{name}" if f"{side}_{name}" in _ORDER else name


def _as_axis(plain: list[Port]) -> list[Port]:
    """Rename the control ports, and pack the operands and results into `tdata`, byte-aligned."""
    axis: dict[str, Port] = {}
    for port in plain:
        data = "s_axis_tdata" if port.direction == "input" else "m_axis_tdata"
        name, shape = _AXIS_NAMES.get(port.name, data), port.fields[0].shape
        so_far = axis.get(name, Port(name, port.direction, ()))
        padding = -shape.width % 8 if name == data else 0
        field = Field(port.name, shape, so_far.width, padding, inverted=port.name == "rst")
        axis[name] = Port(name, port.direction, (*so_far.fields, field))
    return list(axis.values())
