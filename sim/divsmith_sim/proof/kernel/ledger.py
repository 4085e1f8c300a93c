"""Puts each obligation to a solver, and keeps the record."""

import hashlib
import marshal
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache, partial
from itertools import count, islice
from math import inf
from typing import Any, NamedTuple

import pysolvers
import z3
from pysat.solvers import Cadical195

from .equations import purified, triangular
from .gates import FALSE, TRUE, Definition, Gates, clauses
from .integers import Integer
from .words import Word

_CONFLICTS_BETWEEN_CLOCK_CHECKS = 2_000
_FIRST_TRY_SECONDS, _GROWTH = 0.15, 1.3
_BRIEF_TRIES = 10

Reader = Callable[[Any], int]
"""Gives the value of an unknown in a solver's counterexample."""


@dataclass
class Obligation:
    """All the checks of one kind."""

    name: str
    solver: str
    status: str = "proved"
    checks: int = 0
    seconds: float = 0.0
    is_lemma: bool = False
    """Whether it is a fact of arithmetic, which says nothing about the circuit."""


class Deduction(NamedTuple):
    goals: Sequence[Integer | int]
    assumptions: Sequence[Integer | int]
    example: Sequence[tuple[Integer, int]]
    """Values of the unknowns at which the assumptions must hold."""
    operands: Mapping[str, Integer]
    """What to read from a counterexample, as a suspect."""


class UnprovedError(Exception):
    """An obligation `failed`, `timed out`, `was too hard` or was `vacuous`."""

    def __init__(self, status: str, value_of: Reader | None = None, obligation: str = "") -> None:
        self.status, self.value_of, self.obligation = status, value_of, obligation
        self.suspects: list[dict[str, int]] = []
        """Operands that might show the fault."""


