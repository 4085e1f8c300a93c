"""The dataflow graph in which the algorithms describe their logic.

An algorithm only says what is computed from what. Each operation gets the width that its range
needs, an estimate of its area and delay, and a fact that tells the prover its function.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import groupby, product
from operator import attrgetter
from typing import Any, NamedTuple

from amaranth.hdl import Cat, Value

from ...datapath import Datapath, Named, Number, Stage, run
from ...targets import Cost, Target
from .bounded import ZERO, BoundedValue, zero_extend
from .facts import Claims, fact_stage, lemma_stage
from .truth_table import truth_table

NO_COST = Cost(0, 0)


class _Operation(NamedTuple):
    inputs: list[BoundedValue]
    cost: Cost
    level: int
    """The logic depth of the result, counted in operations that have a delay."""
    stages: list[Stage]
    """The stage that builds the logic, and then the stages that state facts about it."""


class DataflowGraph:
    """Collects operations. An operation is built only if a result depends on it."""

    def __init__(self, target: Target) -> None:
        self.target = target
        self.heading = ""
        """The comment in the generated file above the operations that are defined from now on."""
        self._operations: dict[str, _Operation] = {}
        self._input_stages: list[Stage] = []

    def define(
        self,
        name: str,
        inputs: Sequence[BoundedValue],
        maximum: int,
        cost: Cost,
        logic: Callable[..., Value],
        function: Callable[..., Number] | None = None,
    ) -> BoundedValue:
        """Add an operation, and return its result.

        `logic` builds it from Amaranth values, and `function` computes it from integers for the
        prover. For inputs within their ranges, the two must agree and must not exceed `maximum`.
        """
        if maximum == 0:
            return ZERO
        assert name not in self._operations
        result = BoundedValue(name, maximum)

        def build(path: Datapath) -> None:
            value = logic(*(source.read(path) for source in inputs))
            key = Named(_register_comment(result), name=name)
            path[key] = zero_extend(value, len(result))[: len(result)]

        level = max((self._operations[v.name].level for v in self._computed(inputs)), default=0)
        if cost.delay:
            level += 1
        stage = Stage("", build, note=self.heading)
        self._operations[name] = _Operation([*inputs], cost, level, [stage])
        if function:
            self.add_fact(inputs, [result], _equals(function))
        return result

    def concatenate(
        self, name: str, high: BoundedValue, low: BoundedValue, low_bits: int
    ) -> BoundedValue:
        """{high, low}, in which `low` takes `low_bits` bits."""
        if not high:
            return low
        if not low:
            return high << low_bits

        def logic(high: Value, low: Value) -> Value:
            return Cat(zero_extend(low, low_bits), high)

        maximum = high.maximum << low_bits | low.maximum
        return self.define(name, [high, low], maximum, NO_COST, logic)

    def condition(
        self, name: str, inputs: Sequence[BoundedValue], cost: Cost, holds: Callable[..., Any]
    ) -> BoundedValue:
        """A 1-bit result. `holds` must accept both Amaranth values and integers."""
        return self.define(name, inputs, 1, cost, holds, holds)

    def table(
        self,
        name: str,
        inputs: Sequence[BoundedValue],
        rows: Mapping[tuple[int, ...], int],
        *,
        unused_inputs: int = 0,
    ) -> BoundedValue:
        """A lookup table. The caller states its facts.

        `rows` has only the inputs that can occur; the rest are don't-cares. `unused_inputs` lowers
        the area estimate: it is the number of input bits on which each output does not depend.
        """
        maximum = max(rows.values())
        width = maximum.bit_length()

        def address(row: tuple[int, ...]) -> int:
            packed = 0
            for source, number in zip(inputs, row, strict=True):
                packed = packed << len(source) | number
            return packed

        def logic(*values: Value) -> Value:
            entries = {address(row): entry for row, entry in rows.items()}
            return truth_table(entries, Cat(reversed(values)), width, self.target.lut_inputs)

        cost = self.target.table(sum(map(len, inputs)) - unused_inputs, width)
        return self.define(name, inputs, maximum, cost, logic)

    def lookup(
        self, name: str, inputs: Sequence[BoundedValue], function: Callable[..., Number]
    ) -> BoundedValue:
        """A lookup table of `function`, with its fact."""
        rows = product(*(range(source.maximum + 1) for source in inputs))
        result = self.table(name, inputs, {row: int(function(*row)) for row in rows})
        if result:
            self.add_fact(inputs, [result], _equals(function))
        return result

    def add_fact(
        self,
        inputs: Sequence[BoundedValue],
        outputs: Sequence[BoundedValue],
        claims: Claims,
        assumptions: Claims = lambda *numbers: (),
    ) -> None:
        """State a fact for the prover. The first output must be the one that is computed last."""
        operation = self._operations[outputs[0].name]
        # The fact reads the other outputs too, so they must be built whenever the first one is.
        operation.inputs.extend(outputs[1:])
        operation.stages.append(fact_stage(inputs, outputs, claims, assumptions))

    def add_lemma(
        self, inputs: Sequence[BoundedValue], outputs: Sequence[BoundedValue], claims: Claims
    ) -> None:
        """State what the earlier facts imply about `outputs`, which saves the prover a search."""
        self.attach(outputs[0], lemma_stage(inputs, outputs, claims))

    def attach(self, value: BoundedValue, stage: Stage) -> None:
        """Run a stage that has no logic right after `value` is built, if it is built at all."""
        if self._computed([value]):
            self._operations[value.name].stages.append(stage)
        elif value and not self._operations:  # the value is an input of the graph
            self._input_stages.append(stage)

    def stages(self, results: Iterable[BoundedValue]) -> list[Stage]:
        """The logic for `results`. Each stage holds the operations that can work in parallel."""
        stages = [*self._input_stages]
        by_level = attrgetter("level")
        for _, group in groupby(sorted(self._needed(results), key=by_level), by_level):
            operations = list(group)
            inner = [stage for operation in operations for stage in operation.stages]
            delay = max(operation.cost.delay for operation in operations)
            stages.append(Stage("", partial(run, stages=inner), delay))
        return stages

    def cells(self, results: Iterable[BoundedValue]) -> float:
        """The estimated area of the logic for `results`."""
        return sum(operation.cost.cells for operation in self._needed(results))

    def _computed(self, values: Iterable[BoundedValue]) -> list[BoundedValue]:
        """The values that are results of operations: no constants, and no inputs of the graph."""
        return [value for value in values if value and value.name in self._operations]

    def _needed(self, results: Iterable[BoundedValue]) -> list[_Operation]:
        needed = {value.name for value in self._computed(results)}
        for name, operation in reversed(self._operations.items()):
            if name in needed:
                needed.update(value.name for value in self._computed(operation.inputs))
        return [operation for name, operation in self._operations.items() if name in needed]


def _register_comment(value: BoundedValue) -> str:
    """The comment on a register that carries `value` into a later cycle."""
    is_worth_stating = value != value.full_range and len(value) <= 16
    if is_worth_stating:
        return f"holds {value.name}, which is at most {value.maximum}"
    return f"holds {value.name}"


def _equals(function: Callable[..., Number]) -> Claims:
    """The claim that the one output equals `function` of the inputs."""

    def claims(*numbers: Number) -> list[Number]:
        *inputs, output = numbers
        return [output == function(*inputs)]

    return claims
