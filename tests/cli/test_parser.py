import re
import shlex
from importlib import import_module

import pytest

from divsmith_cli import commands
from divsmith_cli.parser import parse


@pytest.mark.parametrize("name", commands.NAMES)
def test_the_help_of_each_command_opens_with_examples_that_parse(capsys, name):
    command = import_module(f"{commands.__name__}.{name}")
    assert len(command.EXAMPLES) in (2, 3)
    with pytest.raises(SystemExit):
        parse([name, "--help"])
    _usage, first_section, *_ = capsys.readouterr().out.split("\n\n")
    for example in command.EXAMPLES:
        program, *words = shlex.split(example, comments=True)
        assert (program, parse(words).run) == ("divsmith", command.run)
        assert example.partition(" # ")[0].strip() in first_section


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
        ("generate --throughput 3", None),
        ("generate --verbose", None),
        ("generate width", None),
    ],
)
def test_an_unknown_option_gets_a_close_suggestion_or_none(cli, words, suggestion):
    done = cli(*words.split())
    assert (done.returncode, "unknown argument" in done.stderr) == (2, True)
    found = re.search(r"did you mean (.*)\?", done.stderr)
    assert (found and found[1]) == suggestion
