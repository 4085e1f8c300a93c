"""Right dividers that divsmith did not print, or that were changed since it did."""

import re
from random import Random

from amaranth.back import verilog as amaranth_verilog

from .mutants import edited

STYLES = [
    "start_done",
    "nonrestoring",
    "shifting_divisor",
    "magnitudes",
    "held_operands",
    "async_reset",
    "submodules",
    "modern",
    "blocking",
    "pipeline",
    "unclocked",
    "migen",
]


def by_amaranth(design):
    """What Amaranth's own back end writes, as module `top`. It has the component's own ports."""
    return amaranth_verilog.convert(design.build(), emit_src=False)


def nameless(verilog):
    """Our Verilog with its header and ports, and no other name or comment."""
    start = verilog.index("\n);")
    body = re.sub(r"//.*|/\*.*?\*/", "", verilog[start:])
    names = re.findall(r"\b(?:reg|wire|localparam)\s+(?:signed\s+)?(?:\[.*?\]\s*)?(\w+)", body)
    Random(0).shuffle(names)
    new = {name: f"n{index}" for index, name in enumerate(names)}
    return verilog[:start] + re.sub(r"(?<!')\b\w+", lambda word: new.get(word[0], word[0]), body)


def _with(addition):
    return lambda verilog: edited(verilog, r"(?=endmodule\s*$)", lambda _: f"  {addition}\n")


def _data_reset(verilog):
    """The last register to be assigned is cleared by a reset too."""
    last = list(re.finditer(r"(\w+) <= [^;]*;", verilog))[-1]
    end = verilog.index("\n  end\n", last.end())
    return f"{verilog[:end]}\n    if (rst) {last[1]} <= 0;{verilog[end:]}"


def _through_wires(verilog):
    def inverted_twice(found):
        return f"assign {found[1]} = ~(~({found[2]}));"

    return re.sub(r"assign (\w+) = ([^;]*);", inverted_twice, verilog)


HARMLESS = {
    "no inner names": nameless,
    "a reset on a data register": _data_reset,
    "no initial values": lambda verilog: edited(verilog, r"(?s)initial begin.*?\n  end\n", ""),
    "outputs inverted twice": _through_wires,
    "a log": _with('always @(posedge clk) if (out_valid) $display("%d", quotient);'),
    "a counter": _with("reg [15:0] n; always @(posedge clk) n <= rst ? 0 : n + out_valid;"),
    "a check that only simulators read": _with(
        "`ifndef SYNTHESIS\n"
        '  always @(negedge clk) if (out_valid && ^quotient === 1\'bx) $display("X");\n'
        "  `endif"
    ),
    "an include guard": lambda verilog: f"{verilog}`endif\n".replace(
        "\n\n", "\n\n`ifndef DIVIDER_V\n`define DIVIDER_V\n", 1
    ),
}
"""Edits of our Verilog for a design with a clock, the stream interface and a quotient."""
