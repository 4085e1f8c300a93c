"""Golden model, testbenches and proofs."""

from typing import TYPE_CHECKING, Any

from .checking import CheckReport, check
from .driving.report import Failure, Report
from .driving.simulation import simulate
from .model.golden import evaluate
from .model.stimulus import Vector
from .standalone import to_testbench
from .vectors import read_vectors

if TYPE_CHECKING:
    from .proof import Proof, prove

__all__ = [
    "CheckReport",
    "Failure",
    "Proof",
    "Report",
    "Vector",
    "check",
    "evaluate",
    "prove",
    "read_vectors",
    "simulate",
    "to_testbench",
]


def __getattr__(name: str) -> Any:
    """Load the solvers only for a proof, since they are slow to import."""
    if name not in ("Proof", "prove"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from . import proof

    return getattr(proof, name)