class Ledger:
    """`tick` is called often, with the name of the obligation in hand."""

    def __init__(
        self, gates: Gates, seconds: float, tick: Callable[[str], None] = lambda name: None
    ) -> None:
        self.gates, self.deadline, self._tick = gates, time.monotonic() + seconds, tick
        self.obligations: dict[str, Obligation] = {}
        self._name = ""
        self._settled: set[object] = set()

    def require(
        self,
        name: str,
        goals: Iterable[int],
        assumptions: Iterable[int] = (),
        cut: Iterable[int] = (),
        *,
        conflicts: float = inf,
    ) -> None:
        """Prove that each goal holds if the assumptions do, even with any values on `cut`.

        Logic that matches an earlier obligation gate for gate is not solved again.
        """
        with self._entry(name, "CaDiCaL"):
            goals = tuple(goal for goal in goals if goal != TRUE)
            assumptions, cut = tuple(assumptions), tuple(cut)
            if not goals or (goals, assumptions, cut) in self._settled:
                return
            logic, number = self._numbered([*goals, *assumptions], cut)
            given = [(number[literal],) for literal in assumptions]
            wanted = [number[goal] for goal in goals]
            key = hashlib.sha256(marshal.dumps((logic, given, wanted), 2)).digest()
            if key not in self._settled:
                with Cadical195(bootstrap_with=clauses(logic) + given) as solver:
                    for goal in wanted:
                        if self._solve(solver, -goal, conflicts):
                            raise UnprovedError("failed", _reader(solver, number))
                        solver.add_clause([goal])
            self._settled |= {key, (goals, assumptions, cut)}

    def _numbered(
        self, roots: list[int], cut: Sequence[int]
    ) -> tuple[list[Definition], Mapping[int, int]]:
        if not any(literal & 1 for literal in cut):
            return self.gates.numbered(roots, cut)
        # Built anew on plain variables, so that it does not matter which of them were inverted.
        gates = Gates()
        copies = {x >> 1: gates.variables(1)[0] ^ x & 1 for x in cut} | {0: FALSE}
        gates.copy(self.gates, self.gates.cone(roots, copies), copies)
        logic, number = gates.numbered([copies[root >> 1] ^ root & 1 for root in roots])
        numbered = [(node, number[x]) for node, x in copies.items() if x in number]
        return logic, {
            2 * node + flip: -n if flip else n for node, n in numbered for flip in (0, 1)
        }

    def require_none(self, name: str, faults: Sequence[object]) -> None:
        """For a claim that was tried on every case."""
        with self._entry(name, "trial"):
            if faults:
                raise UnprovedError("failed")

    def pause(self) -> None:
        """For long work between obligations: raises if the time is up."""
        self._seconds_left()

    def require_of_integers(
        self, name: str, goals: Iterable[Integer | int], assumptions: Iterable[Integer | int]
    ) -> None:
        """The same as `require`, in Z3's arithmetic."""
        with self._entry(name, "Z3", is_lemma=True):
            known = [Integer.cast(assumption).truth for assumption in assumptions]
            if self._model(known) is None:
                raise UnprovedError("vacuous")
            for goal in (Integer.cast(goal).truth for goal in goals):
                if (model := self._model([*known, z3.Not(goal)])) is not None:
                    raise UnprovedError("failed", _integer_reader(model))
                known.append(goal)

    def require_linearly(
        self,
        name: str,
        goals: Sequence[Integer],
        assumptions: Sequence[Integer],
        example: Sequence[tuple[Integer, int]],
    ) -> None:
        """The same for polynomials, with each product of unknowns read as one more unknown."""
        with self._entry(name, "Z3"):
            known = _borne_out(assumptions, example)
            tidy = z3.With("simplify", som=True, arith_lhs=True, gcd_rounding=True)
            solver = z3.Then(tidy, z3.With("smt", **{"arith.nl": False})).solver()
            if (
                self._model([*known, z3.Not(z3.And([goal.truth for goal in goals]))], solver)
                is not None
            ):
                raise UnprovedError("failed")

    def deduce(self, name: str, deductions: Iterable[Deduction]) -> None:
        """The same for linear formulas. If the first fails, the others get a brief try."""
        with self._entry(name, "Z3"):
            others = iter(deductions)
            try:
                self._deduce(next(others), None)
            except UnprovedError as error:
                for other in others if error.status == "failed" else ():
                    with suppress(UnprovedError):
                        return self._deduce(other, _BRIEF_TRIES)
                raise

    def _deduce(self, deduction: Deduction, tries: int | None) -> None:
        known = _borne_out(deduction.assumptions, deduction.example)
        for goal in (Integer.cast(goal).truth for goal in deduction.goals):
            if value_of := self._solution(purified([*known, z3.Not(goal)]), tries):
                error = UnprovedError("failed", value_of)
                if deduction.operands:
                    error.suspects = [{k: value_of(n) for k, n in deduction.operands.items()}]
                raise error
            known.append(goal)

    def _solution(self, formulas: z3.Goal, tries: int | None) -> Reader | None:
        """None only if there is none. Z3 is quick or else lost, so it gets many short tries."""
        changes: list[Callable[[], list[Any]]] = [list, cache(partial(triangular, formulas))]
        for attempt in islice(count(), tries):
            change, solver = changes[attempt % 2](), _linear_solver(seed=attempt // 2)
            seconds = min(_FIRST_TRY_SECONDS * _GROWTH**attempt, self._seconds_left())
            with suppress(UnprovedError):
                model = self._model([z3.substitute(formulas.as_expr(), change)], solver, seconds)
                return None if model is None else _integer_reader(model, change)
        raise UnprovedError("timed out")

    @contextmanager
    def _entry(self, name: str, solver: str, *, is_lemma: bool = False) -> Iterator[None]:
        entry = self.obligations.setdefault(name, Obligation(name, solver, is_lemma=is_lemma))
        self._name, start = name, time.monotonic()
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
        self._tick(self._name)
        left = self.deadline - time.monotonic()
        if left <= 0:
            raise UnprovedError("timed out", obligation=self._name)
        return left

    def _solve(self, solver: Any, assumed: int, conflicts: float) -> bool:
        while conflicts > 0:
            conflicts -= _CONFLICTS_BETWEEN_CLOCK_CHECKS
            self._seconds_left()
            solver.conf_budget(_CONFLICTS_BETWEEN_CLOCK_CHECKS)
            try:
                answer = solver.solve_limited([assumed])
            except pysolvers.error:  # how the solver passes on Ctrl-C
                raise KeyboardInterrupt from None
            if answer is not None:
                return bool(answer)
        raise UnprovedError("was too hard")

    def _model(self, formulas: list[Any], solver: Any = None, seconds: float = inf) -> Any:
        solver = z3.Solver() if solver is None else solver
        solver.set(timeout=int(min(self._seconds_left(), seconds, 1e6) * 1000) + 1, ctrl_c=False)
        solver.add(formulas)
        with ThreadPoolExecutor(1) as worker:  # keeps this thread open to signals
            try:
                answer = worker.submit(solver.check).result()
            except BaseException:
                solver.interrupt()
                raise
        if answer == z3.unknown:
            raise UnprovedError("timed out")
        return solver.model() if answer == z3.sat else None


def _borne_out(
    assumptions: Iterable[Integer | int], example: Iterable[tuple[Integer, int]]
) -> list[Any]:
    """As formulas. They must hold of the example, or else anything might follow from them."""
    known = [Integer.cast(assumption).truth for assumption in assumptions]
    values = [(unknown.number, Integer.cast(n).number) for unknown, n in example]
    if not z3.is_true(z3.simplify(z3.substitute(z3.And(known), values))):
        raise UnprovedError("vacuous")
    return known


def _linear_solver(seed: int) -> Any:
    """With equations substituted, a goal shows its common factor, and nothing needs a search."""
    tidy = z3.With("simplify", som=True, arith_lhs=True, gcd_rounding=True)
    split = z3.With("simplify", eq2ineq=True)  # else Z3 seeks a whole solution before it splits !=
    search = z3.With("smt", random_seed=seed)
    return z3.Then(tidy, "solve-eqs", tidy, split, tidy, search).solver()


def _holds(number: int, model: set[int]) -> bool:
    """A variable that no clause mentions is missing from the model, and counts as false."""
    return number in model if number > 0 else -number not in model


def _reader(solver: Any, number: Mapping[int, int]) -> Callable[[Word], int]:
    model = set(solver.get_model())
    return lambda word: word.value(lambda bit: bit in number and _holds(number[bit], model))


def _integer_reader(model: Any, change: Sequence[tuple[Any, Any]] = ()) -> Callable[[Integer], int]:
    return lambda unknown: model.eval(z3.substitute(unknown.number, *change), True).as_long()
