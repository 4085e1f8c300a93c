"""One division, cycle by cycle, with the signal names of the generated file."""

from .recording import Step, Trace, TracedSignal, trace
from .text import trace_text

__all__ = ["Step", "Trace", "TracedSignal", "trace", "trace_text"]
