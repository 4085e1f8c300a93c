// A stage for each bit, in arrays, with a valid bit beside them and no way to stall.
module pipeline #(parameter WIDTH = 32) (
  input clk, input rst, input in_valid,
  input [WIDTH-1:0] dividend, input [WIDTH-1:0] divisor,
  output out_valid, output [WIDTH-1:0] quotient, output [WIDTH-1:0] remainder
);
  reg [WIDTH-1:0] high [0:WIDTH], low [0:WIDTH], by [0:WIDTH];
  reg [WIDTH:0] valid;

  always @(posedge clk) begin
    valid <= rst ? 0 : {valid[WIDTH-1:0], in_valid};
    high[0] <= 0;
    low[0] <= dividend;
    by[0] <= divisor;
  end

  genvar n;
  generate
    for (n = 0; n < WIDTH; n = n + 1) begin : stage
      wire [WIDTH:0] shifted = {high[n], low[n][WIDTH-1]};
      wire fits = shifted >= by[n];
      always @(posedge clk) begin
        high[n+1] <= fits ? shifted - by[n] : shifted;
        low[n+1] <= {low[n][WIDTH-2:0], fits};
        by[n+1] <= by[n];
      end
    end
  endgenerate

  assign out_valid = valid[WIDTH];
  assign quotient = low[WIDTH];
  assign remainder = high[WIDTH];
endmodule
