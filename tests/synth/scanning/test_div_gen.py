"""The replacement of AMD's Divider Generator, from `.xci` files in both formats."""

import json
import subprocess

import pytest

from divsmith import UsageError
from divsmith_host.ghdl import vhdl_to_verilog
from divsmith_synth import scan

PLAIN = {
    "Component_Name": "core",
    "algorithm_type": "Radix2",
    "dividend_and_quotient_width": 6,
    "divisor_width": 4,
    "remainder_type": "Remainder",
    "fractional_width": 4,
    "operand_sign": "Signed",
    "clocks_per_division": 1,
    "FlowControl": "NonBlocking",
    "latency": 3,
}
EVERY_PORT = PLAIN | {
    "FlowControl": "Blocking",
    "OutTLASTBehv": "OR_all_TLASTs",
    "dividend_tuser_width": 3,
    "divisor_tuser_width": 1,
    **dict.fromkeys(("OutTready", "ACLKEN", "ARESETN", "divide_by_zero_detect"), "true"),
    **{f"{n}_has_{port}": "true" for n in ("dividend", "divisor") for port in ("tuser", "tlast")},
}
FRACTIONAL = PLAIN | {"remainder_type": "Fractional", "operand_sign": "Unsigned"}

# Two independent sources and a receiver that stalls.
STREAMS = """
module bench;
  reg clk = 0, enable = 1, reset_n = 0, n_valid = 0, d_valid = 0, ready = 0;
  reg [15:0] ns [0:999], ds [0:999];
  integer i, n_count = 0, d_count = 0, count = 0;
  wire [15:0] n = ns[n_count], d = ds[d_count], old_n = ns[count], old_d = ds[count];
  wire [15:0] data;
  wire [4:0] user;
  core dut (.aclk(clk), .aclken(enable), .aresetn(reset_n),
    .s_axis_divisor_tvalid(d_valid), .s_axis_divisor_tready(d_ready), .s_axis_divisor_tuser(d[8]),
    .s_axis_divisor_tlast(d[9]), .s_axis_divisor_tdata(d[7:0]),
    .s_axis_dividend_tvalid(n_valid), .s_axis_dividend_tready(n_ready),
    .s_axis_dividend_tuser(n[10:8]), .s_axis_dividend_tlast(n[11]), .s_axis_dividend_tdata(n[7:0]),
    .m_axis_dout_tvalid(valid), .m_axis_dout_tready(ready), .m_axis_dout_tuser(user),
    .m_axis_dout_tlast(last), .m_axis_dout_tdata(data));
  wire signed [7:0] a = $signed(old_n[5:0]), b = $signed(old_d[3:0]), q = a / b, r = a % b;
  initial begin
    for (i = 0; i < 1000; i = i + 1) {ns[i], ds[i]} = $random;
    repeat (4000) #1 clk = !clk;
    $display("%0d", count > 300);
  end
  always @(posedge clk) begin
    {reset_n, enable, ready} <= {1'b1, $random % 8 != 0, $random % 4 != 0};
    if (reset_n && enable) begin
      if (n_valid && n_ready) n_count <= n_count + 1;
      if (d_valid && d_ready) d_count <= d_count + 1;
      if (!n_valid || n_ready) n_valid <= $random;
      if (!d_valid || d_ready) d_valid <= $random;
      if (valid && ready) begin
        count <= count + 1;
        if (b != 0 && q != 32 && data !== {q, r}) $display("wrong data");
        if (user !== {old_n[10:8], old_d[8], b == 0}) $display("wrong tuser");
        if (last !== (old_n[11] | old_d[9])) $display("wrong tlast");
      end
    end
  end
endmodule
"""
FIXED_LATENCY = """
module bench;
  reg clk = 0, n_valid = 0, d_valid = 0;
  reg [7:0] n = 0, d = 1;
  reg [16:0] pipe [1:3];
  wire [15:0] data;
  wire [15:0] expected = {n[5:0], 4'd0} / d[3:0];
  core dut (clk, d_valid, d, n_valid, n, valid, data);
  initial begin
    {pipe[1], pipe[2], pipe[3]} = 0;
    repeat (1000) #1 clk = !clk;
    $display(1'b1);
  end
  always @(posedge clk) begin
    {n_valid, d_valid, n, d} <= $random | 1;
    {pipe[3], pipe[2], pipe[1]} <= {pipe[2], pipe[1], n_valid & d_valid, expected};
    if (valid !== pipe[3][16] || valid && data !== pipe[3][15:0]) $display("wrong");
  end
endmodule
"""


