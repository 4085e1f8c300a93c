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
    Absurd,
    Claim,
    Goto,
    Lemma,
    Let,
    Location,
    Merge,
    Rebind,
    Split,
    System,
)
from divsmith_sim.proof.kernel.ledger import Ledger, UnprovedError
from divsmith_sim.proof.kernel.trace import Theory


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
        theory = Theory(Arithmetic(Division(width=1), {}), Ledger(gates, 60))
        (self.flag,), (self.input,) = gates.variables(1, STATE), gates.variables(1, INPUT)
        (self.rigid,) = theory.bits["dividend"]
        (self.spare,) = theory.spare(1)
        self.cause = self.flag if is_right else self.input
        claims = [Claim("low", TRUE, (self.flag ^ 1,))]
        watched = {self.input: self.rigid}
        self.system = System(
            theory, {self.flag: self.cause}, {self.flag: FALSE}, claims, watched, []
        )
        self.low = Location(((self.flag, FALSE),))
        self.stay = Goto(self.low)

    def from_low(self, *steps, then=None):
        """`then` is a second location, which is argued as if all were well there."""
        return self.low, {self.low: list(steps)} | ({then: [Absurd()]} if then else {})


def test_a_true_invariant_is_accepted():
    toy = Toy(is_right=True)
    assert holds(toy.system, *toy.from_low(toy.stay))


def absurd_by(spare, *values):
    lets = [Let((spare,), (value,)) for value in values]
    return [*lets, Lemma("", (FALSE,), (spare, spare ^ 1)), Absurd()]


IMPOSSIBLE = Location((), (FALSE,))
CHEATS = {
    "no argument": lambda t: t.from_low(),
    "no location": lambda t: (t.low, {}),
    "no last step": lambda t: t.from_low(Lemma("", ())),
    "a step after the last": lambda t: t.from_low(t.stay, Lemma("", ())),
    "a step that is not made": lambda t: t.from_low(t.stay),
    "absurdity": lambda t: t.from_low(Absurd()),
    "a false lemma": lambda t: t.from_low(Lemma("", (t.input ^ 1,)), t.stay),
    "a lemma from itself": lambda t: t.from_low(Lemma("", (FALSE,), (FALSE,)), Absurd()),
    "a false merge": lambda t: t.from_low(Merge(((t.input, FALSE),)), t.stay),
    "a spare with two values": lambda t: t.from_low(*absurd_by(t.spare, TRUE, FALSE)),
    "a spare with two values at once": lambda t: t.from_low(
        Let((t.spare, t.spare), (TRUE, FALSE)), *absurd_by(t.spare)
    ),
    "a spare that is its own opposite": lambda t: t.from_low(
        Let((t.spare,), (t.spare ^ 1,)), Absurd()
    ),
    "an input for a spare": lambda t: t.from_low(
        Let((t.input,), (FALSE,)), Merge(((t.input, FALSE),)), t.stay
    ),
    "half a split": lambda t: t.from_low(Split(t.input, ([t.stay], []))),
    "a fact from the other side": lambda t: t.from_low(Split(t.input, ([t.stay], [t.stay]))),
    "an impossible start": lambda t: (IMPOSSIBLE, {IMPOSSIBLE: [Absurd()]}),
    "an impossible target": lambda t: t.from_low(Goto(IMPOSSIBLE), then=IMPOSSIBLE),
    "a target with no argument": lambda t: t.from_low(Goto(Location(()))),
    "a claim that is skipped": lambda t: (Location(()), {Location(()): [Goto(Location(()))]}),
    "a claim that a rebind skips": lambda t: (
        Location(()),
        {Location(()): [Rebind(), Goto(Location(()))]},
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
            induction.Cycle(toy.system, place).take(let)
    with pytest.raises(UnprovedError):
        induction.Cycle(toy.system, toy.low).take(Let((toy.rigid,), (toy.input,)))


def test_a_rebind_forgets_the_old_operands():
    """Where the old operand was 0 the new one need not be, so this side alone must fail."""
    toy = Toy(is_right=False)
    cycle = induction.Cycle(toy.system, toy.low).given(toy.rigid ^ 1)
    assert toy.rigid ^ 1 in cycle.known
    cycle.take(Rebind())
    assert toy.rigid ^ 1 not in cycle.known and cycle.frame[toy.rigid] == toy.rigid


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
    steps = list(steps) or [Absurd()]
    if isinstance(last := steps[-1], Split) and random.random() < 0.7:
        sides = [corrupted(random, side, locations, literals) for side in last.sides]
        return [*steps[:-1], Split(last.literal, tuple(sides[:: random.choice((1, 1, 1, -1))]))]
    a, b = (random.choice(literals) ^ random.getrandbits(1) for _ in range(2))
    place, pins = random.randrange(len(steps)), random.choice(locations).pins
    return random.choice(
        [
            steps[:place] + steps[place + 1 :],
            [
                *steps[:place],
                random.choice([Rebind(), Merge(((a, b),)), Let((a,), (b,))]),
                *steps[place:],
            ],
            [*steps[:place], Lemma("", (a,), random.choice([(), (a,), (b,)])), *steps[place:]],
            [*steps[:place], Split(a, (steps[place:], random.choice([steps[place:], [Absurd()]])))],
            [*steps[:-1], random.choice([Absurd(), Goto(Location(pins[1:], (a,)))])],
            [*steps[:-1], Goto(random.choice(locations))],
        ]
    )


def test_a_corrupted_invariant_never_proves_a_wrong_divider(found):
    """The wrong one has one bit of its results inverted, for the operands 7 and 7."""
    right, first, invariant = found
    theory, gates = right.theory, right.theory.gates
    rare = gates.all(bit for bits in theory.bits.values() for bit in bits)
    claims = [
        claim._replace(goals=(gates.differ(claim.goals[0], rare), *claim.goals[1:]))
        if claim.name == "results"
        else claim
        for claim in right.claims
    ]
    wrong, random, locations = replace(right, claims=claims), Random(0), list(invariant)
    assert claims != list(right.claims) and not holds(wrong, first, invariant)
    literals = [FALSE, rare, *right.following, *(c.condition for c in right.claims)]
    literals += sorted(theory.spares)[:8]
    survivors = 0
    for _ in range(100):
        changed = {
            location: corrupted(random, invariant[location], locations, literals)
            for location in random.sample(locations, random.choice((1, 1, 2)))
        }
        survivors += holds(right, first, dict(invariant) | changed)
        assert not holds(wrong, first, dict(invariant) | changed)
    assert 0 < survivors < 100
