"""Infers the description of someone else's divider, from its port names and from short trials.

Everything here is a guess. Nothing that a proof rests on imports this package, and a verdict prints
the description that it used.

    overrides, options    what the user has said
    ports/                what the port names say
    trials/               try ways to drive the inputs, until the outputs hold right results
    mapping               runs those trials in order, within a bound on their work
    caller                recognises logic that the divider borrows from its caller
    status, flags         find done, busy and the flags in the recorded outputs
    operations, settings  find what each setting of a unit's mode inputs does
    declared              user options, port names and declared types override what trials showed
    handshake             choose the protocol
    clock_enable          drive an input that is named as a clock enable
    special_cases         which rule the divider follows on a tie, a zero divisor or an overflow
    draft                 the description that the user can then correct
    advice                what to ask the user when a doubt remains
    inference             runs these steps in order
"""

from .inference import InferenceError, Inferred, infer
from .mapping import HarnessFactory
from .overrides import Overrides

__all__ = ["HarnessFactory", "InferenceError", "Inferred", "Overrides", "infer"]
