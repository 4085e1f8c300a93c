"""Reads what the user says about a port: a pin such as `~busy` or `y[7:0]`, or a tie."""

import re
from collections.abc import Collection
from difflib import get_close_matches

from divsmith import UsageError

from ..dut import Pin
from ..dut.roles import NUMBERS, is_input
from ..simulators import Interface

MULTI_BIT_ROLES = (*NUMBERS, "in_tag", "out_tag")

_PIN = re.compile(r"(?P<not>[~!]?)(?P<port>.+?)(?:\[(?:(?P<top>\d{1,9}):)?(?P<bottom>\d{1,9})\])?")


def parse_pin(module: Interface, role: str, text: str) -> Pin:
    side, widths = ports_for(module, role)
    text = text.replace(" ", "")
    whole = text.lstrip("~!")
    if whole in widths:  # a port's own name may end in an index
        pin = Pin(whole, widths[whole], inverted=whole != text)
    else:
        parts = _PIN.fullmatch(text)
        if not parts or not (parts["port"] in widths or re.fullmatch(r"[\w$.]+", parts["port"])):
            raise UsageError(f"{text!r} is not a port such as q, ~busy or result[15:8]")
        name = parts["port"]
        if name not in widths:
            raise UsageError(f"{role} needs an {side}, and {not_among(name, side, widths)}")
        bottom, top = int(parts["bottom"]), int(parts["top"] or parts["bottom"])
        if not bottom <= top < widths[name]:
            raise UsageError(f"{text} is not within {name}[{widths[name] - 1}:0]")
        pin = Pin(name, top - bottom + 1, bottom, inverted=bool(parts["not"]))

    if role not in MULTI_BIT_ROLES and pin.width > 1:
        raise UsageError(
            f"{role} is one bit, but {text} has {pin.width}: pick one, as {pin.port}[0]"
        )
    if role == "clk" and (pin.inverted or pin.offset is not None):
        raise UsageError(f"the clock must be a whole port, not {text}")
    return pin


def tie_bits(module: Interface, name: str, value: object) -> int:
    """The bits with which an input is held at this value."""
    if name not in module.inputs:
        raise UsageError(f"a tie needs an input, and {not_among(name, 'input', module.inputs)}")
    values = 1 << module.inputs[name]
    if not isinstance(value, int) or not -values // 2 <= value < values:
        raise UsageError(f"the tie {name}={value!r} does not fit its {module.inputs[name]} bits")
    return value % values


def ports_for(module: Interface, role: str) -> tuple[str, dict[str, int]]:
    """The direction that a role needs, and the module's ports of that direction."""
    return ("input", module.inputs) if is_input(role) else ("output", module.outputs)


def not_among(name: str, kind: str, choices: Collection[str]) -> str:
    close = get_close_matches(name, choices, 1)
    advice = f"did you mean {close[0]}?" if close else f"there are {', '.join(choices)}"
    return f"there is no {kind} {name!r}: {advice}"
