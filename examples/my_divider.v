// A restoring divider in plain Verilog, with a start/busy/done handshake.
module my_divider #(parameter WIDTH = 32) (
  input clk, input rst, input start,
  input [WIDTH-1:0] a, input [WIDTH-1:0] b,
  output reg busy, output reg done,
  output reg [WIDTH-1:0] quotient, output reg [WIDTH-1:0] remainder
);
  reg [WIDTH-1:0] divisor;
  reg [$clog2(WIDTH+1)-1:0] left;
  wire [WIDTH:0] shifted = {remainder, quotient[WIDTH-1]};
  wire fits = shifted >= divisor;

  always @(posedge clk) begin
    done <= 0;
    if (rst) busy <= 0;
    else if (busy) begin
      remainder <= fits ? shifted - divisor : shifted;
      quotient <= {quotient[WIDTH-2:0], fits};
      left <= left - 1;
      if (left == 1) {busy, done} <= 2'b01;
    end else if (start) begin
      {busy, remainder, quotient, divisor} <= {1'b1, {WIDTH{1'b0}}, a, b};
      left <= WIDTH;
    end
  end
endmodule
