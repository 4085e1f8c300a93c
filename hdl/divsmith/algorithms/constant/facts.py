"""Stages that build nothing, but state relations between words for the prover."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from amaranth.hdl import Const

from ...datapath import Datapath, Number, Stage
from .word import Word

Claims = Callable[..., Iterable[Number]]
"""Takes a number for each word given, then for each word made."""


def fact(
    given: Sequence[Word], made: Sequence[Word], claims: Claims, provided: Claims | None
) -> Stage:
    """Of logic whose inputs are in range and meet `provided`: its outputs' ranges, and `claims`."""
    inputs, outputs = _keyed("given", given), _keyed("made", made)

    def conditions(**numbers: Number) -> Iterator[Number]:
        yield from _in_range(inputs, numbers)
        yield from provided(*(numbers[key] for key in inputs)) if provided else ()

    def state(path: Datapath) -> None:
        read, written = ({k: word.read(path) for k, word in s.items()} for s in (inputs, outputs))
        path.fact(read, written, _by_key(claims, inputs, outputs), provided=conditions)

    return Stage("", state)


def lemma(
    given: Sequence[Word], made: Sequence[Word], claims: Claims, made_in: int | None = None
) -> Stage:
    """What the facts so far imply of the words `made`: their ranges, and `claims`.

    Words are read in the cycle that made them, so that no register need carry them along. For the
    registers of a loop, `made_in` says which.
    """
    inputs, outputs = _keyed("given", given), _keyed("made", made)
    return _deduction(inputs, outputs, _by_key(claims, inputs, outputs), made_in)


def conclusion(word: Word, claims: Claims) -> Stage:
    """A lemma whose `claims` take a word and the true quotient, which the circuit need not have."""
    inputs = _keyed("given", [word])

    def by_key(quotient: Number, **numbers: Number) -> Iterable[Number]:
        return claims(*numbers.values(), quotient)

    return _deduction(inputs, {}, by_key, None, conclusion=True)


def _deduction(
    inputs: dict[str, Word],
    outputs: dict[str, Word],
    claims: Claims,
    made_in: int | None,
    conclusion: bool = False,
) -> Stage:
    def state(path: Datapath) -> None:
        values, cycles = {}, {}
        for key, word in (inputs | outputs).items():
            whole, cycle = path.origins[word.key] if word else (Const(0), path.cycle)
            values[key] = word.cut(whole)
            if made_in is not None and key in outputs:
                cycles[key] = made_in
            elif cycle != path.cycle:
                cycles[key] = cycle
        read, written = ({key: values[key] for key in side} for side in (inputs, outputs))
        path.fact(read, written, claims, lemma=True, earlier=cycles, conclusion=conclusion)

    return Stage("", state)


def _keyed(side: str, words: Sequence[Word]) -> dict[str, Word]:
    """With `__` in their names, these signals stay out of the Verilog."""
    return {f"{side}__{index}": word for index, word in enumerate(words)}


def _by_key(claims: Claims, inputs: dict[str, Word], outputs: dict[str, Word]) -> Claims:
    return lambda **numbers: [
        *claims(*(numbers[key] for key in inputs | outputs)),
        *_in_range(outputs, numbers),
    ]


def _in_range(words: dict[str, Word], numbers: dict[str, Number]) -> list[Number]:
    """For those words whose width alone does not ensure it."""
    return [
        numbers[key] <= word.greatest for key, word in words.items() if word.most & word.most + 1
    ]
