// Valid and ready on both sides, with a flush. It has two stages, which move together.
module dut (input clk, rst, flush, in_valid, out_ready, input [2:0] a, b,
            output in_ready, output reg out_valid, output reg [2:0] q, r);
  reg [2:0] n, d;
  reg middle;
  wire load, step;
  always @(posedge clk) begin
    if (load) {n, d} <= {a, b};
    if (step) {q, r} <= d == 0 ? 6'd0 : {n / d, n % d};
  end
  // Control
  assign in_ready = !out_valid || out_ready;
  assign load = in_ready && in_valid;
  assign step = !out_valid || out_ready;
  always @(posedge clk) begin
    if (rst || flush) middle <= 1'b0;
    else if (in_ready) middle <= in_valid;
    if (rst || flush) out_valid <= 1'b0;
    else if (!out_valid || out_ready) out_valid <= middle;
  end
endmodule
