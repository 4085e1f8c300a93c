"""Code that tools interpret differently is refused with its line. Similar, safe code is not."""

import pytest

from divsmith import UsageError
from divsmith_sim.proof.kernel.reading import UnsupportedError
from support.circuits import ONLY_SLANG, read

FLOP = "module flop(input clk, input [3:0] d, output reg [3:0] q); always @(posedge clk) q <= d;"
HASTY = FLOP.replace("<=", "=").replace("flop", "hasty")


def module(body):
    """The body starts on line 3. The output shows `v`, unless the body drives it."""
    shown = "" if "assign y" in body or "(y)" in body or ", y)" in body else "assign y = v;"
    return (
        "module m(input clk, rst, input [3:0] a, b, output [3:0] y);\n"
        f"reg [3:0] v, t; wire [3:0] w; integer i;\n{body}\n{shown} endmodule\n"
        f"{FLOP} endmodule\n{HASTY} endmodule\n"
    )


REFUSED = {
    "sensitivity list": [
        "always @(a) v = a + b;",
        "always @(a or b[2:0]) v = a + b;",
        "always @(a | b) begin end always @(a or a | b) v = a + b;",
        "always @(a) if (b[0]) v = a; else v = 0;",
        "always @(a) v = a[b[1:0]];",
        "always @(a or b) begin t <= a; v <= t + b; end",
        "always_comb begin t <= a; v <= t; end",
        "function [3:0] f(input [3:0] x); f = x + b; endfunction always @* v = f(a);",
        "task add; v = a + b; endtask always @* begin add; t = a; end",
        "if (1) begin : inner always @(a) v = a + b; end",
    ],
    "not an argument": [
        "function [3:0] f(input [3:0] x); f = x + b; endfunction assign y = f(a);",
        "function [3:0] f(input [3:0] x); f = x + b; endfunction flop u(clk, f(a), y);",
    ],
    "never runs": ["always @* v = 3;"],
    "read before it is assigned": [
        "always @* begin v = t; t = a; end",
        "always_comb begin t[0] = a[0]; v = t; t[3:1] = b; end",
        "always @* begin if (a[0]) t = a; v = t; t = b; end",
        "always @* begin t[a[1:0]] = 1; v = t; t = b; end",
        "always @* begin v[3] = a[0]; for (i = 0; i < 3; i = i + 1) v[i] = v[i + 1]; end",
        "always @* begin case (a[0]) 1: t = b; endcase v = t; t = a; end",
        "always_comb begin for (int k = 0; k < 2; k++) begin if (a[k]) break; t = a; end "
        "v = t; t = b; end",
        "always_comb for (int k = 0; k < 4; k++) begin if (a[k]) continue; t = a; end "
        "always_comb begin v++; v = a; end",
        "task put; begin if (a[0]) return; t = a; end endtask "
        "always_comb begin put; v = t; t = b; end",
    ],
    "from the previous call": [
        f"{ONLY_SLANG} {routine} always @(posedge clk) {use};"
        for routine, use in [
            (
                "function [3:0] f(input [3:0] x); reg [3:0] c; f = c; c = x; endfunction",
                "v <= f(a)",
            ),
            ("function bit [3:0] f(input [3:0] x); if (x[0]) f = x; endfunction", "v <= f(a)"),
            ("function int f(input [3:0] x); if (x[0]) return x; endfunction", "v <= f(a)"),
            ("function automatic int f; static int c; return c++; endfunction", "v <= f()"),
            ("task put(output int z); if (a[0]) z = b; endtask", "put(v)"),
        ]
    ],
    "races": [
        "always @(posedge clk) t = a; always @(posedge clk) v <= t;",
        "always @(posedge clk) t = a; assign w = ~t; always @(posedge clk) v <= w;",
        "assign w = t + 1; always @(posedge clk) begin t = a; v <= w; end",
        "always @(posedge clk) t = a; flop u(clk, t, y);",
        "hasty u(clk, a, w); always @(posedge clk) v <= w;",
        "hasty u(clk, a, w); flop f(clk, w, y);",
        "hasty u(clk, w, y); assign w = y + a;",
    ],
    "overwrites this": ["always @(posedge clk) begin v <= a; v = b; end"],
    "arrives after the data": [
        "reg late; always @* late <= clk; always @(posedge clk) t <= a; "
        "always @(posedge late) v <= t;",
        "reg late; always @* late <= clk; always @(posedge clk) t <= a; flop u(late, t, y);",
    ],
    "has a delay": [
        "assign #3 y = a;",
        "wire [3:0] #3 slow = a; assign y = slow;",
        "wire [3:0] #3 slow; assign slow = a; assign y = slow;",
        "not #3 (w[0], a[0]); assign y = w[0];",
        "always @(posedge clk) v <= #100 a;",
        "always @* v <= #1 a;",
        "always @* v = #1 a;",
    ],
    "may have a delay": ["specify (a *> y) = 100; endspecify assign y = a;"],
    "waits here": [
        "always @(posedge clk) #100 v <= a;",
        "always @(posedge clk) begin @(posedge clk); v <= a; end",
        "always @(posedge clk) v <= a; initial #5000 v = 0;",
    ],
    "not synthesizable": [
        "assign w = a; assign y = w; always @(posedge clk) if (&b) force w = 0;",
        "always @(posedge clk) begin wait (a[0]) v <= a; end",
        "always @(posedge clk) begin : run if (&b) disable run; v <= a; end",
    ],
    "marked as full": [
        "always @* case (a[1:0]) // synopsys full_case\n0: v = a; 1: v = b; endcase",
        "always @(posedge clk) (* full_case *) case (a[1:0]) 0: v <= a; 1: v <= b; endcase",
        "always @(posedge clk) priority case (a[1:0]) 0: v <= a; 1: v <= b; endcase",
        "always @(posedge clk) case (a[0] + b[0]) /* synthesis full_case */ 0, 1: v <= a; endcase",
    ],
    "marked as parallel": [
        "always @* (*parallel_case*) case (1'b1) a[0]: v = a; b[0]: v = b; default v = 0; endcase",
        "always @* casez (a) /* synthesis parallel_case */ 4'b1???: v = a; 4'b?1??: v = b; "
        "default v = 0; endcase",
        "always_comb unique casez (a) 4'b1???: v = a; 4'b?1??: v = b; default v = 0; endcase",
    ],
    "unique if": ["always_comb unique if (a[0]) v = a; else if (a[1]) v = b; else v = 0;"],
    "X or Z": ["always @* case (a) 4'b1xxx: v = a; default: v = b; endcase"],
    "index is negative": ["reg [3:0] ram [0:15]; always @(posedge clk) v <= ram[$signed(a)];"],
    "loop counter": ["always @* begin v = a; for (i = 0; i < 4; i = i + 1) i = i + 1; v += i; end"],
    "tools differ on the width": ["flop u(clk, a[1:0] + b[1:0], y);", "flop u(clk, ~a[0], y);"],
    "more than one asynchronous": [
        "always @(posedge clk, posedge rst, posedge a[0]) "
        "if (rst) v <= 0; else if (a[0]) v <= 9; else v <= b;"
    ],
    "other logic": [
        "if (1) begin `ifndef SYNTHESIS localparam a = 2; `endif assign y = a; end",
        "assign y = a /* synthesis translate_off */ + 1 /* synthesis translate_on */;",
        "always @(posedge clk) `ifndef SYNTHESIS if (b[0]) `endif v <= a;",
        "always @(posedge clk) begin if (b) `ifndef SYNTHESIS t <= a; `endif v <= a; end",
        "`ifdef YOSYS `define N 1\n`else\n`define N 2\n`endif\nassign y = `N;",
    ],
    "only some tools see": [
        "always @* begin automatic logic [3:0] x = a; `ifndef SYNTHESIS x = b; `endif v = x; end",
        "`ifdef VERILATOR assign y = a; `else assign y = b; `endif",
        "`ifdef SYNTHESIS assign y = a; `else assign y = b; `endif",
        "always @(posedge clk) begin v <= a; `ifndef SYNTHESIS if (&b) v <= 0; `endif end",
        "always @(posedge clk) begin v <= a; `ifdef __ICARUS__ if (&b) v <= 0; `endif end",
        "assign y = a; /* synopsys translate_off */ assign y = b; /* synopsys translate_on */",
        "initial v = 1; `ifndef SYNTHESIS initial v = 2; `endif always @(posedge clk) v <= v + 1;",
    ],
    "only once": [
        "logic [3:0] sum = a + b; assign y = sum;",
        "always @* begin : b1 static logic [3:0] sum = a + b; v = sum ^ a; end",
    ],
    "another scope": [
        "flop u(clk, a, w); assign y = u.q;",
        "flop u(clk, a, y); always @(posedge clk) if (&b) u.q <= 0;",
        "flop u(clk, a, y); always @(negedge clk) if (&b) u.q = 0;",
    ],
    "not a plain wire": ["tri1 up; assign y = up;", "wand both = a[0]; assign y = both;"],
    "strengths": ["assign (weak0, weak1) y = a;"],
    "more than one driver": [
        "assign y = a; assign y = b;",
        "assign y = 1; assign y = 0;",
        "always @(posedge clk) v <= a; always @(posedge clk) v <= b;",
        "wire [3:0] dead; assign dead = a; assign dead = w; always @(posedge clk) v <= w;",
    ],
    "latch": ["always @* if (a[0]) v = b;", f"{ONLY_SLANG} always_latch if (a[0]) v = b;"],
    "loop": ["assign w = w + a; assign y = w;", "assign w = {w[0], w[3:1]} ^ a; assign y = w;"],
    "falling edge": ["always @(negedge clk) v <= a;"],
    "second clock": ["always @(posedge clk) t <= a; always @(posedge rst) v <= t;"],
    "not a 1-bit input port": ["wire gated = clk & rst; always @(posedge gated) v <= a;"],
    "asynchronously": ["always @(posedge clk, posedge rst) if (rst) v <= b; else v <= a;"],
    "glitch": [
        "wire r = rst & t[0]; always @(posedge clk) t <= a; "
        "always @(posedge clk, posedge r) if (r) v <= 0; else v <= a;"
    ],
}

