// A loop with no clock, which adds the divisor back as the textbook does.
module unclocked #(parameter WIDTH = 32) (
  input [WIDTH-1:0] dividend, input [WIDTH-1:0] divisor,
  output reg [WIDTH-1:0] quotient, output reg [WIDTH-1:0] remainder
);
  reg [WIDTH:0] partial;
  integer i;

  always @(dividend or divisor) begin
    partial = 0;
    for (i = WIDTH - 1; i >= 0; i = i - 1) begin
      partial = {partial[WIDTH-1:0], dividend[i]} - divisor;
      quotient[i] = !partial[WIDTH];
      if (!quotient[i]) partial = partial + divisor;
    end
    remainder = partial[WIDTH-1:0];
  end
endmodule
