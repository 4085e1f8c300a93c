// A plain pipeline with no reset, no valid and no initial values: every X is flushed in 8 cycles.
module pipeline_without_reset (input clk, input [7:0] a, b, output [7:0] q, r);
  wire [23:0] link [0:8];
  assign link[0] = {8'd0, a, b};
  genvar i;
  for (i = 0; i < 8; i = i + 1) begin : stage
    reg [7:0] hi, lo, d;
    wire [8:0] up = link[i][23:15];
    wire [7:0] by = link[i][7:0];
    always @(posedge clk) begin
      hi <= up >= by ? up - by : up;
      lo <= {link[i][14:8], up >= by};
      d <= by;
    end
    assign link[i+1] = {hi, lo, d};
  end
  assign {r, q} = link[8][23:8];
endmodule
