// A start, and no port that marks the result. The result comes after four cycles.
module dut (input clk, rst, start, input [2:0] a, b, output reg [2:0] q, r);
  reg [2:0] d;
  reg [1:0] left;
  wire [3:0] shifted = {r, q[2]};
  wire fits = shifted >= d;
  wire load, step;
  always @(posedge clk)
    if (load) {r, q, d} <= {3'd0, a, b};
    else if (step) {r, q} <= {fits ? shifted[2:0] - d : shifted[2:0], q[1:0], fits};
  // Control
  assign load = start && left == 2'd0;
  assign step = left != 2'd0;
  always @(posedge clk)
    if (rst) left <= 2'd0;
    else if (start && left == 2'd0) left <= 2'd3;
    else if (step) left <= left - 2'd1;
endmodule
