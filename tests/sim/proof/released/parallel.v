// divide_16_parallel_mixed_euclid_k2: parallel, iterative
//
// Made by:
//   divsmith generate --width 16 --signedness mixed --rounding euclid --algorithm parallel --bits-per-cycle 2 --name divide_16_parallel_mixed_euclid_k2
//
// quotient = dividend over divisor, rounded so that the remainder is never negative; remainder =
// dividend - quotient times divisor.
//
// Ports:
//   input     1  clk           rising edge
//   input     1  rst           synchronous reset; one cycle is enough
//   input     1  in_valid      operands are offered
//   output    1  in_ready      operands are taken on this edge if offered
//   input    16  dividend      signed
//   input    16  divisor
//   output    1  out_valid     a result is shown
//   input     1  out_ready     the result is taken on this edge if shown
//   output   16  quotient      signed
//   output   16  remainder
//   output    1  div_by_zero   the divisor was 0
//
// Latency 13 and interval 13 cycles, whatever the operands. Operands need not be held once taken.
// A result stays until it is taken.
//
// Zero divisor: quotient = all ones, remainder = the numerator's low bits.

/* verilator lint_off DECLFILENAME */  // the file may have any name
module divide_16_parallel_mixed_euclid_k2 (
/* verilator lint_on DECLFILENAME */
  input  wire clk,
  input  wire rst,
  input  wire in_valid,
  output wire in_ready,
  input  wire signed [15:0] dividend,
  input  wire [15:0] divisor,
  output wire out_valid,
  input  wire out_ready,
  output wire signed [15:0] quotient,
  output wire [15:0] remainder,
  output wire div_by_zero
);

  reg setup1;
  reg running;
  reg finish1;
  reg finish2;
  reg finish3;
  reg finish4;
  reg done;
  reg [15:0] divisor_r1;
  reg [15:0] numerator_r1;
  reg last_pass;
  reg [2:0] pass_count;
  reg [15:0] loop_high;
  reg [15:0] loop_low;
  reg [15:0] loop_trial1;
  reg [15:0] loop_trial2;
  reg [15:0] loop_trial3;
  reg [2:0] loop_fits;
  reg zero_r1;
  reg [17:0] times3_r2;
  reg dividend_negative_r1;
  reg [15:0] high_r4;
  reg round_up_r5;
  reg [15:0] low_r4;
  reg opposite_r1;
  reg [15:0] high_r6;
  reg [15:0] quotient_r7;
  reg [15:0] remainder_r7;

  wire ready = (~(|{finish4, finish3, finish2, finish1, running, setup1})) & ((~done) | out_ready);
  wire operand_zero = divisor == 16'd0;
  wire [15:0] operand_numerator = dividend[15] ? (~($unsigned(dividend) - 16'd1)) :
      $unsigned(dividend);
  wire [15:0] operand_divisor = ~divisor;
  wire [15:0] multiple_times3_term = ~divisor_r1;
  wire [17:0] multiple_times3 = ~({2'd0, multiple_times3_term} + {1'b0, multiple_times3_term,
      1'b0});
  wire first_difference_bit = numerator_r1[15] ^ multiple_times3_term[0];
  wire first_difference_bit_2_term = |multiple_times3_term[15:1];
  wire first_difference_bit_2 = first_difference_bit_2_term ? first_difference_bit_2_term :
      (first_difference_bit ? multiple_times3_term[0] : 1'b0);
  wire first_fits = ~first_difference_bit_2;
  wire first_high = first_fits ? first_difference_bit : numerator_r1[15];
  wire first_difference2_bit = numerator_r1[14] ^ multiple_times3_term[0];
  wire first_difference2_bit_2_term = first_high ^ multiple_times3_term[1];
  wire first_difference2_bit_2_term_2 = first_difference2_bit ? multiple_times3_term[0] : 1'b0;
  wire first_difference2_bit_2 = first_difference2_bit_2_term ^ first_difference2_bit_2_term_2;
  wire first_difference2_bit_3_term = |multiple_times3_term[15:2];
  wire first_difference2_bit_3 = first_difference2_bit_3_term ? first_difference2_bit_3_term :
      (first_difference2_bit_2_term ? multiple_times3_term[1] : first_difference2_bit_2_term_2);
  wire first_fits2 = ~first_difference2_bit_3;
  wire [1:0] first_difference2 = {first_difference2_bit_2, first_difference2_bit};
  wire [1:0] first_shifted2 = {first_high, numerator_r1[14]};
  wire [1:0] first_high2 = first_fits2 ? first_difference2 : first_shifted2;
  wire [15:0] step_high = loop_fits[1] ? (loop_fits[2] ? loop_trial3 : loop_trial2) : (loop_fits[0]
      ? loop_trial1 : loop_high);
  wire [15:0] step_low = loop_low | {14'd0, loop_fits[1] ? (loop_fits[2] ? 2'd3 : 2'd2) :
      (loop_fits[0] ? 2'd1 : 2'd0)};
  wire [15:0] step_high2 = {step_high[13:0], step_low[15:14]};
  wire [17:0] step_shifted = {step_high[15:14], step_high2};
  wire [18:0] step_less1 = {1'b0, step_shifted} - {3'd0, multiple_times3_term};
  wire [17:0] step_less2 = {1'b0, step_high, step_low[15]} - {2'd0, multiple_times3_term};
  wire [18:0] step_less3 = {1'b0, step_shifted} - {1'b0, ~times3_r2};
  wire step_fits_bit = ~step_less1[18];
  wire step_fits_bit_2 = ~step_less2[17];
  wire step_fits_bit_3 = ~step_less3[18];
  wire loop_enable = setup1 | running;
  wire rounding_round_up_term = ~zero_r1;
  wire rounding_round_up = ((|high_r4) & dividend_negative_r1) & rounding_round_up_term;
  wire [15:0] rounded_high = round_up_r5 ? (high_r4 - multiple_times3_term) : high_r4;
  wire [15:0] result_quotient_term = low_r4 + {15'd0, round_up_r5};
  wire [15:0] result_quotient = (opposite_r1 & rounding_round_up_term) ? (~(result_quotient_term -
      16'd1)) : result_quotient_term;
  wire [15:0] result_remainder = dividend_negative_r1 ? (~(high_r6 - 16'd1)) : high_r6;
  wire [15:0] first_low3 = {numerator_r1[13:0], first_fits, first_fits2};
  wire [15:0] step_trial2 = {step_less2[14:0], step_low[14]};
  wire loop_fits_term = ~setup1;

  always @(posedge clk) begin
    if (rst) begin
      setup1 <= 1'b0;
      running <= 1'b0;
      finish1 <= 1'b0;
      finish2 <= 1'b0;
      finish3 <= 1'b0;
      finish4 <= 1'b0;
      done <= 1'b0;
    end
    else begin
      setup1 <= in_valid & ready;
      running <= setup1 | (running & (~last_pass));
      finish1 <= running & last_pass;
      finish2 <= finish1;
      finish3 <= finish2;
      finish4 <= finish3;
      done <= finish4 | (done & (~out_ready));
    end
    if (ready) begin
      divisor_r1 <= operand_divisor;
      numerator_r1 <= operand_numerator;
      zero_r1 <= operand_zero;
      dividend_negative_r1 <= dividend[15];
      opposite_r1 <= dividend[15];
    end
    if (setup1) begin
      last_pass <= 1'b0;
      pass_count <= 3'd3;
    end
    else begin
      last_pass <= pass_count[1:0] == 2'd0;
      pass_count <= {pass_count[1:0], ^{pass_count[2], pass_count[0]}};
    end
    if (loop_enable) begin
      loop_high <= setup1 ? {14'd0, first_high2} : step_shifted[15:0];
      loop_low <= setup1 ? first_low3 : {step_low[13:0], 2'd0};
      loop_trial1 <= step_less1[15:0];
      loop_trial2 <= step_trial2;
      loop_trial3 <= step_less3[15:0];
      loop_fits <= {step_fits_bit_3 & loop_fits_term, step_fits_bit_2 & loop_fits_term,
          step_fits_bit & loop_fits_term};
    end
    if (setup1) times3_r2 <= multiple_times3;
    if (finish1) begin
      high_r4 <= step_high;
      low_r4 <= step_low;
    end
    if (finish2) round_up_r5 <= rounding_round_up;
    if (finish3) high_r6 <= rounded_high;
    if (finish4) begin
      quotient_r7 <= result_quotient;
      remainder_r7 <= result_remainder;
    end
  end

  assign in_ready = ready;
  assign out_valid = done;
  assign quotient = quotient_r7;
  assign remainder = remainder_r7;
  assign div_by_zero = zero_r1;

  // Only keeps idle outputs free of X in simulation: no result depends on it.
  initial begin
    setup1 = 1'b0;
    running = 1'b0;
    finish1 = 1'b0;
    finish2 = 1'b0;
    finish3 = 1'b0;
    finish4 = 1'b0;
    done = 1'b0;
    divisor_r1 = 16'd0;
    numerator_r1 = 16'd0;
    last_pass = 1'b0;
    pass_count = 3'd3;
    loop_high = 16'd0;
    loop_low = 16'd0;
    loop_trial1 = 16'd0;
    loop_trial2 = 16'd0;
    loop_trial3 = 16'd0;
    loop_fits = 3'd0;
    zero_r1 = 1'b0;
    times3_r2 = 18'd0;
    dividend_negative_r1 = 1'b0;
    high_r4 = 16'd0;
    round_up_r5 = 1'b0;
    low_r4 = 16'd0;
    opposite_r1 = 1'b0;
    high_r6 = 16'd0;
    quotient_r7 = 16'd0;
    remainder_r7 = 16'd0;
  end

  // Bits that nothing needs, gathered under a name that linters pass over.
  wire unused = &{1'b0, step_less1[17:16], step_less2[16:15], step_less3[17:16]};
endmodule
