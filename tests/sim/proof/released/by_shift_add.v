// divide_32_by_10_shift_add: shift-add, combinational: 4 steps and a correction
//
// Made by:
//   divsmith generate --width 32 --by 10 --algorithm shift-add --name divide_32_by_10_shift_add
//
// quotient = dividend over 10, rounded toward zero; remainder = dividend - quotient times 10.
//
// Ports:
//   input    32  dividend
//   output   29  quotient
//   output    4  remainder
//
// Latency 0: there is no clock.

/* verilator lint_off DECLFILENAME */  // the file may have any name
module divide_32_by_10_shift_add (
/* verilator lint_on DECLFILENAME */
  input  wire [31:0] dividend,
  output wire [28:0] quotient,
  output wire [3:0] remainder
);

  // The `& 1'b1` after a look-up only keeps simulation in Icarus quick.
  localparam [15:0] TABLE0 = 16'hffe0;
  localparam [15:0] TABLE1 = 16'h554a;
  localparam [15:0] TABLE2 = 16'h558c;
  localparam [15:0] TABLE3 = 16'haa10;

  wire [30:0] step1_sum = {2'd0, dividend[31:3]} + {1'b0, dividend[31:2]};
  wire [30:0] step2_sum = {4'd0, step1_sum[30:4]} + step1_sum;
  wire [30:0] step3_sum = {8'd0, step2_sum[30:8]} + step2_sum;
  wire [30:0] step4_sum = {16'd0, step3_sum[30:16]} + step3_sum;
  wire [1:0] multiple1_sum_word = step4_sum[5:4] + step4_sum[3:2];
  wire [3:0] multiple1_sum = {multiple1_sum_word, step4_sum[3:2]};
  wire [3:0] leftover_difference = dividend[4:1] - multiple1_sum;
  wire correction_digit = TABLE0[leftover_difference] & 1'b1;
  wire correction_remainder_bit = TABLE1[leftover_difference] & 1'b1;
  wire correction_remainder_bit_2 = TABLE2[leftover_difference] & 1'b1;
  wire correction_remainder_bit_3 = TABLE3[leftover_difference] & 1'b1;
  wire [28:0] corrected_quotient = step4_sum[30:2] + {28'd0, correction_digit};
  wire [2:0] correction_remainder = {correction_remainder_bit_3, correction_remainder_bit_2,
      correction_remainder_bit};
  wire [3:0] whole_remainder = {correction_remainder, dividend[0]};

  assign quotient = corrected_quotient;
  assign remainder = whole_remainder;

  // Bits that nothing needs, gathered under a name that linters pass over.
  wire unused = &{1'b0, step4_sum[1:0]};
endmodule
