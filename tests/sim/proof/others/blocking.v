// As a first course has it: one block, all with =, no reset, and two steps in a cycle.
module blocking #(parameter WIDTH = 32) (
  input clk, input start,
  input [WIDTH-1:0] dividend, input [WIDTH-1:0] divisor,
  output ready, output [WIDTH-1:0] quotient, output [WIDTH-1:0] remainder
);
  reg [WIDTH:0] r;
  reg [WIDTH-1:0] q, d;
  reg [7:0] steps = 0;
  integer k;

  always @(posedge clk)
    if (steps == 0) begin
      if (start) begin
        r = 0;
        q = dividend;
        d = divisor;
        steps = WIDTH;
      end
    end else
      for (k = 0; k < 2; k = k + 1)
        if (k == 0 || WIDTH % 2 == 0) begin
          {r, q} = {r, q} << 1;
          if (r >= d) begin
            r = r - d;
            q[0] = 1;
          end
          steps = steps - 1;
        end

  assign ready = steps == 0;
  assign quotient = q;
  assign remainder = r[WIDTH-1:0];
endmodule
