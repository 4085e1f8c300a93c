"""Has the search propose invariants, until the kernel accepts one or a simulator finds a fault."""

import gc
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from ..driving.report import Failure
from .kernel import induction, monitors
from .kernel.ledger import Ledger, UnprovedError
from .kernel.reading import Circuit
from .kernel.specification import Meaning
from .kernel.trace import Theory
from .kernel.watch import Terms, Watch
from .search import (
    BLUNT,
    BRISK,
    PATHS,
    PATIENT,
    STRICT,
    Explorer,
    Lanes,
    Operands,
    Reference,
    run_trial,
    samples,
)

_ROUNDS = (BRISK, PATIENT, STRICT)
"""Each has more lanes: those that the ones before it suspected."""
_MOST_BITS_AT_ONCE, _NARROW_DIVISOR = 10, 2
"""A solver can do without twins if the numerator or the divisor has no more bits."""
_MOST_ALARMS, _MOST_NEW_PATHS, _MOST_SUSPECTS = 4, 12, 200
_NET_OPERATIONS = 8
_OBJECTS_BETWEEN_COLLECTIONS = 500_000


class Problem(NamedTuple):
    circuit: Circuit
    meaning: Meaning
    terms: Terms
    monitor: Callable[[Watch], monitors.Watched]
    witness: Callable[[list[Operands]], Failure | None] = lambda suspects: None
    """Tries these operands and others in a real simulator."""
    net: Callable[[list[Operands]], Failure | None] = lambda operands: None
    """A short run of that simulator, in case the prover itself is wrong."""
    ordeal: Callable[[list[Operands]], Failure | None] = lambda suspects: None
    """Tries these operands there with every timing. It is slow, so it comes last."""
    reference: Callable[[Theory], Reference] | None = None


class Outcome(NamedTuple):
    """Proved, if there is neither an error nor a failure."""

    error: UnprovedError | None = None
    failure: Failure | None = None
    bounded: bool = False
    """Whether the first operation after power-up was proved, though not the rest."""


def settle(problem: Problem, ledger: Ledger) -> Outcome:
    suspects, usual = list[Operands](), samples(problem.meaning.division)
    try:
        with _seldom_collecting():
            theory = Theory(problem.meaning, ledger)
            outcome = _Attempts(problem, theory, usual, suspects).run()
    except UnprovedError as error:
        outcome = Outcome(error, _witnessed(problem, suspects))
    if not outcome.error:
        return Outcome(failure=problem.net(usual[-_NET_OPERATIONS:]))
    is_open = suspects and not outcome.failure and outcome.error.status == "failed"
    failure = problem.ordeal(suspects) if is_open else None
    return Outcome(outcome.error, failure) if failure else outcome


def _witnessed(problem: Problem, suspects: list[Operands]) -> Failure | None:
    """Each goes twice, since one operation may only set up the fault that another shows."""
    return problem.witness(suspects * 2)


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """Python's collector would go over millions of gates again and again, a fifth of the time."""
    usual = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


class _BrokenError(UnprovedError):
    """A claim fails in some lane, so no search can succeed."""


@dataclass
class _Attempts:
    problem: Problem
    theory: Theory
    samples: list[Operands]
    suspects: list[Operands]
    reference: Reference | None = None
    latencies: Iterable[int] = ()

    def run(self) -> Outcome:
        problem, errors = self.problem, list[UnprovedError]()
        if problem.reference:
            try:
                self.reference = problem.reference(self.theory)
            except UnprovedError as doubt:
                # By a constant, the search may yet find long division itself.
                if not problem.meaning.division.by:
                    self.suspects += doubt.suspects
                    raise
        trace = self.theory.trace
        if trace.width == 1 and not self.reference and not self._persist(BLUNT):
            return Outcome()  # by 1, all remainders are alike, and twins would only mislead
        for mode in _ROUNDS:
            known = len(self.suspects)
            if not (error := self._persist(mode)):
                return Outcome()
            errors.append(error)
            if len(errors) == 1 and (failure := _witnessed(problem, self.suspects)):
                return Outcome(error, failure)
            hopeless = len(self.suspects) == known and len(list(self.latencies)) <= 1
            if mode != BRISK and (hopeless or error.status != "failed"):
                break
        if self.reference and not self.reference.ends:
            self.reference = None
            if not self._attempt(self.problem.terms, BRISK):
                return Outcome()
        # A brisk search takes idle registers for X, so a later one names the fault better.
        telling = errors[1] if errors[1].status == "failed" else errors[0]
        if self.suspects and (failure := _witnessed(problem, self.suspects)):
            return Outcome(telling, failure)
        is_small = trace.top <= _MOST_BITS_AT_ONCE or trace.width <= _NARROW_DIVISOR
        if is_small and not self._attempt(self.problem.terms, BLUNT):
            return Outcome()
        once = self.problem.terms._replace(once=True)
        bounded = errors[-1].status == "failed" and not self._attempt(once, PATIENT)
        return Outcome(telling, bounded=bounded)

    def _persist(self, mode: int) -> UnprovedError | None:
        """Try again after a path that no lane took, or once the divider shows as a pipeline."""
        for _ in range(_MOST_NEW_PATHS):
            known, error = len(self.suspects), self._attempt(self.problem.terms, mode)
            new_path = error and error.obligation == PATHS and len(self.suspects) > known
            overlaps = error and error.obligation == monitors.ONE_AT_A_TIME
            if not (new_path or (overlaps and self._as_pipeline())):
                break
        return error

    def _as_pipeline(self) -> bool:
        """A divider that takes operands while it works may still have one latency for all."""
        problem = self.problem
        match list(self.latencies):
            case [latency] if not problem.terms.ours and problem.monitor != monitors.pipeline:
                terms = problem.terms._replace(latency=latency)
                self.problem = problem._replace(terms=terms, monitor=monitors.pipeline)
        return self.problem is not problem

    def _attempt(self, terms: Terms, mode: int) -> UnprovedError | None:
        theory, alarms = self.theory, iter(range(_MOST_ALARMS))
        system, marks = self.problem.monitor(Watch(self.problem.circuit, theory, terms))
        cycles = (
            min(terms.latency, 16 * theory.trace.top + 256) if not terms.ours else terms.latency
        )
        cycles += terms.protocol.reset_cycles + terms.protocol.interval + 8

        def trial(lanes: Lanes) -> dict[int, int]:
            clocks, broken, suspects = run_trial(system, marks, lanes, cycles)
            if broken:
                self.suspects[:0] = suspects
                raise _BrokenError("failed", obligation=broken)
            return clocks

        def alarm(suspects: list[Operands]) -> None:
            if next(alarms, None) is not None:
                trial(Lanes(theory, suspects))

        lanes = Lanes(theory, [*self.suspects, *self.samples])
        self.latencies = clocks = trial(lanes) if self.problem.monitor != monitors.outside else {}
        explorer = Explorer(system, marks, lanes, clocks, self.reference, alarm, mode=mode)
        try:
            first, invariant = explorer.run()
        except UnprovedError as error:
            if isinstance(error, _BrokenError) or error.status == "timed out":
                raise
            new = {tuple(one.items()): one for one in explorer.suspects if one not in self.suspects}
            self.suspects += list(new.values())[-_MOST_SUSPECTS:]
            return error
        induction.check(system, first, invariant)
        return None
