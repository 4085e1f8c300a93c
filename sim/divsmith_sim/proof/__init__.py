"""Proofs, for all inputs and for all time, about the text that a user takes to the FPGA.

`search` guesses an invariant, and `kernel` checks it. The files beside them set the problem.
"""

from .others import prove_files
from .ours import prove
from .report import Proof

__all__ = ["Proof", "prove", "prove_files"]
