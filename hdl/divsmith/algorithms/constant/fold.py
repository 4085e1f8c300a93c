"""A remainder by shifts and adds, with no quotient: casting out nines, for any divisor.

high * 2 ** k + low has the same remainder as high * (2 ** k % divisor) + low, which is shorter.
"""

from itertools import count
from math import inf

from ...datapath import Number
from .circuit import Circuit
from .problem import Problem, Solution
from .sums import add_all
from .table import by_table
from .word import ZERO, Word


def by_folding(circuit: Circuit, problem: Problem) -> Solution:
    x, divisor = problem.x, problem.divisor
    plain = Circuit(circuit.target)
    rate = plain.cells([by_table(plain, problem).remainder]) / problem.quotient_bits
    for folds in count():
        price, cut = min((_price(x, cut, divisor), cut) for cut in range(1, len(x) + 1))
        if price * circuit.target.adder_bit >= rate:
            break
        x = _folded(circuit, f"fold{folds + 1}_part", x, cut, divisor)
    rest = by_table(circuit, problem._replace(x=x))
    return Solution(ZERO, rest.remainder, f"{folds} fold{'s' * (folds != 1)}, then {rest.method}")


def _folded(circuit: Circuit, name: str, x: Word, cut: int, divisor: int) -> Word:
    times, weight = divmod(1 << cut, divisor)
    highs = (x >> cut << at for at in range(weight.bit_length()) if weight >> at & 1)
    folded = add_all(circuit, name, [x.low(cut), *highs])

    def claims(x: Number, high: Number, folded: Number) -> list[Number]:
        cast_out = high * times
        return [folded == x - cast_out * divisor, folded // divisor == x // divisor - cast_out]

    circuit.lemma([x, x >> cut], [folded], claims)
    return folded


def _price(x: Word, cut: int, divisor: int) -> float:
    """About how many adder bits this fold spends for each bit that it takes off."""
    high, weight = x >> cut, pow(2, cut, divisor)
    folded = (high.greatest * weight + x.low(cut).greatest).bit_length()
    spent = folded + (weight.bit_count() - 1) * (len(high) + 2)
    return spent / (len(x) - folded) if folded < len(x) else inf
