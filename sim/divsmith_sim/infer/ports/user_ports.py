"""Reads the user's `--port` and `--tie` options."""

import re
from collections.abc import Collection
from difflib import get_close_matches

from divsmith import UsageError

from ...dut import Pin
from ...dut.roles import ROLES, is_input
from ...simulators import Interface
from . import names

_ALIASES = {
    "clock": "clk",
    "reset": "rst",
    "start": "in_valid",
    "done": "out_valid",
    "busy": "in_ready",
}
_PIN = re.compile(r"(?P<not>[~!]?)(?P<port>.+?)(?:\[(?:(?P<top>\d+):)?(?P<bottom>\d+)\])?")


def user_pin(module: Interface, role_name: str, text: str | None) -> tuple[str, Pin | None]:
    """The role and the pin of `--port ROLE=TEXT`. An empty text leaves the role out."""
    role = _ALIASES.get(role_name, role_name)
    if role not in ROLES:
        raise UsageError(f"--port takes ROLE=PORT, and {not_among(role, 'role', ROLES)}")
    if not text:
        return role, None
    parts = _PIN.fullmatch(text.replace(" ", ""))
    side, widths = ports_for(module, role)
    if not parts or (parts["port"] not in widths and not re.fullmatch(r"[\w$]+", parts["port"])):
        raise UsageError(f"{text!r} is not a port such as q, ~busy or result[15:8]")
    name = parts["port"]
    if name not in widths:
        raise UsageError(f"{role} needs an {side}, and {not_among(name, side, widths)}")

    inverted = bool(parts["not"]) != (role_name == "busy")
    if role == "rst" and names.is_active_low(name):  # nobody means rst_n to be active high
        inverted = True
    pin = Pin(name, widths[name], None, inverted)
    if parts["bottom"]:
        bottom, top = int(parts["bottom"]), int(parts["top"] or parts["bottom"])
        if not bottom <= top < widths[name]:
            raise UsageError(f"{text} is not within {name}[{widths[name] - 1}:0]")
        pin = Pin(name, top - bottom + 1, bottom, inverted)
    if role not in names.MULTI_BIT_ROLES and pin.width > 1:
        raise UsageError(f"{role} is one bit, but {text} has {pin.width}: pick one, as {name}[0]")
    if role == "clk" and (parts["not"] or parts["bottom"]):
        raise UsageError(f"the clock must be a whole port, not {text}")
    return role, pin


def user_tie(module: Interface, name: str, value: int, driven: Collection[str]) -> int:
    """The bits of `--tie NAME=VALUE`. `driven` has the ports that `--port` names whole."""
    if name not in module.inputs:
        raise UsageError(f"--tie needs an input, and {not_among(name, 'input', module.inputs)}")
    if name in driven:
        raise UsageError(f"{name} has both a --port and a --tie: remove one")
    values = 1 << module.inputs[name]
    if not isinstance(value, int) or not -values // 2 <= value < values:
        raise UsageError(f"--tie {name}={value!r} does not fit its {module.inputs[name]} bits")
    return value % values


def ports_for(module: Interface, role: str) -> tuple[str, dict[str, int]]:
    """The direction that a role needs, and the module's ports of that direction."""
    return ("input", module.inputs) if is_input(role) else ("output", module.outputs)


def not_among(name: str, kind: str, choices: Collection[str]) -> str:
    close = get_close_matches(name, choices, 1)
    advice = f"did you mean {close[0]}?" if close else f"there are {', '.join(choices)}"
    return f"there is no {kind} {name!r}: {advice}"
