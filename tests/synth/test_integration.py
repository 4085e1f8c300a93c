"""Synthesis of VHDL, of memories, and with a clock enable and an asynchronous reset."""

import re

from divsmith import to_verilog, to_vhdl
from divsmith.verilog import default_name
from divsmith.verilog.header import read_header
from divsmith_sim import simulate
from divsmith_synth import Verilog, netlist_verilog, synthesize
from support.designs import design_of

MEMORIES = design_of(algorithm="multiword", width=16, digit_width=4, interface="serial")


def test_vhdl_has_the_registers_of_the_verilog_with_their_enable_and_reset():
    design = design_of(width=4, clock_enable=True, reset="async", reset_active="low")
    verilog, vhdl = (synthesize(design.replace(language=n), seeds=0) for n in ("verilog", "vhdl"))
    assert verilog.flip_flops == vhdl.flip_flops
    assert verilog.cell_types["SB_DFFER"] == vhdl.cell_types["SB_DFFER"] > 0


def test_a_netlist_keeps_the_rules_of_the_reset_and_the_enable():
    design = design_of(width=2, interface="axis", clock_enable=True, reset="async")
    netlist = netlist_verilog(design)
    assert read_header(netlist, default_name(design)).ready_low_in_reset
    assert simulate(design, simulator="icarus", verilog=netlist, count=30).passed


def test_memories_keep_each_vendors_attribute_on_the_way_to_yosys(tmp_path):
    (tmp_path / "mine.vhd").write_text(to_vhdl(MEMORIES, "Mine"))
    converted = Verilog.read(tmp_path / "mine.vhd", "mine")
    assert converted.top == "Mine"
    for text in (to_verilog(MEMORIES), *converted.sources.values()):
        attributes = re.findall(r'\(\* (\w+) = "(\w+)" \*\)', text)
        wanted = [("ram_style", "block"), ("ramstyle", "no_rw_check"), ("no_rw_check", "1")]
        assert attributes == 2 * wanted
