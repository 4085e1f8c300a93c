"""The obligation log: sends each proof obligation to a solver, and records the result.

Obligations about gates go to the SAT solver CaDiCaL. Obligations about integers go to Z3.
"""

import hashlib
import marshal
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from enum import StrEnum
from functools import cache, partial
from itertools import count, islice
from math import inf
from typing import Any, NamedTuple

import pysolvers
import z3
from pysat.solvers import Cadical195

from .equations import purified, triangular_substitution
from .gates import FALSE, TRUE, Definition, Gates, clauses
from .integers import Integer
from .words import Word

_CONFLICTS_BETWEEN_TIME_CHECKS = 2_000
_FIRST_ATTEMPT_SECONDS = 0.15
_ATTEMPT_GROWTH = 1.3
_ATTEMPTS_FOR_ALTERNATIVES = 10
_MAX_Z3_SECONDS = 1e6  # Z3 holds its timeout in 32 bits, in milliseconds

ModelReader = Callable[[Any], int]
"""Gives the value of a `Word` or an `Integer` in a solver's counterexample."""


class Status(StrEnum):
    PROVED = "proved"
    FAILED = "failed"
    TIMED_OUT = "timed out"
    TOO_HARD = "was too hard"
    """The SAT solver reached its conflict limit."""
    VACUOUS = "vacuous"
    """The assumptions could not be shown to be consistent, so a proof would mean nothing."""
    NOT_TRIED = "not tried"


@dataclass
class Obligation:
    """One line of the log: all the checks that have the same name."""

    name: str
    solver: str
    status: str = Status.PROVED
    checks: int = 0
    seconds: float = 0.0
    is_lemma: bool = False
    """Whether it is a fact of arithmetic, which says nothing about the circuit."""


class Deduction(NamedTuple):
    """A query in linear integer arithmetic: the goals must follow from the assumptions."""

    goals: Sequence[Integer | int]
    assumptions: Sequence[Integer | int]
    example: Sequence[tuple[Integer, int]]
    """Values that satisfy the assumptions, which shows that the proof is not vacuous."""
    operands: Mapping[str, Integer]
    """The divider's operands, whose values are read from a counterexample."""


class UnprovedError(Exception):
    """An obligation was not proved. `status` says why."""

    def __init__(
        self, status: str, value_of: ModelReader | None = None, obligation: str = ""
    ) -> None:
        self.status = Status(status)
        self.value_of = value_of
        self.obligation = obligation
        self.counterexamples: list[dict[str, int]] = []
        """Candidate counterexamples: operands that may show a bug when they are simulated."""


