"""From a design to its Verilog or VHDL."""

from dataclasses import dataclass
from typing import Any

from amaranth.hdl import Cat, ClockDomain, Module, Shape, Signal

from ..datapath import Fact
from ..design import Design
from ..divider import Divider
from ..errors import UsageError
from .arranging import Arrangement
from .header import header
from .lowering import lower
from .names import check_entity_name, check_identifier, default_name
from .ports import Port, ports, signals_of
from .print_verilog import print_verilog
from .print_vhdl import print_vhdl

_PRINTERS = {"verilog": print_verilog, "vhdl": print_vhdl}

Location = tuple[str, int] | int | None
"""A wire and a position in it, a constant, or None for a bit that was not built."""


@dataclass(frozen=True)
class Export:
    text: str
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
    divider._MustUse__used = True  # Amaranth sees only the module, and would warn of the component
    circuit = lower(m, *_add_ports(m, divider, table))
    # A fact speaks of whole words. Synthesis removes the few bits that only a fact needs.
    kept = {s.duid for hint in hints for s in hint.signals.values() if isinstance(s, Signal)}
    arranged = Arrangement(circuit, design, name, table, kept)
    locations = {
        signal.duid: [arranged.locate(bit) for bit in bits]
        for signal, bits in circuit.signals
        if signal.duid in kept
    }
    directives = [f"`timescale {design.timescale}\n"] if design.timescale else []
    parts = [header(divider, name), *directives, _PRINTERS[design.language](arranged.listing)]
    return Export("\n".join(parts), hints, locations)


def module_name(design: Design, name: str | None) -> str:
    name = check_identifier(default_name(design) if name is None else name)
    vhdl = design.language == "vhdl"
    if vhdl:
        check_entity_name(name)
    if any(port.name == (name.lower() if vhdl else name) for port in ports(design)):
        raise UsageError(f"{name!r} is the name of a port: choose another module name")
    return name


def _divider_in(language: str, subject: Design | Divider) -> Divider:
    divider = subject if isinstance(subject, Divider) else subject.build()
    if divider.design.language == language:
        return divider
    divider._MustUse__used = True
    return divider.design.written_in(language).build()


def _add_ports(m: Module, divider: Divider, table: list[Port]) -> list[list[Signal]]:
    """Wire flat ports into the divider's own module. Returns the inputs and the outputs."""
    inputs, outputs = signals_of(divider)
    if divider.design.form != "combinational":
        # This keeps the reset out of the logic. `Arrangement` adds it, of the design's own kind.
        m.domains.sync = domain = ClockDomain(async_reset=True)
        domain.clk.name, domain.rst.name = "clock", "reset"
        inputs |= {"clk": domain.clk, "rst": domain.rst}
        if divider.design.interface == "axis" and "in_ready" in outputs:
            outputs["in_ready"] &= ~domain.rst  # or a source on another reset loses a transfer
    pins: dict[str, list[Signal]] = {"input": [], "output": []}
    for port in table:
        pins[port.direction].append(pin := Signal(Shape(port.width, port.signed), name=port.name))
        for field in port.fields:
            bits = pin[field.offset :][: field.shape.width + field.padding]
            if port.direction == "output":
                m.d.comb += bits.eq(outputs[field.name])
            else:
                m.d.comb += inputs[field.name].eq(~bits if field.inverted else Cat(bits))
    return list(pins.values())
