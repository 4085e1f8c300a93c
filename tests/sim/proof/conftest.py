import pytest


@pytest.fixture
def without_simulator(monkeypatch):
    """Takes the net away, so that a verdict is the solvers' alone."""
    monkeypatch.setattr("divsmith_sim.proof.ours._Simulated._failure", lambda *_: None)


@pytest.fixture(autouse=True)
def waveforms_out_of_the_way(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
