"""Infers the description of someone else's divider, from its port names and from short trials.

Everything here is a guess. Nothing that a proof rests on imports this package, and a verdict prints
the description that it used.

    overrides, options    what the user has said
    ports/                what the port names say
    trials/               try ways to drive the inputs, until the outputs hold right results
    status, flags         find done, busy and the flags in the recorded outputs
    operations            find the other operations of a unit
    declared              user options, port names and declared types override what trials showed
    handshake             choose the protocol
    clock_enable          drive an input that is named as a clock enable
    special_cases         which rule the divider follows on a tie, a zero divisor or an overflow
    advice                what to ask the user when a doubt remains
    inference             runs these steps in order
"""

from .inference import Inferred, infer
from .overrides import Overrides

__all__ = ["Inferred", "Overrides", "infer"]
