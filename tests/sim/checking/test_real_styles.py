"""What real cores do: whole ALUs, opcodes that fall through, and logic that the caller lends."""

import re
import shlex
from pathlib import Path

import pytest

from divsmith import UsageError
from divsmith_sim import prove_files
from divsmith_sim.checking import discover
from divsmith_sim.infer.ports.port_map import PortMap
from divsmith_sim.infer.trials.candidates import candidates
from divsmith_sim.infer.trials.search import InputSearch
from divsmith_sim.simulators import Interface
from support.strangers import checked, stranger

CASES = Path(__file__).parents[1] / "cases"
slow = pytest.mark.slow


def module(ports, results):
    Path("m.v").write_text(f"module m ({ports}); assign {results}; endmodule")
    return "m.v"


def test_an_alias_is_tested_and_the_other_functions_are_named():
    results = "y = op == 1 ? a / b : op < 5 ? a ^ b : op == 7 && &a ? 0 : a % b"
    report = checked(module("input [7:0] a, b, input [2:0] op, output [7:0] y", results))
    assert [each.name for each in report.operations] == ["op=1", "op=5", "op=6", "op=7"]
    assert (report.operation, report.left_out) == ("op=7", ("op=0", "op=2 to 4"))


@slow
def test_aliases_beyond_the_limit_are_named():
    file = module("input [7:0] a, b, input [4:0] op, output [7:0] y", "y = op == 9 ? a / b : a % b")
    with discover(file) as unit:
        assert len(unit.setups) == 16
        assert unit.left_out == ("op=1 to 8", "op=10 to 17")


@slow
def test_a_fault_behind_an_alias_is_refuted():
    proof = prove_files(CASES / "wrong" / "alias_hides_opcode.v")
    assert (proof.verdict, proof.failure.operands["dividend"]) == ("refuted", 255)


@slow
def test_a_dead_operation_is_named():
    with discover(CASES / "handshake" / "unit_one_operation_dead.v") as unit:
        assert unit.left_out == ("op1=1, op0=1",)


@slow
def test_the_divider_of_a_whole_alu_is_found():
    report = checked(CASES / "passes" / "whole_alu.v")
    assert (report.failure, report.ties["cmd"], report.ports["dividend"]) == (None, 20, "main_op1")


@slow
def test_a_divider_that_is_never_right_fails():
    assert checked(CASES / "wrong" / "never_right.v").failure.reason == "quotient is wrong"


@slow
def test_a_borrowed_adder_needs_a_wrapper():
    with pytest.raises(
        UsageError, match=r"borrow logic .* alu_sum.*contract\.md#wrappers"
    ) as error:
        checked(CASES / "ask" / "borrowed_adder.v")
    assert "--tie" not in str(error.value)


@slow
def test_a_divider_that_is_right_only_for_small_quotients_without_its_caller_needs_a_wrapper():
    ports = "input [15:0] a, b, input [3:0] b_clz, output [15:0] y"
    with pytest.raises(UsageError, match="also depend on b_clz"):
        checked(module(ports, "y = a / b % (32 << b_clz) + (b_clz == 15)"))


@pytest.mark.parametrize(
    "file, status",
    [
        pytest.param(CASES / "ask" / "caller_gives_magnitudes.v", 0, marks=slow),
        pytest.param("a * b", 1, marks=slow),
    ],
)
def test_the_advice_ends_the_question(cli, file, status):
    if isinstance(file, str):
        file = module("input [7:0] a, b, input e, output [7:0] y", f"y = {file}")
    question = cli("check", file, "--count", 9)
    assert question.returncode == 2
    advice = shlex.split(re.search("add `(.*?)`", question.stderr)[1])
    assert cli("check", file, "--count", 9, *advice).returncode == status


@pytest.mark.parametrize("options", [{}, {"ports": {"quotient": "quot"}, "outputs": "quotient"}])
def test_the_other_reading_passes_with_the_users_own_options(options):
    file = module("input [7:0] a, b, output [7:0] quot", "quot = a % b")
    words = checked(file, **options).notes[0].partition("if read as ")[2].split()
    pairs = list(zip(words[::2], words[1::2], strict=True))
    ports = dict(value.split("=") for flag, value in pairs if flag == "--port")
    others = {flag[2:]: value for flag, value in pairs if flag != "--port"}
    assert checked(file, **options | others | {"ports": options.get("ports", {}) | ports}).passed


def test_a_port_for_a_result_that_is_left_out_is_refused():
    with pytest.raises(UsageError, match="--outputs remainder leaves out the quotient"):
        checked(stranger(), outputs="remainder", ports={"quotient": "quotient"})


@slow
def test_a_hopeless_search_is_bounded_by_its_work(monkeypatch):
    trials = []
    trial = InputSearch.trial
    monkeypatch.setattr(InputSearch, "trial", lambda *a, **k: trials.append(1) or trial(*a, **k))
    Path("m.v").write_text("""
        module m (input clk, p, q, r, s, input [4:0] t, input [31:0] u, v, w, output reg [31:0] y);
          initial y = 1;
          always @(posedge clk) y <= y * 3 + (u ^ v ^ w) + {p, q, r, s, t};
        endmodule
    """)
    with pytest.raises(UsageError, match="no port mapping"):
        checked("m.v", timeout=None)
    assert len(trials) < 100


def test_the_first_trial_ties_the_inputs_that_a_processor_always_drives_alike():
    inputs = {"a": 64, "b": 64, "dw": 1, "ir.opcode": 7, "ir.funct12": 12, "ir.funct3": 3}
    port_map = PortMap.of(Interface(inputs, {"y": 64}), {}, {}, {})
    ties = port_map.default_ties(port_map.pins)
    assert ties == {"dw": 1, "ir.opcode": 0x33, "ir.funct12": 0x20, "ir.funct3": 4}


def test_the_spare_operands_of_an_alu_are_not_tried_as_instructions():
    inputs = dict.fromkeys(("main_op1", "main_op2", "addr_op1", "addr_op2"), 32)
    port_map = PortMap.of(Interface(inputs, {"y": 32}), {}, {}, {})
    assert not any(any(each.ties.values()) for each in candidates(port_map, None, True))


def test_the_sign_is_in_the_first_port_that_is_named_as_an_instruction():
    inputs = dict.fromkeys(("opcode_opcode", "opcode_ra_operand", "opcode_rb_operand"), 32)
    port_map = PortMap.of(Interface({"alu_unsigned": 1, **inputs}, {"y": 32}), {}, {}, {})
    assert str(port_map.pins["is_signed"]) == "~opcode_opcode[12]"
