"""Every divider by a constant is proved from its own hints, and no hint can hide a fault."""

from dataclasses import replace

import pytest
import z3
from amaranth.hdl import Const
from bench.tools import design as from_words
from divsmith_sim.proof.arithmetic.segments import Segments
from divsmith_sim.proof.circuit import read_netlist
from divsmith_sim.proof.logic import Claims, Deduction, Integer, Ledger, UnprovedError, Word
from divsmith_sim.proof.prover import attempt
from hypothesis import given
from hypothesis import strategies as st

from divsmith import Design, to_verilog
from divsmith.datapath import Fact
from divsmith.verilog.export import export
from divsmith_sim import prove
from support.constants import sample
from support.designs import label
from support.mutants import edited
from support.proofs import unproved_by_hints

# Z3 once lost its way in each of these, or was not shown all that it needed.
AWKWARD = [
    from_words("--by 345 --outputs remainder --algorithm multiply"),
    from_words("--by -19 --signedness signed --outputs remainder --algorithm multiply"),
    from_words("--by -22 --signedness runtime --rounding nearest --outputs remainder"),
    from_words("--width 64 --by 2118122206850327509 --signedness mixed --algorithm multiply"),
    from_words("--width 7 --by 126 --signedness signed --rounding nearest"),
    from_words("--width 8 --by 7 --fraction-bits 16 --outputs quotient --algorithm tree"),
]


@pytest.mark.parametrize("design", [*sample(12, 0), *AWKWARD], ids=label)
def test_each_algorithm_and_form(design):
    assert unproved_by_hints(design) is None


@pytest.mark.slow
@pytest.mark.parametrize("design", [*sample(5, 1, 4), *sample(32, 2, 3), *sample(64, 3)], ids=label)
def test_more_designs(design):
    assert unproved_by_hints(design) is None


def one_entry_changed(verilog):
    return edited(verilog, r"(TABLE0 = \d+'h)(\w+)", lambda m: f"{m[1]}{int(m[2], 16) ^ 4:x}")


def carry_dropped(verilog):
    """Inside braces, a sum is only as wide as its operands."""
    adder = r"step1_sum = \{2'd0, (\S+)\} \+ \{1'b0, (\S+)\};"
    return edited(verilog, adder, r"step1_sum = {1'b0, \1 + \2};")


def wrong_for_one_dividend(verilog):
    return edited(
        verilog,
        r"assign remainder = (.*);",
        r"assign remainder = (\1) ^ (dividend == 32'h9e3779b9);",
    )


@pytest.mark.parametrize(
    "algorithm, edit",
    [
        ("table", one_entry_changed),
        ("shift-add", carry_dropped),
        ("multiply", wrong_for_one_dividend),
    ],
)
def test_a_fault_is_refuted(algorithm, edit):
    design = Design.from_options(by=10, algorithm=algorithm)
    assert prove(design, verilog=edit(to_verilog(design)), timeout=60).verdict == "refuted"


@pytest.fixture(scope="module")
def try_hints():
    """Gives the error, if any, for a right circuit or one that is wrong, with changed hints."""
    design = Design.from_options(width=8, by=10, algorithm="shift-add", quotient_width=4)
    exported = export(design.build())
    wrong = edited(
        exported.text, r"assign quotient = (.*);", r"assign quotient = (\1) ^ (&dividend[6:0]);"
    )
    netlists = [read_netlist(text.encode(), None, 600) for text in (wrong, exported.text)]

    def run(change, *, right):
        return attempt(design, netlists[right], exported, change(list(exported.hints)), 60)[1]

    assert run(list, right=True) is None
    return run


def absurd(**numbers):
    return [0]


def two_faced(**numbers):
    """Nothing for SAT to prove, and for Z3 to assume that the dividend is 0."""
    return [number == 0 for number in numbers.values() if isinstance(number, Integer)]


def fickle():
    answers = iter([[]])
    return lambda **numbers: next(answers, [number == 0 for number in numbers.values()])


def each(which=lambda fact: True, **changes):
    return lambda facts: [replace(fact, **changes) if which(fact) else fact for fact in facts]


def plain(fact):
    return not fact.lemma


