"""For each claim of docs/proof.md, a divider that breaks only that one, and only rarely.

Each edit is made at the ports, so that it suits whatever is inside. Its twin, whose fault can never
strike, is proved: so it is the fault that loses the proof, and not the edit.
"""

import re

import pytest

from divsmith import Design, to_verilog
from divsmith_sim import prove
from support.verilog import driving

RARE = "16'hbe0d"
LOOP = {"width": 8}
PIPELINE = {"width": 8, "form": "pipelined"}
WATCHER = """
  reg rare;  // whether the last operation to come in was the rare one
  initial rare = 0;
  wire offered = {trigger};
  always @(posedge clk) if (rst) rare <= 0; else if (in_valid & in_ready) rare <= offered;
"""


def rewired(design, logic, trigger=f"{{dividend, divisor}} == {RARE}", **ports):
    """The logic inside sees `own_x` for each of these ports.

    An output is then driven by its expression, and an input's expression drives `own_x`.
    """
    head, body = to_verilog(design).split("\n);", 1)
    before, after = [], []
    for port, expression in ports.items():
        direction, shape = re.search(rf"(input|output) +wire (.*?){port}\b", head).groups()
        body = re.sub(rf"\b{port}\b", f"own_{port}", body)
        before.append(f"  wire {shape}own_{port};")
        after.append(f"  assign {'own_' * (direction == 'input')}{port} = {expression};")
    watcher = (
        WATCHER.format(trigger=trigger) if "wire clk" in head else f"wire offered = {trigger};"
    )
    body = body.replace("endmodule", "\n".join([*after, "endmodule"]))
    return "\n".join([f"{head}\n);", *before, watcher, logic, body])


def flag(name, value):
    return f"reg {name} = 0; always @(posedge clk) {name} <= !rst && ({value});"


LEAVES = "own_out_valid & out_ready"
FAULTS = {
    "quotient": (LOOP, "", {"quotient": "own_quotient ^ rare"}),
    "remainder": (LOOP, "", {"remainder": "own_remainder ^ rare"}),
    "with no clock": (
        LOOP | {"form": "combinational"},
        "",
        {"remainder": "own_remainder ^ offered"},
    ),
    "in a pipeline": (PIPELINE, "", {"divisor": "divisor ^ offered"}),
    "rounding": (
        LOOP | {"rounding": "nearest"},
        "",
        {"quotient": "own_quotient - rare"},
    ),
    "sign": (
        LOOP | {"signedness": "runtime"},
        "",
        {"is_signed": "is_signed & !offered"},
    ),
    "div_by_zero": (LOOP, "", {"div_by_zero": "own_div_by_zero | rare"}),
    "result of a zero divisor": (
        LOOP,
        "",
        {"remainder": "own_remainder ^ rare", "trigger": "{dividend, divisor} == 16'hbe00"},
    ),
    "overflow": (LOOP | {"quotient_width": 4}, "", {"overflow": "own_overflow ^ rare"}),
    "tag": (LOOP | {"tag_width": 2}, "", {"out_tag": "own_out_tag ^ rare"}),
    "a lost result": (
        LOOP | {"early_exit": True},
        "",
        {"out_valid": "own_out_valid & !rare"},
    ),
    "a result twice": (
        LOOP,
        flag("again", f"rare & {LEAVES} & !in_valid"),
        {"out_valid": "own_out_valid | again"},
    ),
    "a late result": (
        LOOP,
        flag("waited", "own_out_valid & !own_out_ready") + "wire hidden = rare & !waited;",
        {"out_valid": "own_out_valid & !hidden", "out_ready": "out_ready & !hidden"},
    ),
    "a stalled result that changes": (
        LOOP,
        flag("stalled", "rare & out_valid & !out_ready"),
        {"quotient": "own_quotient ^ stalled"},
    ),
    "a stalled result that goes": (
        LOOP,
        flag("stalled", "rare & out_valid & !out_ready"),
        {"out_ready": "out_ready | stalled"},
    ),
    "a result with no meaning that changes in a stall": (
        LOOP | {"quotient_width": 4},
        flag("stalled", "rare & out_valid & !out_ready"),
        {"quotient": "own_quotient ^ stalled", "trigger": "{dividend, divisor} == 16'hbe01"},
    ),
    "not ready when idle": (
        LOOP,
        flag("tired", "rare & out_valid & out_ready & !in_valid"),
        {"in_ready": "own_in_ready & !tired", "in_valid": "in_valid & !tired"},
    ),
    "a reset that needs two cycles": (
        LOOP,
        "reg was_rare = 0; always @(posedge clk) was_rare <= offered & in_valid & !rst;",
        {"rst": "rst & !(was_rare & offered)"},
    ),
    "a state that no reset leaves": (
        LOOP,
        "reg [15:0] stuck = 0; always @(posedge clk) stuck <= stuck;",
        {"quotient": "own_quotient ^ rare", "trigger": f"stuck == {RARE}"},
    ),
    "a flush that is missed": (LOOP | {"flush": True}, "", {"flush": "flush & !offered"}),
    "a clock enable that is missed": (
        LOOP | {"clock_enable": True},
        "",
        {"ce": "ce | offered & out_valid"},
    ),
    "an idle output that follows an operand": (
        LOOP,
        "",
        {"quotient": "own_quotient ^ (offered & !out_valid)"},
    ),
    "an output that follows reset": (LOOP, "", {"out_valid": "own_out_valid | rst & rare"}),
    "a result in an asynchronous reset": (
        LOOP | {"reset": "async"},
        "",
        {"out_valid": "own_out_valid | rst & offered", "trigger": "quotient == 8'hbe"},
    ),
    "an X in a result": (LOOP, "wire u;", {"quotient": "own_quotient ^ (rare & (u ^ u))"}),
    "an X on in_ready": (LOOP, "wire u;", {"in_ready": "own_in_ready ^ (offered & (0 * u))"}),
    "an X from a register that is never set": (
        LOOP,
        "reg unset; always @(posedge clk) unset <= !unset;",
        {"remainder": "own_remainder ^ (rare & (unset ^ unset))"},
    ),
    "an X that follows an operand": (
        LOOP,
        "",
        {"quotient": "offered & !out_valid ? 8'bx : own_quotient"},
    ),
}


