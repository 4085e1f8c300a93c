"""Arrangements of stages in time, with their handshakes. None knows of division."""

from .form import Form, Streams
from .iterative import Control, Iterative, Loop, Register
from .pipeline import Pipeline

__all__ = ["Control", "Form", "Iterative", "Loop", "Pipeline", "Register", "Streams"]
