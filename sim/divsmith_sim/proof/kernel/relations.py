"""Division by a constant: SAT ties linear facts to gates, and Z3 adds the facts up.

A statement is assumed only once it is proved, as the same formula of the same gates. One that needs
a proviso, or that Z3 deduced, holds only for operands whose quotient fits.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from divsmith.ranges import bounds_of

from . import specification
from .formulas import Number, Term, value
from .integers import Integer
from .ledger import Deduction
from .segments import Segments
from .trace import Theory
from .words import Word

Words = Mapping[str, Word]
Goals = Callable[[Mapping[str, Number]], Iterable[Number]]


@dataclass(frozen=True, eq=False)
class Statement:
    words: Words
    """Logic of the operands alone."""
    claims: tuple[Term, ...]
    """Of the words by name, and of the true `quotient`."""


Bases = Iterable[Sequence[Statement]]
"""Sets of statements from which a goal may follow. Z3 is sure-footed only on small ones."""


class Relations:
    def __init__(self, theory: Theory) -> None:
        self._theory, self._division = theory, theory.meaning.division
        self._always: set[Statement] = set()
        self._if_fitting: set[Statement] = set()
        self._results = Integer.unknown("quotient"), Integer.unknown("remainder")
        least, greatest = bounds_of(self._division.quotient_shape)
        self._fits = (self._results[0] >= least) & (self._results[0] <= greatest)

    def by_gates(
        self, statement: Statement, provided: tuple[Term, ...], bases: Bases, cut: Sequence[int]
    ) -> None:
        gates, words = self._theory.gates, statement.words
        if provided:
            self._deduce("values stay in their ranges", words, partial(_values, provided), bases)
        unmet = gates.all(self._truths(_values(provided, words))) ^ 1
        goals = [gates.either(unmet, c) for c in self._truths(_values(statement.claims, words))]
        self._theory.ledger.require("relations between the stages", goals, (), cut)
        self._if_fitting.add(statement)
        if not provided:
            self._always.add(statement)

    def by_arithmetic(self, statement: Statement, bases: Bases) -> None:
        goals = partial(_values, statement.claims)
        self._deduce("error bounds and invariants", statement.words, goals, bases)
        self._if_fitting.add(statement)

    def conclude(self, results: Words, if_fitting: Bases, otherwise: Bases) -> list[int]:
        """Prove that these words are what the result ports must show, and make that an axiom."""
        theory = self._theory
        ports = {**results, **theory.operands}

        def right(numbers: Mapping[str, Number]) -> Iterator[Number]:
            numbers = {name: numbers[f"port {name}"] for name in ports}
            return specification.shows_results(theory.meaning, numbers, *self._results)

        def right_or_fitting(numbers: Mapping[str, Number]) -> list[Number]:
            return [self._fits | goal for goal in right(numbers)]

        words = {f"port {name}": word for name, word in ports.items()}
        self._deduce("results", words, right, if_fitting)
        self._deduce("results", words, right_or_fitting, otherwise, fitting=False)
        facts = specification.shows_results(theory.meaning, ports, *theory.results)
        return theory.admit(map(theory.divisor.cast, facts), theory.trace)

    def _deduce(
        self, name: str, words: Words, goals: Goals, bases: Bases, *, fitting: bool = True
    ) -> None:
        theory, proved = self._theory, self._if_fitting if fitting else self._always

        def deduction(basis: Sequence[Statement]) -> Deduction:
            if not proved.issuperset(basis):
                raise ValueError("a statement is used before it is proved")
            groups = [words, theory.operands, *(statement.words for statement in basis)]
            segments = Segments(theory.gates, [w for group in groups for w in group.values()])

            def numbers(words: Words) -> dict[str, Integer]:
                return {"quotient": self._results[0], **segments.integers(words)}

            operands = segments.integers(theory.operands)
            n, d = specification.operands(self._division, operands)
            known = [*specification.is_division(self._division.rounding, n, d, *self._results)]
            known += [self._fits] * fitting
            known += [claim for s in basis for claim in _values(s.claims, numbers(s.words))]
            wanted = [*goals(numbers(words))]
            example = [*segments.example, *((r, 0) for r in self._results)]  # 0 / d is 0 r 0
            return Deduction(wanted, [*segments.ranges, *known], example, operands)

        theory.ledger.deduce(name, map(deduction, map(tuple, bases)))

    def _truths(self, claims: Iterable[Number]) -> list[int]:
        return [self._theory.divisor.cast(claim).truth for claim in claims]


def _values(terms: Iterable[Term], numbers: Mapping[str, Number]) -> list[Number]:
    return [value(term, numbers) for term in terms]