def as_json(settings, product="div_gen:5.1"):
    values = {name: [{"value": str(value)}] for name, value in settings.items()}
    instance = {"component_reference": f"xilinx.com:ip:{product}"}
    return json.dumps({"ip_inst": instance | {"parameters": {"component_parameters": values}}})


def as_xml(settings):
    element = "s:configurableElementValue"
    values = "".join(
        f'<{element} s:referenceId="PARAM_VALUE.{name}">{value}</{element}>'
        for name, value in settings.items()
    )
    namespace = "http://www.spiritconsortium.org/XMLSchema/SPIRIT/1685-2009"
    reference = '<s:componentRef s:name="div_gen" s:version="5.1"/>'
    return f'<s:design xmlns:s="{namespace}">{reference}{values}</s:design>'


def scanned(folder, text, **options):
    (folder / "core.xci").write_text(text)
    return scan(folder / "core.xci", write=folder / "cores", **options)


@pytest.mark.parametrize("language", ["verilog", "vhdl"])
@pytest.mark.parametrize(
    ("text", "bench"),
    [(as_json(EVERY_PORT), STREAMS), (as_xml(FRACTIONAL), FIXED_LATENCY)],
    ids=["streams", "fixed latency"],
)
def test_the_whole_module_simulates_right(tmp_path, text, bench, language):
    [written] = scanned(tmp_path, text, language=language).written
    core = written.path.read_text()
    assert "never compared" in core
    if language == "vhdl":
        core = vhdl_to_verilog(core, "core")
    (tmp_path / "all.v").write_text(bench + core)
    subprocess.run(["iverilog", "-g2012", "-s", "bench", "all.v"], cwd=tmp_path, check=True)
    assert subprocess.check_output(["vvp", "a.out"], cwd=tmp_path, text=True) == "1\n"


@pytest.mark.slow
@pytest.mark.parametrize("settings", [EVERY_PORT, PLAIN, FRACTIONAL, PLAIN | {"latency": 0}])
def test_the_printed_command_proves_the_whole_module(cli, tmp_path, settings):
    [written] = scanned(tmp_path, as_json(settings)).written
    done = cli("prove", str(written.path), *written.proof_arguments[0])
    assert done.stdout.splitlines()[-1].startswith("proved"), done.stdout + done.stderr


@pytest.mark.parametrize(
    "change",
    [
        {"algorithm_type": "High_Radix"},
        {"clocks_per_division": 2},
        {"remainder_type": "Fractional"},
        {"FlowControl": "Blocking", "latency": 0},
    ],
)
def test_a_configuration_with_unknown_behaviour_is_refused(tmp_path, change):
    result = scanned(tmp_path, as_json(PLAIN | change))
    assert result.findings[0].notes[0].startswith("not replaced")
    assert not (result.written or (tmp_path / "cores").exists())


def test_another_product_is_a_note(tmp_path):
    assert "clk_wiz" in scanned(tmp_path, as_json({}, "clk_wiz:6.0")).notes[0]


@pytest.mark.parametrize(
    "text",
    ["", "{}", "<a/>", as_json({}), as_json(PLAIN | {"Component_Name": "../core"})],
    ids=range(5),
)
def test_a_bad_file_is_an_error_that_names_it(tmp_path, text):
    with pytest.raises(UsageError, match=r"core\.xci"):
        scanned(tmp_path, text)
