"""Random faults in the control logic of dividers in other people's styles.

ABC judges each mutant that is proved, under a caller that is written from the protocol. The caller
keeps only the assumptions that the verdict prints, so an unlisted assumption shows as a fault.
"""

import re
from pathlib import Path
from random import Random

import pytest

from divsmith import UsageError
from divsmith_sim import prove_files
from divsmith_sim.dut.protocol import RULES
from support.judge import run_model_checker

FOLDER = Path(__file__).with_name("control")
NUMBERS = {"dividend": "a", "divisor": "b", "quotient": "q", "remainder": "r"}
START_DONE = {"handshake": "start-done", "ports": NUMBERS | {"done": "done", "busy": "busy"}}
STREAM = {"handshake": "valid-ready", "ports": NUMBERS}
OPTIONS = {
    "pulse": START_DONE,
    "level": START_DONE,
    "stream": STREAM,
    "pipeline": STREAM,
    "counted": {"handshake": "fixed-latency", "ports": NUMBERS, "latency": 4, "interval": 5},
}
RARE = ("a == 3'd5", "b == 3'd6", "{q, r} == 6'o12", "d == 3'd7", "a == 3'd6 && b == 3'd5")
# With one of these, the verdict is about another protocol than the judge's.
OTHER_PROTOCOL = (
    "until its result",
    "cycles after a result",
    "is read",
    "only after 2",
    "idle before",
)


def control_mutant(text, random):
    """One signal of the control logic is inverted, dropped, or wrong in rare states only."""
    head, control = text.split("// Control")
    names = "rst|flush|start|busy|step|middle|(?:in|out)_(?:valid|ready)"
    signal = rf"(?<![\w'])(?:{names})\b(?! <?= )"
    place = random.choice(list(re.finditer(rf"{signal}|left [!=]= 2'd\d", control)))
    other = random.choice([*RARE, *re.findall(signal, head)])
    change = random.choice(
        ["({0} && !({1}))", "({0} || {1})", "({0} && !({1}))", "({0} || {1})", "1'b0"]
    )
    mutated = control[: place.start()] + change.format(place[0], other) + control[place.end() :]
    return head + "// Control" + mutated


def harness(style, name, assumptions):
    """The judge for this style, around the divider, with the rules that the verdict lists."""
    text = " ".join(assumptions)
    rules = {rule.upper(): int(RULES[rule].assumption not in text) for rule in RULES}
    rules |= {"HOLDS": int("the operands stay" in text), "LEVEL": int(style == "level")}
    judge = {"pulse": "start_done", "level": "start_done", "counted": "counted"}.get(
        style, "stream"
    )
    source = (FOLDER / "judges.v").read_text().split(f"module {judge}_judge")[1].split(");")[0]
    settings = ", ".join(
        f".{rule}({value})" for rule, value in rules.items() if f"{rule} =" in source
    )
    inputs = "clk, ask_reset, ask_start, flush, out_ready, input [2:0] any_a, any_b"
    lines = [
        f"module {name}(input {inputs}, output fault);",
        "wire rst, start, busy, done, in_valid, in_ready, out_valid; wire [2:0] a, b, q, r;",
        # No status output of these styles reads `start`. A mutant in which one does is left out.
        "wire idle_busy = busy, idle_done = done;",
        f"dut_{name} dut(.*);",
        f"{judge}_judge #({settings}) judge(.*);",
    ]
    return "\n".join([*lines, "endmodule"])


def are_right(style, cases, folder):
    """For each text, with its assumptions: True, False, or None if ABC gives up."""
    modules = [(FOLDER / "judges.v").read_text()]
    for index, (text, assumptions) in enumerate(cases):
        modules.append(text.replace("module dut", f"module dut_n{index}"))
        modules.append(harness(style, f"n{index}", assumptions))
    names = [f"n{index}" for index in range(len(cases))]
    return list(run_model_checker("\n".join(modules), names, folder).values())


def proof_of(style, text):
    Path("dut.v").write_text(text)
    arithmetic = {"signedness": "unsigned", "rounding": "trunc", "fraction_bits": 0}
    try:
        return prove_files("dut.v", reset_active="high", **OPTIONS[style], **arithmetic)
    except UsageError:
        return None


@pytest.mark.slow(ci_share=1 / 12)
@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("style", OPTIONS)
def test_no_faulty_mutant_is_proved(style, seed, tmp_path):
    original, random = (FOLDER / f"{style}.v").read_text(), Random(seed)
    proved = []
    for _ in range(4):
        text = control_mutant(original, random)
        if re.search(r"assign busy = .*start", text):
            continue
        proof = proof_of(style, text)
        if proof and proof.proved and not any(words in str(proof) for words in OTHER_PROTOCOL):
            proved.append((text, proof.assumptions))
    print(f"{len(proved)} of 4 proved")
    verdicts = are_right(style, [(original, ()), *proved], tmp_path)
    assert verdicts[0] is True
    assert [case for case, verdict in zip(proved, verdicts[1:], strict=True) if not verdict] == []


@pytest.mark.slow
@pytest.mark.parametrize("style", OPTIONS)
def test_each_style_is_proved_under_the_strictest_rules(style):
    proof = proof_of(style, (FOLDER / f"{style}.v").read_text())
    assert proof.proved, proof
    assert not [rule for rule in RULES.values() if rule.assumption in str(proof)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("style", "old", "new", "rule"),
    [
        ("pulse", "if (rst) left", "if (rst && !start) left", "start_in_reset"),
        ("pulse", "start && !busy", "start && !busy && !done", "start_with_done"),
        ("stream", "rst || flush", "rst || flush && !in_valid", "start_in_flush"),
        ("pipeline", "!out_valid || out_ready", "out_ready", "wait_for_valid"),
        ("counted", "if (rst) left", "if (rst && !start) left", "start_in_reset"),
    ],
)
def test_the_judge_needs_the_assumption_that_the_verdict_lists(style, old, new, rule, tmp_path):
    text = (FOLDER / f"{style}.v").read_text().replace(old, new)
    proof = proof_of(style, text)
    assert proof.proved and RULES[rule].assumption in str(proof), proof
    assert are_right(style, [(text, proof.assumptions), (text, ())], tmp_path) == [True, False]
