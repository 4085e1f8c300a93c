// divide_12_reciprocal_pipelined_ecp5: reciprocal, pipelined: 64 x 13-bit table, no steps of Newton's method
//
// Made by:
//   divsmith generate --width 12 --algorithm reciprocal --form pipelined --target ecp5 --name divide_12_reciprocal_pipelined_ecp5
//
// quotient = dividend over divisor, rounded toward zero; remainder = dividend - quotient times
// divisor.
//
// Ports:
//   input     1  clk           rising edge
//   input     1  rst           synchronous reset; one cycle is enough
//   input     1  in_valid      operands are offered
//   output    1  in_ready      operands are taken on this edge if offered
//   input    12  dividend
//   input    12  divisor
//   output    1  out_valid     a result is shown
//   input     1  out_ready     the result is taken on this edge if shown
//   output   12  quotient
//   output   12  remainder
//   output    1  div_by_zero   the divisor was 0
//
// Latency 2 and interval 1 cycles, whatever the operands. Operands need not be held once taken. A
// result stays until it is taken.
//
// Zero divisor: quotient = all ones, remainder = the numerator's low bits.

/* verilator lint_off DECLFILENAME */  // the file may have any name
module divide_12_reciprocal_pipelined_ecp5 (
/* verilator lint_on DECLFILENAME */
  input  wire clk,
  input  wire rst,
  input  wire in_valid,
  output wire in_ready,
  input  wire [11:0] dividend,
  input  wire [11:0] divisor,
  output wire out_valid,
  input  wire out_ready,
  output wire [11:0] quotient,
  output wire [11:0] remainder,
  output wire div_by_zero
);

  // Handshake: a flag travels beside each operation
  reg [1:0] occupied;  // which stages hold an operation

  // The reciprocal of the divisor's top bits
  reg [12:0] reciprocals [0:63];  // reciprocals, rounded up, of 1 and the index after the point

  // Pipeline registers after cycle 0
  reg [1:0] top_bit_r1;  // the position of the divisor's highest 1 (its low bits)
  reg [11:0] estimate_r1;  // the quotient or one more, once it is shifted back
  reg [11:0] divisor_r1;  // the divisor's magnitude
  reg [11:0] numerator_r1;  // the dividend's magnitude, with its fraction bits
  reg zero_r1;  // the divisor is 0

  // Pipeline registers after cycle 1
  reg [11:0] low_r2;  // numerator bits leave at the top, and quotient bits enter at the bottom
  reg [11:0] high_r2;  // the partial remainder
  reg zero_r2;  // the divisor is 0

  // ---- Handshake: a flag travels beside each operation
  wire advance = (~occupied[1]) | out_ready;  // every stage moves on
  always @(posedge clk) begin
    if (rst) occupied <= 2'd0;
    else if (advance) occupied <= {occupied[0], in_valid};
  end

  // ---- Operands
  wire operand_zero = divisor == 12'd0;

  // ---- Normalising: the divisor shifts left until its top bit is set
  wire measured_divisor_any_11_8 = |divisor[11:8];
  wire measured_divisor_any_7_4 = |divisor[7:4];
  wire measured_divisor_any_3_2 = |divisor[3:2];
  wire measured_divisor_top_3_0 = measured_divisor_any_3_2 ? divisor[3] : divisor[1];
  wire measured_divisor_any_7_6 = |divisor[7:6];
  wire measured_divisor_top_7_4 = measured_divisor_any_7_6 ? divisor[7] : divisor[5];
  wire [1:0] measured_divisor_top_7_0 = measured_divisor_any_7_4 ? {measured_divisor_any_7_6,
      measured_divisor_top_7_4} : {measured_divisor_any_3_2, measured_divisor_top_3_0};
  wire measured_divisor_any_11_10 = |divisor[11:10];
  wire measured_divisor_top_11_8 = measured_divisor_any_11_10 ? divisor[11] : divisor[9];
  wire [2:0] measured_divisor_top_11_0 = measured_divisor_any_11_8 ? {1'b0,
      measured_divisor_any_11_10, measured_divisor_top_11_8} : {measured_divisor_any_7_4,
      measured_divisor_top_7_0};
  wire [14:0] left8_scaled = measured_divisor_any_11_8 ? {3'd0, divisor} : {divisor[6:0], 8'd0};
  wire [14:0] left4_scaled = measured_divisor_top_11_0[2] ? left8_scaled : {left8_scaled[10:0],
      4'd0};
  wire [14:0] left2_scaled = measured_divisor_top_11_0[1] ? left4_scaled : {left4_scaled[12:0],
      2'd0};
  wire [14:0] left1_scaled = measured_divisor_top_11_0[0] ? left2_scaled : {left2_scaled[13:0],
      1'b0};

  // ---- The reciprocal of the divisor's top bits
  wire [12:0] table_reciprocal = reciprocals[left1_scaled[14:9]];

  // ---- The estimate: the numerator times the reciprocal
  wire [23:0] rough_product = {12'd0, dividend} * {11'd0, table_reciprocal};

  // ---- The estimate shifts right, by as much as scaling has made the divisor smaller
  wire [11:0] right8_estimate = measured_divisor_any_11_8 ? {8'd0, rough_product[23:20]} :
      rough_product[23:12];
  wire [11:0] right4_estimate = measured_divisor_top_11_0[2] ? {4'd0, right8_estimate[11:4]} :
      right8_estimate;

  // ---- Pipeline registers after cycle 0
  always @(posedge clk) begin
    if (advance) begin
      top_bit_r1 <= measured_divisor_top_11_0[1:0];
      estimate_r1 <= right4_estimate;
      divisor_r1 <= divisor;
      numerator_r1 <= dividend;
      zero_r1 <= operand_zero;
    end
  end

  // ---- The estimate shifts right, by as much as scaling has made the divisor smaller (cycle 1)
  wire [11:0] right2_estimate = top_bit_r1[1] ? {2'd0, estimate_r1[11:2]} : estimate_r1;
  wire [11:0] right1_estimate = top_bit_r1[0] ? {1'b0, right2_estimate[11:1]} : right2_estimate;

  // ---- The remainder of the estimate. It is below the divisor, so its low bits are enough (cycle
  // 1)
  wire [12:0] back_multiple = {1'b0, right1_estimate} * {1'b0, divisor_r1};
  wire [12:0] back_rest = {1'b0, numerator_r1} - back_multiple;

  // ---- Correction: a negative remainder gets the divisor back, and the quotient loses 1 (cycle 1)
  wire [11:0] corrected_high = back_rest[12] ? (back_rest[11:0] + divisor_r1) : back_rest[11:0];
  wire [11:0] corrected_quotient = right1_estimate - {11'd0, back_rest[12]};
  wire [11:0] corrected_low = zero_r1 ? 12'hfff : corrected_quotient;

  // ---- Pipeline registers after cycle 1
  always @(posedge clk) begin
    if (advance) begin
      low_r2 <= corrected_low;
      high_r2 <= corrected_high;
      zero_r2 <= zero_r1;
    end
  end

  // ---- The contents of reciprocals
  initial begin
    reciprocals[ 0] = 13'h1000; reciprocals[ 1] = 13'h0fc1; reciprocals[ 2] = 13'h0f84;
    reciprocals[ 3] = 13'h0f49; reciprocals[ 4] = 13'h0f10; reciprocals[ 5] = 13'h0ed8;
    reciprocals[ 6] = 13'h0ea1; reciprocals[ 7] = 13'h0e6d; reciprocals[ 8] = 13'h0e39;
    reciprocals[ 9] = 13'h0e08; reciprocals[10] = 13'h0dd7; reciprocals[11] = 13'h0da8;
    reciprocals[12] = 13'h0d7a; reciprocals[13] = 13'h0d4d; reciprocals[14] = 13'h0d21;
    reciprocals[15] = 13'h0cf7; reciprocals[16] = 13'h0ccd; reciprocals[17] = 13'h0ca5;
    reciprocals[18] = 13'h0c7d; reciprocals[19] = 13'h0c57; reciprocals[20] = 13'h0c31;
    reciprocals[21] = 13'h0c0d; reciprocals[22] = 13'h0be9; reciprocals[23] = 13'h0bc6;
    reciprocals[24] = 13'h0ba3; reciprocals[25] = 13'h0b82; reciprocals[26] = 13'h0b61;
    reciprocals[27] = 13'h0b41; reciprocals[28] = 13'h0b22; reciprocals[29] = 13'h0b03;
    reciprocals[30] = 13'h0ae5; reciprocals[31] = 13'h0ac8; reciprocals[32] = 13'h0aab;
    reciprocals[33] = 13'h0a8f; reciprocals[34] = 13'h0a73; reciprocals[35] = 13'h0a58;
    reciprocals[36] = 13'h0a3e; reciprocals[37] = 13'h0a24; reciprocals[38] = 13'h0a0b;
    reciprocals[39] = 13'h09f2; reciprocals[40] = 13'h09d9; reciprocals[41] = 13'h09c1;
    reciprocals[42] = 13'h09aa; reciprocals[43] = 13'h0992; reciprocals[44] = 13'h097c;
    reciprocals[45] = 13'h0965; reciprocals[46] = 13'h0950; reciprocals[47] = 13'h093a;
    reciprocals[48] = 13'h0925; reciprocals[49] = 13'h0910; reciprocals[50] = 13'h08fc;
    reciprocals[51] = 13'h08e8; reciprocals[52] = 13'h08d4; reciprocals[53] = 13'h08c1;
    reciprocals[54] = 13'h08ae; reciprocals[55] = 13'h089b; reciprocals[56] = 13'h0889;
    reciprocals[57] = 13'h0877; reciprocals[58] = 13'h0865; reciprocals[59] = 13'h0854;
    reciprocals[60] = 13'h0843; reciprocals[61] = 13'h0832; reciprocals[62] = 13'h0821;
    reciprocals[63] = 13'h0811;
  end

  // ---- Outputs
  assign in_ready = advance;
  assign out_valid = occupied[1];
  assign quotient = low_r2;
  assign remainder = high_r2;
  assign div_by_zero = zero_r2;

  // Only keeps idle outputs free of X in simulation: no result depends on it.
  initial begin
    occupied = 2'd0;
    top_bit_r1 = 2'd0;
    estimate_r1 = 12'd0;
    divisor_r1 = 12'd0;
    numerator_r1 = 12'd0;
    zero_r1 = 1'b0;
    low_r2 = 12'd0;
    high_r2 = 12'd0;
    zero_r2 = 1'b0;
  end

  // Bits that nothing needs, gathered under a name that linters pass over.
  wire unused = &{1'b0, left1_scaled[8:0], rough_product[11:0]};
endmodule
