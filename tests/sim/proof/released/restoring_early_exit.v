// divide_12_restoring_signed_early_exit: restoring, iterative
//
// Made by:
//   divsmith generate --width 12 --signedness signed --algorithm restoring --early-exit --name divide_12_restoring_signed_early_exit
//
// quotient = dividend over divisor, rounded toward zero; remainder = dividend - quotient times
// divisor.
//
// Ports:
//   input     1  clk           rising edge
//   input     1  rst           synchronous reset; one cycle is enough
//   input     1  in_valid      operands are offered
//   output    1  in_ready      operands are taken on this edge if offered
//   input    12  dividend      signed
//   input    12  divisor       signed
//   output    1  out_valid     a result is shown
//   input     1  out_ready     the result is taken on this edge if shown
//   output   12  quotient      signed
//   output   12  remainder     signed
//   output    1  div_by_zero   the divisor was 0
//   output    1  overflow      the quotient does not fit
//
// Latency 16 and interval 16 cycles, at most; they vary with the operands. Operands need not be
// held once taken. A result stays until it is taken.
//
// Most negative dividend over -1: the quotient wraps, and the remainder is 0.
//
// Zero divisor: quotient = all ones, remainder = the numerator's low bits.

/* verilator lint_off DECLFILENAME */  // the file may have any name
module divide_12_restoring_signed_early_exit (
/* verilator lint_on DECLFILENAME */
  input  wire clk,
  input  wire rst,
  input  wire in_valid,
  output wire in_ready,
  input  wire signed [11:0] dividend,
  input  wire signed [11:0] divisor,
  output wire out_valid,
  input  wire out_ready,
  output wire signed [11:0] quotient,
  output wire signed [11:0] remainder,
  output wire div_by_zero,
  output wire overflow
);

  reg setup1;
  reg setup2;
  reg running;
  reg finish1;
  reg done;
  reg [11:0] numerator_r1;
  reg [11:0] divisor_r1;
  reg zero_r1;
  reg [3:0] more_passes_r2;
  reg no_pass_r2;
  reg [3:0] passes_left;
  reg [11:0] loop_high;
  reg [11:0] loop_low;
  reg borrow_r1;
  reg opposite_r1;
  reg dividend_negative_r1;
  reg [11:0] quotient_r5;
  reg divisor_negative_r1;
  reg [11:0] remainder_r5;

  wire ready = (~(|{finish1, running, setup2, setup1})) & ((~done) | out_ready);
  wire operand_zero = $unsigned(divisor) == 12'd0;
  wire operand_borrow = ~divisor[11];
  wire operand_opposite = dividend[11] ^ divisor[11];
  wire [11:0] operand_numerator = dividend[11] ? (~($unsigned(dividend) - 12'd1)) :
      $unsigned(dividend);
  wire [11:0] operand_divisor = ~($unsigned(divisor) ^ {12{divisor[11]}});
  wire skip_numerator_top_bit = |numerator_r1[11:8];
  wire skip_numerator_top_word_term = |numerator_r1[11:10];
  wire skip_numerator_top_word_term_2 = |numerator_r1[7:4];
  wire skip_numerator_top_word_term_3 = |numerator_r1[7:6];
  wire skip_numerator_top_word_term_4 = |numerator_r1[3:2];
  wire [1:0] skip_numerator_top_word_term_5 = skip_numerator_top_word_term_2 ?
      {skip_numerator_top_word_term_3, skip_numerator_top_word_term_3 ? numerator_r1[7] :
      numerator_r1[5]} : {skip_numerator_top_word_term_4, skip_numerator_top_word_term_4 ?
      numerator_r1[3] : numerator_r1[1]};
  wire [2:0] skip_numerator_top_word = skip_numerator_top_bit ? {1'b0, skip_numerator_top_word_term,
      skip_numerator_top_word_term ? numerator_r1[11] : numerator_r1[9]} :
      {skip_numerator_top_word_term_2, skip_numerator_top_word_term_5};
  wire [11:0] skip_divisor_digits = ~divisor_r1;
  wire skip_divisor_top_bit = |skip_divisor_digits[11:8];
  wire skip_divisor_top_word_term = |skip_divisor_digits[11:10];
  wire skip_divisor_top_word_term_2 = |skip_divisor_digits[7:4];
  wire skip_divisor_top_word_term_3 = |skip_divisor_digits[7:6];
  wire skip_divisor_top_word_term_4 = |skip_divisor_digits[3:2];
  wire [1:0] skip_divisor_top_word_term_5 = skip_divisor_top_word_term_2 ?
      {skip_divisor_top_word_term_3, skip_divisor_top_word_term_3 ? skip_divisor_digits[7] :
      skip_divisor_digits[5]} : {skip_divisor_top_word_term_4, skip_divisor_top_word_term_4 ?
      skip_divisor_digits[3] : skip_divisor_digits[1]};
  wire [2:0] skip_divisor_top_word = skip_divisor_top_bit ? {1'b0, skip_divisor_top_word_term,
      skip_divisor_top_word_term ? skip_divisor_digits[11] : skip_divisor_digits[9]} :
      {skip_divisor_top_word_term_2, skip_divisor_top_word_term_5};
  wire skip_no_pass_term = skip_numerator_top_bit ^ skip_divisor_top_bit;
  wire skip_no_pass_term_3 = skip_numerator_top_word[2] ^ skip_divisor_top_word[2];
  wire skip_no_pass_term_5 = skip_numerator_top_word[1] ^ skip_divisor_top_word[1];
  wire skip_no_pass_term_7 = skip_numerator_top_word[0] ^ skip_divisor_top_word[0];
  wire skip_no_pass_term_6 = skip_no_pass_term_7 ? skip_divisor_top_word[0] : 1'b0;
  wire skip_no_pass_term_4 = skip_no_pass_term_5 ? skip_divisor_top_word[1] : skip_no_pass_term_6;
  wire skip_no_pass_term_2 = skip_no_pass_term_3 ? skip_divisor_top_word[2] : skip_no_pass_term_4;
  wire skip_no_pass = skip_no_pass_term ? skip_divisor_top_bit : skip_no_pass_term_2;
  wire [3:0] skip_clamped = zero_r1 ? 4'd11 : {skip_no_pass_term ^ skip_no_pass_term_2,
      skip_no_pass_term_3 ^ skip_no_pass_term_4, skip_no_pass_term_5 ^ skip_no_pass_term_6,
      skip_no_pass_term_7};
  wire [22:0] first_shift0 = more_passes_r2[0] ? {1'b0, numerator_r1, 10'd0} : {numerator_r1,
      11'd0};
  wire [22:0] first_shift1 = more_passes_r2[1] ? {2'd0, first_shift0[22:2]} : first_shift0;
  wire [22:0] first_shift2 = more_passes_r2[2] ? {4'd0, first_shift1[22:4]} : first_shift1;
  wire [22:0] first_shift3 = more_passes_r2[3] ? {8'd0, first_shift2[22:8]} : first_shift2;
  wire [23:0] first_low_word = no_pass_r2 ? {numerator_r1, 12'd0} : {1'b0, first_shift3};
  wire [11:0] step_shifted = {loop_high[10:0], loop_low[11]};
  wire [13:0] step_difference_word = {1'b0, step_shifted, 1'b0} - {1'b0, skip_divisor_digits,
      ~borrow_r1};
  wire step_fits = ~step_difference_word[13];
  wire [11:0] step_high = step_fits ? step_difference_word[12:1] : step_shifted;
  wire loop_enable = setup2 | running;
  wire [11:0] result_quotient = (opposite_r1 & (~zero_r1)) ? (~(loop_low - 12'd1)) : loop_low;
  wire [11:0] result_remainder = dividend_negative_r1 ? (~(loop_high - 12'd1)) : loop_high;
  wire flag_overflow = (dividend_negative_r1 & divisor_negative_r1) & quotient_r5[11];
  wire running_term = passes_left == 4'd0;
  wire [11:0] step_low = {loop_low[10:0], step_fits};

  always @(posedge clk) begin
    if (rst) begin
      setup1 <= 1'b0;
      setup2 <= 1'b0;
      running <= 1'b0;
      finish1 <= 1'b0;
      done <= 1'b0;
    end
    else begin
      setup1 <= in_valid & ready;
      setup2 <= setup1;
      running <= (setup2 & (~no_pass_r2)) | (running & (~running_term));
      finish1 <= (running & running_term) | (setup2 & no_pass_r2);
      done <= finish1 | (done & (~out_ready));
    end
    if (ready) begin
      numerator_r1 <= operand_numerator;
      divisor_r1 <= operand_divisor;
      zero_r1 <= operand_zero;
      borrow_r1 <= operand_borrow;
      opposite_r1 <= operand_opposite;
      dividend_negative_r1 <= dividend[11];
      divisor_negative_r1 <= divisor[11];
    end
    if (setup1) begin
      more_passes_r2 <= skip_clamped;
      no_pass_r2 <= skip_no_pass;
    end
    if (setup2) passes_left <= more_passes_r2;
    else passes_left <= passes_left - 4'd1;
    if (loop_enable) begin
      loop_high <= setup2 ? first_low_word[23:12] : step_high;
      loop_low <= setup2 ? first_low_word[11:0] : step_low;
    end
    if (finish1) begin
      quotient_r5 <= result_quotient;
      remainder_r5 <= result_remainder;
    end
  end

  assign in_ready = ready;
  assign out_valid = done;
  assign quotient = quotient_r5;
  assign remainder = remainder_r5;
  assign div_by_zero = zero_r1;
  assign overflow = flag_overflow;

  // Only keeps idle outputs free of X in simulation: no result depends on it.
  initial begin
    setup1 = 1'b0;
    setup2 = 1'b0;
    running = 1'b0;
    finish1 = 1'b0;
    done = 1'b0;
    numerator_r1 = 12'd0;
    divisor_r1 = 12'd0;
    zero_r1 = 1'b0;
    more_passes_r2 = 4'd0;
    no_pass_r2 = 1'b0;
    passes_left = 4'd0;
    loop_high = 12'd0;
    loop_low = 12'd0;
    borrow_r1 = 1'b0;
    opposite_r1 = 1'b0;
    dividend_negative_r1 = 1'b0;
    quotient_r5 = 12'd0;
    divisor_negative_r1 = 1'b0;
    remainder_r5 = 12'd0;
  end

  // Bits that nothing needs, gathered under a name that linters pass over.
  wire unused = &{1'b0, step_difference_word[0]};
endmodule
