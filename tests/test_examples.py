"""The files in examples/, but for divide_step.py, which is tested with its step."""

import runpy
import subprocess
import sys
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest
from amaranth.sim import Simulator

from support.pages import blocks, matches

EXAMPLES = Path(__file__).parents[1] / "examples"


def example(name, **options):
    return runpy.run_path(str(EXAMPLES / f"{name}.py"), **options)


def test_the_readme_lists_every_example():
    readme = (EXAMPLES / "README.md").read_text()
    assert [path.name for path in EXAMPLES.glob("*.py") if f"({path.name})" not in readme] == []


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("frequency_meter", "every 272 cycles: 44118 Hz"),
        ("riscv_divide", "DIV  -15, 4: x5 = 0xFFFFFFFD"),
        ("riscv_divide", "RV64 DIVUW 2147483648, 1: x6 = 0xFFFFFFFF80000000"),
        ("normalise", "-0.25 / 0.75 = -0.333343505859375\n0.75 / 0.5 = 0.999969482421875, clipped"),
    ],
)
def test_a_script_prints_its_results(name, line, capsys):
    example(name, run_name="__main__")
    assert f"{line}\n" in capsys.readouterr().out


def test_the_meter_reads_zero_until_it_has_a_period_and_then_rounds():
    periods = [43, 512, 777, 1536]  # the last gives a tie
    wanted = [round(Fraction(12_000_000, period)) for period in periods]
    assert example("frequency_meter")["run"](periods) == [0, *wanted]


def as_the_manual_says(mnemonic, a, b, xlen):
    size = 2**32 if mnemonic.endswith("W") else 2**xlen
    least = 0 if "U" in mnemonic else -size // 2
    a, b = ((value - least) % size + least for value in (a, b))
    quotient = int(Fraction(a, b)) if b else -1
    result = quotient if mnemonic.startswith("DIV") else a - quotient * b
    return ((result + size // 2) % size - size // 2) % 2**xlen


@pytest.mark.parametrize("xlen", [32, 64])
def test_the_divide_unit_follows_risc_v(xlen):
    pairs = [*product((-15, 15, -(2**31)), (4, -4, -1, 0)), (2**31 - 1, -(2**31)), (0, 0)]
    names = ["DIV", "DIVU", "REM", "REMU"]
    if xlen == 64:
        pairs, names = [*pairs[7:], (2**40 + 9, 2**32)], [*names, *(f"{n}W" for n in names)]
    cases = product(names, pairs)
    program = [(name, index % 32, a, b) for index, (name, (a, b)) in enumerate(cases)]
    wanted = [(rd, as_the_manual_says(name, a, b, xlen)) for name, rd, a, b in program]
    assert example("riscv_divide")["run"](program, xlen) == wanted


def test_a_flushed_instruction_never_retires():
    unit = example("riscv_divide")["DivideUnit"]()

    async def processor(context):
        context.set(unit.issue.valid, 1)
        await context.tick().until(unit.issue.ready)
        context.set(unit.issue.valid, 0)
        context.set(unit.flush, 1)
        await context.tick()
        context.set(unit.flush, 0)
        await context.tick().repeat(50)
        assert (context.get(unit.retire.valid), context.get(unit.issue.ready)) == (0, 1)

    simulator = Simulator(unit)
    simulator.add_clock(1e-6)
    simulator.add_testbench(processor)
    simulator.run()


def test_decimal_digits_becomes_a_bitstream(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example("decimal_digits", run_name="__main__")
    bitstream = Path("build/decimal_digits.bin").read_bytes()
    assert bytes.fromhex("7EAA997E") in bitstream[:64]  # the iCE40's synchronization word
    assert len(bitstream) == 32220  # as for every HX1K


def test_the_readme_shows_the_proof_of_my_divider(cli):
    [shown] = [b.text for b in blocks(EXAMPLES.parent / "README.md") if "my_divider.v\n" in b.text]
    done = cli("prove", str(EXAMPLES / "my_divider.v"))
    assert matches(shown.partition("\n")[2], done.stdout), done.stdout


LITEX_TESTBENCH = """
module testbench;
  reg clk = 0, rst = 1, wb_cyc = 0, wb_we = 0;
  reg [29:0] wb_adr = 0;
  reg [31:0] wb_dat_w = 0, word;
  wire [31:0] wb_dat_r;
  wire wb_ack, wb_err;
  soc dut (.wb_stb(wb_cyc), .wb_sel(4'hF), .wb_bte(2'd0), .wb_cti(3'd0), .*);
  always #1 clk = !clk;

  task transfer(input write, input [29:0] address, input [31:0] data);
    @(negedge clk) {wb_cyc, wb_we, wb_adr, wb_dat_w} = {1'b1, write, address, data};
    do @(negedge clk); while (wb_ack !== 1);
    word = wb_dat_r;
    wb_cyc = 0;
  endtask

  task divide(input [31:0] dividend, input [31:0] divisor);
    transfer(1, 0, dividend);
    transfer(1, 1, divisor);
    do transfer(0, 2, 0); while (!word);
    transfer(0, 3, 0);
    $write("result %0d", word);
    transfer(0, 4, 0);
    $display(" %0d", word);
  endtask

  initial begin
    #10 rst = 0;
    divide(1000, 7);
    divide(4000000000, 12345);
    $finish;
  end
  initial #2000 $finish;
endmodule
"""


def test_the_litex_peripheral_divides_over_its_bus(tmp_path):
    subprocess.run([sys.executable, EXAMPLES / "litex_divider.py"], cwd=tmp_path, check=True)
    folder = tmp_path / "build/litex"
    (folder / "testbench.sv").write_text(LITEX_TESTBENCH)
    files = "soc.v", "soc_divider.v", "testbench.sv"
    subprocess.run(["iverilog", "-g2012", *files], cwd=folder, check=True)
    output = subprocess.check_output(["vvp", "a.out"], cwd=folder, text=True, timeout=60)
    results = [line for line in output.splitlines() if line.startswith("result")]
    assert results == ["result 142 6", "result 324017 10135"]
