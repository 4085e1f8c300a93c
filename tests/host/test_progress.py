import logging
import time

import pytest

from divsmith_cli.commands import generate
from divsmith_cli.main import main
from divsmith_host import progress
from support.processes import wait_for


@pytest.fixture(autouse=True)
def hurried(monkeypatch):
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN", 0.02)


def test_the_innermost_wait_is_named_until_it_ends(caplog, monkeypatch):
    monkeypatch.setattr(progress.log, "handlers", [caplog.handler])
    caplog.set_level(logging.INFO, "divsmith")
    with progress.waiting("outer"):
        with progress.waiting("inner"):
            wait_for(lambda: caplog.text.count("inner (") > 2)
        caplog.clear()
        wait_for(lambda: "outer (" in caplog.text)
        assert "inner (" not in caplog.text
    caplog.clear()
    time.sleep(0.2)
    assert not caplog.text


def test_a_slow_generate_is_not_silent(capsys, monkeypatch):
    def slowly(*_):
        wait_for(lambda: "generating mine" in capsys.readouterr().err)
        return "the text"

    monkeypatch.setattr(generate, "to_hdl", slowly)
    assert main(["generate", "--width", "2", "--name", "mine"]) == 0
    assert capsys.readouterr().out == "the text\n"
