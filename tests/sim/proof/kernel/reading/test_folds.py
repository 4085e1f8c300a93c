"""Slang keeps an X where widths alone would settle the value, and gives the same values."""

import pytest

from divsmith_sim.proof.kernel.reading import UnsupportedError
from support.circuits import ONLY_SLANG, read, run

VALUES = {
    "v = 0 <= u;": 1,
    "v = u < 4;": 1,
    "v = 3 < u;": 0,
    "v = 2'd3 >= u;": 1,
    "v = $signed(u) >= -2;": 1,
    "v = {u, 2'd3} + 4'd5 < 4'd1;": 1,
    "v = same(u) >= 0;": 1,
    r"v = \odd+name >= 0;": 1,
    "v = `FITS(u) && `FITS(u * u);": 1,
    "v = `SQUARE(`SQUARE(u + 1)) + `JOINED(sa, me)(u * 2);": 85,
    "v = (0 <= u) inside {[1'b0:1'b1]};": 1,
    "v = u inside {[0:7]};": 1,
    "v = 0 inside {9, [0:u]};": 1,
    "case (u) inside [2'd0:2'd3]: v = 1; default: v = 0; endcase": 1,
    "v = (u * a[1:0]) >> 4;": 0,
    "v = (u * 0 < 3) * a;": 6,
    "v = $signed(u) * 3'sd3;": 0xFA,
    "v = u; v *= 1 + 2; v >>= 4;": 0,
    "v = $clog2(u) >> 4;": 0,
    "v = 0; for (int i = 0; i < 1 * $clog2(8); i++) v[0] ^= u < 9 + i;": 1,
}
"""With `a` at 6 and `u` at 2. A simulator shows an X in bit 0 of each if `u` has one."""


def module(statements):
    """The statements start on line 6."""
    blocks = (
        f"always_comb begin : b{n} logic [7:0] v; {statement} y[{n}] = v; end"
        for n, statement in enumerate(statements)
    )
    return (
        "`define FITS(x) (x <= 15)\n`define SQUARE(x) ((x) * (x))\n`define JOINED(x, y) x``y\n"
        f"module m(input [3:0] a, input spoil, output logic [{len(statements) - 1}:0][7:0] y);\n"
        rf"{ONLY_SLANG} wire [1:0] u = spoil ? 2'bx : a[1:0], \odd+name = u; "
        "function automatic [3:0] same(input [3:0] x); return x; endfunction "
        "function automatic [3:0] next(inout [7:0] x); return ++x; endfunction\n"
        + "\n".join([*blocks, "endmodule"])
    )


def test_values_stay_and_an_x_spreads(tmp_path):
    circuit = read(tmp_path, module(list(VALUES)))
    clean, spoiled = (
        {statement: row["y"][::-1][8 * n : 8 * n + 8][::-1] for n, statement in enumerate(VALUES)}
        for row in run(circuit, [{"a": 6}, {"a": 6, "spoil": 1}])
    )
    assert clean == {statement: f"{value:08b}" for statement, value in VALUES.items()}
    assert [statement for statement, bits in spoiled.items() if bits[-1] != "x"] == []
    assert not circuit.assumptions


@pytest.mark.parametrize("operand", ["v++", "(v += 1)", "next(v)"])
def test_an_operand_that_changes_a_signal_is_not_worked_out_twice(tmp_path, operand):
    with pytest.raises(UnsupportedError, match="may change a signal") as refusal:
        read(tmp_path, module([f"v = a; if ({operand} < 3) v = 0;"]))
    assert refusal.value.place == "m.sv:6"
