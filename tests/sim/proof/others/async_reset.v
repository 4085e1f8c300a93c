// In the manner of 1995: an asynchronous reset, #1, sensitivity lists, and done as a level.
`timescale 1ns / 1ps
module async_reset (clk, rst_n, start, dividend, divisor, done, quotient, remainder);
  parameter WIDTH = 32;
  parameter IDLE = 3'b001, RUN = 3'b010, DONE = 3'b100;
  input clk, rst_n, start;
  input [WIDTH-1:0] dividend, divisor;
  output done;
  output [WIDTH-1:0] quotient, remainder;

  reg [2:0] state, next;
  reg [2*WIDTH-1:0] both;
  reg [WIDTH-1:0] d;
  integer n;
  wire [WIDTH:0] less = both[2*WIDTH-1:WIDTH-1] - {1'b0, d};

  always @(state or start or n)
    case (state)  // synopsys full_case parallel_case
      IDLE: next = start ? RUN : IDLE;
      RUN: next = n == WIDTH - 1 ? DONE : RUN;
      DONE: next = start ? RUN : DONE;
      default: next = 3'bxxx;
    endcase

  always @(posedge clk or negedge rst_n)
    if (!rst_n) begin
      state <= #1 IDLE;
      both <= #1 0;
      d <= #1 0;
      n <= #1 0;
    end else begin
      state <= #1 next;
      if (state == RUN) begin
        n <= #1 n + 1;
        both <= #1 less[WIDTH] ? both << 1 : {less[WIDTH-1:0], both[WIDTH-2:0], 1'b1};
      end else if (start) begin
        n <= #1 0;
        both <= #1 dividend;
        d <= #1 divisor;
      end
    end

  assign done = state[2];
  assign {remainder, quotient} = both;

  // synopsys translate_off
  always @(posedge clk) if (start && divisor == 0) $display("%m: a zero divisor at %t", $time);
  // synopsys translate_on
endmodule
