"""Dividers of real processors are proved unmodified, and so are small ones with their habits."""

from pathlib import Path

import pytest
from bench.cores import CORES

from divsmith_sim import prove_files

SCHEDULES = {path.stem: path for path in sorted(Path(__file__).with_name("schedules").glob("*.v"))}


def assert_core_is_proved(name, folder):
    proof = prove_files(**CORES[name].arguments(folder), vcd=folder / "failure.vcd")
    assert proof.proved, proof


@pytest.mark.slow(ci_share=1)
@pytest.mark.parametrize("name", SCHEDULES)
def test_unusual_schedules(name):
    assert (proof := prove_files(SCHEDULES[name])).proved, proof


@pytest.mark.slow(ci_share=1)
@pytest.mark.parametrize("name", ["lm32", "picorv32"])
def test_cores_in_small_packages(name, tmp_path):
    assert_core_is_proved(name, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["basejump", "rocket"])
def test_cores_in_large_packages(name, tmp_path):
    pytest.importorskip(CORES[name].python_package, reason="pip install -e '.[cores]' has it")
    assert_core_is_proved(name, tmp_path)
