"""Golden model, testbenches and proofs."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .driving.failure import Failure
from .driving.report import Report
from .driving.simulation import simulate
from .model.golden import evaluate
from .model.stimulus import Vector
from .standalone import to_testbench
from .vectors import read_vectors

if TYPE_CHECKING:
    from .checking import CheckReport, check
    from .proof import Proof, prove, prove_files

__all__ = [
    "CheckReport",
    "Failure",
    "Proof",
    "Report",
    "Vector",
    "check",
    "evaluate",
    "prove",
    "prove_files",
    "read_vectors",
    "simulate",
    "to_testbench",
]

_LAZY = dict.fromkeys(("CheckReport", "check"), "checking")
_LAZY |= dict.fromkeys(("Proof", "prove", "prove_files"), "proof")


def __getattr__(name: str) -> Any:
    """Solvers and parsers are slow to import, and a light install has none."""
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_LAZY[name]}", __name__), name)
