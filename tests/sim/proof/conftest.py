import pytest


@pytest.fixture
def without_simulator(monkeypatch):
    """Turns the simulations off, so that a verdict is the solvers' alone."""
    monkeypatch.setattr("divsmith_sim.proof.simulation.Simulation._fails", lambda *_: False)


@pytest.fixture(autouse=True)
def waveforms_out_of_the_way(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