ACCEPTED = [
    "function f; f = 0 /* synthesis translate_off */ + 1 /* synthesis translate_on */; endfunction "
    "assign y = a;",
    "// With synthesis off, this is prose.\nassign y = a;",
    "always @(a, b) begin t = a; v = t + b; end",
    "always @(a[1:0] or b) v = a[1:0] + b;",
    "always @* begin t <= a; v <= t; end",
    "always @(a) t = a + b; assign y = a;",
    "assign #5 w = a; assign y = b;",
    "always @* begin v[0] = a[0]; for (i = 0; i < 3; i = i + 1) v[i + 1] = v[i] ^ b[i]; end",
    "always @* for (i = 0; i < 4; i = i + 1) if (i == 0) v[i] = a[0]; else v[i] = ~v[i - 1];",
    "always_comb for (int k = 0; k < 4; k++) v[k] = k == 0 ? a[0] : ~v[k - 1];",
    "always_comb begin foreach (t[k]) t[k] = a[k]; v = t; end",
    "always_comb begin v = 0; for (int k = 0; k < 4; k++) if (a[k]) begin v = k; break; end end",
    "always @* begin t = a; repeat (2) t = t + b; v = t; end",
    "always @* begin repeat (2) t = b; v = t; end",
    "always @* begin t = a; i = 0; while (i < 2) begin t = t + b; i = i + 1; end v = t; end",
    "always @* begin case (a[0]) 0: t = a; 1: t = b; endcase v = t; end",
    "always @* for (i = 0; i < 4; i = i + 1) t[i] = a[i]; "
    "always @(posedge clk) for (i = 0; i < 4; i = i + 1) v[i] <= t[i];",
    "function [3:0] f(input [3:0] x); f = x + b; endfunction always_comb v = f(a);",
    f"{ONLY_SLANG} function [3:0] f(input [3:0] x); integer k; reg [3:0] c; if (x[0]) return 1; "
    "for (k = 0; k < 4; k = k + 1) c[k] = x[3 - k]; f = c; endfunction assign y = f(a) + f(b);",
    f"{ONLY_SLANG} function automatic int f(input [3:0] x); if (x[0]) f = x; endfunction "
    "assign y = f(a);",
    "task add(input [3:0] x, output [3:0] z); z = x + 1; endtask "
    "always @* begin add(a, t); v = t; end",
    "always @(posedge clk) begin t = a + b; v <= t; end",
    "assign w = v + 1; always @(posedge clk) v = w;",
    "hasty u(clk, a, y);",
    "flop u(clk, a[1:0] + b, w); flop f(clk, w[0], y);",
    "always @(posedge clk) v = a; always @(posedge clk) $display(v);",
    "parameter T = 1; always @(posedge clk) v <= #T a;",
    "always @* case (a[0]) // synopsys full_case parallel_case\n0: v = a; 1: v = b; endcase",
    "always_comb unique casez (a) 4'b1???: v = a; 4'b01??: v = b; default v = 0; endcase",
    "always_comb case (a) inside [0:3]: v = a; default v = 0; endcase",
    "always @(posedge clk) begin v <= a; `ifndef SYNTHESIS if (&b) $finish; `endif end",
    "always @(posedge clk) v <= a; `ifndef SYNTHESIS initial v = 0; `endif",
    "always @(posedge clk) v <= a; `ifdef FORMAL always @* assume (a); `endif",
    "always @(posedge clk) v <= a; assert property (@(posedge clk) a |=> v);",
    'initial if ($bits(a) != 4) $fatal(1, "too wide"); assign y = a;',
    "always @(negedge clk) t <= a; assign y = a;",
    "always @* if (a[0]) t = b; assign y = a;",
    "assign w = {w[2:0], 1'b0} ^ a; assign y = w;",
    "reg r; always @(posedge clk) r <= a[0]; wire s = r | rst; "
    "always @(posedge clk, posedge s) if (s) v <= 0; else v <= a;",
    "if (1) begin : g wire [3:0] x = a; end assign y = g.x;",
    "assign y = later; wire [3:0] later = a;",
    "reg [3:0] fixed = 5; assign y = a + fixed;",
    "assign y = 2 ** a[1:0];",
    "wire [3:0] part [0:1]; assign part[0] = a; assign part[1] = part[0] + b; assign y = part[1];",
]


