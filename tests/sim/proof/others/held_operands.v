// Keeps no copy of its operands: they must be held until done. It picks their bits by a counter.
module held_operands #(parameter WIDTH = 32) (
  input clk, input rst, input start,
  input [WIDTH-1:0] dividend, input [WIDTH-1:0] divisor,
  output reg busy, output reg done,
  output reg [WIDTH-1:0] quotient, output reg [WIDTH-1:0] remainder
);
  reg [$clog2(WIDTH)-1:0] position;
  wire [WIDTH:0] partial = {remainder, dividend[position]};
  wire fits = partial >= divisor;

  always @(posedge clk)
    if (rst) {busy, done} <= 0;
    else if (busy) begin
      quotient[position] <= fits;
      remainder <= fits ? partial - divisor : partial;
      position <= position - 1;
      if (position == 0) {busy, done} <= 2'b01;
    end else begin
      done <= 0;
      if (start) begin
        busy <= 1;
        remainder <= 0;
        position <= WIDTH - 1;
      end
    end
endmodule
