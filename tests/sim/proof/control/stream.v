// Valid and ready on both sides, with a flush. It has one operation in flight.
module dut (input clk, rst, flush, in_valid, out_ready, input [2:0] a, b,
            output in_ready, output reg out_valid, output reg [2:0] q, r);
  reg [2:0] d;
  reg [1:0] left;
  wire [3:0] shifted = {r, q[2]};
  wire fits = shifted >= d;
  wire load, step;
  always @(posedge clk)
    if (load) {r, q, d} <= {3'd0, a, b};
    else if (step) {r, q} <= {fits ? shifted[2:0] - d : shifted[2:0], q[1:0], fits};
  // Control
  assign in_ready = left == 2'd0 && (!out_valid || out_ready);
  assign load = in_valid && in_ready;
  assign step = left != 2'd0;
  always @(posedge clk) begin
    if (rst || flush) out_valid <= 1'b0;
    else out_valid <= left == 2'd1 || out_valid && !out_ready;
    if (rst || flush) left <= 2'd0;
    else if (in_valid && in_ready) left <= 2'd3;
    else if (step) left <= left - 2'd1;
  end
endmodule
