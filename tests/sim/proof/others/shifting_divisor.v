// The divisor starts at the far left and shifts right, beside a mask that counts the steps.
module shifting_divisor #(parameter WIDTH = 32) (
  input clk, input resetn, input start,
  input [WIDTH-1:0] dividend, input [WIDTH-1:0] divisor,
  output reg done,
  output reg [WIDTH-1:0] quotient, output reg [WIDTH-1:0] remainder
);
  reg running;
  reg [2*WIDTH-2:0] aligned;
  reg [WIDTH-1:0] mask;

  always @(posedge clk) begin
    done <= 0;
    if (!resetn) running <= 0;
    else if (start && !running) begin
      running <= 1;
      remainder <= dividend;
      aligned <= divisor << (WIDTH - 1);
      quotient <= 0;
      mask <= 1'b1 << (WIDTH - 1);
    end else if (running && !mask) begin
      running <= 0;
      done <= 1;
    end else if (running) begin
      if (aligned <= remainder) begin
        remainder <= remainder - aligned;
        quotient <= quotient | mask;
      end
      aligned <= aligned >> 1;
      mask <= mask >> 1;
    end
  end
endmodule
