// divide_32_restoring_runtime_flush: restoring, iterative
//
// Made by:
//   divsmith generate --width 32 --signedness runtime --algorithm restoring --flush --name divide_32_restoring_runtime_flush
//
// quotient = dividend over divisor, rounded toward zero; remainder = dividend - quotient times
// divisor.
//
// Ports:
//   input     1  clk           rising edge
//   input     1  rst           synchronous reset; one cycle is enough
//   input     1  flush         drops all work in flight
//   input     1  in_valid      operands are offered
//   output    1  in_ready      operands are taken on this edge if offered
//   input    32  dividend
//   input    32  divisor
//   input     1  is_signed     1: this operation's operands and results are two's complement
//   output    1  out_valid     a result is shown
//   input     1  out_ready     the result is taken on this edge if shown
//   output   32  quotient
//   output   32  remainder
//   output    1  div_by_zero   the divisor was 0
//   output    1  overflow      the quotient does not fit
//
// Latency 36 and interval 36 cycles, whatever the operands. Operands need not be held once taken.
// A result stays until it is taken.
//
// Most negative dividend over -1: the quotient wraps, and the remainder is 0.
//
// Zero divisor: quotient = all ones, remainder = the numerator's low bits.

/* verilator lint_off DECLFILENAME */  // the file may have any name
module divide_32_restoring_runtime_flush (
/* verilator lint_on DECLFILENAME */
  input  wire clk,
  input  wire rst,
  input  wire flush,
  input  wire in_valid,
  output wire in_ready,
  input  wire [31:0] dividend,
  input  wire [31:0] divisor,
  input  wire is_signed,
  output wire out_valid,
  input  wire out_ready,
  output wire [31:0] quotient,
  output wire [31:0] remainder,
  output wire div_by_zero,
  output wire overflow
);

  reg lead_in1;
  reg running;
  reg lead_out1;
  reg lead_out2;
  reg done;
  reg last_pass;
  reg [4:0] pass_count;
  reg [31:0] loop_high;
  reg [31:0] loop_low;
  reg loop_negating;
  reg [31:0] loop_divisor;
  reg loop_borrow;
  reg zero_r1;
  reg opposite_r1;
  reg dividend_negative_r1;
  reg divisor_negative_r1;

  wire ready_term = ~done;
  wire ready = (~(|{lead_out2, lead_out1, running, lead_in1})) & (ready_term | out_ready);
  wire operand_zero = divisor == 32'd0;
  wire operand_dividend_negative = is_signed & dividend[31];
  wire operand_divisor_negative = is_signed & divisor[31];
  wire operand_borrow = ~operand_divisor_negative;
  wire operand_opposite = operand_dividend_negative ^ operand_divisor_negative;
  wire [31:0] operand_divisor = ~(divisor ^ {32{operand_divisor_negative}});
  wire [31:0] step_shifted = {loop_high[30:0], loop_low[31]};
  wire [34:0] step_difference_word = {1'b0, lead_out2, step_shifted, 1'b0} - {2'd0, ~loop_divisor,
      ~loop_borrow};
  wire step_fits = ~step_difference_word[34];
  wire [31:0] step_high = step_fits ? step_difference_word[32:1] : step_shifted;
  wire [31:0] step_low = {loop_low[30:0], step_fits};
  wire [31:0] next_low = loop_negating ? (~(loop_low + {32{loop_negating}})) : step_low;
  wire next_low_enable = running | (loop_negating & ready_term);
  wire next_negating = lead_out1 & (opposite_r1 & (~zero_r1));
  wire [31:0] next_divisor = ~loop_high;
  wire next_borrow = ~loop_low[31];
  wire [31:0] next_high = lead_out1 ? 32'd0 : step_high;
  wire next_high_enable = running | ((lead_out1 | lead_out2) & dividend_negative_r1);
  wire flag_overflow = (dividend_negative_r1 & divisor_negative_r1) & loop_low[31];
  wire loop_high_term = ~ready;
  wire loop_divisor_term = ready | lead_out1;

  always @(posedge clk) begin
    if (rst) begin
      lead_in1 <= 1'b0;
      running <= 1'b0;
      lead_out1 <= 1'b0;
      lead_out2 <= 1'b0;
      done <= 1'b0;
    end
    else if (flush) begin
      lead_in1 <= 1'b0;
      running <= 1'b0;
      lead_out1 <= 1'b0;
      lead_out2 <= 1'b0;
      done <= 1'b0;
    end
    else begin
      lead_in1 <= in_valid & ready;
      running <= lead_in1 | (running & (~last_pass));
      lead_out1 <= running & last_pass;
      lead_out2 <= lead_out1;
      done <= lead_out2 | (done & (~out_ready));
    end
    if (lead_in1) begin
      last_pass <= 1'b0;
      pass_count <= 5'd1;
    end
    else begin
      last_pass <= pass_count[3:0] == 4'd0;
      pass_count <= {pass_count[3:0], ^{pass_count[4], pass_count[1]}};
    end
    if (ready | next_high_enable) loop_high <= {ready ? 6'd0 : next_high[31:26], next_high[25] &
        loop_high_term, next_high[24] & loop_high_term, ready ? 6'd0 : next_high[23:18],
        next_high[17] & loop_high_term, next_high[16] & loop_high_term, ready ? 6'd0 :
        next_high[15:10], next_high[9] & loop_high_term, next_high[8] & loop_high_term, ready ? 8'd0
        : next_high[7:0]};
    if (ready | next_low_enable) loop_low <= ready ? dividend : next_low;
    if (ready) loop_negating <= operand_dividend_negative;
    else loop_negating <= next_negating;
    if (loop_divisor_term) begin
      loop_divisor <= ready ? operand_divisor : next_divisor;
      loop_borrow <= ready ? operand_borrow : next_borrow;
    end
    if (ready) begin
      zero_r1 <= operand_zero;
      opposite_r1 <= operand_opposite;
      dividend_negative_r1 <= operand_dividend_negative;
      divisor_negative_r1 <= operand_divisor_negative;
    end
  end

  assign in_ready = ready & (~flush);
  assign out_valid = done;
  assign quotient = loop_low;
  assign remainder = loop_high;
  assign div_by_zero = zero_r1;
  assign overflow = flag_overflow;

  // Only keeps idle outputs free of X in simulation: no result depends on it.
  initial begin
    lead_in1 = 1'b0;
    running = 1'b0;
    lead_out1 = 1'b0;
    lead_out2 = 1'b0;
    done = 1'b0;
    last_pass = 1'b0;
    pass_count = 5'd1;
    loop_high = 32'd0;
    loop_low = 32'd0;
    loop_negating = 1'b0;
    loop_divisor = 32'd0;
    loop_borrow = 1'b0;
    zero_r1 = 1'b0;
    opposite_r1 = 1'b0;
    dividend_negative_r1 = 1'b0;
    divisor_negative_r1 = 1'b0;
  end

  // Bits that nothing needs, gathered under a name that linters pass over.
  wire unused = &{1'b0, step_difference_word[0], step_difference_word[33]};
endmodule
