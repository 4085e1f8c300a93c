"""Writes what a user needs to time a module in the chip maker's own tool."""

import re

from divsmith.verilog.names import KEYWORDS

from ..sources import Verilog
from .netlist import Netlist
from .workspace import Workspace

_WRAPPER = """\
// Puts the module between registers, so that all its paths are timed and it needs only three pins.
// Select this wrapper as the top module. Your project also needs clock.sdc and {sources}.
module {top}_wrapper (
  input  wire clk,
  input  wire serial_in,
  output wire serial_out
);
  reg  [{top_input}:0] inputs;  // a shift register
  wire [{top_output}:0] outputs;
  reg  [{top_output}:0] registered_outputs;
  reg  [{top_output}:0] signature;  // it depends on every output, so synthesis removes none

  always @(posedge clk) begin
    inputs <= (inputs << 1) | serial_in;
    registered_outputs <= outputs;
    signature <= (signature << 1) ^ registered_outputs;
  end
  assign serial_out = signature[{top_output}];

  (* keep_hierarchy = "yes" *)
  {top} {parameters}dut (
    {connections}
  );
endmodule
"""

_CONSTRAINT = """\
# The clock of wrapper.v, at {mhz:.1f} MHz. For Vivado, copy this file to clock.xdc.
create_clock -name clk -period {period:.3f} [get_ports {{clk}}]
"""


def write(space: Workspace, verilog: Verilog, netlist: Netlist, mhz: float) -> None:
    space.write("wrapper.v", _wrapper(verilog, netlist))
    space.write("clock.sdc", _CONSTRAINT.format(mhz=mhz, period=1000 / mhz))


def _wrapper(verilog: Verilog, netlist: Netlist) -> str:
    clocks = {bit for cell in netlist.cells.values() for bit in netlist.clocks(cell)}
    widths = {"input": 0, "output": 0}
    connections = []
    for name, port in netlist.module["ports"].items():
        direction, bits = port["direction"], port["bits"]
        if direction == "inout":
            signal = ""
        elif direction == "input" and clocks.issuperset(bits):
            signal = f"{{{len(bits)}{{clk}}}}" if len(bits) > 1 else "clk"
        else:
            signal = f"{direction}s[{widths[direction]} +: {len(bits)}]"
            widths[direction] += len(bits)
        connections.append(f".{_identifier(name)}({signal})")
    values = ", ".join(f".{name}({value})" for name, value in verilog.parameters.items())
    return _WRAPPER.format(
        top=verilog.top,
        sources=", ".join(verilog.sources),
        top_input=max(widths["input"] - 1, 0),
        top_output=max(widths["output"] - 1, 0),
        parameters=f"#({values}) " if values else "",
        connections=",\n    ".join(connections),
    )


def _identifier(name: str) -> str:
    """The name, escaped if Verilog needs that."""
    is_plain = re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII) and name not in KEYWORDS
    return name if is_plain else f"\\{name} "
