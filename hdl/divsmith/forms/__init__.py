"""Forms: iterative, pipelined, folded and combinational.

A form puts registers between stages, and adds the control and the valid/ready handshake. It does
not know what the stages compute.
"""

from .folded import FEW_BITS, Fold, Folded, LateMux, Part
from .form import Form, Streams
from .iterative import Iterative
from .loop import Loop, LoopControl, Register
from .pipeline import Pipeline

__all__ = [
    "FEW_BITS",
    "Fold",
    "Folded",
    "Form",
    "Iterative",
    "LateMux",
    "Loop",
    "LoopControl",
    "Part",
    "Pipeline",
    "Register",
    "Streams",
]

Control = LoopControl  # the name under which it was released
