"""How the commands choose VHDL."""

import json
from pathlib import Path

import pytest

from divsmith import Design, to_verilog, to_vhdl

TINY = Design.from_options(width=2)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("words", ["-o d.vhd", "-o d.VHDL", "-o d.txt --language vhdl"])
def test_the_ending_or_the_option_chooses_it(cli, words):
    assert cli("generate", "--width", 2, *words.split()).returncode == 0
    assert Path(words.split()[1]).read_text() == to_vhdl(TINY)


def test_json_has_the_text_under_its_language(cli):
    facts = json.loads(cli("generate", "--width", 2, "--language", "vhdl", "--json").stdout)
    assert facts["vhdl"] == to_vhdl(TINY) and "verilog" not in facts


@pytest.mark.parametrize("words", ["-o d.v --language vhdl", "-o d.vhd --language verilog"])
def test_an_ending_that_contradicts_the_option_is_refused(cli, words):
    done = cli("generate", *words.split())
    assert (done.returncode, list(Path().iterdir())) == (2, [])
    assert "change the suffix" in done.stderr


def test_a_testbench_has_the_language_of_its_own_ending(cli):
    cli("generate", "--width", 2, "--name", "d", "-o", "d.vhd", "--testbench", "tb.v")
    assert "module d_tb;" in Path("tb.v").read_text()


def test_a_design_file_may_mix_the_languages(cli):
    Path("all.toml").write_text(
        "version = 1\n[defaults]\nwidth = 2\n[dividers.a]\n"
        "[dividers.b]\nlanguage = 'vhdl'\nclock-enable = true\nreset = 'async'\n"
    )
    cli("generate", "--design-file", "all.toml", "-o", "rtl", "--testbench", "rtl")
    assert {path.name for path in Path("rtl").iterdir()} == {"a.v", "a_tb.v", "b.vhd", "b_tb.vhd"}
    assert Path("rtl/a.v").read_text() == to_verilog(TINY, "a")
    done = cli("simulate", "--design-file", "all.toml", "--only", "b", "--verilog", "rtl")
    assert done.returncode == 0 and "on ghdl" in done.stdout
