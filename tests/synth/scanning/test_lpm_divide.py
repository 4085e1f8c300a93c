"""The replacement of Intel's `lpm_divide`, against a model that is written from its behaviour."""

import subprocess

import pytest

from divsmith import UsageError
from divsmith_synth import scan

FALSE = "MAXIMIZE_SPEED=5,LPM_REMAINDERPOSITIVE=FALSE"
TRUE = "LPM_REMAINDERPOSITIVE=TRUE"
CONFIGURATIONS = [
    (5, 3, "UNSIGNED", "UNSIGNED", 0, TRUE),
    (5, 3, "SIGNED", "SIGNED", 3, TRUE),
    (4, 5, "SIGNED", "SIGNED", 1, FALSE),
    (5, 3, "SIGNED", "UNSIGNED", 9, TRUE),
    (5, 3, "SIGNED", "UNSIGNED", 2, FALSE),
    (5, 3, "UNSIGNED", "SIGNED", 2, FALSE),
    (1, 1, "UNSIGNED", "UNSIGNED", 1, TRUE),
]

MODEL = """
module model #(parameter N = 1, D = 1, NS = 0, DS = 0, P = 0, POSITIVE = 1)
  (input [N-1:0] numer, input [D-1:0] denom, input clock, aclr, clken, output [N+D-1:0] results);
  integer n, d, q, r;
  always @* begin
    n = numer - (NS && numer[N-1] ? 1 << N : 0);
    d = denom - (DS && denom[D-1] ? 1 << D : 0);
    r = n % d;
    if (POSITIVE && r < 0) r = r + (d < 0 ? -d : d);
    q = (n - r) / d;
  end
  reg [(P+1)*(N+D)-1:0] pipe = 0;
  always @(posedge clock or posedge aclr)
    if (aclr) pipe <= 0; else if (clken) pipe <= {pipe, q[N-1:0], r[D-1:0]};
  assign results = P ? pipe >> (P-1)*(N+D) : {q[N-1:0], r[D-1:0]};
endmodule
module bench;
  reg clock = 0, aclr = 0, clken = 1;
  reg [7:0] n = 0, d = 1;
  wire [63:0] wrong;
  top dut (clock, aclr, clken, n, d, wrong);
  initial begin
    repeat (3000) begin
      #1 if (|wrong !== 0) $display("wrong: %b", wrong);
      clock = 1;
      #1 {clock, n, d} = $random & 16'hffff;
      {clken, aclr} = {$random % 4 != 0, $random % 64 == 0};
    end
    $display("done");
  end
endmodule
"""
VHDL_USER = """
library ieee; use ieee.std_logic_1164.all;
library lpm; use lpm.lpm_components.all;
entity top is generic (STAGES : natural := 2);
  port (clk : in std_logic; n : in std_logic_vector(7 downto 0);
        q : out std_logic_vector(7 downto 0); r : out std_logic_vector(3 downto 0)); end;
architecture rtl of top is begin
  u : LPM_DIVIDE generic map (LPM_WIDTHN => 8, LPM_WIDTHD => 4, LPM_PIPELINE => STAGES,
      LPM_NREPRESENTATION => "SIGNED", LPM_HINT => "LPM_REMAINDERPOSITIVE=FALSE")
    port map (numer => n, denom => "0101", clock => clk, quotient => q, remain => r);
end;
"""
VHDL_BENCH = """
library ieee; use ieee.std_logic_1164.all;
entity bench is generic (STAGES : natural := 2); end;
architecture sim of bench is
  signal clk : std_logic := '0';
  signal q : std_logic_vector(7 downto 0);
  signal r : std_logic_vector(3 downto 0);
begin
  dut : entity work.top generic map (STAGES) port map (clk, x"EF", q, r);
  process begin
    for cycle in 1 to 2 loop
      wait for 1 ns; assert q = x"00" and r = x"0" severity failure;
      clk <= '1'; wait for 1 ns; clk <= '0';
    end loop;
    assert q = x"FD" and r = x"E" severity failure;  -- -17 / 5 is -3, and leaves -2
    report "done"; wait;
  end process;
end;
"""


