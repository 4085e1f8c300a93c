`include "submodules.vh"
module word_register #(parameter WIDTH = 1) (input clk, input load, input `WORD d, output reg `WORD q);
  always @(posedge clk) if (load) q <= d;
endmodule

// Each bit of `chain` depends on the one below it.
module subtractor #(parameter WIDTH = 1) (input `WORD x, input `WORD y, output `WORD z, output borrow);
  wire [WIDTH:0] chain;
  assign chain = {~x & y | ~(x ^ y) & chain`WORD, 1'b0};
  assign z = x ^ y ^ chain`WORD;
  assign borrow = chain[WIDTH];
endmodule

module controller #(parameter STEPS = 1) (
  input clk, input rst, input start, output load, output shift, output ready, output done
);
  reg [STEPS:0] token;
  always @(posedge clk) token <= rst ? 0 : {token[STEPS-1:0], load};
  assign shift = |token[STEPS-1:0];
  assign ready = !shift;
  assign load = start && ready;
  assign done = token[STEPS];
endmodule
