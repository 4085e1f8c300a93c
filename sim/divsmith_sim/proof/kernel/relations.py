"""The proof for division by a constant, from linear relations between the words of the circuit.

The SAT solver proves each relation on the gates of one adder or table. Z3 then combines the
relations into the definition of division. A relation can be assumed only after it is proved, and
only as the same formula on the same gates.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from divsmith.ranges import bounds_of

from . import specification
from .formulas import Number, Term, evaluate
from .integers import Integer
from .long_division import DivisionTheory
from .obligation_log import Deduction
from .segments import Segments
from .words import Word

Words = Mapping[str, Word]
Goals = Callable[[Mapping[str, Number]], Iterable[Number]]


@dataclass(frozen=True, eq=False)
class Statement:
    """Linear relations between some words."""

    words: Words
    """The words by name. Their logic depends on the tracked operands only."""
    claims: tuple[Term, ...]
    """Formulas on those names. The name `quotient` means the true quotient."""


PremiseSets = Iterable[Sequence[Statement]]
"""Sets of proved statements, to be tried in turn as premises. Z3 is reliable only on small sets."""


class Relations:
    """The statements that are proved so far.

    Some hold for all operands. A statement that has a precondition, or that Z3 deduced, is proved
    only for operands whose quotient does not overflow.
    """

    def __init__(self, theory: DivisionTheory) -> None:
        self._theory = theory
        self._division = theory.arithmetic.division
        self._proved_always: set[Statement] = set()
        self._proved_without_overflow: set[Statement] = set()
        self._quotient = Integer.variable("quotient")
        self._remainder = Integer.variable("remainder")
        minimum, maximum = bounds_of(self._division.quotient_shape)
        self._no_overflow = (self._quotient >= minimum) & (self._quotient <= maximum)

    def prove_by_sat(
        self,
        statement: Statement,
        preconditions: tuple[Term, ...],
        premise_sets: PremiseSets,
        cut: Sequence[int],
    ) -> None:
        """Prove the preconditions with Z3, and then by SAT that they imply the statement."""
        gates, words = self._theory.gates, statement.words
        if preconditions:
            in_range = partial(_evaluate_all, preconditions)
            self._deduce("values stay in their ranges", words, in_range, premise_sets)
        violated = gates.all(self._literals(preconditions, words)) ^ 1
        goals = [gates.or_(violated, claim) for claim in self._literals(statement.claims, words)]
        self._theory.obligation_log.require("relations between the stages", goals, (), cut)
        self._proved_without_overflow.add(statement)
        if not preconditions:
            self._proved_always.add(statement)

    def prove_by_z3(self, statement: Statement, premise_sets: PremiseSets) -> None:
        """Prove with Z3 that the statement follows from earlier ones."""
        goals = partial(_evaluate_all, statement.claims)
        self._deduce("error bounds and invariants", statement.words, goals, premise_sets)
        self._proved_without_overflow.add(statement)

    def conclude(
        self, results: Words, without_overflow: PremiseSets, with_overflow: PremiseSets
    ) -> list[int]:
        """Prove that these words meet the specification of the outputs, and make that an axiom."""
        theory = self._theory
        # Z3 is slow to cut a number into fields, so the words of gates are cut instead.
        ports = specification.with_separate_digits(self._division, {**results, **theory.operands})
        # The prefix keeps the port `quotient` apart from the true quotient.
        words = {f"port {name}": word for name, word in ports.items()}

        def correct(numbers: Mapping[str, Number]) -> Iterator[Number]:
            values = {name: numbers[f"port {name}"] for name in ports}
            return specification.correct_results(
                theory.arithmetic, values, self._quotient, self._remainder
            )

        def correct_on_overflow(numbers: Mapping[str, Number]) -> list[Number]:
            return [self._no_overflow | goal for goal in correct(numbers)]

        self._deduce("results", words, correct, without_overflow)
        self._deduce("results", words, correct_on_overflow, with_overflow, may_overflow=True)
        facts = specification.correct_results(theory.arithmetic, ports, *theory.results)
        return theory.add_axioms(map(theory.divisor.cast, facts), theory.long_division)

    def _deduce(
        self,
        name: str,
        words: Words,
        goals: Goals,
        premise_sets: PremiseSets,
        *,
        may_overflow: bool = False,
    ) -> None:
        deductions = (
            self._deduction(words, goals, tuple(premises), may_overflow)
            for premises in premise_sets
        )
        self._theory.obligation_log.deduce(name, deductions)

    def _deduction(
        self, words: Words, goals: Goals, premises: Sequence[Statement], may_overflow: bool
    ) -> Deduction:
        theory, q, r = self._theory, self._quotient, self._remainder
        proved = self._proved_always if may_overflow else self._proved_without_overflow
        if not proved.issuperset(premises):
            raise ValueError("a statement is used before it is proved")
        groups = [words, theory.operands, *(premise.words for premise in premises)]
        segments = Segments(theory.gates, [word for group in groups for word in group.values()])

        def to_integers(words: Words) -> dict[str, Integer]:
            return {"quotient": q, **segments.integers(words)}

        operands = segments.integers(theory.operands)
        n, d = specification.operands(self._division, operands)
        assumptions = [*specification.is_division(self._division.rounding, n, d, q, r)]
        if not may_overflow:
            assumptions.append(self._no_overflow)
        for premise in premises:
            assumptions += _evaluate_all(premise.claims, to_integers(premise.words))
        formulas = [*goals(to_integers(words))]
        example = [*segments.example, (q, 0), (r, 0)]  # 0 / d is 0, with the remainder 0
        return Deduction(formulas, [*segments.ranges, *assumptions], example, operands)

    def _literals(self, terms: Iterable[Term], words: Words) -> list[int]:
        return [
            self._theory.divisor.cast(value).is_nonzero for value in _evaluate_all(terms, words)
        ]


def _evaluate_all(terms: Iterable[Term], variables: Mapping[str, Number]) -> list[Number]:
    return [evaluate(term, variables) for term in terms]
