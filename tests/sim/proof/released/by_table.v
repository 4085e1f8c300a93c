// divide_24_by_3_table: table, combinational: long division by 2-bit tables
//
// Made by:
//   divsmith generate --width 24 --by 3 --algorithm table --name divide_24_by_3_table
//
// quotient = dividend over 3, rounded toward zero; remainder = dividend - quotient times 3.
//
// Ports:
//   input    24  dividend
//   output   23  quotient
//   output    2  remainder
//
// Latency 0: there is no clock.

/* verilator lint_off DECLFILENAME */  // the file may have any name
module divide_24_by_3_table (
/* verilator lint_on DECLFILENAME */
  input  wire [23:0] dividend,
  output wire [22:0] quotient,
  output wire [1:0] remainder
);

  // The `& 1'b1` after a look-up only keeps simulation in Icarus quick.
  localparam [15:0] TABLE0 = 16'h8e38;
  localparam [7:0] TABLE1 = 8'h38;
  localparam [3:0] TABLE2 = 4'h8;
  localparam [15:0] TABLE3 = 16'h2492;
  localparam [15:0] TABLE4 = 16'h4924;
  localparam [15:0] TABLE5 = 16'hee38;
  localparam [7:0] TABLE6 = 8'hf8;
  localparam [15:0] TABLE7 = 16'h4492;
  localparam [15:0] TABLE8 = 16'h9924;

  wire step1_digit_bit = TABLE0[dividend[23:20]] & 1'b1;
  wire step1_digit_bit_2 = TABLE1[dividend[23:21]] & 1'b1;
  wire step1_digit_bit_3 = TABLE2[dividend[23:22]] & 1'b1;
  wire step1_remainder_bit = TABLE3[dividend[23:20]] & 1'b1;
  wire step1_remainder_bit_2 = TABLE4[dividend[23:20]] & 1'b1;
  wire [1:0] step1_remainder = {step1_remainder_bit_2, step1_remainder_bit};
  wire [3:0] step2_dividend = {step1_remainder, dividend[19:18]};
  wire step2_digit_bit = TABLE5[step2_dividend] & 1'b1;
  wire step2_digit_bit_2 = TABLE6[{step1_remainder, dividend[19]}] & 1'b1;
  wire step2_remainder_bit = TABLE7[step2_dividend] & 1'b1;
  wire step2_remainder_bit_2 = TABLE8[step2_dividend] & 1'b1;
  wire [1:0] step2_remainder = {step2_remainder_bit_2, step2_remainder_bit};
  wire [3:0] step3_dividend = {step2_remainder, dividend[17:16]};
  wire step3_digit_bit = TABLE5[step3_dividend] & 1'b1;
  wire step3_digit_bit_2 = TABLE6[{step2_remainder, dividend[17]}] & 1'b1;
  wire step3_remainder_bit = TABLE7[step3_dividend] & 1'b1;
  wire step3_remainder_bit_2 = TABLE8[step3_dividend] & 1'b1;
  wire [1:0] step3_remainder = {step3_remainder_bit_2, step3_remainder_bit};
  wire [3:0] step4_dividend = {step3_remainder, dividend[15:14]};
  wire step4_digit_bit = TABLE5[step4_dividend] & 1'b1;
  wire step4_digit_bit_2 = TABLE6[{step3_remainder, dividend[15]}] & 1'b1;
  wire step4_remainder_bit = TABLE7[step4_dividend] & 1'b1;
  wire step4_remainder_bit_2 = TABLE8[step4_dividend] & 1'b1;
  wire [1:0] step4_remainder = {step4_remainder_bit_2, step4_remainder_bit};
  wire [3:0] step5_dividend = {step4_remainder, dividend[13:12]};
  wire step5_digit_bit = TABLE5[step5_dividend] & 1'b1;
  wire step5_digit_bit_2 = TABLE6[{step4_remainder, dividend[13]}] & 1'b1;
  wire step5_remainder_bit = TABLE7[step5_dividend] & 1'b1;
  wire step5_remainder_bit_2 = TABLE8[step5_dividend] & 1'b1;
  wire [1:0] step5_remainder = {step5_remainder_bit_2, step5_remainder_bit};
  wire [3:0] step6_dividend = {step5_remainder, dividend[11:10]};
  wire step6_digit_bit = TABLE5[step6_dividend] & 1'b1;
  wire step6_digit_bit_2 = TABLE6[{step5_remainder, dividend[11]}] & 1'b1;
  wire step6_remainder_bit = TABLE7[step6_dividend] & 1'b1;
  wire step6_remainder_bit_2 = TABLE8[step6_dividend] & 1'b1;
  wire [1:0] step6_remainder = {step6_remainder_bit_2, step6_remainder_bit};
  wire [3:0] step7_dividend = {step6_remainder, dividend[9:8]};
  wire step7_digit_bit = TABLE5[step7_dividend] & 1'b1;
  wire step7_digit_bit_2 = TABLE6[{step6_remainder, dividend[9]}] & 1'b1;
  wire step7_remainder_bit = TABLE7[step7_dividend] & 1'b1;
  wire step7_remainder_bit_2 = TABLE8[step7_dividend] & 1'b1;
  wire [1:0] step7_remainder = {step7_remainder_bit_2, step7_remainder_bit};
  wire [3:0] step8_dividend = {step7_remainder, dividend[7:6]};
  wire step8_digit_bit = TABLE5[step8_dividend] & 1'b1;
  wire step8_digit_bit_2 = TABLE6[{step7_remainder, dividend[7]}] & 1'b1;
  wire step8_remainder_bit = TABLE7[step8_dividend] & 1'b1;
  wire step8_remainder_bit_2 = TABLE8[step8_dividend] & 1'b1;
  wire [1:0] step8_remainder = {step8_remainder_bit_2, step8_remainder_bit};
  wire [3:0] step9_dividend = {step8_remainder, dividend[5:4]};
  wire step9_digit_bit = TABLE5[step9_dividend] & 1'b1;
  wire step9_digit_bit_2 = TABLE6[{step8_remainder, dividend[5]}] & 1'b1;
  wire step9_remainder_bit = TABLE7[step9_dividend] & 1'b1;
  wire step9_remainder_bit_2 = TABLE8[step9_dividend] & 1'b1;
  wire [1:0] step9_remainder = {step9_remainder_bit_2, step9_remainder_bit};
  wire [3:0] step10_dividend = {step9_remainder, dividend[3:2]};
  wire step10_digit_bit = TABLE5[step10_dividend] & 1'b1;
  wire step10_digit_bit_2 = TABLE6[{step9_remainder, dividend[3]}] & 1'b1;
  wire step10_remainder_bit = TABLE7[step10_dividend] & 1'b1;
  wire step10_remainder_bit_2 = TABLE8[step10_dividend] & 1'b1;
  wire [1:0] step10_remainder = {step10_remainder_bit_2, step10_remainder_bit};
  wire [3:0] step11_dividend = {step10_remainder, dividend[1:0]};
  wire step11_digit_bit = TABLE5[step11_dividend] & 1'b1;
  wire step11_digit_bit_2 = TABLE6[{step10_remainder, dividend[1]}] & 1'b1;
  wire step11_remainder_bit = TABLE7[step11_dividend] & 1'b1;
  wire step11_remainder_bit_2 = TABLE8[step11_dividend] & 1'b1;
  wire [1:0] step11_digit = {step11_digit_bit_2, step11_digit_bit};
  wire [1:0] step10_digit = {step10_digit_bit_2, step10_digit_bit};
  wire [1:0] step9_digit = {step9_digit_bit_2, step9_digit_bit};
  wire [1:0] step8_digit = {step8_digit_bit_2, step8_digit_bit};
  wire [1:0] step7_digit = {step7_digit_bit_2, step7_digit_bit};
  wire [1:0] step6_digit = {step6_digit_bit_2, step6_digit_bit};
  wire [1:0] step5_digit = {step5_digit_bit_2, step5_digit_bit};
  wire [1:0] step4_digit = {step4_digit_bit_2, step4_digit_bit};
  wire [1:0] step3_digit = {step3_digit_bit_2, step3_digit_bit};
  wire [1:0] step2_digit = {step2_digit_bit_2, step2_digit_bit};
  wire [2:0] step1_digit = {step1_digit_bit_3, step1_digit_bit_2, step1_digit_bit};
  wire [1:0] step11_remainder = {step11_remainder_bit_2, step11_remainder_bit};

  assign quotient = {step1_digit, step2_digit, step3_digit, step4_digit, step5_digit, step6_digit,
      step7_digit, step8_digit, step9_digit, step10_digit, step11_digit};
  assign remainder = step11_remainder;
endmodule
