"""Finds an invariant for the kernel to check. All of this guesses, and none of it is trusted."""

from . import reciprocal
from .explorer import BLUNT, BRISK, PATIENT, STRICT, Explorer
from .lanes import Lanes, Operands, samples
from .reference import Reference, reference
from .splitting import PATHS
from .trial import Trial, run_trial

__all__ = [
    "BLUNT",
    "BRISK",
    "PATHS",
    "PATIENT",
    "STRICT",
    "Explorer",
    "Lanes",
    "Operands",
    "Reference",
    "Trial",
    "reciprocal",
    "reference",
    "run_trial",
    "samples",
]
