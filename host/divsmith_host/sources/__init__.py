"""Reads the user's Verilog, SystemVerilog and VHDL files, for every command that takes them.

| File | Job |
|---|---|
| `reader` | From file names and options to a `Module`. Start here |
| `module` | `Module` and `Port`: plain data that says what was read |
| `text`, `file_lists` | Decode a file; expand a file list (`-f`) |
| `verilog`, `vhdl` | The front ends: the design units of each file, and the ports of one module |
| `verilog_ports` | Ports with their fields, from slang's types |
| `vhdl_tokens`, `vhdl_declarations`, `vhdl_libraries` | VHDL's tokens, types and libraries |
| `slang` | Sets up the slang parser, for `verilog` and for the prover |
| `hierarchy` | Finds the top module, and the files that it needs |
| `conversion`, `wrapper` | Make plain Verilog of VHDL, and plain ports of structs and arrays |
| `vhdl_wrapper`, `vhdl_overloads` | Plain ports for VHDL; functions in the place of IEEE's |
| `black_boxes` | Declares the modules that have no source, for `scan` |
| `copies` | Copies the files into one folder, in a form that every tool can read |

pyslang is imported only when Verilog is read, because a light install does not have it.
"""

from .conversion import plain_verilog
from .module import Module, Port
from .reader import module_from_text, module_names, read_module
from .vhdl import reads_as_vhdl

__all__ = [
    "Module",
    "Port",
    "module_from_text",
    "module_names",
    "plain_verilog",
    "read_module",
    "reads_as_vhdl",
]
