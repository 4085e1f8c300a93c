"""The statement that is proved allows the golden model's answer, and no other."""

from itertools import product

import pytest

from divsmith import Design
from divsmith.division import ROUNDINGS, SIGNEDNESSES
from divsmith_sim.model.golden import Model, rounded_quotient, wrap
from divsmith_sim.model.stimulus import all_vectors
from divsmith_sim.proof.kernel import specification
from divsmith_sim.proof.kernel.gates import Gates
from divsmith_sim.proof.kernel.words import Word

number = Word(Gates(), ()).cast


def holds(claims):
    return all(number(claim).constant for claim in claims)


@pytest.mark.parametrize("rounding", ROUNDINGS)
def test_one_quotient_is_a_division(rounding):
    for n, d in product(range(-7, 8), (-4, -3, -1, 1, 2, 3)):
        allowed = [
            q
            for q in range(-9, 10)
            if holds(specification.is_division(rounding, *map(number, (n, d, q, n - q * d))))
        ]
        assert allowed == [rounded_quotient(n, d, rounding)]


@pytest.mark.parametrize("signedness", SIGNEDNESSES)
@pytest.mark.parametrize(
    "options", [{}, {"long": True}, {"rounding": "ceil", "fraction_bits": 1}, {"by": -1}], ids=str
)
def test_every_port_with_a_meaning_is_pinned_down(signedness, options):
    design = Design.from_options(width=2, signedness=signedness, **options)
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
        answer = model(vector.dividend, vector.divisor, vector.is_signed)
        right = vector._asdict() | answer
        assert accepts(right)
        for name, value in answer.items():
            for bit in range(shapes[name].width):
                assert accepts(right | {name: (value or 0) ^ 1 << bit}) == (value is None)
