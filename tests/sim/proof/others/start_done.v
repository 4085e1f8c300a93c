// Restoring, with start, busy and a pulse on done. Only the control has a reset.
module start_done #(parameter WIDTH = 32) (
  input clk, input rst, input start,
  input [WIDTH-1:0] a, input [WIDTH-1:0] b,
  output reg busy, output reg done, output reg dbz,
  output reg [WIDTH-1:0] quotient, output reg [WIDTH-1:0] remainder
);
  reg [WIDTH-1:0] b1, quo, quo_next;
  reg [WIDTH:0] acc, acc_next;
  reg [$clog2(WIDTH+1)-1:0] i;

  always @* begin
    if (acc >= {1'b0, b1}) begin
      acc_next = acc - b1;
      {acc_next, quo_next} = {acc_next[WIDTH-1:0], quo, 1'b1};
    end else {acc_next, quo_next} = {acc, quo} << 1;
  end

  always @(posedge clk) begin
    done <= 0;
    if (start && !busy) begin
      i <= 0;
      dbz <= b == 0;
      if (b == 0) done <= 1;
      else begin
        busy <= 1;
        b1 <= b;
        {acc, quo} <= {{WIDTH{1'b0}}, a, 1'b0};
      end
    end else if (busy) begin
      if (i == WIDTH - 1) begin
        busy <= 0;
        done <= 1;
        quotient <= quo_next;
        remainder <= acc_next[WIDTH:1];
      end else begin
        i <= i + 1;
        acc <= acc_next;
        quo <= quo_next;
      end
    end
    if (rst) begin
      busy <= 0;
      done <= 0;
    end
  end
endmodule
