`ifndef SUBMODULES_VH
`define SUBMODULES_VH
`define WORD [WIDTH-1:0]
`define REGISTER(name, load, value) word_register #(WIDTH) name``_register (clk, load, value, name)
`endif
