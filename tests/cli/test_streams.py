"""Whatever happens to the standard streams changes neither the exit status nor the files."""

import os
import subprocess
from pathlib import Path

import pytest

FAILING = "simulate --width 4 --simulator amaranth --vectors wrong.csv"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("wrong.csv").write_bytes(b"a,b,q,note\n7,2,4")
    tables = "".join(f"[dividers.d{width}]\nwidth = {width}\n" for width in range(1, 6))
    Path("d.toml").write_text(f"version = 1\n{tables}", encoding="utf-8")


@pytest.fixture(params=["reader gone", "closed"])
def unheard(request, program):
    def run(words):
        if request.param == "closed":
            return subprocess.call(
                [*program, *words.split()], preexec_fn=lambda: os.closerange(0, 3)
            )
        source, sink = os.pipe()
        os.close(source)
        with os.fdopen(sink, "wb"):
            return subprocess.call([*program, *words.split()], stdout=sink, stderr=sink)

    return run


@pytest.mark.parametrize(
    "words, status",
    [(FAILING, 1), ("eval 7", 2), ("--help", 0), ("generate --width 2 -o /dev/stdout", 0)],
)
def test_the_status_stays(unheard, words, status):
    assert unheard(words) == status


def test_every_file_is_written(unheard):
    assert unheard("generate --design-file d.toml -o rtl") == 0
    texts = [path.read_bytes() for path in Path("rtl").iterdir()]
    assert [b"endmodule" in text and b"rtl/" not in text for text in texts] == [True] * 5


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="no such device here")
def test_output_that_is_lost_is_an_error(program):
    with Path("/dev/full").open("wb") as full:
        done = subprocess.run([*program, "eval", "7", "2"], stdout=full, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr.count(b"\n")) == (2, 1)
    assert b"standard output" in done.stderr


def test_a_console_with_a_code_page_gets_escapes(program):
    words = [*program, "generate", "--width", "2", "-o", "\u9664.v"]
    done = subprocess.run(
        words, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"}
    )
    assert (done.returncode, done.stdout[:9]) == (0, rb"\u9664.v:")
