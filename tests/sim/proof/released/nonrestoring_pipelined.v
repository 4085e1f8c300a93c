// divide_8_nonrestoring_pipelined_no_backpressure_ecp5: nonrestoring, pipelined
//
// Made by:
//   divsmith generate --width 8 --algorithm nonrestoring --form pipelined --no-backpressure --target ecp5 --name divide_8_nonrestoring_pipelined_no_backpressure_ecp5
//
// quotient = dividend over divisor, rounded toward zero; remainder = dividend - quotient times
// divisor.
//
// Ports:
//   input     1  clk           rising edge
//   input     1  rst           synchronous reset; one cycle is enough
//   input     1  in_valid      operands are offered
//   input     8  dividend
//   input     8  divisor
//   output    1  out_valid     a result is shown
//   output    8  quotient
//   output    8  remainder
//   output    1  div_by_zero   the divisor was 0
//
// Latency 9 and interval 1 cycles, whatever the operands. Operands need not be held once taken. A
// result lasts one cycle.
//
// Zero divisor: quotient = all ones, remainder = the numerator's low bits.

/* verilator lint_off DECLFILENAME */  // the file may have any name
module divide_8_nonrestoring_pipelined_no_backpressure_ecp5 (
/* verilator lint_on DECLFILENAME */
  input  wire clk,
  input  wire rst,
  input  wire in_valid,
  input  wire [7:0] dividend,
  input  wire [7:0] divisor,
  output wire out_valid,
  output wire [7:0] quotient,
  output wire [7:0] remainder,
  output wire div_by_zero
);

  reg [8:0] occupied;
  reg [7:0] divisor_r1;
  reg zero_r1;
  reg [7:0] high_r1;
  reg [7:0] low_r1;
  reg subtract_r1;
  reg [7:0] divisor_r2;
  reg zero_r2;
  reg [7:0] high_r2;
  reg [7:0] low_r2;
  reg subtract_r2;
  reg [7:0] divisor_r3;
  reg zero_r3;
  reg [7:0] high_r3;
  reg [7:0] low_r3;
  reg subtract_r3;
  reg [7:0] divisor_r4;
  reg zero_r4;
  reg [7:0] high_r4;
  reg [7:0] low_r4;
  reg subtract_r4;
  reg [7:0] divisor_r5;
  reg zero_r5;
  reg [7:0] high_r5;
  reg [7:0] low_r5;
  reg subtract_r5;
  reg [7:0] divisor_r6;
  reg zero_r6;
  reg [7:0] high_r6;
  reg [7:0] low_r6;
  reg subtract_r6;
  reg [7:0] divisor_r7;
  reg zero_r7;
  reg [7:0] high_r7;
  reg [7:0] low_r7;
  reg subtract_r7;
  reg [7:0] divisor_r8;
  reg zero_r8;
  reg [7:0] high_r8;
  reg [7:0] low_r8;
  reg subtract_r8;
  reg [7:0] low_r9;
  reg [7:0] high_r9;
  reg zero_r9;

  wire operand_zero = divisor == 8'd0;
  wire [9:0] step1_sum_word = {8'd0, dividend[7], 1'b1} + {{1'b0, divisor} ^ 9'd511, 1'b1};
  wire step1_subtract = ~step1_sum_word[9];
  wire [8:0] step2_shifted = {high_r1, low_r1[7]};
  wire [9:0] step2_sum_word = {step2_shifted, 1'b1} + {{1'b0, divisor_r1} ^ {9{subtract_r1}},
      subtract_r1};
  wire step2_subtract = ~step2_sum_word[9];
  wire [8:0] step3_shifted = {high_r2, low_r2[7]};
  wire [9:0] step3_sum_word = {step3_shifted, 1'b1} + {{1'b0, divisor_r2} ^ {9{subtract_r2}},
      subtract_r2};
  wire step3_subtract = ~step3_sum_word[9];
  wire [8:0] step4_shifted = {high_r3, low_r3[7]};
  wire [9:0] step4_sum_word = {step4_shifted, 1'b1} + {{1'b0, divisor_r3} ^ {9{subtract_r3}},
      subtract_r3};
  wire step4_subtract = ~step4_sum_word[9];
  wire [8:0] step5_shifted = {high_r4, low_r4[7]};
  wire [9:0] step5_sum_word = {step5_shifted, 1'b1} + {{1'b0, divisor_r4} ^ {9{subtract_r4}},
      subtract_r4};
  wire step5_subtract = ~step5_sum_word[9];
  wire [8:0] step6_shifted = {high_r5, low_r5[7]};
  wire [9:0] step6_sum_word = {step6_shifted, 1'b1} + {{1'b0, divisor_r5} ^ {9{subtract_r5}},
      subtract_r5};
  wire step6_subtract = ~step6_sum_word[9];
  wire [8:0] step7_shifted = {high_r6, low_r6[7]};
  wire [9:0] step7_sum_word = {step7_shifted, 1'b1} + {{1'b0, divisor_r6} ^ {9{subtract_r6}},
      subtract_r6};
  wire step7_subtract = ~step7_sum_word[9];
  wire [8:0] step8_shifted = {high_r7, low_r7[7]};
  wire [9:0] step8_sum_word = {step8_shifted, 1'b1} + {{1'b0, divisor_r7} ^ {9{subtract_r7}},
      subtract_r7};
  wire step8_subtract = ~step8_sum_word[9];
  wire [8:0] corrected_high_term = {high_r8, 1'b1} + {divisor_r8, 1'b0};
  wire [7:0] corrected_high = subtract_r8 ? high_r8 : corrected_high_term[8:1];
  wire [7:0] step1_low = {dividend[6:0], step1_subtract};
  wire [7:0] step2_low = {low_r1[6:0], step2_subtract};
  wire [7:0] step3_low = {low_r2[6:0], step3_subtract};
  wire [7:0] step4_low = {low_r3[6:0], step4_subtract};
  wire [7:0] step5_low = {low_r4[6:0], step5_subtract};
  wire [7:0] step6_low = {low_r5[6:0], step6_subtract};
  wire [7:0] step7_low = {low_r6[6:0], step7_subtract};
  wire [7:0] step8_low = {low_r7[6:0], step8_subtract};

  always @(posedge clk) begin
    if (rst) occupied <= 9'd0;
    else occupied <= {occupied[7:0], in_valid};
    divisor_r1 <= divisor;
    zero_r1 <= operand_zero;
    high_r1 <= step1_sum_word[8:1];
    low_r1 <= step1_low;
    subtract_r1 <= step1_subtract;
    divisor_r2 <= divisor_r1;
    zero_r2 <= zero_r1;
    high_r2 <= step2_sum_word[8:1];
    low_r2 <= step2_low;
    subtract_r2 <= step2_subtract;
    divisor_r3 <= divisor_r2;
    zero_r3 <= zero_r2;
    high_r3 <= step3_sum_word[8:1];
    low_r3 <= step3_low;
    subtract_r3 <= step3_subtract;
    divisor_r4 <= divisor_r3;
    zero_r4 <= zero_r3;
    high_r4 <= step4_sum_word[8:1];
    low_r4 <= step4_low;
    subtract_r4 <= step4_subtract;
    divisor_r5 <= divisor_r4;
    zero_r5 <= zero_r4;
    high_r5 <= step5_sum_word[8:1];
    low_r5 <= step5_low;
    subtract_r5 <= step5_subtract;
    divisor_r6 <= divisor_r5;
    zero_r6 <= zero_r5;
    high_r6 <= step6_sum_word[8:1];
    low_r6 <= step6_low;
    subtract_r6 <= step6_subtract;
    divisor_r7 <= divisor_r6;
    zero_r7 <= zero_r6;
    high_r7 <= step7_sum_word[8:1];
    low_r7 <= step7_low;
    subtract_r7 <= step7_subtract;
    divisor_r8 <= divisor_r7;
    zero_r8 <= zero_r7;
    high_r8 <= step8_sum_word[8:1];
    low_r8 <= step8_low;
    subtract_r8 <= step8_subtract;
    low_r9 <= low_r8;
    high_r9 <= corrected_high;
    zero_r9 <= zero_r8;
  end

  assign out_valid = occupied[8];
  assign quotient = low_r9;
  assign remainder = high_r9;
  assign div_by_zero = zero_r9;

  // Only keeps idle outputs free of X in simulation: no result depends on it.
  initial begin
    occupied = 9'd0;
    divisor_r1 = 8'd0;
    zero_r1 = 1'b0;
    high_r1 = 8'd0;
    low_r1 = 8'd0;
    subtract_r1 = 1'b0;
    divisor_r2 = 8'd0;
    zero_r2 = 1'b0;
    high_r2 = 8'd0;
    low_r2 = 8'd0;
    subtract_r2 = 1'b0;
    divisor_r3 = 8'd0;
    zero_r3 = 1'b0;
    high_r3 = 8'd0;
    low_r3 = 8'd0;
    subtract_r3 = 1'b0;
    divisor_r4 = 8'd0;
    zero_r4 = 1'b0;
    high_r4 = 8'd0;
    low_r4 = 8'd0;
    subtract_r4 = 1'b0;
    divisor_r5 = 8'd0;
    zero_r5 = 1'b0;
    high_r5 = 8'd0;
    low_r5 = 8'd0;
    subtract_r5 = 1'b0;
    divisor_r6 = 8'd0;
    zero_r6 = 1'b0;
    high_r6 = 8'd0;
    low_r6 = 8'd0;
    subtract_r6 = 1'b0;
    divisor_r7 = 8'd0;
    zero_r7 = 1'b0;
    high_r7 = 8'd0;
    low_r7 = 8'd0;
    subtract_r7 = 1'b0;
    divisor_r8 = 8'd0;
    zero_r8 = 1'b0;
    high_r8 = 8'd0;
    low_r8 = 8'd0;
    subtract_r8 = 1'b0;
    low_r9 = 8'd0;
    high_r9 = 8'd0;
    zero_r9 = 1'b0;
  end

  // Bits that nothing needs, gathered under a name that linters pass over.
  wire unused = &{1'b0, step1_sum_word[0], step2_sum_word[0], step3_sum_word[0], step4_sum_word[0],
      step5_sum_word[0], step6_sum_word[0], step7_sum_word[0], step8_sum_word[0],
      corrected_high_term[0]};
endmodule
