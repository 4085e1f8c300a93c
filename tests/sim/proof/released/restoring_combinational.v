// divide_8_restoring_signed_floor_combinational: restoring, combinational
//
// Made by:
//   divsmith generate --width 8 --signedness signed --rounding floor --algorithm restoring --form combinational --name divide_8_restoring_signed_floor_combinational
//
// quotient = dividend over divisor, rounded down; remainder = dividend - quotient times divisor.
//
// Ports:
//   input     8  dividend      signed
//   input     8  divisor       signed
//   output    8  quotient      signed
//   output    8  remainder     signed
//   output    1  div_by_zero   the divisor was 0
//   output    1  overflow      the quotient does not fit
//
// Latency 0: there is no clock.
//
// Most negative dividend over -1: the quotient wraps, and the remainder is 0.
//
// Zero divisor: quotient = all ones, remainder = the numerator's low bits.

/* verilator lint_off DECLFILENAME */  // the file may have any name
module divide_8_restoring_signed_floor_combinational (
/* verilator lint_on DECLFILENAME */
  input  wire signed [7:0] dividend,
  input  wire signed [7:0] divisor,
  output wire signed [7:0] quotient,
  output wire signed [7:0] remainder,
  output wire div_by_zero,
  output wire overflow
);

  wire operand_zero = $unsigned(divisor) == 8'd0;
  wire operand_opposite = dividend[7] ^ divisor[7];
  wire [7:0] operand_numerator = dividend[7] ? (~($unsigned(dividend) - 8'd1)) :
      $unsigned(dividend);
  wire [7:0] step1_difference_bit_term_2 = $unsigned(divisor) ^ {8{divisor[7]}};
  wire step1_difference_bit_term = operand_numerator[7] ^ step1_difference_bit_term_2[0];
  wire step1_difference_bit = step1_difference_bit_term ^ divisor[7];
  wire step1_difference_bit_2_term = |step1_difference_bit_term_2[7:1];
  wire step1_difference_bit_2 = step1_difference_bit_2_term ? step1_difference_bit_2_term :
      (step1_difference_bit_term ? step1_difference_bit_term_2[0] : divisor[7]);
  wire step1_fits = ~step1_difference_bit_2;
  wire step1_high = step1_fits ? step1_difference_bit : operand_numerator[7];
  wire step2_difference_bit_term = operand_numerator[6] ^ step1_difference_bit_term_2[0];
  wire step2_difference_bit = step2_difference_bit_term ^ divisor[7];
  wire step2_difference_bit_2_term = step1_high ^ step1_difference_bit_term_2[1];
  wire step2_difference_bit_2_term_2 = step2_difference_bit_term ? step1_difference_bit_term_2[0] :
      divisor[7];
  wire step2_difference_bit_2 = step2_difference_bit_2_term ^ step2_difference_bit_2_term_2;
  wire step2_difference_bit_3_term = |step1_difference_bit_term_2[7:2];
  wire step2_difference_bit_3 = step2_difference_bit_3_term ? step2_difference_bit_3_term :
      (step2_difference_bit_2_term ? step1_difference_bit_term_2[1] :
      step2_difference_bit_2_term_2);
  wire step2_fits = ~step2_difference_bit_3;
  wire [1:0] step2_difference = {step2_difference_bit_2, step2_difference_bit};
  wire [1:0] step2_shifted = {step1_high, operand_numerator[6]};
  wire [1:0] step2_high = step2_fits ? step2_difference : step2_shifted;
  wire step3_difference_bit_term = operand_numerator[5] ^ step1_difference_bit_term_2[0];
  wire step3_difference_bit = step3_difference_bit_term ^ divisor[7];
  wire step3_difference_bit_2_term = step2_high[0] ^ step1_difference_bit_term_2[1];
  wire step3_difference_bit_2_term_2 = step3_difference_bit_term ? step1_difference_bit_term_2[0] :
      divisor[7];
  wire step3_difference_bit_2 = step3_difference_bit_2_term ^ step3_difference_bit_2_term_2;
  wire step3_difference_bit_3_term = step2_high[1] ^ step1_difference_bit_term_2[2];
  wire step3_difference_bit_3_term_2 = step3_difference_bit_2_term ? step1_difference_bit_term_2[1]
      : step3_difference_bit_2_term_2;
  wire step3_difference_bit_3 = step3_difference_bit_3_term ^ step3_difference_bit_3_term_2;
  wire step3_difference_bit_4_term = |step1_difference_bit_term_2[7:3];
  wire step3_difference_bit_4 = step3_difference_bit_4_term ? step3_difference_bit_4_term :
      (step3_difference_bit_3_term ? step1_difference_bit_term_2[2] :
      step3_difference_bit_3_term_2);
  wire step3_fits = ~step3_difference_bit_4;
  wire [2:0] step3_difference = {step3_difference_bit_3, step3_difference_bit_2,
      step3_difference_bit};
  wire [2:0] step3_shifted = {step2_high, operand_numerator[5]};
  wire [2:0] step3_high = step3_fits ? step3_difference : step3_shifted;
  wire step4_difference_bit_term = operand_numerator[4] ^ step1_difference_bit_term_2[0];
  wire step4_difference_bit = step4_difference_bit_term ^ divisor[7];
  wire step4_difference_bit_2_term = step3_high[0] ^ step1_difference_bit_term_2[1];
  wire step4_difference_bit_2_term_2 = step4_difference_bit_term ? step1_difference_bit_term_2[0] :
      divisor[7];
  wire step4_difference_bit_2 = step4_difference_bit_2_term ^ step4_difference_bit_2_term_2;
  wire step4_difference_bit_3_term = step3_high[1] ^ step1_difference_bit_term_2[2];
  wire step4_difference_bit_3_term_2 = step4_difference_bit_2_term ? step1_difference_bit_term_2[1]
      : step4_difference_bit_2_term_2;
  wire step4_difference_bit_3 = step4_difference_bit_3_term ^ step4_difference_bit_3_term_2;
  wire step4_difference_bit_4_term = step3_high[2] ^ step1_difference_bit_term_2[3];
  wire step4_difference_bit_4_term_2 = step4_difference_bit_3_term ? step1_difference_bit_term_2[2]
      : step4_difference_bit_3_term_2;
  wire step4_difference_bit_4 = step4_difference_bit_4_term ^ step4_difference_bit_4_term_2;
  wire step4_difference_bit_5_term = |step1_difference_bit_term_2[7:4];
  wire step4_difference_bit_5 = step4_difference_bit_5_term ? step4_difference_bit_5_term :
      (step4_difference_bit_4_term ? step1_difference_bit_term_2[3] :
      step4_difference_bit_4_term_2);
  wire step4_fits = ~step4_difference_bit_5;
  wire [3:0] step4_difference = {step4_difference_bit_4, step4_difference_bit_3,
      step4_difference_bit_2, step4_difference_bit};
  wire [3:0] step4_shifted = {step3_high, operand_numerator[4]};
  wire [3:0] step4_high = step4_fits ? step4_difference : step4_shifted;
  wire [4:0] step5_shifted = {step4_high, operand_numerator[3]};
  wire [7:0] step5_difference_word = {2'd0, step5_shifted, 1'b0} - {1'b0,
      |step1_difference_bit_term_2[7:5], step1_difference_bit_term_2[4:0], divisor[7]};
  wire step5_fits = ~step5_difference_word[7];
  wire [4:0] step5_high = step5_fits ? step5_difference_word[5:1] : step5_shifted;
  wire [5:0] step6_shifted = {step5_high, operand_numerator[2]};
  wire [8:0] step6_difference_word = {2'd0, step6_shifted, 1'b0} - {1'b0,
      |step1_difference_bit_term_2[7:6], step1_difference_bit_term_2[5:0], divisor[7]};
  wire step6_fits = ~step6_difference_word[8];
  wire [5:0] step6_high = step6_fits ? step6_difference_word[6:1] : step6_shifted;
  wire [6:0] step7_shifted = {step6_high, operand_numerator[1]};
  wire [9:0] step7_difference_word = {2'd0, step7_shifted, 1'b0} - {1'b0,
      step1_difference_bit_term_2, divisor[7]};
  wire step7_fits = ~step7_difference_word[9];
  wire [6:0] step7_high = step7_fits ? step7_difference_word[7:1] : step7_shifted;
  wire [7:0] step8_shifted = {step7_high, operand_numerator[0]};
  wire [9:0] step8_difference_word = {1'b0, step8_shifted, 1'b0} - {1'b0,
      step1_difference_bit_term_2, divisor[7]};
  wire step8_fits = ~step8_difference_word[9];
  wire [7:0] step8_high = step8_fits ? step8_difference_word[8:1] : step8_shifted;
  wire rounding_round_up_term = ~operand_zero;
  wire rounding_round_up = ((|step8_high) & operand_opposite) & rounding_round_up_term;
  wire [8:0] rounded_high_term = {step8_high, 1'b0} - {step1_difference_bit_term_2, divisor[7]};
  wire [7:0] rounded_high = rounding_round_up ? rounded_high_term[8:1] : step8_high;
  wire [7:0] step8_low = {step1_fits, step2_fits, step3_fits, step4_fits, step5_fits, step6_fits,
      step7_fits, step8_fits};
  wire [7:0] result_quotient_term = step8_low + {7'd0, rounding_round_up};
  wire [7:0] result_quotient = (operand_opposite & rounding_round_up_term) ? (~(result_quotient_term
      - 8'd1)) : result_quotient_term;
  wire [7:0] result_remainder = dividend[7] ? (~(rounded_high - 8'd1)) : rounded_high;
  wire flag_overflow = (dividend[7] & divisor[7]) & result_quotient[7];

  assign quotient = result_quotient;
  assign remainder = result_remainder;
  assign div_by_zero = operand_zero;
  assign overflow = flag_overflow;

  // Bits that nothing needs, gathered under a name that linters pass over.
  wire unused = &{1'b0, step5_difference_word[0], step5_difference_word[6],
      step6_difference_word[0], step6_difference_word[7], step7_difference_word[0],
      step7_difference_word[8], step8_difference_word[0], rounded_high_term[0]};
endmodule
