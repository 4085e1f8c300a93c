"""Reads the user's `--port` and `--tie` options."""

from collections.abc import Collection

from divsmith import UsageError

from ...contract.ports import not_among, parse_pin, tie_bits
from ...dut import Pin
from ...dut.roles import ROLES
from ...simulators import Interface
from . import names

_ALIASES = {
    "clock": "clk",
    "reset": "rst",
    "start": "in_valid",
    "done": "out_valid",
    "busy": "in_ready",
}


def user_pin(module: Interface, role_name: str, text: str | None) -> tuple[str, Pin | None]:
    """The role and the pin of `--port ROLE=TEXT`. An empty text leaves the role out."""
    role = _ALIASES.get(role_name, role_name)
    if role not in ROLES:
        raise UsageError(f"--port takes ROLE=PORT, and {not_among(role, 'role', ROLES)}")
    if not text:
        return role, None
    pin = parse_pin(module, role, text)
    if role_name == "busy":
        pin = pin._replace(inverted=not pin.inverted)
    if role == "rst" and names.is_active_low(pin.port):  # nobody means rst_n to be active high
        pin = pin._replace(inverted=True)
    return role, pin


def user_tie(module: Interface, name: str, value: int, driven: Collection[str]) -> int:
    """The bits of `--tie NAME=VALUE`. `driven` has the ports that `--port` names whole."""
    if name in driven and name in module.inputs:
        raise UsageError(f"{name} has both a --port and a --tie: remove one")
    return tie_bits(module, name, value)
