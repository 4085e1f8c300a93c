"""A contract says all that inference found, and a test with it infers nothing."""

import tomllib
from dataclasses import fields, replace
from pathlib import Path

import pytest

from divsmith import UsageError
from divsmith_host.sources import plain_verilog, read_module
from divsmith_sim import check, prove_files
from divsmith_sim.checking.structs import in_terms_of_fields
from divsmith_sim.contract import contract_text, read_contract
from divsmith_sim.dut import Protocol, Rules
from divsmith_sim.infer import Overrides
from divsmith_sim.simulators import Interface
from support.strangers import checked, stranger

CASES = Path(__file__).parents[1] / "cases"
MODULE = Interface(
    inputs={"clk": 1, "rst": 1, "start": 1, "dividend": 8, "divisor": 8, "req.op": 2},
    outputs={"done": 1, "busy": 1, "quotient": 8, "remainder": 8},
)
CONTRACT = """version = 1
module = "stranger"
[ports]
clk = "clk"
rst = "rst"
in_valid = "start"
dividend = "dividend"
divisor = "divisor"
out_valid = "done"
quotient = "quotient"
remainder = "remainder"
[ties]
req.op = 2
[protocol]
handshake = "start-done"
done = "pulse"
[arithmetic]
width = 8
zero_divisor = "skip"
"""


def written(text):
    Path("c.toml").write_text(text, encoding="utf-8")
    return Path("c.toml")


def read(text):
    return read_contract(written(text), "stranger", MODULE)


def test_a_saved_contract_gives_the_same_test_without_inference(monkeypatch):
    inferred = checked(stranger(), save_contract="c.toml")
    monkeypatch.setattr("divsmith_sim.checking.session.infer", None)
    stated = check("stranger.v", contract="c.toml", count=9, save_contract="again.toml")
    assert stated.passed
    assert (stated.reading, stated.vectors) == (inferred.reading, inferred.vectors)
    assert Path("again.toml").read_text() == Path("c.toml").read_text()


def test_no_rule_of_a_contract_is_relaxed():
    """This divider takes a start during a reset, and finishes that division."""
    file = stranger(clear="rst && !start")
    text = CONTRACT.replace("req.op = 2", "")
    report = check(file, contract=written(text), count=9)
    assert not report.passed
    assert "set start_in_reset = false" in report.notes[0]
    report = check(file, contract=written(f"{text}[rules]\nstart_in_reset = false"), count=9)
    assert report.passed
    assert "no start comes during a reset" in report.assumptions


def test_what_is_written_is_read_back():
    more = """
        [[operations]]
        name = 'quotes " and \\ stay text'
        ports.remainder = ""
        ports.quotient = "~quotient[7:0]"
        arithmetic.outputs = "quotient"
        rules.start_in_reset = false
        [[operations]]
        name = "signed"
        ties."req.op" = -1
        protocol.lag = 3
        arithmetic.signedness = "signed"
    """
    dut = read(f'left_out = ["req.op=0"]\n{CONTRACT}{more}')
    first, second = dut.operations
    assert (first.wiring.ties, second.wiring.ties) == ({"req.op": 2}, {"req.op": 3})
    assert (first.relaxed_rules, second.relaxed_rules) == (["start_in_reset"], [])
    assert read(contract_text(dut, doubt="two\nlines \x07")) == dut


def test_a_field_that_means_nothing_to_the_handshake_is_not_written():
    dut = read(CONTRACT.replace('"start-done"\ndone = "pulse"', '"valid-ready"\nresult_delay = 1'))
    inferred = replace(dut, operations=(dut.operations[0].with_protocol(lead=1),))
    assert read(contract_text(inferred)) == dut