@pytest.mark.parametrize(
    ("reason", "body"), [(reason, body) for reason, bodies in REFUSED.items() for body in bodies]
)
def test_refused(tmp_path, reason, body):
    with pytest.raises(UnsupportedError, match=reason) as refusal:
        read(tmp_path, module(body), top="m")
    lines = range(1 if "driver" in reason else 3, 4 + body.count("\n"))
    assert refusal.value.place in [f"m.sv:{line}" for line in lines]


@pytest.mark.parametrize("body", ACCEPTED)
def test_accepted(tmp_path, body):
    circuit = read(tmp_path, module(body), top="m")
    assert not any(circuit.unknown["y"])


def test_a_clock_that_is_used_as_data_is_refused(tmp_path):
    with pytest.raises(UnsupportedError, match="clk is used as data"):
        read(tmp_path, module("always @(posedge clk) v <= a ^ clk;"), top="m")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (module(""), {}, "choose one with --top"),
        (module(""), {"top": "absent"}, "no module absent"),
        (module(""), {"top": "m", "parameters": {"N": 1}}, "parameter N not found"),
        (module("assign = ;"), {"top": "m"}, "m.sv:3: expected"),
        (module('`include "absent.vh"'), {"top": "m"}, "absent.vh"),
        ("", {}, "no Verilog module"),
    ],
)
def test_what_is_no_design_is_a_usage_error(tmp_path, text, options, message):
    with pytest.raises(UsageError, match=message):
        read(tmp_path, text, **options)


def test_a_branch_that_no_tool_takes_is_an_assumption(tmp_path):
    body = "assign y = a `ifdef VERILATOR\n`ifdef VCS + b `endif `endif;"
    assert read(tmp_path, module(body), top="m").assumptions == [
        "no tool takes the `ifdef branches in m.sv:4"
    ]
