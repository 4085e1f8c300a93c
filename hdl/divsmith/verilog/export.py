"""Exports a design as Verilog or VHDL: Amaranth module, then graph, then listing, then text."""

from dataclasses import dataclass
from typing import Any

from amaranth.hdl import Cat, ClockDomain, Module, Shape, Signal

from ..datapath import Fact
from ..design import Design
from ..divider import Divider
from ..errors import UsageError
from .header import header
from .listing import Listing
from .listing_builder import ListingBuilder, Location
from .lowering import lower
from .names import check_entity_name, check_identifier, default_name
from .ports import Port, ports, signals_of
from .print_verilog import print_verilog
from .print_vhdl import print_vhdl

__all__ = [
    "Export",
    "Location",
    "describe",
    "export",
    "module_name",
    "to_hdl",
    "to_verilog",
    "to_vhdl",
]

_PRINTERS = {"verilog": print_verilog, "vhdl": print_vhdl}


@dataclass(frozen=True)
class Export:
    text: str
    listing: Listing
    hints: list[Fact]
    locations: dict[int, list[Location]]
    """Where the bits of each hinted signal are in the text, by the signal's `duid`."""


def describe(design: Design, name: str | None = None) -> dict[str, Any]:
    """The module's name, ports and timing, as `divsmith generate --json` prints them."""
    divider = design.build()
    return {
        "module": module_name(design, name),
        "summary": divider.summary,
        "options": design.options(),
        "ports": {
            port.name: {"direction": port.direction, "width": port.width, "signed": port.signed}
            for port in ports(design)
        },
        "latency": divider.latency,
        "interval": divider.interval,
        "fixed_latency": divider.fixed_latency,
    }


def to_verilog(design: Design | Divider, name: str | None = None) -> str:
    """The design as one self-contained module. The same design always gives the same text."""
    return export(_divider_in("verilog", design), name).text


def to_vhdl(design: Design | Divider, name: str | None = None) -> str:
    """The design as one self-contained entity, with the ports and behaviour of its Verilog."""
    return export(_divider_in("vhdl", design), name).text


def to_hdl(design: Design, name: str | None = None) -> str:
    """The design in its own `language`."""
    return export(design.build(), name).text


def export(divider: Divider, name: str | None = None) -> Export:
    """The text in the design's language, with hints for its proof."""
    design = divider.design
    name, table = module_name(design, name), ports(design)
    m, hints = divider._circuit()
    _mark_used(divider)
    inputs, outputs = _add_ports(m, divider, table)
    graph = lower(m, inputs, outputs)
    # A hint is about whole words, so all their bits are kept. Synthesis removes the unused ones.
    observed = {s.duid for hint in hints for s in hint.signals.values() if isinstance(s, Signal)}
    builder = ListingBuilder(graph, design, name, table, observed)
    locations = {
        signal.duid: [builder.locate(bit) for bit in bits]
        for signal, bits in graph.signals
        if signal.duid in observed
    }
    parts = [header(divider, name)]
    if design.timescale:
        parts.append(f"`timescale {design.timescale}\n")
    parts.append(_PRINTERS[design.language](builder.listing))
    return Export("\n".join(parts), builder.listing, hints, locations)


def module_name(design: Design, name: str | None) -> str:
    """The given name if it is legal, or the default name."""
    name = check_identifier(default_name(design) if name is None else name)
    compared = name
    if design.language == "vhdl":
        check_entity_name(name)
        compared = name.lower()  # VHDL ignores case
    if any(port.name == compared for port in ports(design)):
        raise UsageError(f"{name!r} is the name of a port: choose another module name")
    return name


def _divider_in(language: str, subject: Design | Divider) -> Divider:
    divider = subject if isinstance(subject, Divider) else subject.build()
    if divider.design.language == language:
        return divider
    _mark_used(divider)
    return divider.design.written_in(language).build()


def _mark_used(divider: Divider) -> None:
    """Stop Amaranth's warning that the component was never elaborated."""
    divider._MustUse__used = True


def _add_ports(m: Module, divider: Divider, table: list[Port]) -> tuple[list[Signal], list[Signal]]:
    """Connect flat ports to the divider's streams. Returns the inputs and the outputs."""
    inputs, outputs = signals_of(divider)
    if divider.design.form != "combinational":
        # An asynchronous reset stays out of the registers' input logic. `ListingBuilder` then adds
        # the kind of reset that the design asks for.
        m.domains.sync = domain = ClockDomain(async_reset=True)
        domain.clk.name, domain.rst.name = "clock", "reset"
        inputs |= {"clk": domain.clk, "rst": domain.rst}
        if divider.design.interface == "axis" and "in_ready" in outputs:
            # Without this, a source with a different reset could lose a transfer.
            outputs["in_ready"] &= ~domain.rst
    pins: dict[str, list[Signal]] = {"input": [], "output": []}
    for port in table:
        pin = Signal(Shape(port.width, port.signed), name=port.name)
        pins[port.direction].append(pin)
        for field in port.fields:
            bits = pin[field.offset :][: field.shape.width + field.padding]
            if port.direction == "output":
                m.d.comb += bits.eq(outputs[field.name])
            else:
                m.d.comb += inputs[field.name].eq(~bits if field.inverted else Cat(bits))
    return pins["input"], pins["output"]
