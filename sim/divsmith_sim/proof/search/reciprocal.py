"""The reference circuit of a reciprocal divider: the kernel's model, with the file's own table."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain

from divsmith import Design
from divsmith.algorithms.reciprocal.estimate import Reciprocal
from divsmith.algorithms.reciprocal.plan import Plan
from divsmith.algorithms.reciprocal.products import tiles

from ..kernel import reciprocal
from ..kernel.long_division import DivisionTheory
from ..kernel.obligation_log import UnprovedError
from .counterexamples import port_bits
from .reciprocal_bounds import error_hints
from .reference import Reference, ReferenceBlock
from .sampling import Operands

_MOST_BAD_ENTRIES = 8
_SHALLOW_WORDS = 5
"""The first words, up to the normalised divisor, have shallow logic and need no cut points."""


def reference(design: Design, text: str, theory: DivisionTheory) -> Reference:
    """`text` is the Verilog or VHDL under test."""
    plan = Reciprocal(design).plan
    table = _table_in(text, len(plan.table)) or plan.table
    try:
        model = reciprocal.model(
            theory, plan, table, partial(tiles, design.family), partial(error_hints, plan)
        )
    except UnprovedError as error:
        error.counterexamples = [*_reading_bad_entries(theory, plan, table)]
        raise
    operands = [theory.long_division.numerator.bits, theory.long_division.divisor.bits]
    inner = [word.bits for word in model.words]
    results = [word.bits for word in model.results]
    blocks = []
    earlier_bits: list[int] = []
    for index, word in enumerate([*operands, *inner]):
        blocks.append(ReferenceBlock([] if index < _SHALLOW_WORDS else [*earlier_bits], [word]))
        earlier_bits += word
    # The operands are not cut here: the results may read the test for zero, on the signed divisor.
    inner_bits = sorted(set(chain(*inner)) - set(chain(*operands)))
    blocks += [ReferenceBlock(inner_bits, [word]) for word in results]
    nodes = frozenset(theory.gates.cone(chain(*operands, *inner, *results)))
    return Reference(model.axioms, blocks, nodes, tuple(chain(*results)))


def _table_in(text: str, size: int) -> list[int] | None:
    """The table as the file has it. This is only a guess: a misreading loses the proof."""
    vhdl = re.search(r"constant reciprocals\b[^(]*\(([^)]*)\)", text)
    if vhdl:
        table = [int(word, 2) for word in re.findall(r'"([01]+)"', vhdl[1])]
    else:  # a case statement, or in older files an array that an initial block fills
        found = re.findall(r"\breciprocals(?:\[ *\d+\])? = \d+'h([0-9a-f]+);", text)
        table = [int(word, 16) for word in found]
    return table if len(table) == size else None


def _reading_bad_entries(
    theory: DivisionTheory, plan: Plan, table: Sequence[int]
) -> Iterator[Operands]:
    """Candidate counterexamples: the largest quotients of short divisors that read a bad entry."""
    division, size = theory.arithmetic.division, len(table)
    _, max_numerator = division.numerator_bounds
    for top_bit in range(plan.index_bits + 1):
        for index in reciprocal.table_faults(plan, table, top_bit)[:_MOST_BAD_ENTRIES]:
            d = ((size + index) << top_bit) // size
            largest = min(max_numerator, (d << plan.widths.quotient) - 1)
            multiple = largest - largest % d
            for n in (largest, multiple, multiple - 1):
                yield port_bits(theory, {"dividend": n // division.gain, "divisor": d})
