import re
from xml.etree import ElementTree

import pytest
from bench import __main__ as program
from bench import peers, standings

from divsmith import Design, ToolError
from support.synthesis import measurement


@pytest.fixture
def root(tmp_path, monkeypatch, model_flow):
    """A project folder, with the model flow standing in for the tools."""

    def synthesize(subject, *, seeds, name):
        if isinstance(subject, Design):
            return model_flow(subject, seeds=seeds, name=name)
        return measurement(name, 150, 80, interval=subject.interval, target=subject.target)

    monkeypatch.setattr("divsmith_synth.comparison.synthesize", synthesize)
    monkeypatch.setattr(standings, "DIVISIONS", 10)
    monkeypatch.setattr("bench.sections.series.WIDTHS", (8,))
    monkeypatch.setattr("bench.choices.NEEDS", {"A need": "--width 8"})
    (tmp_path / "docs").mkdir()
    for page in "README.md", "docs/choosing.md":
        (tmp_path / page).write_text("a\n<!-- results -->\nold\n<!-- /results -->\nz\n")
    yield tmp_path
    for kept in (peers.peers, standings.generated_entries, standings.mean_interval):
        kept.cache_clear()


def test_the_page_the_plot_and_the_readme_are_rewritten(root):
    program.rewrite(root, "classes")
    readme, page = (root / "README.md").read_text(), (root / "docs/results.md").read_text()
    assert readme.startswith("a\n<!-- results -->\n\n| 32-bit class")
    assert readme.endswith(" |\n\n<!-- /results -->\nz\n")
    assert "| Restoring | cells | **128** | 150 (Migen) | **128** | 132 (PoC) |" in readme
    assert "| 62.6 (CVA5) |" in page.replace("*", "")
    assert "| *PoC* | 132 | - | - | - | 203.1 |" in page.partition("### ECP5")[2]
    assert "| 34 stages | MHz | **200.0** | 107.9 (risclite) | **200.0** | 181.1 (PoC) |" in page
    assert "| A need | `--width 8` | 32 | 200.0 | 9 |" in (root / "docs/choosing.md").read_text()
    assert "PicoRV32" in "".join(ElementTree.parse(root / "docs/results.svg").getroot().itertext())


def test_a_section_is_rewritten_alone_and_in_its_place(root):
    page = root / "docs/results.md"
    page.write_text(
        "# Old\n\n## From 8 to 320 bits\n\nstale\n\n## Gone\n\n## Time to prove\n\nkept\n"
    )
    program.rewrite(root, "series")
    text = page.read_text()
    assert re.findall("(?m)^#.*", text) == [
        "# Results",
        "## From 8 to 320 bits",
        "## Time to prove",
    ]
    assert "stale" not in text
    assert text.endswith("\n\nkept\n")


def test_a_failure_writes_nothing(root, model_flow):
    model_flow.broken.add("restoring")
    with pytest.raises(ToolError, match="out of luck"):
        program.rewrite(root, "classes")
    assert [path.name for path in (root / "docs").iterdir()] == ["choosing.md"]
    assert "old" in (root / "README.md").read_text()


def test_the_mean_interval_is_simulated(root):
    assert standings.mean_interval("--width 8") == 9
    assert 1 <= standings.mean_interval("--width 8 --early-exit") < 9
