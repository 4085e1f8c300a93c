"""The trusted base: symbolic numbers mean what Python's do, and false goals are refused."""

import operator

import pytest
import z3
from hypothesis import given
from hypothesis import strategies as st

from divsmith_sim.proof.kernel.formulas import evaluate, record_formulas
from divsmith_sim.proof.kernel.gates import FALSE, Gates
from divsmith_sim.proof.kernel.integers import Integer
from divsmith_sim.proof.kernel.obligation_log import Deduction, ObligationLog, UnprovedError
from divsmith_sim.proof.kernel.segments import Segments
from divsmith_sim.proof.kernel.words import Word

SHARED = [
    *(
        getattr(operator, name)
        for name in ("add", "sub", "mul", "lt", "le", "gt", "ge", "eq", "ne")
    ),
    lambda a, b: -a,
    lambda a, b: ~a,
    lambda a, b: 5 - a,
    lambda a, b: a * -11,
    lambda a, b: a << 3,
    lambda a, b: a >> 2,
    lambda a, b: a // 7,
    lambda a, b: a % 7,
    lambda a, b: a % 8,
    lambda a, b: (a < 3) & (b != 0) | (a == b),
    lambda a, b: (a < b) * a,
]
WORDS_ONLY = [operator.and_, operator.or_, operator.xor, lambda a, b: a << b % 4 >> a % 2]
numbers = st.integers(-128, 127)


@given(numbers, numbers)
def test_words_compute_as_integers_do(a, b):
    """Through the solver, so that the gates' clauses are tested too."""
    obligation_log = ObligationLog(Gates(), 60)
    x, y = (
        Word(obligation_log.gates, obligation_log.gates.variables(8), signed=True) for _ in range(2)
    )
    with pytest.raises(UnprovedError) as caught:
        results = [function(x, y) for function in SHARED + WORDS_ONLY]
        mentioned = [(result != 1 << 20).is_nonzero for result in results]
        mentioned += [
            obligation_log.gates.or_(bit, (x == a).is_nonzero) for r in results for bit in r.bits
        ]
        obligation_log.require("", [FALSE], [(x == a).is_nonzero, (y == b).is_nonzero, *mentioned])
    got = [caught.value.value_of(result) for result in results]
    assert got == [function(a, b) for function in SHARED + WORDS_ONLY]


@given(numbers, numbers)
def test_z3_integers_compute_as_integers_do(a, b):
    for function in SHARED:
        term = function(Integer(z3.IntVal(a)), Integer(z3.IntVal(b)))
        assert z3.simplify(term.number).as_long() == function(a, b)


def status_of(work, seconds=60):
    obligation_log = ObligationLog(Gates(), seconds)
    try:
        work(obligation_log, Word.variable(obligation_log.gates, 4))
    except UnprovedError as error:
        return error.status
    return obligation_log.obligations["x"].status


def test_the_ledger_tells_proved_from_failed_and_late():
    def require(goal, *assumptions):
        return lambda obligation_log, n: obligation_log.require(
            "x", [goal(n).is_nonzero], [assumption(n).is_nonzero for assumption in assumptions]
        )

    assert status_of(require(lambda n: n < 9, lambda n: n < 5)) == "proved"
    assert status_of(require(lambda n: n < 4, lambda n: n < 5)) == "failed"
    assert status_of(require(lambda n: n < 9, lambda n: n < 5), seconds=-1) == "timed out"


def test_the_same_of_integers():
    n = Integer.variable("n")
    for goal, assumptions, status in (
        (n < 9, [n < 5], "proved"),
        (n < 4, [n < 5], "failed"),
        (n < 4, [n < 5, n > 7], "vacuous"),
    ):
        work = lambda obligation_log, _: obligation_log.require_lemma("x", [goal], assumptions)  # noqa: B023, E731
        assert status_of(work) == status


def test_only_lemmas_are_marked_as_lemmas():
    obligation_log, n = ObligationLog(Gates(), 60), Integer.variable("n")
    obligation_log.require_lemma("arithmetic", [n < 9], [n < 5])
    obligation_log.require("lemma by name only", ())
    assert [obligation.is_lemma for obligation in obligation_log.obligations.values()] == [
        True,
        False,
    ]


def test_a_remembered_proof_does_not_cover_a_weaker_assumption():
    obligation_log = ObligationLog(Gates(), 60)
    a, b = (Word.variable(obligation_log.gates, 4) for _ in range(2))
    obligation_log.require("x", [(a < 9).is_nonzero], [(a < 5).is_nonzero])
    with pytest.raises(UnprovedError):
        obligation_log.require("x", [(b < 9).is_nonzero], [(a < 5).is_nonzero])


def test_a_deduction_needs_assumptions_that_hold_of_its_example():
    n, obligation_log = Integer.variable("n"), ObligationLog(Gates(), 60)
    obligation_log.deduce("x", [Deduction([n < 9], [n < 5], [(n, 0)], {})])
    with pytest.raises(UnprovedError, match="vacuous"):
        obligation_log.deduce("x", [Deduction([n < 9], [n < 5, n > 7], [(n, 0)], {})])


def test_a_counterexample_survives_the_change_of_unknowns(monkeypatch):
    monkeypatch.setattr("divsmith_sim.proof.kernel.obligation_log.count", lambda: iter([1] * 9))
    a, b = Integer.variable("a"), Integer.variable("b")
    known = [7 * a - 12 * b == 0, a >= 0, a < 20]
    with pytest.raises(UnprovedError) as caught:
        ObligationLog(Gates(), 60).deduce(
            "x", [Deduction([a == 0], known, [(a, 0), (b, 0)], {"a": a, "b": b})]
        )
    assert caught.value.counterexamples == [{"a": 12, "b": 7}]


@given(st.integers(-50, 50), st.integers(-50, 50))
def test_recorded_claims_say_what_the_hint_said(a, b):
    def hint(a, b):
        flags = [a < b, a <= 3, a > b, a >= 3, a == b, (a != 2) & (b < 0) | (1 ^ (a < 0))]
        return [*flags, 5 - a, a - b, -a, 3 * a + b, a // 7, a % 7, a << 2, a >> 2, 1]

    assert [evaluate(term, {"a": a, "b": b}) for term in record_formulas(hint, "ab")] == hint(a, b)


@given(st.lists(st.lists(st.integers(0, 13), min_size=1, max_size=7), min_size=1, max_size=4))
def test_segments_can_take_every_value_that_the_bits_can(rows):
    """Words of six shared variables, in any order and polarity, and slices of them."""
    obligation_log = ObligationLog(Gates(), 60)
    obligation_log.gates.variables(6)
    rows += [row[1:] + row[:1] for row in rows] + [[bit ^ 1 for bit in rows[0]], [*range(2, 14, 2)]]
    words = {str(n): Word(obligation_log.gates, row, signed=n % 2) for n, row in enumerate(rows)}
    segments = Segments(obligation_log.gates, list(words.values()))
    numbers, solver = segments.integers(words), z3.Solver()
    solver.add([bound.is_nonzero for bound in segments.ranges])
    for bits in range(0, 128, 6):  # bit 0 is the constant
        values = {
            n: w.value(lambda bit, bits=bits: (bits >> bit // 2 ^ bit) & 1)
            for n, w in words.items()
        }
        assert (
            solver.check([(numbers[n] == value).is_nonzero for n, value in values.items()])
            == z3.sat
        )
