// Signed: divides the magnitudes, and puts the signs back in a last cycle.
module magnitudes #(parameter WIDTH = 32) (
  input clk, input rst, input start,
  input signed [WIDTH-1:0] dividend, input signed [WIDTH-1:0] divisor,
  output busy, output reg done,
  output reg signed [WIDTH-1:0] quotient, output reg signed [WIDTH-1:0] remainder
);
  reg [WIDTH-1:0] high, low, size;
  reg negate_quotient, negate_remainder;
  reg [$clog2(WIDTH+2)-1:0] left;
  wire [WIDTH:0] trial = {high, low[WIDTH-1]} - {1'b0, size};

  function [WIDTH-1:0] magnitude(input signed [WIDTH-1:0] value);
    magnitude = value < 0 ? -value : value;
  endfunction

  assign busy = left != 0;
  always @(posedge clk)
    if (rst) begin
      left <= 0;
      done <= 0;
    end else if (!busy) begin
      done <= 0;
      if (start) begin
        high <= 0;
        low <= magnitude(dividend);
        size <= magnitude(divisor);
        negate_quotient <= dividend[WIDTH-1] ^ divisor[WIDTH-1];
        negate_remainder <= dividend[WIDTH-1];
        left <= WIDTH + 1;
      end
    end else begin
      left <= left - 1;
      if (left == 1) begin
        quotient <= negate_quotient ? ~low + 1'b1 : low;
        remainder <= negate_remainder ? -high : high;
        done <= 1;
      end else if (trial[WIDTH]) {high, low} <= {high, low} << 1;
      else {high, low} <= {trial[WIDTH-1:0], low[WIDTH-2:0], 1'b1};
    end
endmodule
