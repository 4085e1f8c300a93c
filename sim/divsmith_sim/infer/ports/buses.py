"""Ports that hold several fields, in the layouts that divsmith itself uses.

Each function adds the widths that it assumes to `options`.
"""

from collections.abc import Mapping
from itertools import product
from typing import Any

from divsmith import Design, Division, UsageError
from divsmith.verilog import ports

from ...dut import Pin
from ...dut.roles import FLAGS, OPERANDS, RESULTS
from ...simulators import Interface
from ..options import has_constant, has_formats, has_widths
from .names import has_word

Pins = dict[str, Pin | None]

_NO_FIELDS: Pins = dict.fromkeys((*OPERANDS, "is_signed", *RESULTS, *FLAGS))


def axi_stream_pins(module: Interface, options: dict[str, Any]) -> Pins:
    """The fields of `tdata`."""
    sources = [name for name in module.inputs if has_word(name, "tdata")]
    sinks = [name for name in module.outputs if has_word(name, "tdata")]
    if len(sources) != 1 or len(sinks) != 1:
        return {}
    source, sink = sources[0], sinks[0]
    widths = [module.inputs[source], module.outputs[sink]]
    if not (has_widths(options) or has_formats(options)):
        options["width"] = widths[0] if has_constant(options) else max(widths[0] // 16, 1) * 8
    for flags in [options["flags"]] if "flags" in options else [True, False]:
        division = Division(**options).replace(flags=flags)
        design = Design(division, form="pipelined", interface="axis")
        layout = [port for port in ports(design) if port.name.endswith("tdata")]
        if [port.width for port in layout] == widths:
            return _NO_FIELDS | {
                field.name: Pin(name, field.shape.width, field.offset)
                for name, port in zip((source, sink), layout, strict=True)
                for field in port.fields
            }
    raise UsageError(
        f"cannot tell the fields of {source} and {sink}: give the design options, or say where "
        f"each field is, as in --port 'dividend={source}[7:0]'"
    )


def amaranth_stream_pins(module: Interface, options: dict[str, Any]) -> Pins:
    """The fields of the payloads of a divsmith component that Amaranth has written as Verilog."""
    source_width, sink_width = module.inputs.get("i__payload"), module.outputs.get("o__payload")
    if not (source_width and sink_width):
        return {}
    is_sized = has_widths(options) or has_formats(options) or "preset" in options
    if not is_sized:
        options["width"] = source_width if has_constant(options) else max(source_width // 2, 1)
    for flags, signedness in product((True, False), ("unsigned", "signed", "runtime")):
        usual: dict[str, Any] = {"flags": flags, "signedness": signedness}
        try:
            division = Division(**usual | options)
        except UsageError:
            continue
        inputs = {name: shape.width for name, shape in division.operands.items()}
        outputs = {name: shape.width for name, shape in division.results.items()}
        tag_width = source_width - sum(inputs.values())
        if tag_width != sink_width - sum(outputs.values()):
            continue
        if tag_width > 0 and is_sized:
            inputs["in_tag"] = outputs["out_tag"] = tag_width
        elif tag_width != 0:
            continue
        return _NO_FIELDS | _packed("i__payload", inputs) | _packed("o__payload", outputs)
    raise UsageError("cannot tell the fields of i__payload and o__payload: give the design options")


def _packed(port: str, widths: Mapping[str, int]) -> Pins:
    pins: Pins = {}
    offset = 0
    for role, width in widths.items():
        pins[role] = Pin(port, width, offset)
        offset += width
    return pins
