"""The description of a divider that divsmith generates."""

from divsmith import Design
from divsmith.verilog import ports
from divsmith.verilog.header import Header

from .arithmetic import Arithmetic
from .description import Operation
from .protocol import Guarantees, Protocol
from .wiring import Pin, Wiring


def describe(design: Design, header: Header | None = None) -> Operation:
    """The one operation of a design.

    `header` is that of a file which was generated earlier, and which may guarantee less.
    """
    wiring = Wiring(_pins(design), ties={})
    widths = {name: shape.width for name, shape in design.division.results.items()}
    arithmetic = Arithmetic(design.division, widths, textbook=design.textbook, fully_specified=True)
    return Operation(wiring, _protocol(design, wiring, header), arithmetic)


def _pins(design: Design) -> dict[str, Pin]:
    pins = {}
    for port in ports(design):
        for field in port.fields:
            is_whole_port = field.shape.width == port.width
            pins[field.name] = Pin(
                port.name,
                field.shape.width,
                offset=None if is_whole_port else field.offset,
                inverted=field.inverted,
                padding=field.padding,
                signed=field.shape.signed,
            )
    return pins


def _protocol(design: Design, wiring: Wiring, header: Header | None) -> Protocol:
    divider = design.build()
    is_clocked = design.form != "combinational"
    has_axi_ready = design.interface == "axis" and "in_ready" in wiring.pins
    guarantees = Guarantees(
        reset_from_any_state=True,
        ready_when_free=True,
        registered_outputs=is_clocked,
        stable_outputs=True,
        handshake_in_flush=True,
        ready_low_in_reset=has_axi_ready and (header is None or header.ready_low_in_reset),
        valid_low_in_reset=design.reset == "async",
    )
    return Protocol(
        "valid-ready" if is_clocked else "combinational",
        latency=divider.latency,
        interval=divider.interval,
        exact_latency=divider.fixed_latency,
        pipelined=design.form == "pipelined",
        timeout=2 * max(divider.latency, divider.interval) + 16,
        usual_latency=divider.latency,
        guarantees=guarantees,
    )
