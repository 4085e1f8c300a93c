"""Joins the states in which paths arrive into as few locations as keep what matters."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import NamedTuple

from ..kernel.gates import RIGID, TRUE, Gates
from ..kernel.induction import Location
from ..kernel.words import Word
from .branch import Knowledge


class State(NamedTuple):
    """What one path knows of the next cycle."""

    values: Mapping[int, int]
    """By register. Two with the same literal are equal, whatever it reads."""
    knowledge: Knowledge
    oldest: int
    """The greatest age that the operation can have."""


@dataclass(frozen=True)
class Place:
    location: Location
    state: State


def agree(gates: Gates, one: State, other: State, age: Container[int], strictly: bool) -> bool:
    """Whether a join would lose nothing; or, unless `strictly`, only constants and constraints."""
    if one.knowledge.redundant != other.knowledge.redundant:
        return False
    if one.knowledge.redundant and not strictly:  # only what set up the loop can still differ
        return True
    if strictly and set(one.knowledge.constraints) != set(other.knowledge.constraints):
        return False
    for register in one.values.keys() | other.values.keys():
        pair = [state.values.get(register, register) for state in (one, other)]
        pinned = [value for value in pair if gates.rank(value) <= RIGID]
        if (
            pinned
            and pair[0] != pair[1]
            and (max(pinned) > TRUE or (strictly and register not in age))
        ):
            return False
    return True


def join(
    gates: Gates, states: Sequence[State], control: Container[int], age: Sequence[int], active: bool
) -> Place:
    """With no `active` operation, only constants are kept, and equalities within `control`."""
    pins, values, first = {}, {}, dict[tuple[int, ...], int]()
    for register, value in states[0].values.items():
        column = [state.values.get(register, -1) for state in states]
        if column.count(value) == len(column) and gates.rank(value) <= RIGID * active:
            pins[register] = values[register] = value
        elif register in control and -1 not in column:
            flip = value & 1
            same = first.setdefault(tuple(x ^ flip for x in column), register ^ flip) ^ flip
            values[register] = same
            if same != register:
                pins[register] = same

    knowledge, oldest = (
        _common([state.knowledge for state in states]),
        max(s.oldest for s in states),
    )
    constraints = knowledge.constraints
    if any(pins.get(register, 2) > TRUE for register in age):
        pins = {register: pin for register, pin in pins.items() if register not in age}
        constraints += ((Word(gates, age) <= oldest).truth,)
    return Place(Location(tuple(pins.items()), constraints), State(values, knowledge, oldest))


def _common(known: Sequence[Knowledge]) -> Knowledge:
    clocks: dict[int, int] = {}
    for cycles, mask in (item for one in known for item in one.clocks.items()):
        clocks[cycles] = clocks.get(cycles, 0) | mask
    constraints = tuple(c for c in known[0].constraints if all(c in k.constraints for k in known))
    return known[0]._replace(
        clocks=clocks,
        kin=reduce(or_, (one.kin for one in known)),
        constraints=constraints,
        left=min((one.left for one in known if one.left is not None), default=None),
        zeros=tuple(c for c in known[0].zeros if c in constraints),
        relation=tuple(c for c in known[0].relation if c in constraints),
    )
