// A controller and a datapath, with macros from an include, and the parts in a second file.
`include "submodules.vh"
module submodules #(parameter WIDTH = 32) (
  input clk, input rst, input start,
  input `WORD dividend, input `WORD divisor,
  output ready, output done,
  output `WORD quotient, output `WORD remainder
);
  wire load, shift, borrow;
  wire `WORD held;
  wire [WIDTH:0] shifted = {remainder, quotient[WIDTH-1]};
  wire [WIDTH:0] difference;
  wire `WORD kept = borrow ? shifted`WORD : difference`WORD;

  controller #(.STEPS(WIDTH)) control (
    .clk(clk), .rst(rst), .start(start), .load(load), .shift(shift), .ready(ready), .done(done)
  );
  subtractor #(WIDTH + 1) subtract (.x(shifted), .y({1'b0, held}), .z(difference), .borrow(borrow));
  `REGISTER(held, load, divisor);
  `REGISTER(remainder, load | shift, load ? {WIDTH{1'b0}} : kept);
  `REGISTER(quotient, load | shift, load ? dividend : {quotient[WIDTH-2:0], !borrow});
endmodule
