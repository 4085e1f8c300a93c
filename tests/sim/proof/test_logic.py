"""The trusted base: symbolic numbers mean what Python's do, and the ledger can say no."""

import operator

import pytest
import z3
from divsmith_sim.proof.logic import FALSE, TRUE, Integer, Ledger, UnprovedError, Word
from hypothesis import given
from hypothesis import strategies as st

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
    ledger = Ledger(60)
    x, y = (Word(ledger.gates, ledger.gates.variables(8), signed=True) for _ in range(2))
    with pytest.raises(UnprovedError) as caught:
        results = [function(x, y) for function in SHARED + WORDS_ONLY]
        mentioned = [(result != 1 << 20).truth for result in results]
        mentioned += [ledger.gates.either(bit, (x == a).truth) for r in results for bit in r.bits]
        ledger.require("", [FALSE], [(x == a).truth, (y == b).truth, *mentioned])
    got = [caught.value.value_of(result) for result in results]
    assert got == [function(a, b) for function in SHARED + WORDS_ONLY]


@given(numbers, numbers)
def test_z3_integers_compute_as_integers_do(a, b):
    for function in SHARED:
        term = function(Integer(z3.IntVal(a)), Integer(z3.IntVal(b)))
        assert z3.simplify(term.number).as_long() == function(a, b)


def status_of(work, seconds=60):
    ledger = Ledger(seconds)
    try:
        work(ledger, Word.unknown(ledger.gates, 4))
    except UnprovedError as error:
        assert ledger.obligations["x"].status == error.status
    return ledger.obligations["x"].status


def test_the_ledger_tells_proved_from_failed_vacuous_and_late():
    def require(goal, *assumptions):
        return lambda ledger, n: ledger.require(
            "x", [goal(n).truth], [assumption(n).truth for assumption in assumptions]
        )

    assert status_of(require(lambda n: n < 9, lambda n: n < 5)) == "proved"
    assert status_of(require(lambda n: n < 4, lambda n: n < 5)) == "failed"
    assert status_of(require(lambda n: n < 4, lambda n: n < 5, lambda n: n > 7)) == "vacuous"
    assert status_of(require(lambda n: n < 9, lambda n: n < 5), seconds=-1) == "timed out"


def test_the_same_of_integers():
    n = Integer.unknown("n")
    for goal, assumptions, status in (
        (n < 9, [n < 5], "proved"),
        (n < 4, [n < 5], "failed"),
        (n < 4, [n < 5, n > 7], "vacuous"),
    ):
        work = lambda ledger, _: ledger.require_of_integers("x", [goal], assumptions)  # noqa: B023, E731
        assert status_of(work) == status


def test_a_remembered_proof_does_not_cover_a_weaker_assumption():
    ledger = Ledger(60)
    a, b = (Word.unknown(ledger.gates, 4) for _ in range(2))
    ledger.require("x", [(a < 9).truth], [(a < 5).truth])
    with pytest.raises(UnprovedError):
        ledger.require("x", [(b < 9).truth], [(a < 5).truth])


def test_valuations_are_all_that_can_occur():
    ledger = Ledger(60)
    n = Word.unknown(ledger.gates, 2)
    found = ledger.valuations("x", [*n.low(2), TRUE], [(n != 2).truth])
    assert sorted(found) == [[0, 0, 1], [1, 0, 1], [1, 1, 1]]
