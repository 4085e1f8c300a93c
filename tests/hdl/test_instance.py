"""`generate --instance`: the text compiles when it is pasted into a design."""

import subprocess

import pytest
from bench.tools import design

from divsmith.verilog import instantiation, to_hdl

OPTIONS = ["--width 4 --signedness signed --reset-active low", "--width 9 --interface axis"]


@pytest.mark.parametrize("options", OPTIONS)
def test_the_verilog_connects_every_port_at_its_width(options, tmp_path):
    divider = design(options)
    top = f"module top(input clk, rst_n, aclk, aresetn);\n{instantiation(divider, 'd')}endmodule\n"
    (tmp_path / "top.v").write_text(f"{to_hdl(divider, 'd')}`default_nettype none\n{top}")
    command = ["iverilog", "-Wportbind", "top.v"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert not done.stderr


@pytest.mark.parametrize("options", OPTIONS)
def test_the_vhdl_connects_every_port_with_its_type(options, tmp_path):
    divider = design(f"{options} --language vhdl")
    signals, instance = instantiation(divider, "d").split("-- After it:")
    top = f"""
        library ieee; use ieee.std_logic_1164.all;
        entity top is port (clk, rst_n, aclk, aresetn : in std_logic); end;
        architecture rtl of top is {signals} begin {instance} end;
    """
    (tmp_path / "top.vhd").write_text(to_hdl(divider, "d") + top)
    subprocess.run(["ghdl", "-a", "top.vhd"], cwd=tmp_path, check=True)


def test_the_module_is_still_written_to_its_file(cli, tmp_path):
    done = cli("generate", "--width", "4", "--instance", "-o", str(tmp_path / "d.vhd"))
    assert "port map" in done.stdout
    assert "architecture" in (tmp_path / "d.vhd").read_text()
