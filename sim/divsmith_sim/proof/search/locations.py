"""Joins the symbolic states of several paths into one location of the invariant."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import NamedTuple

from ..kernel.gates import CONSTANT, SYMBOLIC, TRUE, Gates
from ..kernel.induction import Location
from ..kernel.words import Word
from .branch import Knowledge

_UNKNOWN = -1


class SymbolicState(NamedTuple):
    """What one path knows at the start of the next cycle."""

    values: Mapping[int, int]
    """A literal for each register. Two registers with the same literal are equal."""
    knowledge: Knowledge
    max_age: int
    """The most cycles that can have passed since the operation was accepted."""


@dataclass(frozen=True)
class Joined:
    """A location for the kernel, together with what the search knows there."""

    location: Location
    state: SymbolicState


def can_join(
    gates: Gates, one: SymbolicState, other: SymbolicState, age: Container[int], strictly: bool
) -> bool:
    """Whether a join would lose only constants and constraints, or with `strictly`, nothing."""
    if one.knowledge.carry_save_bits != other.knowledge.carry_save_bits:
        return False
    if one.knowledge.carry_save_bits and not strictly:
        return True  # only the registers that set up the iteration can still differ
    if strictly and set(one.knowledge.constraints) != set(other.knowledge.constraints):
        return False
    for register in one.values.keys() | other.values.keys():
        first, second = one.values.get(register, register), other.values.get(register, register)
        if first == second:
            continue
        lost = [value for value in (first, second) if gates.dependencies(value) <= SYMBOLIC]
        if any(value > TRUE for value in lost):
            return False
        if lost and strictly and register not in age:
            return False
    return True


def join(
    gates: Gates,
    states: Sequence[SymbolicState],
    control: Container[int],
    age: Sequence[int],
    *,
    active: bool,
) -> Joined:
    """Keep the register values that all states share, and equalities between control registers.

    A value that depends on the operands is kept only while an operation is `active`.
    """
    highest_rank = SYMBOLIC if active else CONSTANT
    register_values, values = {}, {}
    representatives: dict[tuple[int, ...], int] = {}
    for register, value in states[0].values.items():
        column = [state.values.get(register, _UNKNOWN) for state in states]
        if column.count(value) == len(column) and gates.dependencies(value) <= highest_rank:
            register_values[register] = values[register] = value
        elif register in control and _UNKNOWN not in column:
            # Registers with the same column, or with its inverse, are one equivalence class.
            inverted = value & 1
            key = tuple(literal ^ inverted for literal in column)
            values[register] = representatives.setdefault(key, register ^ inverted) ^ inverted
            if values[register] != register:
                register_values[register] = values[register]

    knowledge = _common([state.knowledge for state in states])
    max_age = max(state.max_age for state in states)
    constraints = knowledge.constraints
    if any(register not in register_values or register_values[register] > TRUE for register in age):
        # The age is not a constant, so keep only its upper bound.
        register_values = {
            register: pin for register, pin in register_values.items() if register not in age
        }
        constraints += ((Word(gates, age) <= max_age).is_nonzero,)
    location = Location(tuple(register_values.items()), constraints)
    return Joined(location, SymbolicState(values, knowledge, max_age))


def _common(paths: Sequence[Knowledge]) -> Knowledge:
    """The patterns of any of the paths, and the constraints of all of them."""
    first = paths[0]
    cycles_to_go: dict[int, int] = {}
    for path in paths:
        for cycles, mask in path.cycles_to_go.items():
            cycles_to_go[cycles] = cycles_to_go.get(cycles, 0) | mask
    shared = tuple(c for c in first.constraints if all(c in path.constraints for path in paths))
    return first._replace(
        cycles_to_go=cycles_to_go,
        signature_mask=reduce(or_, (path.signature_mask for path in paths)),
        constraints=shared,
        left=min((path.left for path in paths if path.left is not None), default=None),
        zero_top_bits=tuple(c for c in first.zero_top_bits if c in shared),
        sum_constraints=tuple(c for c in first.sum_constraints if c in shared),
    )
