"""A PASS covers done and busy."""

import pytest

from divsmith import UsageError
from support.strangers import NAMELESS, checked, sampled, stranger

BUSY = "not busy), but its result has not come"
RESTING = "reg idle; always @(posedge clk) idle <= left == 0 && !after;"
ANSWERED = "reg shown; always @(posedge clk) shown <= !rst && start && (shown || after);"
LATE = "reg later; always @(posedge clk) later <= after && !rst;"


@pytest.mark.parametrize(
    "names, parts, reason",
    sampled(
        ("done=fin busy=", {"done": "left == 1"}, "quotient is wrong"),
        (NAMELESS, {"done": "left == 1"}, "quotient is wrong"),
        ("done= busy=ocupado", {"busy": "left > 1"}, "quotient is wrong"),
        ("done=divdone", {"done": "0"}, "not busy"),
        ("busy=", {"done": "1"}, "is wrong"),
        ("", {"busy": "0"}, BUSY),
        ("busy=divbusy", {"busy": "0"}, BUSY),
        ("", {"busy": "left > 4"}, BUSY),
        ("", {"busy": "left != 0 && kept != 255"}, BUSY),
        ("", {"busy": "1"}, "in_ready has been low"),
        ("done=fin", {"done": "after || later && low == 0", "body": LATE}, "is wrong"),
    ),
)
def test_a_faulty_done_or_busy_fails(names, parts, reason):
    report = checked(stranger(names, **parts))
    assert reason in report.failure.reason, report


def test_a_divider_that_needs_a_reset_for_each_operation_fails_in_the_second():
    body = "reg used; always @(posedge clk) used <= !rst && (used || start);"
    report = checked(
        stranger("dividend=u divisor=v quotient=y remainder=z", body=body, go="start && !used")
    )
    assert (report.passed, len(report.steps)) == (False, 2)
    assert "only its first result" in report.notes[0]


@pytest.mark.parametrize(
    "names, done",
    [("done=p busy=", "after && low > 6"), ("done=p", "stuck"), ("done=divok", "0")],
    ids=["missed", "never cleared", "dead beside a busy"],
)
def test_a_done_too_faulty_to_be_known_gets_a_question(names, done):
    body = "reg stuck; always @(posedge clk) stuck <= !rst && (stuck || left == 1);"
    with pytest.raises(UsageError, match="--port done="):
        checked(stranger(names, body=body, done=done))


@pytest.mark.parametrize("level", ["0", "1"])
def test_the_only_output_that_could_mark_a_result_must_move(level):
    file = stranger("done=klaar busy=", done=level)
    with pytest.raises(UsageError, match=r"klaar never changes.*--port done=klaar"):
        checked(file)
    assert not checked(file, ports={"done": "klaar"}).passed
    assert checked(file, ports={"done": None}).unused == ("klaar",)


@pytest.mark.parametrize(
    "names, parts, note",
    sampled(
        (
            "start=in_valid busy=in_ready done=out_valid",
            {"go": "start && left == 0", "busy": "left == 0 && !start"},
            "one operation at a time",
        ),
        (
            "done=ready busy=",
            {"go": "start && left == 0 && !after && !shown", "done": "shown", "body": ANSWERED},
            "unless start and the operands stay",
        ),
        ("busy=", {"go": "start && idle", "body": RESTING}, "misses a start"),
        ("", {"done": "later", "body": LATE}, "idle before its result"),
    ),
)
def test_a_handshake_with_habits_passes_and_they_are_told(names, parts, note):
    report = checked(stranger(names, **parts))
    assert report.passed, report
    assert note in " ".join(report.notes)
