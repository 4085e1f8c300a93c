import re

import pytest


@pytest.mark.parametrize(
    "words, suggestion",
    [
        ("generate --widht 8", "--width"),
        ("generate --bits_per_cycle=2", "--bits-per-cycle"),
        ("generate -width 8", "--width"),
        ("generate --algo srt", "--algorithm"),
        ("generate --vhdl", "--language vhdl"),
        ("generate --signed", "--signedness signed"),
        ("explore --throughput 3", "--min-throughput"),
        ("generate --latency 3", None),
        ("generate --verbose", None),
        ("generate width", None),
    ],
)
def test_an_unknown_option_gets_a_close_suggestion_or_none(cli, words, suggestion):
    done = cli(*words.split())
    assert (done.returncode, "unknown argument" in done.stderr) == (2, True)
    found = re.search(r"did you mean (.*)\?", done.stderr)
    assert (found and found[1]) == suggestion
