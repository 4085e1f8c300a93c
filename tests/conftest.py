import os
import shutil
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest
from hypothesis import settings

from divsmith_synth.asic.library import DEFAULT_LIBERTY

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=25)
settings.load_profile("seeded")

# A shell's background job ignores SIGINT, and so would the commands that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)

# Each optional program, with the functions that look for it.
FINDERS = {
    "iverilog": ["divsmith_sim.simulators.icarus.find_tool"],
    "ghdl": ["divsmith_host.ghdl.find_ghdl", "divsmith_sim.simulators.ghdl.find_ghdl"],
}


def skip_for(tool, *_):
    pytest.skip(f"{tool} is not installed")


def pytest_runtest_setup(item):
    for marker, tool in (("icarus", "iverilog"), ("ghdl", "ghdl"), ("asic", "sta")):
        if item.get_closest_marker(marker) and not shutil.which(tool):
            skip_for(tool)
    if item.get_closest_marker("asic") and not DEFAULT_LIBERTY.exists():
        skip_for("qflow-tech-osu018")


@pytest.fixture(scope="session", autouse=True)
def skip_where_an_optional_tool_is_needed_but_missing():
    """A test is skipped at the moment that it would start the tool."""
    missing = [tool for tool in FINDERS if not shutil.which(tool)]

    def start(process, command, *arguments, **options):
        if command[0] in missing:
            skip_for(command[0])
        popen(process, command, *arguments, **options)

    popen = subprocess.Popen.__init__
    with pytest.MonkeyPatch.context() as patch:
        for tool in missing:
            for finder in FINDERS[tool]:
                patch.setattr(finder, partial(skip_for, tool))
            patch.setattr(subprocess.Popen, "__init__", start)
        yield


@pytest.fixture(scope="session")
def vectors():
    """The folder of other projects' test vectors."""
    folder = os.environ.get("DIVSMITH_VECTORS")
    if not folder:
        pytest.skip("DIVSMITH_VECTORS is not set")
    return Path(folder)


@pytest.fixture
def cli(capsys, monkeypatch):
    """Run the command in this process: cli("eval", 7, 3) has returncode, stdout and stderr."""
    from divsmith_cli.main import main

    # The output of a command must not depend on how busy the machine is.
    monkeypatch.setattr("divsmith_host.progress._Heartbeat._beat", lambda *_: None)

    def run(*words):
        capsys.readouterr()
        status = main([str(word) for word in words])
        return subprocess.CompletedProcess(words, status, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def program():
    """The arguments that start the command in a separate process."""
    return [sys.executable, "-m", "divsmith_cli"]
