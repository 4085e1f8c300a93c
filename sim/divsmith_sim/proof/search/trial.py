"""One operation from power-up in every lane: how long each takes, and which break a claim."""

from collections import defaultdict
from typing import NamedTuple

from ..kernel.frames import Frame
from ..kernel.gates import INPUT, STATE, TRUE
from ..kernel.induction import System
from ..kernel.watch import Landmarks
from .lanes import Lanes, Operands, each_lane, evaluate

_MOST_SUSPECTS = 8
_NOISY_CYCLES = 40
"""For so long the operands' ports change in every cycle. Then they keep their last noise."""


class Trial(NamedTuple):
    clocks: dict[int, int]
    """By latency, the lanes that have it. Those that are assumed away have none."""
    broken: str
    """The name of a claim that failed, if any."""
    suspects: list[Operands]


def run_trial(system: System, marks: Landmarks, lanes: Lanes, cycles: int) -> Trial:
    gates, ones, signals = lanes.gates, lanes.all, marks.signals
    legal = ones
    for assumed in Frame(gates, {signals["begin"] >> 1: TRUE ^ signals["begin"] & 1}).read(
        system.assumed
    ):
        legal &= lanes[assumed]
    conditions = (claim.condition for claim in system.claims)
    always = gates.cone([*system.following.values(), *signals.values(), *conditions])
    stop = set(always)
    on_demand = [gates.cone(claim.goals, stop) for claim in system.claims]
    state = {
        r >> 1: ones * system.start[r] if r in system.start else lanes.noise()
        for r in system.following
    }
    values: dict[int, int] = {}
    inputs: dict[int, int] = {}

    def variable(node: int) -> int:
        if gates.ranks[node] == INPUT:
            return inputs[node] if node in inputs else lanes.noise()
        return state[node] if gates.ranks[node] == STATE else lanes.variable(node)

    def read(literal: int) -> int:
        return values[literal >> 1] ^ (ones if literal & 1 else 0)

    def failure(name: str, wrong: int) -> Trial:
        suspects = zip(each_lane(wrong), range(_MOST_SUSPECTS), strict=False)
        return Trial({}, name, [lanes.operands[lane] for lane, _ in suspects])

    fresh, running, waited = legal, legal, {0: legal}
    clocks: defaultdict[int, int] = defaultdict(int)
    for cycle in range(cycles):
        system.theory.ledger.pause()
        levels = {"rst": ones * (cycle == 0), "flush": 0, "in_valid": fresh}
        inputs |= {literal >> 1: levels.get(name, ones) for name, literal in marks.inputs.items()}
        for literal, rigid in system.watched.items() if fresh or cycle < _NOISY_CYCLES else ():
            inputs[literal >> 1] = lanes[rigid] ^ (lanes.noise() & ~fresh)
        evaluate(gates, always, values, variable, ones)
        for claim, nodes in zip(system.claims, on_demand, strict=True):
            if asked := read(claim.condition) & running:
                evaluate(gates, nodes, values, variable, ones)
                for wrong in filter(None, (asked & ~read(goal) for goal in claim.goals)):
                    return failure(claim.name, wrong)
        waiting, due = read(signals["waiting"]), read(signals["due"]) & running
        before, waited = waited, defaultdict(int)
        for count, mask in before.items():
            waited[count] |= mask & ~waiting
            waited[count + 1] |= mask & waiting & ~due
            clocks[count + 1] |= mask & waiting & due
        waited = {count: mask for count, mask in waited.items() if mask}
        fresh &= ~read(signals["begin"])
        if not (running := running & ~due):
            return Trial({count: mask for count, mask in clocks.items() if mask}, "", [])
        state = {register >> 1: read(literal) for register, literal in system.following.items()}
    return failure("a result comes", running)
