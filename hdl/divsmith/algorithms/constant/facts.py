"""Stages that build no logic, but give the prover relations between values.

The prover checks a fact against the gates of one operation, and derives a lemma from earlier facts.
It passes symbolic numbers to the claims. Python cannot branch on those, so a claim describes a mux
by multiplying with the select bit.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from amaranth.hdl import Const, Value

from ...datapath import Datapath, Fact, Number, Stage
from .bounded import BoundedValue

Claims = Callable[..., Iterable[Number]]
"""Takes one number for each input and then for each output, and returns conditions on them."""


def fact_stage(
    inputs: Sequence[BoundedValue],
    outputs: Sequence[BoundedValue],
    claims: Claims,
    assumptions: Claims,
) -> Stage:
    """The outputs are in range and meet `claims`, if the inputs are in range.

    `assumptions` gives further conditions that the inputs must meet.
    """

    def preconditions(**numbers: Number) -> list[Number]:
        input_numbers = [*numbers.values()][: len(inputs)]
        return [*_in_range(inputs, input_numbers), *assumptions(*input_numbers)]

    def record(path: Datapath) -> None:
        values = [value.read(path) for value in (*inputs, *outputs)]
        _record_fact(path, values, outputs, claims, provided=preconditions)

    return Stage("", record)


def lemma_stage(
    inputs: Sequence[BoundedValue],
    outputs: Sequence[BoundedValue],
    claims: Claims,
    *,
    output_cycle: int | None = None,
    conclusion: bool = False,
) -> Stage:
    """The earlier facts imply that the outputs are in range and meet `claims`.

    Each value is read in the cycle that computed it, so a lemma adds no pipeline registers. The
    registers of an iterative divider change in every cycle, so `output_cycle` selects one for them.
    The claims of a `conclusion` also take the correct quotient, which the circuit may not compute.
    """

    def record(path: Datapath) -> None:
        values, cycles = [], {}
        for index, value in enumerate((*inputs, *outputs)):
            if value:
                named_value, cycle = path.origins[value.key]
            else:
                named_value, cycle = Const(0), path.cycle
            if output_cycle is not None and index >= len(inputs):
                cycle = output_cycle
            values.append(value.slice_of(named_value))
            cycles[_signal_name(index)] = cycle
        _record_fact(
            path, values, outputs, claims, lemma=True, earlier=cycles, conclusion=conclusion
        )

    return Stage("", record)


def _record_fact(
    path: Datapath,
    values: list[Value],
    outputs: Sequence[BoundedValue],
    claims: Claims,
    **details: Any,
) -> None:
    """Append a `Fact` to the datapath. `values` has the inputs first, and then the outputs."""
    names = [_signal_name(index) for index in range(len(values))]
    signals = [(name, path.wire(name, value)) for name, value in zip(names, values, strict=True)]
    input_count = len(values) - len(outputs)

    def all_claims(**numbers: Number) -> list[Number]:
        ordered = [*numbers.values()]
        output_numbers = ordered[input_count : len(values)]
        return [*claims(*ordered), *_in_range(outputs, output_numbers)]

    input_signals, output_signals = dict(signals[:input_count]), dict(signals[input_count:])
    path.facts.append(Fact(input_signals, output_signals, all_claims, path.cycle, **details))


def _signal_name(index: int) -> str:
    # A signal with `__` in its name is left out of the generated file.
    return f"word__{index}"


def _in_range(values: Sequence[BoundedValue], numbers: Sequence[Number]) -> list[Number]:
    """A range condition for each value whose width alone does not ensure its maximum."""
    return [
        number <= value.maximum
        for value, number in zip(values, numbers, strict=True)
        if value != value.full_range
    ]
