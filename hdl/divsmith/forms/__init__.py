"""Arrangements of stages in time, with their handshakes. None knows of division."""

from .folded import FEW_BITS, Fold, Folded, Part
from .form import Form, Streams
from .iterative import Control, Iterative, Loop, Register
from .pipeline import Pipeline

__all__ = [
    "FEW_BITS",
    "Control",
    "Fold",
    "Folded",
    "Form",
    "Iterative",
    "Loop",
    "Part",
    "Pipeline",
    "Register",
    "Streams",
]
