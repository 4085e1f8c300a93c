"""What the page is told, without a browser."""

import json
import shlex
from pathlib import Path

import pytest

from divsmith import Design
from divsmith.design import OPTIONS
from divsmith_cli.parser import parse
from divsmith_cli.ui import questions
from divsmith_cli.ui.answers import answer
from divsmith_cli.ui.form import form, read_state, state_of

EXAMPLES = [*questions.EXAMPLES.values(), *(kind["start"] for kind in questions.KINDS)]


def ask(state, question="design"):
    return json.loads(answer(question, json.dumps(state)))


def test_the_form_has_every_design_option_once():
    names = [name for group in form()["groups"] for name in group["fields"]]
    assert sorted(n.removeprefix("no-").replace("-", "_") for n in names) == sorted(OPTIONS)
    asked = [name for part in (*form()["kinds"], *form()["sections"]) for name in part["fields"]]
    assert set(asked) <= {field["name"] for field in form()["fields"]}


@pytest.mark.parametrize("state", EXAMPLES, ids=lambda state: "_".join(state.values()))
def test_each_example_gives_a_divider_and_commands(state):
    found = ask(state)
    assert found["results"]["rows"] and found["trace"]
    for job, command in found["commands"].items():
        assert parse(shlex.split(command)[1:]).run.__module__.endswith(job)


@pytest.mark.parametrize(
    "state",
    [
        {"width": "5", "no-flags": "1", "mhz": "62.5", "timescale": "1ns/1ps", "name": "my_div"},
        {"width": "8", "by": "-355/113", "signedness": "signed", "language": "vhdl"},
    ],
)
def test_the_files_have_the_bytes_of_the_command(state, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    module, instance, testbench, command, design_file = ask(state)["files"]
    words = shlex.split(command["text"])[1:]
    assert cli(*words, "--testbench", testbench["name"], "--instance").stdout == instance["text"]
    assert Path(module["name"]).read_bytes() == module["text"].encode()
    assert Path(testbench["name"]).read_bytes() == ask(state, "testbench")["text"].encode()
    Path("d.toml").write_text(design_file["text"])
    assert cli("generate", "--design-file", "d.toml").stdout == module["text"]


def test_formats_and_results():
    state = {"dividend-format": "Q24.8", "divisor-format": "Q8.8", "on-zero": "zero"}
    found = ask(state | {"dividend": "-7.5", "divisor": "2"})
    assert found["formats"][1] == {
        "port": "divisor",
        "format": "Q8.8",
        "bits": "16",
        "range": "-128 to 127.99609375",
        "step": "0.00390625",
    }
    name, yours, by_zero = found["results"]["rows"][0]
    assert name == "quotient" and yours.startswith("-3.75, ") and by_zero.startswith("0.0, ")


@pytest.mark.parametrize(
    "state", [{"width": "1"}, {"format": "Q1.0"}, {"format": "Q1.15"}, {"numerator": "1"}]
)
def test_the_example_operands_always_fit(state):
    assert "results" in ask(state)


@pytest.mark.parametrize(
    ("state", "fields"),
    [
        ({"width": "many"}, ["width"]),
        ({"mhz": "fast"}, ["mhz"]),
        ({"mhz": "nan"}, ["mhz"]),
        ({"target": "moon"}, ["target"]),
        ({"name": "a b"}, ["name"]),
        ({"flush": "0"}, ["flush"]),
        ({"width": "8", "mhz": "50", "latency": "4"}, ["mhz", "latency", "mhz"]),
        ({"output": "divider.v"}, []),
    ],
)
def test_a_refusal_names_its_fields(state, fields):
    assert ask(state)["refusal"]["fields"] == fields


def test_a_bad_operand_does_not_hide_the_design():
    found = ask({"width": "4", "dividend": "16"})
    assert found["files"] and "results" not in found
    assert found["operand_refusal"]["fields"] == ["dividend"]


def test_a_long_trace_is_cut_and_says_so():
    found = ask({"width": "512"})["trace"]
    assert (found["cycles"], found["complete"]) == (400, False)


def test_options_become_fields_again():
    design = Design.from_options(width=9, flags=False, flush=True, mhz=62.5, rounding="floor")
    assert read_state(state_of(design.options())).design == design
