// divide_12_nonrestoring_q12_signed_nearest_f6: nonrestoring, iterative
//
// Made by:
//   divsmith generate --width 12 --quotient-width 12 --signedness signed --rounding nearest --fraction-bits 6 --algorithm nonrestoring --name divide_12_nonrestoring_q12_signed_nearest_f6
//
// quotient = dividend * 2^6 over divisor, rounded to nearest, ties to even; remainder = dividend *
// 2^6 - quotient times divisor.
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
// Latency 18 and interval 18 cycles, whatever the operands. Operands need not be held once taken.
// A result stays until it is taken.
//
// A quotient wider than 12 bits: the results have no meaning.
//
// Zero divisor: the results have no meaning.

/* verilator lint_off DECLFILENAME */  // the file may have any name
module divide_12_nonrestoring_q12_signed_nearest_f6 (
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

  reg running;
  reg finish1;
  reg finish2;
  reg finish3;
  reg finish4;
  reg done;
  reg last_pass;
  reg [3:0] pass_count;
  reg [11:0] loop_high;
  reg [12:0] loop_low;
  reg loop_subtract;
  reg [11:0] divisor_r1;
  reg zero_r1;
  reg [11:0] high_r3;
  reg round_up_r4;
  reg opposite_r1;
  reg [11:0] high_r5;
  reg dividend_negative_r1;
  reg [13:0] quotient_r6;
  reg [11:0] remainder_r6;

  wire ready = (~(|{finish4, finish3, finish2, finish1, running})) & ((~done) | out_ready);
  wire operand_zero = $unsigned(divisor) == 12'd0;
  wire operand_opposite = dividend[11] ^ divisor[11];
  wire [11:0] operand_numerator_word = dividend[11] ? (~($unsigned(dividend) - 12'd1)) :
      $unsigned(dividend);
  wire [11:0] operand_divisor = divisor[11] ? (~($unsigned(divisor) - 12'd1)) : $unsigned(divisor);
  wire [12:0] step_shifted = {loop_high, loop_low[12]};
  wire [13:0] step_sum_word = {step_shifted, 1'b1} + {{1'b0, divisor_r1} ^ {13{loop_subtract}},
      loop_subtract};
  wire step_subtract = ~step_sum_word[13];
  wire loop_enable = ready | running;
  wire [12:0] corrected_high_term = {loop_high, 1'b1} + {divisor_r1, 1'b0};
  wire [11:0] corrected_high = loop_subtract ? loop_high : corrected_high_term[12:1];
  wire rounding_round_up_term = ~zero_r1;
  wire rounding_round_up = ({high_r3, loop_low[0]} > {1'b0, divisor_r1}) & rounding_round_up_term;
  wire [11:0] rounded_high = round_up_r4 ? (high_r3 - divisor_r1) : high_r3;
  wire [13:0] result_quotient_term = {2'd0, loop_low[11:0]} + {13'd0, round_up_r4};
  wire [13:0] result_quotient = opposite_r1 ? (~(result_quotient_term - 14'd1)) :
      result_quotient_term;
  wire [11:0] result_remainder = dividend_negative_r1 ? (~(high_r5 - 12'd1)) : high_r5;
  wire flag_overflow = (loop_low[12] | (quotient_r6[13:12] != (quotient_r6[11] ? 2'd3 : 2'd0))) &
      rounding_round_up_term;
  wire [12:0] step_low = {loop_low[11:0], step_subtract};

  always @(posedge clk) begin
    if (rst) begin
      running <= 1'b0;
      finish1 <= 1'b0;
      finish2 <= 1'b0;
      finish3 <= 1'b0;
      finish4 <= 1'b0;
      done <= 1'b0;
    end
    else begin
      running <= (in_valid & ready) | (running & (~last_pass));
      finish1 <= running & last_pass;
      finish2 <= finish1;
      finish3 <= finish2;
      finish4 <= finish3;
      done <= finish4 | (done & (~out_ready));
    end
    if (ready) begin
      last_pass <= 1'b0;
      pass_count <= 4'd15;
    end
    else begin
      last_pass <= pass_count[2:0] == 3'd0;
      pass_count <= {pass_count[2:0], ^{pass_count[3], pass_count[0]}};
    end
    if (loop_enable) begin
      loop_high <= ready ? {7'd0, operand_numerator_word[11:7]} : step_sum_word[12:1];
      loop_low <= ready ? {operand_numerator_word[6:0], 6'd0} : step_low;
      loop_subtract <= ready ? 1'b1 : step_subtract;
    end
    if (ready) begin
      divisor_r1 <= operand_divisor;
      zero_r1 <= operand_zero;
      opposite_r1 <= operand_opposite;
      dividend_negative_r1 <= dividend[11];
    end
    if (finish1) high_r3 <= corrected_high;
    if (finish2) round_up_r4 <= rounding_round_up;
    if (finish3) high_r5 <= rounded_high;
    if (finish4) begin
      quotient_r6 <= result_quotient;
      remainder_r6 <= result_remainder;
    end
  end

  assign in_ready = ready;
  assign out_valid = done;
  assign quotient = quotient_r6[11:0];
  assign remainder = remainder_r6;
  assign div_by_zero = zero_r1;
  assign overflow = flag_overflow;

  // Only keeps idle outputs free of X in simulation: no result depends on it.
  initial begin
    running = 1'b0;
    finish1 = 1'b0;
    finish2 = 1'b0;
    finish3 = 1'b0;
    finish4 = 1'b0;
    done = 1'b0;
    last_pass = 1'b0;
    pass_count = 4'd15;
    loop_high = 12'd0;
    loop_low = 13'd0;
    loop_subtract = 1'b0;
    divisor_r1 = 12'd0;
    zero_r1 = 1'b0;
    high_r3 = 12'd0;
    round_up_r4 = 1'b0;
    opposite_r1 = 1'b0;
    high_r5 = 12'd0;
    dividend_negative_r1 = 1'b0;
    quotient_r6 = 14'd0;
    remainder_r6 = 12'd0;
  end

  // Bits that nothing needs, gathered under a name that linters pass over.
  wire unused = &{1'b0, step_sum_word[0], corrected_high_term[0]};
endmodule