def circular(facts):
    """Every fact as a lemma, twice over, so that each could lean on its own copy."""
    return each(lemma=True)(facts) * 2


LIES = {
    "no facts": lambda facts: [],
    "absurd facts": each(plain, claims=absurd),
    "absurd lemmas": each(lambda fact: fact.lemma and not fact.conclusion, claims=absurd),
    "an absurd conclusion": each(lambda fact: fact.conclusion, claims=absurd),
    "provisos that excuse anything": each(plain, provided=absurd, claims=absurd),
    "two-faced facts": each(plain, claims=two_faced),
    "facts that change their minds": lambda facts: [replace(f, claims=fickle()) for f in facts],
    "lemmas about nothing": lambda facts: [
        Fact({}, {"x": Const(0)}, absurd, 0, lemma=True),
        *facts,
    ],
    "circular lemmas": circular,
    "the wrong order": lambda facts: facts[::-1],
}


@pytest.mark.parametrize("right", [True, False])
@pytest.mark.parametrize("lie", LIES)
def test_wrong_hints_only_fail_the_proof(try_hints, lie, right):
    assert try_hints(LIES[lie], right=right).status == "failed"


def test_a_lemma_is_not_used_where_the_quotient_overflows():
    """There, lemmas need not hold. One says that x is in range, and so that the flag is low."""
    design = Design.from_options(width=8, by=10, quotient_width=4)
    verilog = edited(to_verilog(design), r"assign overflow = .*;", "assign overflow = 1'b0;")
    assert prove(design, verilog=verilog).verdict == "refuted"


def test_a_deduction_needs_assumptions_that_hold_of_its_example():
    n, ledger = Integer.unknown("n"), Ledger(60)
    ledger.deduce("x", [Deduction([n < 9], [n < 5], [(n, 0)], {})])
    with pytest.raises(UnprovedError, match="vacuous"):
        ledger.deduce("x", [Deduction([n < 9], [n < 5, n > 7], [(n, 0)], {})])


def test_a_counterexample_survives_the_change_of_unknowns(monkeypatch):
    monkeypatch.setattr("divsmith_sim.proof.logic.ledger.count", lambda: iter([1] * 9))
    a, b = Integer.unknown("a"), Integer.unknown("b")
    known = [7 * a - 12 * b == 0, a >= 0, a < 20]
    with pytest.raises(UnprovedError) as caught:
        Ledger(60).deduce("x", [Deduction([a == 0], known, [(a, 0), (b, 0)], {"a": a, "b": b})])
    assert caught.value.suspects == [{"a": 12, "b": 7}]


@given(st.integers(-50, 50), st.integers(-50, 50))
def test_recorded_claims_say_what_the_hint_said(a, b):
    def hint(a, b):
        flags = [a < b, a <= 3, a > b, a >= 3, a == b, (a != 2) & (b < 0) | (1 ^ (a < 0))]
        return [*flags, 5 - a, a - b, -a, 3 * a + b, a // 7, a % 7, a << 2, a >> 2, 1]

    assert Claims(hint, "ab")(a=a, b=b) == hint(a, b)


@given(st.lists(st.lists(st.integers(0, 13), min_size=1, max_size=7), min_size=1, max_size=4))
def test_segments_can_take_every_value_that_the_bits_can(rows):
    """Words of six shared variables, in any order and polarity, and slices of them."""
    ledger = Ledger(60)
    ledger.gates.variables(6)
    rows += [row[1:] + row[:1] for row in rows] + [[bit ^ 1 for bit in rows[0]], [*range(2, 14, 2)]]
    words = {str(n): Word(ledger.gates, row, signed=n % 2) for n, row in enumerate(rows)}
    segments = Segments(ledger.gates, list(words.values()))
    numbers, solver = segments.integers(words), z3.Solver()
    solver.add([bound.truth for bound in segments.ranges])
    for bits in range(0, 128, 6):  # bit 0 is the constant
        values = {
            n: w.value(lambda bit, bits=bits: (bits >> bit // 2 ^ bit) & 1)
            for n, w in words.items()
        }
        assert solver.check([(numbers[n] == value).truth for n, value in values.items()]) == z3.sat
