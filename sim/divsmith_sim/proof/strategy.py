"""Has the search propose invariants, until the kernel accepts one or a simulator finds a fault."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from .kernel import monitors
from .kernel.long_division import DivisionTheory
from .kernel.monitor_builder import NO_X
from .kernel.obligation_log import Status, UnprovedError
from .kernel.verdict import Problem
from .search import (
    ALL_PATHS,
    Effort,
    Explorer,
    Operands,
    Patterns,
    Reference,
    SearchResult,
    bounded_search,
    sample_operands,
    simulate_patterns,
    with_shift_registers,
)

# Each round also simulates the candidate counterexamples of the rounds before it.
_ROUNDS = (Effort.QUICK, Effort.KEEP_IDLE_STATE, Effort.KEEP_PATHS_APART)
# The solver needs no equivalence candidates if the numerator, or the divisor, is this narrow.
_NARROW_NUMERATOR, _NARROW_DIVISOR = 10, 2
_MOST_EXTRA_TRIALS = 4
_MOST_NEW_PATHS = 12
_MOST_CANDIDATES = 200
_SEARCHED_OPERATIONS, _CYCLES_BETWEEN_OPERATIONS = 3, 4
_OBJECTS_BETWEEN_COLLECTIONS = 500_000

ModelMaker = Callable[[DivisionTheory], Reference]


class _BrokenClaimError(UnprovedError):
    """A claim fails in a simulation of the gates, so no search can succeed."""


class Strategy:
    """`shows_fault` runs some operands in a real simulator, and says whether that found a fault."""

    def __init__(
        self,
        problem: Problem,
        shows_fault: Callable[[list[Operands]], bool],
        make_model: ModelMaker | None,
    ) -> None:
        self._problem = problem
        self._shows_fault = shows_fault
        self._make_model = make_model
        self._model: Reference | None = None
        self._samples = sample_operands(problem.operation.division)
        self._latencies: list[int] = []
        self.candidates: list[Operands] = []
        """Candidate counterexamples: operands that a solver or a trial found suspicious."""

    def run(self) -> None:
        """Returns when the kernel has accepted an invariant. Otherwise raises `UnprovedError`."""
        with _rare_garbage_collection():
            self._prove_model()
            errors = self._usual_rounds()
            if errors:
                self._last_resorts(errors)

    def search_from_power_up(self) -> SearchResult:
        """After a lost proof, look for a run of a few operations that breaks a claim."""
        latency = max(self._latencies, default=self._problem.theory.long_division.top)
        depth = _SEARCHED_OPERATIONS * (latency + _CYCLES_BETWEEN_OPERATIONS)
        with _rare_garbage_collection():
            return bounded_search(self._problem, depth, [*self.candidates, *self._samples[::-1]])

    def _prove_model(self) -> None:
        if not self._make_model:
            return
        try:
            self._model = self._make_model(self._problem.theory)
        except UnprovedError as error:
            # In a divider by a constant, the search may still find long division itself.
            if not self._problem.operation.division.by:
                self.candidates += error.counterexamples
                raise

    def _usual_rounds(self) -> list[UnprovedError]:
        """The error of each round, or an empty list after a proof."""
        # With a one-bit divisor all remainders are equal, and equivalences would only mislead.
        has_one_bit_divisor = self._problem.theory.long_division.width == 1 and not self._model
        if has_one_bit_divisor and not self._round(Effort.NO_SWEEPING):
            return []
        errors = []
        for effort in _ROUNDS:
            known_candidates = len(self.candidates)
            error = self._round(effort)
            if not error:
                return []
            errors.append(error)
            if len(errors) == 1 and self._shows_fault(self.candidates):
                raise error
            learnt_nothing = len(self.candidates) == known_candidates and len(self._latencies) <= 1
            if effort != Effort.QUICK and (learnt_nothing or error.status != Status.FAILED):
                break
        return errors

    def _last_resorts(self, errors: list[UnprovedError]) -> None:
        if self._model and not self._model.magnitude_bits:
            self._model = None
            if not self._attempt(Effort.QUICK):
                return
        # The first round takes idle registers for X, so the second names the fault better.
        first, second, *_ = errors
        error = second if second.status == Status.FAILED or first.obligation == NO_X else first
        if self.candidates and self._shows_fault(self.candidates):
            raise error
        long_division = self._problem.theory.long_division
        is_small = long_division.top <= _NARROW_NUMERATOR or long_division.width <= _NARROW_DIVISOR
        if is_small and not self._attempt(Effort.NO_SWEEPING):
            return
        if errors[-1].status == Status.FAILED:
            with suppress(UnprovedError):  # a bounded result is only an extra
                self._attempt(Effort.KEEP_IDLE_STATE, first_only=True)
        raise error

    def _round(self, effort: Effort) -> UnprovedError | None:
        """Try again after a path that no pattern took, or when the divider turns out a pipeline."""
        for _ in range(_MOST_NEW_PATHS):
            known_candidates = len(self.candidates)
            error = self._attempt(effort)
            if error is None:
                return None
            found_new_path = (
                error.obligation == ALL_PATHS and len(self.candidates) > known_candidates
            )
            overlaps = error.obligation == monitors.ONE_AT_A_TIME and len(self._latencies) == 1
            is_pipeline = overlaps and self._problem.assume_pipeline(self._latencies[0])
            if not (found_new_path or is_pipeline):
                break
        return error

    def _attempt(self, effort: Effort, first_only: bool = False) -> UnprovedError | None:
        """One search. Returns its error if another search may do better, or else raises it."""
        problem, theory = self._problem, self._problem.theory
        system, hints = with_shift_registers(problem, problem.new_monitor(first_only))
        extra_trials = 0

        def trial(patterns: Patterns) -> dict[int, int]:
            result = simulate_patterns(system, hints, patterns, self._trial_cycles())
            if result.failed_claim:
                self.candidates[:0] = result.counterexamples
                raise _BrokenClaimError(Status.FAILED, obligation=result.failed_claim)
            return result.latencies

        def try_candidates(candidates: list[Operands]) -> None:
            nonlocal extra_trials
            if extra_trials < _MOST_EXTRA_TRIALS:
                extra_trials += 1
                trial(Patterns(theory, candidates))

        patterns = Patterns(theory, [*self.candidates, *self._samples])
        latencies = {} if problem.reset_only else trial(patterns)
        self._latencies = list(latencies)
        explorer = Explorer(
            system, hints, patterns, latencies, self._model, try_candidates, mode=effort
        )
        try:
            first, invariant = explorer.run()
        except UnprovedError as error:
            if isinstance(error, _BrokenClaimError) or error.status == Status.TIMED_OUT:
                raise
            self._add_candidates(explorer.counterexamples)
            return error
        problem.check(first, invariant)
        return None

    def _trial_cycles(self) -> int:
        """Enough for a reset and one operation."""
        protocol = self._problem.operation.protocol
        cycles = protocol.longest_latency
        if not protocol.guarantees.ready_when_free:  # the latency may only be a loose bound
            cycles = min(cycles, 16 * self._problem.theory.long_division.top + 256)
        return cycles + protocol.reset_cycles + protocol.interval + 8

    def _add_candidates(self, candidates: list[Operands]) -> None:
        new = {tuple(each.items()): each for each in candidates if each not in self.candidates}
        self.candidates += list(new.values())[-_MOST_CANDIDATES:]


@contextmanager
def _rare_garbage_collection() -> Iterator[None]:
    """Python's collector would visit millions of gates again and again, for a fifth of the time."""
    usual = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
