"""Every divider by a constant is proved from its own hints, and no hint can hide a fault."""

from dataclasses import replace

import pytest
from amaranth.hdl import Const
from bench.tools import design as from_words

from divsmith import Design, to_verilog
from divsmith.datapath import Fact
from divsmith.verilog.export import export
from divsmith_sim import prove
from divsmith_sim.dut import Arithmetic, describe
from divsmith_sim.proof.kernel.integers import Integer
from divsmith_sim.proof.kernel.long_division import DivisionTheory
from divsmith_sim.proof.kernel.obligation_log import ObligationLog, UnprovedError
from divsmith_sim.proof.search import reference
from support.circuits import read
from support.constants import sample
from support.designs import label
from support.mutants import edited

# Z3 once lost its way in each of these, or was not shown all that it needed.
AWKWARD = [
    from_words("--by 345 --outputs remainder --algorithm multiply"),
    from_words("--by -19 --signedness signed --outputs remainder --algorithm multiply"),
    from_words("--by -22 --signedness runtime --rounding nearest --outputs remainder"),
    from_words("--width 64 --by 2118122206850327509 --signedness mixed --algorithm multiply"),
    from_words("--width 7 --by 126 --signedness signed --rounding nearest"),
    from_words("--width 8 --by 7 --fraction-bits 16 --outputs quotient --algorithm tree"),
]


@pytest.mark.parametrize("design", sample(12, 0), ids=label)
def test_each_algorithm_and_form(design):
    assert (proof := prove(design)).proved, proof


@pytest.mark.slow
@pytest.mark.parametrize(
    "design", [*AWKWARD, *sample(5, 1, 4), *sample(32, 2, 3), *sample(64, 3)], ids=label
)
def test_more_designs(design):
    assert (proof := prove(design)).proved, proof


def one_entry_changed(verilog):
    return edited(verilog, r"(TABLE0 = \d+'h)(\w+)", lambda m: f"{m[1]}{int(m[2], 16) ^ 4:x}")


def carry_dropped(verilog):
    """Inside braces, a sum is only as wide as its operands."""
    adder = r"step1_sum = \{2'd0, (\S+)\} \+ \{1'b0, (\S+)\};"
    return edited(verilog, adder, r"step1_sum = {1'b0, \1 + \2};")


@pytest.mark.slow
@pytest.mark.parametrize(
    "algorithm, edit",
    [
        ("table", one_entry_changed),
        ("shift-add", carry_dropped),
    ],
)
def test_a_fault_is_refuted(algorithm, edit):
    design = Design.from_options(by=10, algorithm=algorithm)
    assert prove(design, verilog=edit(to_verilog(design)), timeout=60).verdict == "refuted"


@pytest.fixture(scope="module")
def try_hints(tmp_path_factory):
    """Gives the error, if any, for a right circuit or one that is wrong, with changed hints."""
    design = Design.from_options(width=8, by=10, algorithm="shift-add", quotient_width=4)
    exported = export(design.build())
    wrong = edited(
        exported.text, r"assign quotient = (.*);", r"assign quotient = (\1) ^ (&dividend[6:0]);"
    )
    circuits = [read(tmp_path_factory.mktemp("file"), text) for text in (wrong, exported.text)]
    widths = {name: shape.width for name, shape in design.division.results.items()}

    def run(change, *, right):
        theory = DivisionTheory(
            Arithmetic(design.division, widths), ObligationLog(circuits[right].gates, 60)
        )
        changed = replace(exported, hints=change(list(exported.hints)))
        try:
            reference(theory, circuits[right], describe(design).wiring.pins, changed, 0)
        except UnprovedError as error:
            return error
        return None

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
