// divide_8_restoring_pipelined_flush_tag2: restoring, pipelined
//
// Made by:
//   divsmith generate --width 8 --algorithm restoring --form pipelined --flush --tag-width 2 --name divide_8_restoring_pipelined_flush_tag2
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
//   input     8  dividend
//   input     8  divisor
//   input     2  in_tag        comes out with the result
//   output    1  out_valid     a result is shown
//   input     1  out_ready     the result is taken on this edge if shown
//   output    8  quotient
//   output    8  remainder
//   output    1  div_by_zero   the divisor was 0
//   output    2  out_tag       as it came in with the operands
//
// Latency 8 and interval 1 cycles, whatever the operands. Operands need not be held once taken. A
// result stays until it is taken.
//
// Zero divisor: quotient = all ones, remainder = the numerator's low bits.

/* verilator lint_off DECLFILENAME */  // the file may have any name
module divide_8_restoring_pipelined_flush_tag2 (
/* verilator lint_on DECLFILENAME */
  input  wire clk,
  input  wire rst,
  input  wire flush,
  input  wire in_valid,
  output wire in_ready,
  input  wire [7:0] dividend,
  input  wire [7:0] divisor,
  input  wire [1:0] in_tag,
  output wire out_valid,
  input  wire out_ready,
  output wire [7:0] quotient,
  output wire [7:0] remainder,
  output wire div_by_zero,
  output wire [1:0] out_tag
);

  reg [7:0] occupied;
  reg [7:0] divisor_r1;
  reg zero_r1;
  reg high_r1;
  reg [7:0] low_r1;
  reg [7:0] divisor_r2;
  reg zero_r2;
  reg [1:0] high_r2;
  reg [7:0] low_r2;
  reg [7:0] divisor_r3;
  reg zero_r3;
  reg [2:0] high_r3;
  reg [7:0] low_r3;
  reg [7:0] divisor_r4;
  reg zero_r4;
  reg [3:0] high_r4;
  reg [7:0] low_r4;
  reg [7:0] divisor_r5;
  reg zero_r5;
  reg [4:0] high_r5;
  reg [7:0] low_r5;
  reg [7:0] divisor_r6;
  reg zero_r6;
  reg [5:0] high_r6;
  reg [7:0] low_r6;
  reg [7:0] divisor_r7;
  reg zero_r7;
  reg [6:0] high_r7;
  reg [7:0] low_r7;
  reg zero_r8;
  reg [7:0] high_r8;
  reg [7:0] low_r8;
  reg [1:0] tag_r1;
  reg [1:0] tag_r2;
  reg [1:0] tag_r3;
  reg [1:0] tag_r4;
  reg [1:0] tag_r5;
  reg [1:0] tag_r6;
  reg [1:0] tag_r7;
  reg [1:0] tag_r8;

  wire advance = (~occupied[7]) | out_ready;
  wire operand_zero = divisor == 8'd0;
  wire [7:0] operand_divisor = ~divisor;
  wire step1_difference_bit = dividend[7] ^ divisor[0];
  wire step1_difference_bit_2_term = |divisor[7:1];
  wire step1_difference_bit_2 = step1_difference_bit_2_term ? step1_difference_bit_2_term :
      (step1_difference_bit ? divisor[0] : 1'b0);
  wire step1_fits = ~step1_difference_bit_2;
  wire step1_high = step1_fits ? step1_difference_bit : dividend[7];
  wire [7:0] step2_difference_bit_term = ~divisor_r1;
  wire step2_difference_bit = low_r1[7] ^ step2_difference_bit_term[0];
  wire step2_difference_bit_2_term = high_r1 ^ step2_difference_bit_term[1];
  wire step2_difference_bit_2_term_2 = step2_difference_bit ? step2_difference_bit_term[0] : 1'b0;
  wire step2_difference_bit_2 = step2_difference_bit_2_term ^ step2_difference_bit_2_term_2;
  wire step2_difference_bit_3_term = |step2_difference_bit_term[7:2];
  wire step2_difference_bit_3 = step2_difference_bit_3_term ? step2_difference_bit_3_term :
      (step2_difference_bit_2_term ? step2_difference_bit_term[1] : step2_difference_bit_2_term_2);
  wire step2_fits = ~step2_difference_bit_3;
  wire [1:0] step2_difference = {step2_difference_bit_2, step2_difference_bit};
  wire [1:0] step2_shifted = {high_r1, low_r1[7]};
  wire [1:0] step2_high = step2_fits ? step2_difference : step2_shifted;
  wire [7:0] step3_difference_bit_term = ~divisor_r2;
  wire step3_difference_bit = low_r2[7] ^ step3_difference_bit_term[0];
  wire step3_difference_bit_2_term = high_r2[0] ^ step3_difference_bit_term[1];
  wire step3_difference_bit_2_term_2 = step3_difference_bit ? step3_difference_bit_term[0] : 1'b0;
  wire step3_difference_bit_2 = step3_difference_bit_2_term ^ step3_difference_bit_2_term_2;
  wire step3_difference_bit_3_term = high_r2[1] ^ step3_difference_bit_term[2];
  wire step3_difference_bit_3_term_2 = step3_difference_bit_2_term ? step3_difference_bit_term[1] :
      step3_difference_bit_2_term_2;
  wire step3_difference_bit_3 = step3_difference_bit_3_term ^ step3_difference_bit_3_term_2;
  wire step3_difference_bit_4_term = |step3_difference_bit_term[7:3];
  wire step3_difference_bit_4 = step3_difference_bit_4_term ? step3_difference_bit_4_term :
      (step3_difference_bit_3_term ? step3_difference_bit_term[2] : step3_difference_bit_3_term_2);
  wire step3_fits = ~step3_difference_bit_4;
  wire [2:0] step3_difference = {step3_difference_bit_3, step3_difference_bit_2,
      step3_difference_bit};
  wire [2:0] step3_shifted = {high_r2, low_r2[7]};
  wire [2:0] step3_high = step3_fits ? step3_difference : step3_shifted;
  wire [7:0] step4_difference_bit_term = ~divisor_r3;
  wire step4_difference_bit = low_r3[7] ^ step4_difference_bit_term[0];
  wire step4_difference_bit_2_term = high_r3[0] ^ step4_difference_bit_term[1];
  wire step4_difference_bit_2_term_2 = step4_difference_bit ? step4_difference_bit_term[0] : 1'b0;
  wire step4_difference_bit_2 = step4_difference_bit_2_term ^ step4_difference_bit_2_term_2;
  wire step4_difference_bit_3_term = high_r3[1] ^ step4_difference_bit_term[2];
  wire step4_difference_bit_3_term_2 = step4_difference_bit_2_term ? step4_difference_bit_term[1] :
      step4_difference_bit_2_term_2;
  wire step4_difference_bit_3 = step4_difference_bit_3_term ^ step4_difference_bit_3_term_2;
  wire step4_difference_bit_4_term = high_r3[2] ^ step4_difference_bit_term[3];
  wire step4_difference_bit_4_term_2 = step4_difference_bit_3_term ? step4_difference_bit_term[2] :
      step4_difference_bit_3_term_2;
  wire step4_difference_bit_4 = step4_difference_bit_4_term ^ step4_difference_bit_4_term_2;
  wire step4_difference_bit_5_term = |step4_difference_bit_term[7:4];
  wire step4_difference_bit_5 = step4_difference_bit_5_term ? step4_difference_bit_5_term :
      (step4_difference_bit_4_term ? step4_difference_bit_term[3] : step4_difference_bit_4_term_2);
  wire step4_fits = ~step4_difference_bit_5;
  wire [3:0] step4_difference = {step4_difference_bit_4, step4_difference_bit_3,
      step4_difference_bit_2, step4_difference_bit};
  wire [3:0] step4_shifted = {high_r3, low_r3[7]};
  wire [3:0] step4_high = step4_fits ? step4_difference : step4_shifted;
  wire [4:0] step5_shifted = {high_r4, low_r4[7]};
  wire [7:0] step5_difference_term = ~divisor_r4;
  wire [6:0] step5_difference = {2'd0, step5_shifted} - {1'b0, |step5_difference_term[7:5],
      step5_difference_term[4:0]};
  wire step5_fits = ~step5_difference[6];
  wire [4:0] step5_high = step5_fits ? step5_difference[4:0] : step5_shifted;
  wire [5:0] step6_shifted = {high_r5, low_r5[7]};
  wire [7:0] step6_difference_term = ~divisor_r5;
  wire [7:0] step6_difference = {2'd0, step6_shifted} - {1'b0, |step6_difference_term[7:6],
      step6_difference_term[5:0]};
  wire step6_fits = ~step6_difference[7];
  wire [5:0] step6_high = step6_fits ? step6_difference[5:0] : step6_shifted;
  wire [6:0] step7_shifted = {high_r6, low_r6[7]};
  wire [8:0] step7_difference = {2'd0, step7_shifted} - {1'b0, ~divisor_r6};
  wire step7_fits = ~step7_difference[8];
  wire [6:0] step7_high = step7_fits ? step7_difference[6:0] : step7_shifted;
  wire [7:0] step8_shifted = {high_r7, low_r7[7]};
  wire [8:0] step8_difference = {1'b0, step8_shifted} - {1'b0, ~divisor_r7};
  wire step8_fits = ~step8_difference[8];
  wire [7:0] step8_high = step8_fits ? step8_difference[7:0] : step8_shifted;
  wire [7:0] step1_low = {dividend[6:0], step1_fits};
  wire [7:0] step2_low = {low_r1[6:0], step2_fits};
  wire [7:0] step3_low = {low_r2[6:0], step3_fits};
  wire [7:0] step4_low = {low_r3[6:0], step4_fits};
  wire [7:0] step5_low = {low_r4[6:0], step5_fits};
  wire [7:0] step6_low = {low_r5[6:0], step6_fits};
  wire [7:0] step7_low = {low_r6[6:0], step7_fits};
  wire [7:0] step8_low = {low_r7[6:0], step8_fits};

  always @(posedge clk) begin
    if (rst) occupied <= 8'd0;
    else if (flush) occupied <= 8'd0;
    else if (advance) occupied <= {occupied[6:0], in_valid};
    if (advance) begin
      divisor_r1 <= operand_divisor;
      zero_r1 <= operand_zero;
      high_r1 <= step1_high;
      low_r1 <= step1_low;
      divisor_r2 <= divisor_r1;
      zero_r2 <= zero_r1;
      high_r2 <= step2_high;
      low_r2 <= step2_low;
      divisor_r3 <= divisor_r2;
      zero_r3 <= zero_r2;
      high_r3 <= step3_high;
      low_r3 <= step3_low;
      divisor_r4 <= divisor_r3;
      zero_r4 <= zero_r3;
      high_r4 <= step4_high;
      low_r4 <= step4_low;
      divisor_r5 <= divisor_r4;
      zero_r5 <= zero_r4;
      high_r5 <= step5_high;
      low_r5 <= step5_low;
      divisor_r6 <= divisor_r5;
      zero_r6 <= zero_r5;
      high_r6 <= step6_high;
      low_r6 <= step6_low;
      divisor_r7 <= divisor_r6;
      zero_r7 <= zero_r6;
      high_r7 <= step7_high;
      low_r7 <= step7_low;
      zero_r8 <= zero_r7;
      high_r8 <= step8_high;
      low_r8 <= step8_low;
      tag_r1 <= in_tag;
      tag_r2 <= tag_r1;
      tag_r3 <= tag_r2;
      tag_r4 <= tag_r3;
      tag_r5 <= tag_r4;
      tag_r6 <= tag_r5;
      tag_r7 <= tag_r6;
      tag_r8 <= tag_r7;
    end
  end

  assign in_ready = advance & (~flush);
  assign out_valid = occupied[7];
  assign quotient = low_r8;
  assign remainder = high_r8;
  assign div_by_zero = zero_r8;
  assign out_tag = tag_r8;

  // Only keeps idle outputs free of X in simulation: no result depends on it.
  initial begin
    occupied = 8'd0;
    divisor_r1 = 8'd0;
    zero_r1 = 1'b0;
    high_r1 = 1'b0;
    low_r1 = 8'd0;
    divisor_r2 = 8'd0;
    zero_r2 = 1'b0;
    high_r2 = 2'd0;
    low_r2 = 8'd0;
    divisor_r3 = 8'd0;
    zero_r3 = 1'b0;
    high_r3 = 3'd0;
    low_r3 = 8'd0;
    divisor_r4 = 8'd0;
    zero_r4 = 1'b0;
    high_r4 = 4'd0;
    low_r4 = 8'd0;
    divisor_r5 = 8'd0;
    zero_r5 = 1'b0;
    high_r5 = 5'd0;
    low_r5 = 8'd0;
    divisor_r6 = 8'd0;
    zero_r6 = 1'b0;
    high_r6 = 6'd0;
    low_r6 = 8'd0;
    divisor_r7 = 8'd0;
    zero_r7 = 1'b0;
    high_r7 = 7'd0;
    low_r7 = 8'd0;
    zero_r8 = 1'b0;
    high_r8 = 8'd0;
    low_r8 = 8'd0;
    tag_r1 = 2'd0;
    tag_r2 = 2'd0;
    tag_r3 = 2'd0;
    tag_r4 = 2'd0;
    tag_r5 = 2'd0;
    tag_r6 = 2'd0;
    tag_r7 = 2'd0;
    tag_r8 = 2'd0;
  end

  // Bits that nothing needs, gathered under a name that linters pass over.
  wire unused = &{1'b0, step5_difference[5], step6_difference[6], step7_difference[7]};
endmodule
