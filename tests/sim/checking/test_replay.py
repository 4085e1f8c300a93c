from pathlib import Path

import pytest

from divsmith_sim import Vector
from divsmith_sim.checking import discover

FAULTY = Path(__file__).with_name("faulty.v")


@pytest.mark.parametrize("fault, right, kind", [("stale", 2, "wrong"), ("hang", 1, "hang")])
def test_a_replay_names_the_operation_that_fails(fault, right, kind):
    with discover(FAULTY, "faulty", parameters={"FAULT": fault, "W": 8}, timeout=100) as unit:
        [setup] = unit.setups
        assert unit.run(setup, [Vector(8, 2), Vector(9, 2)]) is None
        tally = unit.rig.play(setup, [Vector(8, 2), Vector(6, 2), Vector(0, 2)])
    assert (tally.vectors, tally.failure.kind) == (right, kind)
