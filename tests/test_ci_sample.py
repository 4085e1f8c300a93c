"""The plugin that picks CI's sample of the slow suite."""

import os
import subprocess
import sys
from collections import Counter
from pathlib import Path

SUITE = """
import pytest

def test_quick(): pass

def test_published(vectors): pass

@pytest.mark.slow
def test_alone(): pass

@pytest.mark.slow
@pytest.mark.parametrize("n", range(100))
def test_sweep(n): pass

@pytest.mark.parametrize("n", [0, pytest.param(1, marks=pytest.mark.slow)])
def test_partly_slow(n): pass

@pytest.mark.slow(ci_share=1)
@pytest.mark.parametrize("n", range(5))
def test_always(n): pass
"""


def selected(folder, hash_seed):
    command = [sys.executable, "-m", "pytest", "-p", "support.ci_sample", "--collect-only", "-q"]
    environment = os.environ | {
        "PYTHONPATH": str(Path(__file__).parent),
        "PYTHONHASHSEED": hash_seed,
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
    }
    output = subprocess.check_output(command, cwd=folder, env=environment, text=True)
    prefix = "test_suite.py::"
    return [line.removeprefix(prefix) for line in output.splitlines() if line.startswith(prefix)]


def test_the_sample_is_fixed_and_has_every_slow_function(tmp_path):
    (tmp_path / "pytest.ini").write_text("[pytest]\nmarkers = slow\n")
    (tmp_path / "test_suite.py").write_text(SUITE)
    names = selected(tmp_path, hash_seed="1")
    assert names == selected(tmp_path, hash_seed="2")
    assert "test_partly_slow[1]" in names
    assert Counter(name.partition("[")[0] for name in names) == {
        "test_published": 1,
        "test_alone": 1,
        "test_sweep": 3,
        "test_partly_slow": 1,
        "test_always": 5,
    }