def test_the_page_explains_every_key():
    page = (Path(__file__).parents[3] / "docs" / "contract.md").read_text(encoding="utf-8")
    keys = {*Protocol._fields, *(rule.name for rule in fields(Rules))}
    assert {key for key in keys if f"`{key}`" not in page} <= {
        "rules",
        "guarantees",
        "usual_latency",
    }


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("version = 1", "", "the version is missing"),
        ("version = 1", "version = 2", "reads version = 1, not 2"),
        ("version = 1", "version = 1\noperations = 3", r"with a line \[\[operations"),
        ("version = 1", "version = 1\nleft_out = 'a'", "left_out must be a list"),
        ('"stranger"', '"other"', "contract of the module 'other'"),
        ("[ports]", "[prots]", "no key 'prots': did you mean ports"),
        ("[ports]", "[ports", "this is not TOML"),
        ("in_valid", "invalid", r"\[ports\]: there is no role 'invalid': did you mean in_valid"),
        ('"start"', '"strat"', "no input 'strat': did you mean start"),
        ('"start"', "1", "in_valid must be a port's name"),
        ('"start"', '"req.op"', "in_valid is one bit"),
        ('"start"', '"req.op[2]"', r"not within req.op\[1:0\]"),
        ('"start"', '"rst"', "rst and in_valid cannot both drive rst"),
        ('clk = "clk"', "", "a start-done divider needs clk"),
        ('remainder = "remainder"', "", r"needs remainder under \[ports\]"),
        ("req.op = 2", "", "nothing drives req.op"),
        ("req.op = 2", "req.op = 4", "does not fit its 2 bits"),
        ("req.op = 2", "req.op = 2\nrst = 0", "rst has both a role and a tie"),
        ('handshake = "start-done"', "", "needs a handshake"),
        ('"start-done"', '"valid-ready"', "a valid-ready divider has no done"),
        ('"start-done"', '"fixed-latency"', "has no out_valid"),
        ('"pulse"', '"puls"', "done must be one of pulse, level, not 'puls'"),
        ('"pulse"', '"pulse"\nlag = true', "lag must be a whole number"),
        ('"pulse"', '"pulse"\ntimeout = 0', "timeout must be a whole number from 1"),
        ('"pulse"', '"pulse"\nimmediate = 1', "immediate must be true or false"),
        ("width = 8", "width = 16", "the dividend dividend has 8 bits, but 16"),
        ("width = 8", "width = 8\nrounding = 'up'", r"\[arithmetic\]: --rounding must be one of"),
        ("width = 8", "width = 8\nrefused = ['sum']", "refused must be one of"),
        ("width = 8", "width = 8\noutputs = 'quotient'", "has no remainder"),
        ('"skip"', '"skip"\n[rules]\nstart_in_rst = false', "did you mean start_in_reset"),
        ('"skip"', '"skip"\n[[operations]]\nties.x = 1', "operation 1: .* no input 'x'"),
        ('"skip"', '"skip"' + '\n[[operations]]\nname = "a"' * 2, "two operations have the name"),
    ],
)
def test_a_bad_contract_gets_a_clear_error(old, new, message):
    with pytest.raises(UsageError, match=f"^c.toml: .*{message}"):
        read(CONTRACT.replace(old, new, 1))


@pytest.mark.parametrize(
    "options, message",
    [
        ({"ties": {"rst": 0}}, "--tie cannot be used with --contract"),
        ({"signedness": "signed"}, "--signedness cannot be used with --contract"),
        ({"save_contract": "c.toml"}, "write over it"),
        ({"save_contract": "stranger.v"}, "write over it"),
    ],
)
def test_options_that_a_contract_rules_out(options, message):
    with pytest.raises(UsageError, match=message):
        check(stranger(), contract=written(CONTRACT), **options)


def test_a_draft_is_written_when_inference_fails_and_can_be_corrected():
    Path("m.v").write_text(
        "module m (input [7:0] a, b, key, output [7:0] y); assign y = key == 77 ? a / b : 0;"
        "endmodule"
    )
    with pytest.raises(UsageError, match=r"draft of the contract is now in c\.toml"):
        checked("m.v", save_contract="c.toml")
    draft = Path("c.toml").read_text()
    assert "# DRAFT" in draft
    assert not check("m.v", contract="c.toml", count=9).passed  # the user has confirmed the ports
    assert check("m.v", contract=written(draft.replace("key = 0", "key = 77")), count=9).passed


@pytest.mark.slow
def test_struct_fields_keep_their_names_in_options_contracts_and_proofs(cli):
    file = CASES / "right" / "packed_request.sv"
    options = ["--port", "start=req.valid", "--tie", "req.rem=0", "--tie", "req.unsign=1"]
    saved = cli("check", file, *options, "--count", 9, "--save-contract", "c.toml")
    assert (saved.returncode, "req.rem=0" in saved.stdout) == (0, True)
    assert tomllib.loads(Path("c.toml").read_text())["ports"]["in_valid"] == "req.valid"
    proof = prove_files(file, contract="c.toml")
    assert proof.proved
    assert "req.unsign stays at 1" in proof.assumptions


def test_a_packed_struct_can_still_be_named_as_a_vector():
    module = read_module(CASES / "right" / "packed_request.sv")
    given = Overrides(ports={"start": "~req[2]"}, ties={"req": 2})
    overrides = in_terms_of_fields(given, module, plain_verilog(module))
    assert overrides.ports == {"start": "~req.valid"}
    assert overrides.ties == {"req.unsign": 1, "req.rem": 0}


def test_the_time_limit_of_a_proof_also_ends_inference():
    proof = prove_files(stranger(), timeout=0.001)
    assert (proof.verdict, "time limit" in proof.reason) == ("not proved", True)
