from pathlib import Path

import pytest

from divsmith_sim.checking import discover, replay

FAULTY = Path(__file__).with_name("faulty.v")


@pytest.mark.parametrize("fault, right, kind", [("stale", 2, "wrong"), ("hang", 1, "hang")])
def test_a_replay_names_the_operation_that_fails(fault, right, kind):
    with discover(FAULTY, "faulty", parameters={"FAULT": fault, "W": 8}, timeout=100) as unit:
        [setup] = unit.setups
        assert replay(unit, setup, [(8, 2), (9, 2)]) == (2, None)
        outcome = replay(unit, setup, [(8, 2), (6, 2), (0, 2)], Path("seen.vcd"))
    assert (outcome.right, outcome.failure.kind) == (right, kind)
    assert "dividend" in Path("seen.vcd").read_text()
