"""Small dividers in `cases/`. The first line of each file has its fault, or its right outcome."""

from pathlib import Path

import pytest

from divsmith_sim import check, prove_files

CASES = Path(__file__).with_name("cases")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_typedef_does_not_hide_signed():
    file = CASES / "wrong" / "signed_by_typedef.sv"
    assert check(file, count=9).division.signedness == "signed"
    assert prove_files(file).verdict == "refuted"
