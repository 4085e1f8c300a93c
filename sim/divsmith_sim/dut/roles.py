"""The roles that a divider's ports can have, under the port names of a generated divider.

Every role is active high. A `start` has the role `in_valid`, a `done` has the role `out_valid`, and
a `busy` is an inverted `in_ready`.
"""

CONTROLS = ("rst", "ce", "flush", "in_valid", "out_ready")
"""The inputs that the caller drives in every cycle."""

OPERANDS = ("dividend", "divisor")
MODES = ("is_signed", "is_word")
SIDEBANDS = {"in_tag": "out_tag", "in_last": "out_last"}
"""The inputs that travel with an operation, and the output on which each one comes back."""

STATUS = ("in_ready", "out_valid")
"""The outputs of the handshake."""

DIVISOR_CHANNEL = ("divisor_valid", "divisor_ready")
"""If the divisor has this handshake of its own, `in_valid` and `in_ready` are the dividend's."""

RESULTS = ("quotient", "remainder")
FLAGS = ("div_by_zero", "overflow")
NUMBERS = (*OPERANDS, *RESULTS)

INPUTS = ("clk", *CONTROLS, "divisor_valid", *OPERANDS, *MODES, *SIDEBANDS)
OUTPUTS = (*STATUS, "divisor_ready", *RESULTS, *FLAGS, *SIDEBANDS.values())
ROLES = (*INPUTS, *OUTPUTS)


def is_input(role: str) -> bool:
    """Also for `in_digit`, which only the serial interface of the multiword divider has."""
    return role in INPUTS or role == "in_digit"
