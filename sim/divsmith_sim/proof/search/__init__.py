"""Searches for an inductive invariant, which the kernel then checks. Nothing here is trusted.

The method is symbolic simulation with SAT sweeping:

1. `simulation` runs thousands of operations in parallel (`patterns`, `sampling`), to find their
   latencies and any claim that fails outright.
2. `explorer` simulates one symbolic operation cycle by cycle. It splits cases until the control is
   constant (`splitting`, `registers`), and joins the paths that meet again (`locations`).
3. In each cycle, `sweeping` looks up the bits of long division by their simulation signatures
   (`signatures`), proves each equivalence (`branch`, `premises`), and merges the two nodes.
   `carry_save` does this for SRT. A circuit that does no long division is matched with a reference
   circuit instead (`reference`, `statements`, `reciprocal`).
4. If a query fails, `counterexamples` turns the solver's model into operands to simulate.
   If the proof is lost, `bounded_search` looks for a whole run that breaks a claim.

Before all that, `circular_buffers` has the kernel replace delay lines in RAM by shift registers.

As in the kernel, `left` is the number of numerator bits that are still to be brought down.
"""

from . import reciprocal
from .bounded_search import SearchResult, Trace, bounded_search
from .circular_buffers import with_shift_registers
from .effort import Effort
from .explorer import Explorer
from .patterns import Patterns
from .reference import Reference, reference
from .sampling import Operands, sample_operands
from .simulation import PatternResults, simulate_patterns
from .splitting import ALL_PATHS

__all__ = [
    "ALL_PATHS",
    "Effort",
    "Explorer",
    "Operands",
    "PatternResults",
    "Patterns",
    "Reference",
    "SearchResult",
    "Trace",
    "bounded_search",
    "reciprocal",
    "reference",
    "sample_operands",
    "simulate_patterns",
    "with_shift_registers",
]

# The names under which these were released.
BRISK, PATIENT, STRICT, BLUNT = Effort
Lanes, PATHS, Trial = Patterns, ALL_PATHS, PatternResults
run_trial, samples = simulate_patterns, sample_operands
