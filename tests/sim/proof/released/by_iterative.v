// divide_24_by_10_iterative: auto picked table, iterative: long division by 1-bit tables
//
// Made by:
//   divsmith generate --width 24 --by 10 --algorithm auto --form iterative --name divide_24_by_10_iterative
//
// quotient = dividend over 10, rounded toward zero; remainder = dividend - quotient times 10.
//
// Ports:
//   input     1  clk           rising edge
//   input     1  rst           synchronous reset; one cycle is enough
//   input     1  in_valid      operands are offered
//   output    1  in_ready      operands are taken on this edge if offered
//   input    24  dividend
//   output    1  out_valid     a result is shown
//   input     1  out_ready     the result is taken on this edge if shown
//   output   21  quotient
//   output    4  remainder
//
// Latency 22 and interval 22 cycles, whatever the operands. Operands need not be held once taken.
// A result stays until it is taken.

/* verilator lint_off DECLFILENAME */  // the file may have any name
module divide_24_by_10_iterative (
/* verilator lint_on DECLFILENAME */
  input  wire clk,
  input  wire rst,
  input  wire in_valid,
  output wire in_ready,
  input  wire [23:0] dividend,
  output wire out_valid,
  input  wire out_ready,
  output wire [20:0] quotient,
  output wire [3:0] remainder
);

  // The `& 1'b1` after a look-up only keeps simulation in Icarus quick.
  localparam [15:0] TABLE0 = 16'hffe0;
  localparam [15:0] TABLE1 = 16'h554a;
  localparam [15:0] TABLE2 = 16'h558c;
  localparam [15:0] TABLE3 = 16'haa10;

  reg running;
  reg done;
  reg last_pass;
  reg [4:0] pass_count;
  reg [2:0] loop_high;
  reg [20:0] loop_low;
  reg dividend_r1;

  wire ready = (~running) & ((~done) | out_ready);
  wire [3:0] step1_dividend = {loop_high, loop_low[20]};
  wire step1_digit = TABLE0[step1_dividend] & 1'b1;
  wire step1_remainder_bit = TABLE1[step1_dividend] & 1'b1;
  wire step1_remainder_bit_2 = TABLE2[step1_dividend] & 1'b1;
  wire step1_remainder_bit_3 = TABLE3[step1_dividend] & 1'b1;
  wire loop_enable = ready | running;
  wire [2:0] step1_remainder = {step1_remainder_bit_3, step1_remainder_bit_2, step1_remainder_bit};
  wire [20:0] next_low = {loop_low[19:0], step1_digit};
  wire [3:0] whole_remainder = {loop_high, dividend_r1};

  always @(posedge clk) begin
    if (rst) begin
      running <= 1'b0;
      done <= 1'b0;
    end
    else begin
      running <= (in_valid & ready) | (running & (~last_pass));
      done <= (running & last_pass) | (done & (~out_ready));
    end
    if (ready) begin
      last_pass <= 1'b0;
      pass_count <= 5'd3;
    end
    else begin
      last_pass <= pass_count[3:0] == 4'd0;
      pass_count <= {pass_count[3:0], ^{pass_count[4], pass_count[0]}};
    end
    if (loop_enable) begin
      loop_high <= ready ? {1'b0, dividend[23:22]} : step1_remainder;
      loop_low <= ready ? dividend[21:1] : next_low;
    end
    if (ready) dividend_r1 <= dividend[0];
  end

  assign in_ready = ready;
  assign out_valid = done;
  assign quotient = loop_low;
  assign remainder = whole_remainder;

  // Only keeps idle outputs free of X in simulation: no result depends on it.
  initial begin
    running = 1'b0;
    done = 1'b0;
    last_pass = 1'b0;
    pass_count = 5'd3;
    loop_high = 3'd0;
    loop_low = 21'd0;
    dividend_r1 = 1'b0;
  end
endmodule
