"""A circuit as operations on words.

Each operation is as wide as its range needs, has an estimated size and delay, and states its
function as a fact for the prover. The algorithms say only what is computed from what.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial, reduce
from itertools import groupby, product
from operator import attrgetter
from typing import Any, NamedTuple

from amaranth.hdl import Cat, Value

from ...datapath import Datapath, Named, Number, Stage, run
from ...targets import Cost, Target
from .facts import Claims, fact, lemma
from .truth import tabulated
from .word import ZERO, Word, widened

_LEVEL = attrgetter("level")


class _Operation(NamedTuple):
    inputs: list[Word]
    cost: Cost
    level: int
    stages: list[Stage]


class Circuit:
    """Collects operations. Those that no result needs are never built."""

    def __init__(self, target: Target) -> None:
        self.target = target
        self.note = ""
        """What the operations defined from now on are for."""
        self._operations: dict[str, _Operation] = {}
        self._opening: list[Stage] = []

    def define(
        self,
        name: str,
        inputs: Sequence[Word],
        greatest: int,
        cost: Cost,
        logic: Callable[..., Value],
        function: Callable[..., Number] | None = None,
    ) -> Word:
        """A new word. `logic` takes the inputs' values; `function` takes numbers.

        The two must agree, and be no more than `greatest`, if the inputs are in their ranges.
        """
        if not greatest:
            return ZERO
        word = Word(name, greatest)

        def build(path: Datapath) -> None:
            value = logic(*(source.read(path) for source in inputs))
            key = Named(f"{name.replace('_', ' ')}, at most {_short(greatest)}", name=name)
            path[key] = widened(value, len(word))[: len(word)]

        assert name not in self._operations
        level = max((self._operations[w.name].level for w in self._made(inputs)), default=0)
        level += bool(cost.delay)
        stage = Stage("", build, note=self.note)
        self._operations[name] = _Operation([*inputs], cost, level, [stage])
        if function:
            self.claim(inputs, [word], _equals(function))
        return word

    def claim(
        self,
        given: Sequence[Word],
        made: Sequence[Word],
        claims: Claims,
        provided: Claims = lambda *numbers: (),
    ) -> None:
        """State a fact beside the operation of the first word `made`, which is the latest."""
        operation = self._operations[made[0].name]
        operation.inputs.extend(made[1:])
        operation.stages.append(fact(given, made, claims, provided))

    def lemma(self, given: Sequence[Word], made: Sequence[Word], claims: Claims) -> None:
        """State what the facts so far imply of the words `made`, to spare the prover a search."""
        self.attach(made[0], lemma(given, made, claims))

    def attach(self, word: Word, stage: Stage) -> None:
        """Run a stage that builds nothing once the word is made, if it ever is."""
        if self._made([word]):
            self._operations[word.name].stages.append(stage)
        elif word and not self._operations:
            self._opening.append(stage)

    def join(self, name: str, high: Word, low: Word, bits: int) -> Word:
        """`high` above the `bits` of `low`. It is only wires."""
        if not (high and low):
            return low or high << bits
        greatest, free = high.greatest << bits | low.greatest, Cost(0, 0)
        return self.define(name, [high, low], greatest, free, lambda a, b: Cat(widened(b, bits), a))

    def test(
        self, name: str, inputs: Sequence[Word], cost: Cost, holds: Callable[..., Any]
    ) -> Word:
        """One bit, from a function that takes values and numbers alike."""
        return self.define(name, inputs, 1, cost, holds, holds)

    def table(
        self,
        name: str,
        inputs: Sequence[Word],
        rows: Mapping[tuple[int, ...], int],
        *,
        spare: int = 0,
    ) -> Word:
        """A table, with no fact, of the inputs that can occur. Each output skips `spare` bits."""
        greatest, lut_inputs = max(rows.values()), self.target.lut_inputs

        def index(row: tuple[int, ...]) -> int:
            return reduce(lambda high, n: high << len(inputs[n]) | row[n], range(len(row)), 0)

        def logic(*values: Value) -> Value:
            entries = {index(row): entry for row, entry in rows.items()}
            return tabulated(entries, Cat(reversed(values)), greatest.bit_length(), lut_inputs)

        cost = self.target.table(sum(map(len, inputs)) - spare, greatest.bit_length())
        return self.define(name, inputs, greatest, cost, logic)

    def lookup(self, name: str, inputs: Sequence[Word], function: Callable[..., Number]) -> Word:
        """A table of `function`."""
        rows = product(*(range(word.greatest + 1) for word in inputs))
        if word := self.table(name, inputs, {row: int(function(*row)) for row in rows}):
            self.claim(inputs, [word], _equals(function))
        return word

    def stages(self, results: Iterable[Word]) -> list[Stage]:
        """In each stage, the operations that can work side by side."""
        stages = [*self._opening]
        for _, group in groupby(sorted(self._needed(results), key=_LEVEL), _LEVEL):
            level = list(group)
            logic = partial(run, stages=[stage for o in level for stage in o.stages])
            stages.append(Stage("", logic, max(operation.cost.delay for operation in level)))
        return stages

    def cells(self, results: Iterable[Word]) -> float:
        return sum(operation.cost.cells for operation in self._needed(results))

    def _made(self, words: Iterable[Word]) -> list[Word]:
        return [word for word in words if word and word.name in self._operations]

    def _needed(self, results: Iterable[Word]) -> list[_Operation]:
        needed = {word.name for word in self._made(results)}
        for name, operation in reversed(self._operations.items()):
            if name in needed:
                needed.update(word.name for word in self._made(operation.inputs))
        return [operation for name, operation in self._operations.items() if name in needed]


def _short(number: int) -> str:
    return str(number) if number < 1 << 16 else f"{number.bit_length()} bits"


def _equals(function: Callable[..., Number]) -> Claims:
    return lambda *numbers: [numbers[-1] == function(*numbers[:-1])]
