"""Replaces a transition system by a simpler one that can do everything that the first can.

Whatever is proved of the simpler system then holds for the first too. The search proposes the
abstraction, and it is not trusted: a wrong one fails the checks here.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from .gates import FALSE, INPUT, STATE, SYMBOLIC, TRUE
from .induction import TransitionSystem
from .substitution import Substitution

_SIMULATES = "the abstraction follows the circuit"


class Abstraction(NamedTuple):
    """For example: a circular buffer, seen from its write address, is a shift register."""

    definitions: Mapping[int, int]
    """The new registers. Each stands for a function of the system's own registers."""
    next_states: Sequence[Mapping[int, int]]
    """Next-state functions for all new registers, and for any old ones. Each group is one query."""
    condition: int
    """In a cycle in which this is false, all those registers may load any value."""
    invariant: int
    """A fact about the system's own registers, which the next-state functions may rely on."""


def abstracted(system: TransitionSystem, abstraction: Abstraction) -> TransitionSystem:
    """The simpler system. Raises `UnprovedError` unless every run of `system` is also its run."""
    gates, log = system.theory.gates, system.theory.obligation_log
    definitions, next_states, condition, invariant = abstraction
    log.require(_SIMULATES, [TRUE if _is_well_formed(system, abstraction) else FALSE])

    at_power_up = Substitution(gates, {r >> 1: value for r, value in system.start.items()})
    next_cycle = Substitution(gates, {r >> 1: value for r, value in system.next_state.items()})
    log.require(_SIMULATES, [at_power_up[invariant]])
    log.require(_SIMULATES, [next_cycle[invariant]], [invariant])

    defined = Substitution(gates, {r >> 1: value for r, value in definitions.items()})
    next_state = dict(system.next_state)
    for group in next_states:
        actual = next_cycle.read(defined.read(group))
        same = gates.equalities(actual, defined.read(group.values()))
        log.require(_SIMULATES, same, [invariant, defined[condition]])
        for register, value in group.items():
            (any_value,) = gates.variables(1, INPUT)
            next_state[register] = gates.mux(condition, value, any_value)
    return replace(system, next_state=next_state)


def _is_well_formed(system: TransitionSystem, abstraction: Abstraction) -> bool:
    gates = system.theory.gates
    definitions, next_states, condition, invariant = abstraction

    def variables_in(literals: Iterable[int]) -> set[int]:
        return {node << 1 for node in gates.cone(literals) if not gates.nodes[node]} - {FALSE}

    old, new = set(system.next_state), set(definitions)
    in_system = [*old, *system.next_state.values(), *system.start, *system.assumed]
    for claim in system.claims:
        in_system += [claim.condition, *claim.goals]
    given = {register for group in next_states for register in group}
    functions = [condition, *(value for group in next_states for value in group.values())]
    return (
        variables_in(new) == new
        and all(gates.dependencies(register) == STATE for register in new)
        and new.isdisjoint(variables_in(in_system))
        and variables_in([invariant, *definitions.values()]) <= old
        and new <= given <= old | new
        and not any(gates.dependencies(function) & SYMBOLIC for function in functions)
    )
