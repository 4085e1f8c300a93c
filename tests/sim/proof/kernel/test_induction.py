"""An invariant is a hint. Whatever is wrong with it can lose a proof, and never gain one."""

from dataclasses import replace
from random import Random

import pytest

from divsmith import Design, Division
from divsmith_sim import prove
from divsmith_sim.dut import Arithmetic
from divsmith_sim.proof.kernel import induction
from divsmith_sim.proof.kernel.gates import FALSE, INPUT, STATE, TRUE, Gates
from divsmith_sim.proof.kernel.induction import (
    Claim,
    Goto,
    Lemma,
    Let,
    Location,
    Merge,
    Split,
    TrackNewOperands,
    TransitionSystem,
    Unreachable,
)
from divsmith_sim.proof.kernel.long_division import DivisionTheory
from divsmith_sim.proof.kernel.obligation_log import ObligationLog, UnprovedError


def holds(system, first, invariant):
    try:
        induction.check(system, first, invariant)
    except UnprovedError:
        return False
    return True


class Toy:
    """`flag` starts low and then follows `cause`. The claim is that it stays low."""

    def __init__(self, *, is_right):
        gates = Gates()
        theory = DivisionTheory(Arithmetic(Division(width=1), {}), ObligationLog(gates, 60))
        (self.flag,), (self.input,) = gates.variables(1, STATE), gates.variables(1, INPUT)
        (self.symbolic,) = theory.bits["dividend"]
        (self.spare,) = theory.new_auxiliaries(1)
        self.cause = self.flag if is_right else self.input
        claims = [Claim("low", TRUE, (self.flag ^ 1,))]
        watched = {self.input: self.symbolic}
        self.system = TransitionSystem(
            theory, {self.flag: self.cause}, {self.flag: FALSE}, claims, watched, []
        )
        self.low = Location(((self.flag, FALSE),))
        self.stay = Goto(self.low)

    def from_low(self, *steps, then=None):
        """`then` is a second location, which is argued as if all were well there."""
        return self.low, {self.low: list(steps)} | ({then: [Unreachable()]} if then else {})


def test_a_true_invariant_is_accepted():
    toy = Toy(is_right=True)
    assert holds(toy.system, *toy.from_low(toy.stay))


def absurd_by(spare, *values):
    lets = [Let((spare,), (value,)) for value in values]
    return [*lets, Lemma("", (FALSE,), (spare, spare ^ 1)), Unreachable()]


IMPOSSIBLE = Location((), (FALSE,))
CHEATS = {
    "no argument": lambda t: t.from_low(),
    "no location": lambda t: (t.low, {}),
    "no last step": lambda t: t.from_low(Lemma("", ())),
    "a step after the last": lambda t: t.from_low(t.stay, Lemma("", ())),
    "a step that is not made": lambda t: t.from_low(t.stay),
    "absurdity": lambda t: t.from_low(Unreachable()),
    "a false lemma": lambda t: t.from_low(Lemma("", (t.input ^ 1,)), t.stay),
    "a lemma from itself": lambda t: t.from_low(Lemma("", (FALSE,), (FALSE,)), Unreachable()),
    "a false merge": lambda t: t.from_low(Merge(((t.input, FALSE),)), t.stay),
    "a spare with two values": lambda t: t.from_low(*absurd_by(t.spare, TRUE, FALSE)),
    "a spare with two values at once": lambda t: t.from_low(
        Let((t.spare, t.spare), (TRUE, FALSE)), *absurd_by(t.spare)
    ),
    "a spare that is its own opposite": lambda t: t.from_low(
        Let((t.spare,), (t.spare ^ 1,)), Unreachable()
    ),
    "an input for a spare": lambda t: t.from_low(
        Let((t.input,), (FALSE,)), Merge(((t.input, FALSE),)), t.stay
    ),
    "half a split": lambda t: t.from_low(Split(t.input, ([t.stay], []))),
    "a fact from the other side": lambda t: t.from_low(Split(t.input, ([t.stay], [t.stay]))),
    "an impossible start": lambda t: (IMPOSSIBLE, {IMPOSSIBLE: [Unreachable()]}),
    "an impossible target": lambda t: t.from_low(Goto(IMPOSSIBLE), then=IMPOSSIBLE),
    "a target with no argument": lambda t: t.from_low(Goto(Location(()))),
    "a claim that is skipped": lambda t: (Location(()), {Location(()): [Goto(Location(()))]}),
    "a claim that a rebind skips": lambda t: (
        Location(()),
        {Location(()): [TrackNewOperands(), Goto(Location(()))]},
    ),
    "a target that constrains an input": lambda t: (
        t.low,
        {
            t.low: [Goto(quiet := Location((), (t.input ^ 1,)))],
            quiet: [t.stay],
        },
    ),
}


