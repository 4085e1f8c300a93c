"""Other people's dividers, as variations on one loop."""

import re
from pathlib import Path

import pytest

from divsmith_sim import check

PORTS = (
    "input clk, rst, start, input [7:0] dividend, divisor, "
    "output done, busy, output [7:0] quotient, remainder"
)
PARTS = {
    "clear": "rst",
    "go": "start",
    "n": "dividend",
    "d": "divisor",
    "done": "after",
    "busy": "left != 0",
    "quotient": "low",
    "remainder": "high",
}
LOOP = """
  reg [7:0] high, low, kept;
  reg [3:0] left;
  reg after;
  wire [8:0] shifted = {{high, low[7]}};
  always @(posedge clk) begin
    after <= left == 1;
    if ({go}) begin high <= 0; low <= {n}; kept <= {d}; left <= 8; end
    else if (left != 0) begin
      high <= shifted >= kept ? shifted - kept : shifted;
      low <= {{low, shifted >= kept}};
      left <= left - 1;
    end
    if ({clear}) {{left, after}} <= 0;
  end
"""
NAMELESS = "clk=p1 rst=p3 start=p2 dividend=p5 divisor=p4 done=p7 busy=p6 quotient=p9 remainder=p8"


def stranger(names="", more="", body="", **parts):
    """Writes the module. `names` has OLD=NEW, or OLD= to drop a port; `more` has further ports."""
    parts, renamed = PARTS | parts, dict(pair.split("=") for pair in names.split())
    ports, kind = [], ""
    for *words, name in map(str.split, ", ".join(filter(None, [PORTS, more])).split(",")):
        kind = " ".join(words) or kind
        if renamed.get(name) != "":
            ports.append((renamed.get(name, name), kind, name))
    if "p1" in renamed.values():
        ports.sort()
    outputs = [name for _, kind, name in ports if kind.startswith("output") and name in parts]
    text = "\n".join(
        [
            f"module stranger ({', '.join(f'{kind} {name}' for _, kind, name in ports)});",
            LOOP.format(**parts),
            body,
            *(f"  assign {name} = {parts[name]};" for name in outputs),
            "endmodule",
        ]
    )
    text = re.sub(r"\w+", lambda word: renamed.get(word[0]) or word[0], text)
    Path("stranger.v").write_text(text, encoding="utf-8")
    return "stranger.v"


def checked(file, **options):
    return check(file, **{"count": 9, "timeout": 300} | options)


def sampled(*cases):
    """Every other case is left to the slow suite."""
    marks = [[], pytest.mark.slow]
    return [pytest.param(*case, marks=marks[index % 2]) for index, case in enumerate(cases)]


def pins(report, roles):
    return " ".join(report.ports.get(role, "-") for role in roles.split())


def verdict(report):
    return next(line for line in str(report).splitlines() if line.startswith(("PASS", "FAIL")))
