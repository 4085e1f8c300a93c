"""Proofs, for all inputs and for all time, about the text that a user takes to the FPGA.

    kernel/       all that a proof rests on, from the description and the text to the verdict
    search/       guesses an invariant for the kernel to check
    strategy      the order in which the search is tried
    models        the generator's own circuit, for a divider that does no long division
    simulation    the smoke test, and the search for a counterexample
    replay        repeats a solver's run in the simulator
    diagnosis     says whether the divider or the prover is the likelier cause of a lost proof
    prover        `prove` and `prove_files`

Outside the kernel, a fault can lose a proof, but it cannot give one.
"""

from .prover import prove, prove_files
from .report import Proof

__all__ = ["Proof", "prove", "prove_files"]