@pytest.mark.parametrize("cheat", CHEATS)
def test_no_cheat_proves_a_false_claim(cheat):
    toy = Toy(is_right=False)
    assert not holds(toy.system, *CHEATS[cheat](toy))


def test_a_spare_takes_a_value_unless_the_location_mentions_it():
    toy = Toy(is_right=True)
    let = Let((toy.spare,), (toy.input,))
    assert holds(toy.system, *toy.from_low(let, toy.stay))
    for place in (Location(((toy.flag, toy.spare),)), Location((), (toy.spare,))):
        with pytest.raises(UnprovedError):
            induction.CycleProof(toy.system, place).apply(let)
    with pytest.raises(UnprovedError):
        induction.CycleProof(toy.system, toy.low).apply(Let((toy.symbolic,), (toy.input,)))


def test_a_rebind_forgets_the_old_operands():
    """Where the old operand was 0 the new one need not be, so this side alone must fail."""
    toy = Toy(is_right=False)
    cycle = induction.CycleProof(toy.system, toy.low).assuming(toy.symbolic ^ 1)
    assert toy.symbolic ^ 1 in cycle.known
    cycle.apply(TrackNewOperands())
    assert toy.symbolic ^ 1 not in cycle.known and cycle.frame[toy.symbolic] == toy.symbolic


@pytest.fixture(
    scope="module",
    params=[{"early_exit": True}, {"form": "pipelined"}, {"algorithm": "srt"}],
    ids=str,
)
def found(request):
    """The system of a small divider, and the invariant that the search finds for it."""
    seen, check = [], induction.check
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(induction, "check", lambda *given: (check(*given), seen.append(given)))
        assert prove(Design.from_options(width=3, **request.param)).proved
    return seen[-1]


def corrupted(random, steps, locations, literals):
    steps = list(steps) or [Unreachable()]
    if isinstance(last := steps[-1], Split) and random.random() < 0.7:
        sides = [corrupted(random, side, locations, literals) for side in last.sides]
        return [*steps[:-1], Split(last.literal, tuple(sides[:: random.choice((1, 1, 1, -1))]))]
    a, b = (random.choice(literals) ^ random.getrandbits(1) for _ in range(2))
    place, register_values = random.randrange(len(steps)), random.choice(locations).register_values
    return random.choice(
        [
            steps[:place] + steps[place + 1 :],
            [
                *steps[:place],
                random.choice([TrackNewOperands(), Merge(((a, b),)), Let((a,), (b,))]),
                *steps[place:],
            ],
            [*steps[:place], Lemma("", (a,), random.choice([(), (a,), (b,)])), *steps[place:]],
            [
                *steps[:place],
                Split(a, (steps[place:], random.choice([steps[place:], [Unreachable()]]))),
            ],
            [
                *steps[:-1],
                random.choice([Unreachable(), Goto(Location(register_values[1:], (a,)))]),
            ],
            [*steps[:-1], Goto(random.choice(locations))],
        ]
    )


def test_a_corrupted_invariant_never_proves_a_wrong_divider(found):
    """The wrong one has one bit of its results inverted, for the operands 7 and 7."""
    right, first, invariant = found
    theory, gates = right.theory, right.theory.gates
    rare = gates.all(bit for bits in theory.bits.values() for bit in bits)
    claims = [
        claim._replace(goals=(gates.xor(claim.goals[0], rare), *claim.goals[1:]))
        if claim.name == "results"
        else claim
        for claim in right.claims
    ]
    wrong, random, locations = replace(right, claims=claims), Random(0), list(invariant)
    assert claims != list(right.claims) and not holds(wrong, first, invariant)
    literals = [FALSE, rare, *right.next_state, *(c.condition for c in right.claims)]
    literals += sorted(theory.auxiliaries)[:8]
    survivors = 0
    for _ in range(100):
        changed = {
            location: corrupted(random, invariant[location], locations, literals)
            for location in random.sample(locations, random.choice((1, 1, 2)))
        }
        survivors += holds(right, first, dict(invariant) | changed)
        assert not holds(wrong, first, dict(invariant) | changed)
    assert 0 < survivors < 100
