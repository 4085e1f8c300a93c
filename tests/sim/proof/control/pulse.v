// Start and busy, with a done that is a pulse.
module dut (input clk, rst, start, input [2:0] a, b, output busy, output reg done, output reg [2:0] q, r);
  reg [2:0] d;
  reg [1:0] left;
  wire [3:0] shifted = {r, q[2]};
  wire fits = shifted >= d;
  wire load, step;
  always @(posedge clk)
    if (load) {r, q, d} <= {3'd0, a, b};
    else if (step) {r, q} <= {fits ? shifted[2:0] - d : shifted[2:0], q[1:0], fits};
  // Control
  assign busy = left != 2'd0;
  assign load = start && !busy;
  assign step = left != 2'd0;
  always @(posedge clk) begin
    done <= !rst && left == 2'd1;
    if (rst) left <= 2'd0;
    else if (start && !busy) left <= 2'd3;
    else if (busy) left <= left - 2'd1;
  end
endmodule