@pytest.mark.parametrize(("options", "logic", "ports"), FAULTS.values(), ids=FAULTS)
def test_one_broken_claim_loses_the_proof(options, logic, ports, without_simulator):
    design = Design.from_options(**options)
    proof = prove(design, verilog=rewired(design, logic, **ports))
    assert not proof.proved and proof.obligations[-1].status == "failed", proof


@pytest.mark.slow
@pytest.mark.parametrize(("options", "logic", "ports"), FAULTS.values(), ids=FAULTS)
def test_the_twin_that_never_strikes_is_proved(options, logic, ports):
    design = Design.from_options(**options)
    proof = prove(design, verilog=rewired(design, logic, **ports | {"trigger": "1'b0"}))
    assert proof.proved, proof


@pytest.mark.parametrize(
    ("port", "expression"),
    [
        ("m_axis_tdata", "old ^ (old[5:0] == 6'd43) << 7"),
        ("s_axis_tready", "old | !aresetn"),
    ],
    ids=["padding", "ready in reset"],
)
def test_the_claims_of_axi(port, expression, without_simulator):
    design = Design.from_options(width=6, interface="axis")
    assert not prove(design, verilog=driving(to_verilog(design), port, expression)).proved


def test_a_late_result_of_an_early_exit(without_simulator):
    """The text is that of a loop with one more pass, and gives right results."""
    design = Design.from_options(width=7, early_exit=True, bits_per_cycle=2)
    assert not prove(design, verilog=to_verilog(design.replace(bits_per_cycle=1))).proved


def test_an_early_result(without_simulator):
    design = Design.from_options(width=7)
    assert not prove(design, verilog=to_verilog(design.replace(bits_per_cycle=2))).proved


def refutation(design, text, **options):
    proof = prove(design, verilog=text, **options)
    assert proof.verdict == "refuted", proof
    return proof.failure


@pytest.mark.parametrize(
    "options",
    [
        {},
        pytest.param({"form": "pipelined"}, marks=pytest.mark.slow),
        pytest.param({"algorithm": "srt"}, marks=pytest.mark.slow),
    ],
    ids=str,
)
def test_one_bad_pair_in_two_to_the_64(options, tmp_path):
    design, trigger = Design.from_options(**options), "{dividend, divisor} == 64'hdeadbeef00001234"
    text = rewired(design, "", trigger, dividend="dividend ^ offered")
    failure = refutation(design, text, vcd=tmp_path / "wave.vcd")
    assert failure.operands == {"dividend": 0xDEADBEEF, "divisor": 0x1234}
    assert "$enddefinitions" in (tmp_path / "wave.vcd").read_text()


def test_one_bad_result():
    design = Design()
    text = rewired(
        design, "", "0", quotient="own_quotient ^ (own_quotient == 70001 && remainder == 123)"
    )
    operands = refutation(design, text).operands
    assert divmod(operands["dividend"], operands["divisor"]) == (70001, 123)


def test_only_the_operation_after_a_rare_one_is_wrong():
    design, trigger = Design(), "{dividend, divisor} == 64'hdeadbeef00001234"
    refutation(design, rewired(design, "", trigger, dividend="dividend ^ rare"))


@pytest.mark.slow
def test_a_fault_beyond_any_simulation_is_not_proved_but_bounded():
    design = Design.from_options(width=8)
    logic = "reg [63:0] n = 0; always @(posedge clk) n <= rst ? 0 : n + (in_valid & in_ready);"
    proof = prove(design, verilog=rewired(design, logic, "&n", quotient="own_quotient ^ rare"))
    assert (proof.verdict, proof.bounded) == ("not proved", True)
    assert "bounded run" in proof.reason
    assert "A fault that takes long to appear is still possible" in proof.reason


@pytest.mark.parametrize(
    "fault",
    [
        "a stalled result that changes",
        *(
            pytest.param(fault, marks=pytest.mark.slow)
            for fault in (
                "a result twice",
                "a stalled result that goes",
                "a flush that is missed",
                "a clock enable that is missed",
                "an X on in_ready",
            )
        ),
    ],
)
def test_a_fault_that_needs_rare_timing_too_gets_a_waveform(fault, tmp_path):
    options, logic, ports = FAULTS[fault]
    design = Design.from_options(**options)
    refutation(design, rewired(design, logic, **ports), vcd=tmp_path / "wave.vcd")
    assert "$enddefinitions" in (tmp_path / "wave.vcd").read_text()


@pytest.mark.parametrize("algorithm", ["shift-add", "multiply", "table"])
def test_one_bad_dividend_of_a_constant(algorithm):
    design = Design.from_options(by=10, algorithm=algorithm)
    text = driving(to_verilog(design), "remainder", "old ^ {dividend == 32'd3141592653}")
    assert refutation(design, text).operands == {"dividend": 3141592653}
