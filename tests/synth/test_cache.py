import gzip

import pytest

from divsmith import ToolError
from divsmith_host import yowasp
from divsmith_synth import Verilog, synthesize
from divsmith_synth.cache import cached
from support.synthesis import COUNTER


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("DIVSMITH_CACHE", str(tmp_path))
    return tmp_path / "synth"


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[:-5],
        lambda data: data[:30] + bytes([data[30] ^ 1]) + data[31:],
        lambda data: gzip.compress(b"[]"),
        lambda data: gzip.compress(gzip.decompress(data).replace(b'"version": ', b'"version": 9')),
    ],
)
def test_a_damaged_entry_is_a_miss_and_is_mended(folder, damage):
    assert [cached("key", lambda: 1), cached("key", lambda: 2)] == [1, 1]
    [entry] = folder.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert [cached("key", lambda: 3), cached("key", lambda: 4)] == [3, 3]


def test_a_cache_that_cannot_be_written_only_warns(folder):
    folder.write_text("a file in the way")
    assert [cached("key", lambda: 1), cached("key", lambda: 2)] == [1, 2]


def test_only_content_and_tool_versions_decide_a_hit(tmp_path, monkeypatch):
    def measure(name, text, **options):
        (tmp_path / name).write_text(text)
        return synthesize(Verilog.read(tmp_path / name, "counter", **options), seeds=1)

    def absent(*_, **__):
        raise ToolError("a tool ran")

    first = measure("a.v", COUNTER)
    monkeypatch.setattr(yowasp, "run", absent)
    assert measure("renamed.v", COUNTER) == first
    with pytest.raises(ToolError, match="a tool ran"):
        measure("a.v", COUNTER.replace("+ 1", "+ 3"))
    with pytest.raises(ToolError, match="a tool ran"):
        measure("a.v", COUNTER, parameters={"W": 5})
    monkeypatch.setattr("divsmith_synth.measure.tool_version", lambda tool: "next")
    with pytest.raises(ToolError, match="a tool ran"):
        measure("a.v", COUNTER)
