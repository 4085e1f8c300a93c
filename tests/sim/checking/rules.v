// Sound dividers, each with rules of its own. They are combinational, to be quick.

module mips_like (input signed [7:0] a, b, output signed [7:0] q, r);
  assign q = b == 0 ? (a < 0 ? 8'sd1 : -8'sd1) : a / b;
  assign r = b == 0 ? a : a % b;
endmodule

// It clears the remainder of x / 0 too, which no rule does.
module power_like (input signed [7:0] a, b, output signed [7:0] q, r);
  wire special = b == 0 || (a == -128 && b == -1);
  assign q = special ? 8'sd0 : a / b;
  assign r = special ? 8'sd0 : a % b;
endmodule

// Q8.4, with ties away from zero. SHORT clips one short of the least value.
module clipping #(parameter SHORT = 0) (input signed [11:0] a, b, output signed [11:0] y);
  wire signed [19:0] twice = a * 20'sd32 / b;
  wire signed [19:0] whole = (twice + (twice < 0 ? -20'sd1 : 20'sd1)) / 20'sd2;
  wire low = b == 0 ? a < 0 : whole < -2048, high = b == 0 || whole > 2047;
  assign y = low ? -2048 + SHORT : high ? 2047 : whole;
endmodule

// UQ4.12 over Q8.0, into Q8.4.
module scaling_down (input [15:0] a, input signed [7:0] b, output signed [11:0] y);
  assign y = $signed({8'd0, a}) / (b * 24'sd256);
endmodule

module inverse (input [15:0] x, output [15:0] y);
  assign y = 17'h10000 / x;
endmodule

module ratio #(parameter WRONG = 0) (input [11:0] x, output [11:0] y);
  assign y = WRONG ? x * 48188 >> 16 : x * 25 / 34;
endmodule

module words #(parameter EXTEND = 1) (input [15:0] a, b, input word, output [15:0] q, r);
  wire [15:0] n = word ? a[7:0] : a, d = word ? b[7:0] : b;
  wire [15:0] whole = d == 0 ? 16'hffff : n / d, rest = d == 0 ? n : n % d;
  assign q = word ? {{8{whole[7] & EXTEND[0]}}, whole[7:0]} : whole;
  assign r = word ? {{8{rest[7]}}, rest[7:0]} : rest;
endmodule
