import re

import pytest
from examples import demo

from divsmith import Design, to_verilog


@pytest.fixture(autouse=True)
def one_small_design(monkeypatch):
    monkeypatch.setattr(demo, "DESIGNS", {"tiny": Design.from_options(width=3)})


def test_the_table(tmp_path, capsys):
    assert demo.main(tmp_path)
    output = capsys.readouterr().out
    assert re.search(r"(?m)^tiny +\d+ +yes +\d+ +[\d.]+ +4 +[\d.]+$", output)
    assert str(tmp_path) in output
    assert [path.name for path in tmp_path.iterdir()] == ["divide_3_restoring.v"]


def test_a_wrong_file_fails_both_columns(tmp_path, capsys, monkeypatch):
    def wrong(design):
        return to_verilog(design).replace("assign quotient = ", "assign quotient = ~")

    monkeypatch.setattr(demo, "to_verilog", wrong)
    assert not demo.main(tmp_path)
    assert re.search(r"(?m)^tiny +FAILED +NO ", capsys.readouterr().out)
