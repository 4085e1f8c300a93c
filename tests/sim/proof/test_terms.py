"""Each rule of formats, words and special results is stated, proved, and can fail."""

from itertools import product

import pytest
from bench.tools import design

from divsmith import to_verilog
from divsmith.terms import ROUNDINGS
from divsmith_sim import prove
from divsmith_sim.model.golden import Model, rounded_quotient, wrap
from divsmith_sim.model.stimulus import all_vectors, operand_bits, port_values
from divsmith_sim.proof.kernel import specification
from divsmith_sim.proof.kernel.gates import Gates
from divsmith_sim.proof.kernel.words import Word
from support.designs import label
from support.mutants import edited
from support.terms import sample

number = Word(Gates(), ()).cast
SMALL = [
    *(d for kind in ("recurrence", "constant") for d in sample(kind, 24, seed=4)),
    design("--width 2 --word-ops --signedness runtime --on-overflow saturate --on-zero saturate"),
    design("--width 2 --word-ops --rounding ceil"),
]


def holds(claims):
    return all(number(claim).constant for claim in claims)


@pytest.mark.parametrize("rounding", ROUNDINGS[-2:])
def test_a_tie_goes_one_way(rounding):
    for n, d in product(range(-6, 7), (-4, -2, 2, 3)):
        rests = ((q, map(number, (n, d, q, n - q * d))) for q in range(-4, 5))
        allowed = [
            q for q, all_four in rests if holds(specification.is_division(rounding, *all_four))
        ]
        assert allowed == [rounded_quotient(n, d, rounding)]


@pytest.mark.parametrize("design", [d for d in SMALL if operand_bits(d.division) <= 6], ids=label)
def test_the_statement_allows_the_golden_answer_and_no_other(design):
    division, model = design.division, Model(design)
    shapes = division.operands | division.results
    widths = {name: shape.width for name, shape in division.results.items()}
    meaning = specification.Arithmetic(division, widths, textbook=design.textbook)

    def accepts(values):
        ports = {name: number(wrap(values[name] or 0, shapes[name])) for name in shapes}
        n, d = (number(value).constant for value in specification.operands(division, ports))
        if d == 0:
            return holds(specification.correct_on_zero_divisor(meaning, ports, number(n)))
        q = rounded_quotient(n, d, division.rounding)
        return holds(specification.correct_results(meaning, ports, number(q), number(n - q * d)))

    for vector in all_vectors(division):
        answer = model(*vector.operands)
        right = port_values(division, vector) | answer
        assert accepts(right), vector
        for name, value in answer.items():
            for bit in range(shapes[name].width):
                assert accepts(right | {name: (value or 0) ^ 1 << bit}) == (value is None), vector


SIGNED, FIXED = "--width 4 --signedness signed", "--format Q2.2"
RULES = [  # what is claimed, and what the circuit does instead
    (f"{SIGNED} --rounding nearest-away", f"{SIGNED} --rounding nearest-up"),
    (f"{SIGNED} --rounding nearest-up", f"{SIGNED} --rounding nearest"),
    (f"{SIGNED} --on-zero mips", SIGNED),
    (f"{SIGNED} --on-zero dividend", SIGNED),
    (f"{SIGNED} --on-zero-remainder ones", SIGNED),
    (f"{SIGNED} --on-zero zero", f"{SIGNED} --on-zero mips"),
    (f"{SIGNED} --on-zero saturate", f"{SIGNED} --on-zero zero"),
    (f"{SIGNED} --on-overflow zero", SIGNED),
    (f"{FIXED} --on-zero ones", FIXED),
    (f"{FIXED} --on-overflow saturate", FIXED),
    (f"{FIXED} --on-overflow saturate", f"{FIXED} --on-overflow zero"),
    (f"{FIXED} --by 0.3 --on-overflow saturate", f"{FIXED} --by 0.3"),
    (f"{FIXED} --numerator 1", f"{FIXED} --numerator 1.0625"),
    (f"{FIXED} --divisor-format Q3.1", FIXED),
    (
        f"{FIXED} --divisor-format Q4.0 --quotient-format Q4.0 --outputs quotient --no-flags",
        f"{SIGNED} --outputs quotient --no-flags",
    ),
    ("--width 8 --by 1.36", "--width 8 --by 1.365"),
]


@pytest.mark.parametrize(
    ("claimed", "built"),
    [pytest.param(*rule, marks=[pytest.mark.slow] * bool(n % 3)) for n, rule in enumerate(RULES)],
)
def test_another_rule_is_refuted(claimed, built):
    claimed, built = (design(f"{options} --form combinational") for options in (claimed, built))
    circuit = to_verilog(built, "m").partition("module m")
    assert prove(claimed, verilog="".join(circuit[1:])).verdict == "refuted"
    assert prove(claimed).proved


@pytest.mark.slow
@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        (r"(final_quotient_mux = is_word\w* \? )\{16\{[^}]*\}\}", r"\g<1>16'd0"),
        (r"(final_remainder_mux = is_word\w*)", r"\1 & ~div_by_zero"),
        (r"(given_divisor_mux = is_word)", r"\1 & (divisor != 32'hdead0007)"),
    ],
    ids=["zero-extended", "not extended after x/0", "one high half counts"],
)
def test_a_fault_in_word_operations_is_refuted(pattern, replacement):
    words = design("--width 32 --word-ops")
    text = edited(to_verilog(words), pattern, replacement)
    assert prove(words, verilog=text).verdict == "refuted"


@pytest.mark.slow
@pytest.mark.parametrize(
    "design",
    [
        *(one for one in SMALL[::3] if one.algorithm != "reciprocal"),
        design("--format Q4.4 --early-exit --on-overflow zero"),
        design("--width 3 --numerator 16 --quotient-width 2 --signedness signed"),  # never fits
    ],
    ids=label,
)
def test_small_designs_are_proved(design):
    assert (proof := prove(design)).proved, proof


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        "--format Q16.16 --on-overflow saturate --on-zero saturate",
        "--format Q16.16 --numerator 1",
        "--preset rv64 --width 32",
        "--preset mips",
        "--by 1.36",
        "--dividend-format Q8.24 --divisor-format Q24.8 --quotient-format Q8.8 --on-overflow zero",
    ],
)
def test_designs_of_32_bits_are_proved(options):
    assert (proof := prove(design(options))).proved, proof
