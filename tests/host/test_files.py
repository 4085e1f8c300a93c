import errno
import os
from pathlib import Path

import pytest

from divsmith import UsageError
from divsmith_host.files import FileKind, open_input, read_bytes, replacing, scratch

MEGABYTE = 1 << 20


@pytest.mark.parametrize("kind", FileKind)
def test_a_file_over_its_limit_is_refused_before_it_is_read(tmp_path, kind):
    path = tmp_path / "big"
    path.touch()
    os.truncate(path, kind.max_megabytes * MEGABYTE)
    open_input(path, kind).close()
    os.truncate(path, kind.max_megabytes * MEGABYTE + 1)
    with pytest.raises(UsageError, match=f"at most {kind.max_megabytes} MB"):
        open_input(path, kind)


def test_a_file_at_its_limit_is_read_whole(tmp_path):
    content = os.urandom(FileKind.DESIGN_FILE.max_megabytes * MEGABYTE)
    (tmp_path / "file").write_bytes(content)
    assert read_bytes(tmp_path / "file", FileKind.DESIGN_FILE) == content


@pytest.mark.parametrize(
    "words",
    [
        "check /dev/zero",
        "prove /dev/zero",
        "simulate --width 3 --verilog /dev/zero",
        "simulate --width 3 --simulator amaranth --vectors /dev/zero",
        "synth --verilog /dev/zero --top t",
        "generate --design-file /dev/zero",
        "fusesoc /dev/zero",
    ],
)
def test_an_endless_input_is_refused(cli, words):
    done = cli(*words.split())
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "/dev/zero" in done.stderr


def test_the_docs_state_every_limit():
    page = (Path(__file__).parents[2] / "docs" / "install.md").read_text().lower()
    for kind in FileKind:
        assert f"| {kind.description} | {kind.max_megabytes} MB |".lower() in page


def write_to_a_full_disk():
    Path("/dev/full").write_bytes(b"text")


def test_a_full_disk_names_the_output_file_and_keeps_the_old_one(tmp_path):
    path = tmp_path / "divider.v"
    path.write_text("old")
    with pytest.raises(OSError) as caught, replacing(path):
        write_to_a_full_disk()
    assert (caught.value.errno, caught.value.filename) == (errno.ENOSPC, str(path))
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_a_full_disk_names_the_temporary_folder():
    with pytest.raises(OSError) as caught, scratch() as folder:
        write_to_a_full_disk()
    assert caught.value.filename == str(folder)


def test_the_command_prints_that_path(cli):
    done = cli("generate", "--width", 2, "-o", "/dev/full")
    assert (done.returncode, "/dev/full: No space left" in done.stderr) == (2, True)
