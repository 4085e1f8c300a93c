"""Stages that build nothing, but state relations between words for the prover."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from amaranth.hdl import Const, Value

from ...datapath import Datapath, Fact, Number, Stage
from .word import Word

Claims = Callable[..., Iterable[Number]]
"""Takes a number for each word given, then for each word made."""

_KEY = "word__{}"  # with `__` in its name, a signal stays out of the Verilog


def fact(given: Sequence[Word], made: Sequence[Word], claims: Claims, provided: Claims) -> Stage:
    """Of logic whose inputs are in range and meet `provided`: its outputs' ranges, and `claims`."""

    def conditions(**numbers: Number) -> list[Number]:
        inputs = [*numbers.values()][: len(given)]
        return [*_in_range(given, inputs), *provided(*inputs)]

    def state(path: Datapath) -> None:
        _state(path, [w.read(path) for w in (*given, *made)], made, claims, provided=conditions)

    return Stage("", state)


def lemma(
    given: Sequence[Word],
    made: Sequence[Word],
    claims: Claims,
    made_in: int | None = None,
    conclusion: bool = False,
) -> Stage:
    """What the facts so far imply of the words `made`: their ranges, and `claims`.

    Words are read in the cycle that made them, so that no register need carry them along. For the
    registers of a loop, `made_in` says which. The claims of a `conclusion` also take the true
    quotient, which the circuit need not have.
    """

    def state(path: Datapath) -> None:
        values, cycles = [], {}
        for n, word in enumerate((*given, *made)):
            whole, cycle = path.origins[word.key] if word else (Const(0), path.cycle)
            values.append(word.cut(whole))
            cycles[_KEY.format(n)] = cycle if made_in is None or n < len(given) else made_in
        _state(path, values, made, claims, lemma=True, earlier=cycles, conclusion=conclusion)

    return Stage("", state)


def _state(
    path: Datapath, values: list[Value], made: Sequence[Word], claims: Claims, **details: Any
) -> None:
    """The last of the `values` are those of the words `made`."""
    signals = [(_KEY.format(n), path.wire(_KEY.format(n), value)) for n, value in enumerate(values)]
    inputs = len(values) - len(made)

    def by_key(**numbers: Number) -> list[Number]:
        return [*claims(*numbers.values()), *_in_range(made, [*numbers.values()][inputs:])]

    sides = dict(signals[:inputs]), dict(signals[inputs:])
    path.facts.append(Fact(*sides, by_key, path.cycle, **details))


def _in_range(words: Sequence[Word], numbers: Sequence[Number]) -> list[Number]:
    """For those words whose width alone does not ensure it."""
    return [numbers[n] <= w.greatest for n, w in enumerate(words) if w.most & w.most + 1]