def user_module(configurations):
    """Each instance is beside a model. Every second one leaves aclr and clken open."""
    lines = ["module top (input clock, aclr, clken, input [7:0] n, d, output [63:0] wrong);"]
    for i, (n, d, n_sign, d_sign, stages, hint) in enumerate(configurations):
        controls = ".aclr(aclr), .clken(clken), " if i % 2 else ""
        model = f"{n}, {d}, {n_sign == 'SIGNED':d}, {d_sign == 'SIGNED':d}, {stages}"
        lines += f"""
          wire [{n - 1}:0] q{i}; wire [{d - 1}:0] r{i}; wire [{n + d - 1}:0] expected{i};
          wire [{d - 1}:0] d{i} = d[{d - 1}:0] ? d[{d - 1}:0] : 1;
          lpm_divide #({n}, {d}, "{n_sign}", "{d_sign}", {stages}, "LPM_DIVIDE", "{hint}") u{i} (
            .numer(n[{n - 1}:0]), .denom(d{i}), .clock(clock), {controls}
            .quotient(q{i}), .remain(r{i}));
          model #({model}, {hint == TRUE:d}) m{i} (
            n[{n - 1}:0], d{i}, clock, {"aclr, clken" if i % 2 else "1'b0, 1'b1"}, expected{i});
          assign wrong[{i}] = {{q{i}, r{i}}} != expected{i};
        """.splitlines()
    return "\n".join([*lines, f"assign wrong[63:{len(configurations)}] = 0;", "endmodule", ""])


def run(folder, *command):
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def test_it_matches_in_every_cycle_and_stops_on_another_configuration(tmp_path):
    (tmp_path / "top.v").write_text(user_module(CONFIGURATIONS))
    (tmp_path / "bench.v").write_text(MODEL)
    result = scan(tmp_path / "top.v", write=tmp_path / "cores")
    assert [each.kind for each in result.findings] == ["lpm_divide"] * len(CONFIGURATIONS)
    command = ["iverilog", "-s", "bench", "bench.v", "top.v", "cores/lpm_divide.v"]
    assert not run(tmp_path, *command).stderr
    assert run(tmp_path, "vvp", "a.out").stdout == "done\n"

    (tmp_path / "top.v").write_text(user_module([(5, 3, "SIGNED", "SIGNED", 3, FALSE)]))
    assert "run_divsmith_scan_write_again" in run(tmp_path, *command).stderr


def test_a_vhdl_project_simulates_with_no_edit(tmp_path):
    (tmp_path / "top.vhd").write_text(VHDL_USER)
    (tmp_path / "bench.vhd").write_text(VHDL_BENCH)
    [finding] = scan(tmp_path / "top.vhd", write=tmp_path).findings
    assert finding.place[1:] == (8, "top.u")
    assert not run(tmp_path, "ghdl", "-a", "--work=lpm", "lpm_divide.vhd").stderr
    assert not run(tmp_path, "ghdl", "-a", "top.vhd", "bench.vhd").stderr
    done = run(tmp_path, "ghdl", "--elab-run", "bench")
    assert (done.returncode, "done" in done.stdout) == (0, True), done
    assert "scan --write again" in run(tmp_path, "ghdl", "-r", "bench", "-gSTAGES=3").stdout


def test_a_file_of_the_user_is_never_overwritten(tmp_path):
    (tmp_path / "lpm_divide.v").write_text("// mine\n")
    (tmp_path / "top.sv").write_text("""
        module top (input [3:0] n, d, output [3:0] q);
          lpm_divide u (.numer(n), .denom(d), .quotient(q));
          defparam u.lpm_widthn = 4, u.lpm_widthd = 4;
        endmodule
    """)
    with pytest.raises(UsageError, match="scan did not write it"):
        scan(tmp_path / "top.sv", write=tmp_path)
    assert (tmp_path / "lpm_divide.v").read_text() == "// mine\n"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("configuration", "language"),
    [*((each, "verilog") for each in CONFIGURATIONS[:6]), (CONFIGURATIONS[2], "vhdl")],
)
def test_the_printed_command_proves_the_whole_module(cli, tmp_path, configuration, language):
    (tmp_path / "top.v").write_text(user_module([configuration]))
    [written] = scan(tmp_path / "top.v", write=tmp_path / "cores", language=language).written
    done = cli("prove", str(written.path), *written.proof_arguments[0])
    assert done.stdout.splitlines()[-1].startswith("proved"), done.stdout + done.stderr
