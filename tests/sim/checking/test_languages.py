"""Array ports and VHDL."""

from pathlib import Path

import pytest

from support.strangers import checked, pins

VHDL = """
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity Divisor is
  generic (ANCHO : natural := 4);
  port (reloj, borrar, inicio : in std_logic; x, y : in signed(ANCHO - 1 downto 0);
        fin : out std_logic; resto, cociente : out signed(ANCHO - 1 downto 0));
end;
architecture a of Divisor is begin
  process (reloj, borrar) begin
    if borrar = '0' then fin <= '0';
    elsif rising_edge(reloj) then
      fin <= inicio;
      if inicio = '1' then cociente <= x / y; resto <= x REST y; end if;
    end if;
  end process;
end;
"""


@pytest.mark.parametrize("operator, passes", [("rem", True), ("mod", False)])
def test_vhdl(operator, passes):
    Path("d.vhd").write_text(VHDL.replace("REST", operator))
    report = checked("d.vhd", parameters={"ANCHO": 8})
    assert (report.passed, report.module, report.division.dividend_width) == (passes, "Divisor", 8)
    assert pins(report, "clk rst in_valid out_valid remainder") == "reloj ~borrar inicio fin resto"


def test_without_ghdl_one_line_says_how_to_get_it(cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    Path("d.vhd").write_text(VHDL)
    done = cli("check", "d.vhd")
    assert (done.returncode, done.stderr.count("\n"), "install ghdl" in done.stderr) == (2, 1, True)


def test_unpacked_arrays():
    Path("a.sv").write_text("""
        module a #(W = 4) (input logic signed [W-1:0] x [1:0], output logic [W-1:0] y [2]);
          assign y[0] = x[1] % x[0], y[1] = x[1] / x[0];
        endmodule
    """)
    report = checked("a.sv", parameters={"W": 9})
    assert (report.failure, report.module, report.division.dividend_width) == (None, "a", 9)
    assert pins(report, "dividend divisor quotient remainder") == "x_1 x_0 y_1 y_0"