class ObligationLog:
    """A method that checks an obligation returns if it is proved, or raises `UnprovedError`.

    `seconds` is the time limit for all checks together. `on_progress` is called often, with the
    name of the current obligation.
    """

    def __init__(
        self, gates: Gates, seconds: float, on_progress: Callable[[str], None] = lambda name: None
    ) -> None:
        self.gates = gates
        self.deadline = time.monotonic() + seconds
        self.obligations: dict[str, Obligation] = {}
        self._on_progress = on_progress
        self._current_name = ""
        self._proved_queries: set[object] = set()

    def require(
        self,
        name: str,
        goals: Iterable[int],
        assumptions: Iterable[int] = (),
        cut: Iterable[int] = (),
        *,
        conflicts: float = inf,
    ) -> None:
        """Prove by SAT that the assumptions imply each goal.

        The literals in `cut` are cut points: they are treated as free variables. That only makes
        the statement stronger. A query with the same structure as an earlier one is not solved
        again, so the identical stages of a pipeline cost one query.
        """
        with self._logged(name, "CaDiCaL"):
            goals = tuple(goal for goal in goals if goal != TRUE)
            assumptions, cut = tuple(assumptions), tuple(cut)
            query = goals, assumptions, cut
            if not goals or query in self._proved_queries:
                return
            logic, dimacs = self._to_dimacs([*goals, *assumptions], cut)
            unit_clauses = [(dimacs[literal],) for literal in assumptions]
            dimacs_goals = [dimacs[goal] for goal in goals]
            # Format 2 of marshal has no object references, so equal values give equal bytes.
            digest = hashlib.sha256(marshal.dumps((logic, unit_clauses, dimacs_goals), 2)).digest()
            if digest not in self._proved_queries:
                with Cadical195(bootstrap_with=clauses(logic) + unit_clauses) as solver:
                    for goal in dimacs_goals:
                        if self._is_satisfiable(solver, -goal, conflicts):
                            raise UnprovedError(Status.FAILED, _sat_reader(solver, dimacs))
                        solver.add_clause([goal])  # a proved goal helps with the later ones
            self._proved_queries |= {digest, query}

    def require_no_violations(self, name: str, violations: Sequence[object]) -> None:
        """Record a check that the caller made exhaustively, with no solver."""
        with self._logged(name, "trial"):
            if violations:
                raise UnprovedError(Status.FAILED)

    def require_lemma(
        self, name: str, goals: Iterable[Integer | int], assumptions: Iterable[Integer | int]
    ) -> None:
        """Prove with Z3 that the assumptions imply each goal, for all integers."""
        with self._logged(name, "Z3", is_lemma=True):
            known = [Integer.cast(assumption).is_nonzero for assumption in assumptions]
            if self._z3_model(known) is None:
                raise UnprovedError(Status.VACUOUS)
            for goal in goals:
                formula = Integer.cast(goal).is_nonzero
                model = self._z3_model([*known, z3.Not(formula)])
                if model is not None:
                    raise UnprovedError(Status.FAILED, _z3_reader(model))
                known.append(formula)

    def require_linearized(
        self,
        name: str,
        goals: Sequence[Integer],
        assumptions: Sequence[Integer],
        example: Sequence[tuple[Integer, int]],
    ) -> None:
        """Prove polynomial goals with Z3, which treats each product of variables as a variable."""
        with self._logged(name, "Z3"):
            known = _consistent_formulas(assumptions, example)
            solver = z3.Then(_normalize(), z3.With("smt", **{"arith.nl": False})).solver()
            negated_goals = z3.Not(z3.And([goal.is_nonzero for goal in goals]))
            if self._z3_model([*known, negated_goals], solver) is not None:
                raise UnprovedError(Status.FAILED)

    def deduce(self, name: str, deductions: Iterable[Deduction]) -> None:
        """Prove one of these deductions with Z3. They have the same goals, and other assumptions.

        The first may use all the time. If it is false, each of the others gets a short attempt.
        """
        with self._logged(name, "Z3"):
            alternatives = iter(deductions)
            try:
                self._deduce(next(alternatives), max_attempts=None)
            except UnprovedError as error:
                if error.status == Status.FAILED:
                    for alternative in alternatives:
                        with suppress(UnprovedError):
                            self._deduce(alternative, _ATTEMPTS_FOR_ALTERNATIVES)
                            return
                raise

    def check_time(self) -> None:
        """Report progress, and raise if the time is up. Call it in long work between checks."""
        self._seconds_left()

    @contextmanager
    def _logged(self, name: str, solver: str, *, is_lemma: bool = False) -> Iterator[None]:
        """Count and time one check, and put the obligation's name on its error."""
        entry = self.obligations.setdefault(name, Obligation(name, solver, is_lemma=is_lemma))
        self._current_name = name
        start = time.monotonic()
        try:
            self._seconds_left()
            yield
            entry.checks += 1
        except UnprovedError as error:
            error.obligation = name
            raise
        finally:
            entry.seconds += time.monotonic() - start

    def _seconds_left(self) -> float:
        self._on_progress(self._current_name)
        seconds = self.deadline - time.monotonic()
        if seconds <= 0:
            raise UnprovedError(Status.TIMED_OUT, obligation=self._current_name)
        return seconds

    def _to_dimacs(
        self, roots: list[int], cut: Sequence[int]
    ) -> tuple[list[Definition], Mapping[int, int]]:
        if not any(literal & 1 for literal in cut):
            return self.gates.to_dimacs(roots, cut)
        # Rebuild the logic with a new, uninverted variable for each cut point. Two queries that
        # differ only in the polarity of their cut points then get the same digest.
        gates = Gates()
        copies = {literal >> 1: gates.variables(1)[0] ^ (literal & 1) for literal in cut}
        copies[0] = FALSE
        gates.copy(self.gates, self.gates.cone(roots, stop=copies), copies)
        logic, copy_dimacs = gates.to_dimacs([copies[root >> 1] ^ (root & 1) for root in roots])
        dimacs = {}
        for node, copy in copies.items():
            if copy in copy_dimacs:
                dimacs[2 * node] = copy_dimacs[copy]
                dimacs[2 * node + 1] = -copy_dimacs[copy]
        return logic, dimacs

    def _is_satisfiable(self, solver: Any, assumption: int, conflicts: float) -> bool:
        # CaDiCaL has no timeout, so it runs in short slices, with a time check between them.
        while conflicts > 0:
            conflicts -= _CONFLICTS_BETWEEN_TIME_CHECKS
            self._seconds_left()
            solver.conf_budget(_CONFLICTS_BETWEEN_TIME_CHECKS)
            try:
                answer = solver.solve_limited([assumption])
            except pysolvers.error:  # this is how the solver reports Ctrl-C
                raise KeyboardInterrupt from None
            if answer is not None:
                return bool(answer)
        raise UnprovedError(Status.TOO_HARD)

    def _deduce(self, deduction: Deduction, max_attempts: int | None) -> None:
        known = _consistent_formulas(deduction.assumptions, deduction.example)
        for goal in deduction.goals:
            formula = Integer.cast(goal).is_nonzero
            value_of = self._solve_linear(purified([*known, z3.Not(formula)]), max_attempts)
            if value_of is not None:
                error = UnprovedError(Status.FAILED, value_of)
                if deduction.operands:
                    operands = {name: value_of(n) for name, n in deduction.operands.items()}
                    error.counterexamples = [operands]
                raise error
            known.append(formula)

    def _solve_linear(self, formulas: z3.Goal, max_attempts: int | None) -> ModelReader | None:
        """A solution, or None if Z3 proves that there is none.

        Z3 answers these queries either quickly or never. So it is restarted often, with a new seed
        and a growing time limit, and every second attempt uses a change of variables.
        """
        triangular = cache(partial(triangular_substitution, formulas))
        for attempt in islice(count(), max_attempts):
            substitution = triangular() if attempt % 2 else []
            solver = _linear_solver(seed=attempt // 2)
            seconds = min(_FIRST_ATTEMPT_SECONDS * _ATTEMPT_GROWTH**attempt, self._seconds_left())
            with suppress(UnprovedError):  # a timeout leads to the next attempt
                query = [z3.substitute(formulas.as_expr(), substitution)]
                model = self._z3_model(query, solver, seconds)
                return None if model is None else _z3_reader(model, substitution)
        raise UnprovedError(Status.TIMED_OUT)

    def _z3_model(self, formulas: list[Any], solver: Any = None, seconds: float = inf) -> Any:
        """A model of the formulas, or None if they are unsatisfiable. "Unknown" raises."""
        if solver is None:
            solver = z3.Solver()
        seconds = min(self._seconds_left(), seconds, _MAX_Z3_SECONDS)
        solver.set(timeout=int(seconds * 1000) + 1, ctrl_c=False)
        solver.add(formulas)
        # Z3 runs in another thread, so that this one can still handle Ctrl-C.
        with ThreadPoolExecutor(1) as worker:
            try:
                answer = worker.submit(solver.check).result()
            except BaseException:
                solver.interrupt()
                raise
        if answer == z3.unknown:
            if "memory" in solver.reason_unknown():  # Z3 gives its reason only as text
                raise MemoryError
            raise UnprovedError(Status.TIMED_OUT)
        return solver.model() if answer == z3.sat else None


def _consistent_formulas(
    assumptions: Iterable[Integer | int], example: Iterable[tuple[Integer, int]]
) -> list[Any]:
    """The assumptions as Z3 formulas, after a check that the example satisfies them."""
    formulas = [Integer.cast(assumption).is_nonzero for assumption in assumptions]
    values = [(variable.number, Integer.cast(value).number) for variable, value in example]
    if not z3.is_true(z3.simplify(z3.substitute(z3.And(formulas), values))):
        raise UnprovedError(Status.VACUOUS)
    return formulas


def _normalize() -> Any:
    """A tactic that expands each comparison into a sum, and divides it by the common factor."""
    return z3.With("simplify", som=True, arith_lhs=True, gcd_rounding=True)


def _linear_solver(seed: int) -> Any:
    """Eliminates the equations first. Common factors then settle most goals without a search."""
    normalize = _normalize()
    # Without this, Z3 looks for an integer solution before it splits != into < and >.
    to_inequalities = z3.With("simplify", eq2ineq=True)
    search = z3.With("smt", random_seed=seed)
    return z3.Then(normalize, "solve-eqs", normalize, to_inequalities, normalize, search).solver()


def _sat_reader(solver: Any, dimacs: Mapping[int, int]) -> Callable[[Word], int]:
    model = set(solver.get_model())

    def is_true(literal: int) -> bool:
        if literal not in dimacs:
            return False
        # A variable that is in no clause is missing from the model, and counts as false.
        number = dimacs[literal]
        return number in model if number > 0 else -number not in model

    return lambda word: word.value(is_true)


def _z3_reader(
    model: Any, substitution: Sequence[tuple[Any, Any]] = ()
) -> Callable[[Integer], int]:
    def value_of(integer: Integer) -> int:
        term = z3.substitute(integer.number, *substitution)
        return int(model.eval(term, model_completion=True).as_long())

    return value_of
