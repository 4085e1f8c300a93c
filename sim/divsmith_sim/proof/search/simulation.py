"""Simulates one operation from power-up in every pattern, and checks the claims on the way."""

from collections import defaultdict
from itertools import islice
from typing import NamedTuple

from ..kernel.gates import INPUT, STATE, TRUE
from ..kernel.hints import SearchHints
from ..kernel.induction import TransitionSystem
from ..kernel.substitution import Substitution
from .patterns import Patterns, evaluate, indices_of
from .sampling import Operands

_MOST_COUNTEREXAMPLES = 8
_RANDOM_CYCLES = 40
"""After the accept, the operand ports get random values up to this cycle. Then they are held."""


class PatternResults(NamedTuple):
    latencies: dict[int, int]
    """For each latency, the mask of its patterns. A pattern that is assumed away is in none."""
    failed_claim: str
    """The name of a claim that failed, or an empty string."""
    counterexamples: list[Operands]


def simulate_patterns(
    system: TransitionSystem, marks: SearchHints, patterns: Patterns, cycles: int
) -> PatternResults:
    """Reset the divider, start one operation, and wait at most `cycles` for its result."""
    gates, ones, signals = patterns.gates, patterns.all, marks.signals
    conditions = (claim.condition for claim in system.claims)
    every_cycle = gates.cone([*system.next_state.values(), *signals.values(), *conditions])
    # The goals of a claim are large, so they are evaluated only when its condition holds.
    evaluated = set(every_cycle)
    goal_cones = [gates.cone(claim.goals, evaluated) for claim in system.claims]
    running = _legal_patterns(system, marks, patterns)
    state = {
        register >> 1: _initial_value(system, patterns, register) for register in system.next_state
    }
    signatures: dict[int, int] = {}
    inputs: dict[int, int] = {}

    def variable(node: int) -> int:
        if gates.dependency_masks[node] == INPUT:
            return inputs[node] if node in inputs else patterns.random_signature()
        if gates.dependency_masks[node] == STATE:
            return state[node]
        return patterns.variable(node)

    def read(literal: int) -> int:
        return signatures[literal >> 1] ^ (ones if literal & 1 else 0)

    def failure(claim: str, wrong: int) -> PatternResults:
        indices = islice(indices_of(wrong), _MOST_COUNTEREXAMPLES)
        return PatternResults({}, claim, [patterns.operands[index] for index in indices])

    not_accepted = running
    waited = {0: running}  # the patterns, by the cycles that they have waited for their result
    latencies: defaultdict[int, int] = defaultdict(int)
    for cycle in range(cycles):
        system.theory.obligation_log.check_time()
        levels = {"rst": ones if cycle == 0 else 0, "flush": 0, "in_valid": not_accepted}
        inputs |= {literal >> 1: levels.get(name, ones) for name, literal in marks.inputs.items()}
        if not_accepted or cycle < _RANDOM_CYCLES:
            for port_bit, operand_bit in system.tracked_inputs.items():
                noise = patterns.random_signature() & ~not_accepted
                inputs[port_bit >> 1] = patterns[operand_bit] ^ noise
        evaluate(gates, every_cycle, signatures, variable, ones)

        for claim, cone in zip(system.claims, goal_cones, strict=True):
            applies = read(claim.condition) & running
            if not applies:
                continue
            evaluate(gates, cone, signatures, variable, ones)
            for goal in claim.goals:
                wrong = applies & ~read(goal)
                if wrong:
                    return failure(claim.name, wrong)

        waiting, due = read(signals["waiting"]), read(signals["due"]) & running
        waited_next: defaultdict[int, int] = defaultdict(int)
        for count, mask in waited.items():
            waited_next[count] |= mask & ~waiting
            waited_next[count + 1] |= mask & waiting & ~due
            latencies[count + 1] |= mask & waiting & due
        waited = _without_empty(waited_next)
        not_accepted &= ~read(signals["begin"])
        running &= ~due
        if not running:
            return PatternResults(_without_empty(latencies), "", [])
        state = {register >> 1: read(literal) for register, literal in system.next_state.items()}
    return failure("a result comes", running)


def _legal_patterns(system: TransitionSystem, marks: SearchHints, patterns: Patterns) -> int:
    """The mask of the patterns whose operands satisfy the proof's assumptions."""
    begin = marks.signals["begin"]
    at_accept = Substitution(patterns.gates, {begin >> 1: TRUE ^ (begin & 1)})
    legal = patterns.all
    for assumption in at_accept.read(system.assumed):
        legal &= patterns[assumption]
    return legal


def _initial_value(system: TransitionSystem, patterns: Patterns, register: int) -> int:
    if register not in system.start:
        return patterns.random_signature()
    return patterns.all if system.start[register] else 0


def _without_empty(masks: dict[int, int]) -> dict[int, int]:
    return {cycles: mask for cycles, mask in masks.items() if mask}
