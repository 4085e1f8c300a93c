"""The division that a module's pins and the user's options describe together."""

from collections.abc import Mapping
from typing import Any

from divsmith import Division, UsageError

from ...contract.ports import ports_for
from ...dut import Pin
from ...dut.roles import RESULTS
from ...simulators import Interface
from ..options import has_widths, variable_operands


def division_of(
    module: Interface, pins: Mapping[str, Pin], options: Mapping[str, Any], needs_clock: bool
) -> Division:
    """What the options leave open follows the pins. Raises if a pin is missing or does not fit."""
    options = dict(options)
    results = [role for role in RESULTS if role in pins] or ["quotient"]
    options.setdefault("outputs", "both" if len(results) == 2 else results[0])
    options.setdefault("signedness", "runtime" if "is_signed" in pins else "unsigned")
    _require_roles(module, pins, options, needs_clock)

    quotient_is_sized = has_widths(options) and not options.get("fraction_bits")
    if options.keys() & {"quotient_width", "long", "format", "quotient_format"}:
        quotient_is_sized = True
    if options.get("long") and "dividend" in pins:
        options.setdefault("width", max(pins["dividend"].width // 2, 1))
    if "width" not in options and "format" not in options:
        for role in variable_operands(options):
            if f"{role}_format" not in options:
                options.setdefault(f"{role}_width", pins[role].width)

    division = Division(**options)
    for role, shape in division.operands.items():
        pin = pins[role]
        if pin.width != shape.width:
            raise UsageError(
                f"the {role} {pin} has {pin.width} bits, not {shape.width}: set the module's "
                f"width with --parameter NAME=N, or give {_width_option(division, role, pin)}"
            )
    quotient = pins.get("quotient")
    if quotient is None or quotient.width >= division.quotient_width:
        return division
    if quotient_is_sized:
        raise UsageError(
            f"the quotient {quotient} has {quotient.width} bits, not {division.quotient_width}: "
            f"give {_width_option(division, 'quotient', quotient)} if that is meant"
        )
    return Division(**options, quotient_width=quotient.width)


def _require_roles(
    module: Interface, pins: Mapping[str, Pin], options: Mapping[str, Any], needs_clock: bool
) -> None:
    needed = variable_operands(options)
    needed += RESULTS if options["outputs"] == "both" else [options["outputs"]]
    if options["signedness"] == "runtime":
        needed.append("is_signed")
    if options.get("word_ops"):
        needed.append("is_word")
    if needs_clock:
        needed.append("clk")
    for role in needed:
        if role in pins:
            continue
        side, ports = ports_for(module, role)
        if not ports:
            raise UsageError(f"the module has no {side}: give the divider itself, not a testbench")
        raise UsageError(
            f"found no {role} among {', '.join(ports)}: name it with --port {role}=PORT"
        )


def _width_option(division: Division, role: str, pin: Pin) -> str:
    return f"a --{role}-format of that width" if division.formats else f"--{role}-width {pin.width}"
