// It aligns the divisor with the dividend, then subtracts.
module shifts_divisor_up_first(input clk, rst, start, input [15:0] a, b, output reg done, output reg [15:0] q, r);
  reg [15:0] d; reg [4:0] n; reg [1:0] s;
  always @(posedge clk) begin done <= 0;
    if (rst) s <= 0; else case (s)
      0: if (start) begin r <= a; d <= b; q <= 0; n <= 0; s <= 1; end
      1: if (!d[15] && d < r) begin d <= d << 1; n <= n + 1; end else s <= 2;
      default: begin q <= {q[14:0], d <= r}; if (d <= r) r <= r - d; d <= d >> 1; n <= n - 1; if (n == 0) begin s <= 0; done <= 1; end end
    endcase
  end
endmodule
