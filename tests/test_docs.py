"""The docs' examples work, and their links lead somewhere."""

import re
import shlex
import subprocess
from pathlib import Path

import pytest
from bench.tools import design

from divsmith import describe, read_designs, to_verilog
from divsmith_cli.parser import parse
from support.pages import PAGES, ROOT, anchors, blocks, matches, prose, signal_values, walks

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


@every_page
def test_examples(page, cli, tmp_path, monkeypatch):
    """Titled blocks are saved as files, `python` and `console` are run, and `sh` is only parsed."""
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "example"}
    for language, file, text in blocks(page):
        text = text.replace("\\\n", "")
        if file:
            Path(file).write_text(text)
        elif language == "python":
            exec(compile(text, str(page), "exec"), namespace)
        elif language == "console":
            for example in re.split(r"(?m)^\$ ", text)[1:]:
                command, _, shown = example.partition("\n")
                program, *words = shlex.split(command, comments=True)
                assert program == "divsmith"
                done = cli(*words)
                output = done.stderr if done.returncode == 2 else done.stdout
                assert matches(shown, output), f"{command}\n{done.stdout}{done.stderr}"
        elif language == "sh":
            for command in re.findall(r"(?m)^divsmith ([^>|\n]*)", text):
                if "--help" not in command:
                    parse(shlex.split(command, comments=True))


@every_page
def test_links(page):
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        path, _, anchor = target.partition("#")
        linked = page.parent / path if path else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), target


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text()
    assert not [page.name for page in ROOT.glob("docs/*.md") if f"docs/{page.name}" not in readme]


def test_the_readme_shows_the_ports_of_its_divider():
    readme = (ROOT / "README.md").read_text()
    table = readme[readme.index("| Ports |") :].partition("\n\n")[0]
    shown = set()
    for row in table.splitlines()[2:]:
        _, _, inputs, outputs, _ = row.split("|")
        for direction, cell in ("input", inputs), ("output", outputs):
            for name, top_bit in re.findall(r"`(\w+)(?:\[(\d+):0\])?`", cell):
                shown.add((direction, name, int(top_bit or 0) + 1))
    ports = describe(design("--width 16"))["ports"]
    assert shown == {(port["direction"], name, port["width"]) for name, port in ports.items()}


AVERAGER_TESTBENCH = """
module testbench;
  reg clk = 0, rst = 1;
  integer index = 0;
  wire sample_ready, mean_valid;
  wire [11:0] mean;
  // Three blocks: 100, 900 and 1000; the single sample 7; and 1023 samples of 4095.
  wire [11:0] sample = index > 3 ? 4095 : {12'd7, 12'd1000, 12'd900, 12'd100} >> 12 * index;
  wire sample_last = index == 2 || index == 3 || index == 1026;
  averager dut (.sample_valid(index <= 1026), .mean_ready(1'b1), .*);
  always #1 clk = !clk;
  always @(posedge clk) begin
    rst <= 0;
    if (!rst && sample_ready) index <= index + 1;
    if (!rst && mean_valid) $display("mean %0d", mean);
  end
  initial #3000 $finish;
endmodule
"""


def test_the_design_in_getting_started_computes_means(tmp_path):
    for block in blocks(ROOT / "docs/getting-started.md"):
        if block.file:
            (tmp_path / block.file).write_text(block.text)
    divider = read_designs(tmp_path / "dividers.toml")["mean_divider"]
    (tmp_path / "testbench.sv").write_text(to_verilog(divider, "mean_divider") + AVERAGER_TESTBENCH)
    subprocess.run(["iverilog", "-g2012", "averager.v", "testbench.sv"], cwd=tmp_path, check=True)
    output = subprocess.check_output(["vvp", "a.out"], cwd=tmp_path, text=True)
    assert re.findall(r"mean (\w+)", output) == ["667", "7", "4095"]


@pytest.mark.parametrize("name", ["restoring", "nonrestoring", "parallel", "srt"])
def test_each_walk_through_is_that_of_the_verilog(name, tmp_path):
    [(*setting, rows)] = walks(ROOT / "docs" / f"{name}.md")
    names = [heading.strip("`") for heading in rows[0] if heading.startswith("`")]
    cycles = signal_values(*setting, names, int(rows[-1]["Cycle"]) + 1, tmp_path)
    for row in rows:
        shown = {name: row[f"`{name}`"] for name in names if row[f"`{name}`"]}
        assert shown.items() <= cycles[int(row["Cycle"])].items(), row
