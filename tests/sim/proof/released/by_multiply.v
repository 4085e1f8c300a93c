// divide_24_by_minus7_multiply_signed_pipelined_stages2: multiply, pipelined: (A * 0x1249249 + 0x1000000) >> 27
//
// Made by:
//   divsmith generate --width 24 --by -7 --signedness signed --algorithm multiply --form pipelined --stages 2 --name divide_24_by_minus7_multiply_signed_pipelined_stages2
//
// quotient = dividend over -7, rounded toward zero; remainder = dividend - quotient times -7.
//
// Ports:
//   input     1  clk           rising edge
//   input     1  rst           synchronous reset; one cycle is enough
//   input     1  in_valid      operands are offered
//   output    1  in_ready      operands are taken on this edge if offered
//   input    24  dividend      signed
//   output    1  out_valid     a result is shown
//   input     1  out_ready     the result is taken on this edge if shown
//   output   22  quotient      signed
//   output    4  remainder     signed
//
// Latency 2 and interval 1 cycles, whatever the operands. Operands need not be held once taken. A
// result stays until it is taken.

/* verilator lint_off DECLFILENAME */  // the file may have any name
module divide_24_by_minus7_multiply_signed_pipelined_stages2 (
/* verilator lint_on DECLFILENAME */
  input  wire clk,
  input  wire rst,
  input  wire in_valid,
  output wire in_ready,
  input  wire signed [23:0] dividend,
  output wire out_valid,
  input  wire out_ready,
  output wire signed [21:0] quotient,
  output wire signed [3:0] remainder
);

  reg [1:0] occupied;
  reg [31:0] tile1_product_r1;
  reg [24:0] tile2_product_r1;
  reg [23:0] tile3_product_r1;
  reg [16:0] tile4_product_r1;
  reg [2:0] biased_r1;
  reg [23:0] dividend_r1;
  reg [21:0] true_quotient_r2;
  reg [3:0] true_remainder_r2;

  wire advance = (~occupied[1]) | out_ready;
  wire [24:0] biased = {1'b0, $unsigned(dividend)} + (dividend[23] ? 25'h1dfffff : 25'hdffff9);
  wire [31:0] tile1_product = ({16'd0, biased[15:0]} * 32'h9249) + 32'h1000000;
  wire [24:0] tile2_product = {9'd0, biased[15:0]} * 25'd292;
  wire [23:0] tile3_product = {15'd0, biased[24:16]} * 24'h9249;
  wire [16:0] tile4_product = {8'd0, biased[24:16]} * 17'd292;
  wire [24:0] products1_sum_word = {9'd0, tile1_product_r1[31:16]} + tile2_product_r1;
  wire [16:0] products2_sum_word = {9'd0, tile3_product_r1[23:16]} + tile4_product_r1;
  wire [32:0] products2_sum = {products2_sum_word, tile3_product_r1[15:0]};
  wire [32:0] products3_sum_word = {8'd0, products1_sum_word} + products2_sum;
  wire [21:0] true_quotient = products3_sum_word[32:11] ^ 22'h1fffff;
  wire [2:0] minuend1_sum = biased_r1 + products3_sum_word[13:11];
  wire [2:0] leftover_difference = minuend1_sum - 3'd0;
  wire [2:0] true_remainder_word = {1'b0, leftover_difference[2:1]} + (dividend_r1[23] ? 3'd5 :
      3'd0);
  wire [3:0] true_remainder = {true_remainder_word, leftover_difference[0]};

  always @(posedge clk) begin
    if (rst) occupied <= 2'd0;
    else if (advance) occupied <= {occupied[0], in_valid};
    if (advance) begin
      tile1_product_r1 <= tile1_product;
      tile2_product_r1 <= tile2_product;
      tile3_product_r1 <= tile3_product;
      tile4_product_r1 <= tile4_product;
      biased_r1 <= biased[2:0];
      dividend_r1 <= $unsigned(dividend);
      true_quotient_r2 <= true_quotient;
      true_remainder_r2 <= true_remainder;
    end
  end

  assign in_ready = advance;
  assign out_valid = occupied[1];
  assign quotient = true_quotient_r2;
  assign remainder = true_remainder_r2;

  // Only keeps idle outputs free of X in simulation: no result depends on it.
  initial begin
    occupied = 2'd0;
    tile1_product_r1 = 32'd0;
    tile2_product_r1 = 25'd0;
    tile3_product_r1 = 24'd0;
    tile4_product_r1 = 17'd0;
    biased_r1 = 3'd0;
    dividend_r1 = 24'd0;
    true_quotient_r2 = 22'd0;
    true_remainder_r2 = 4'd0;
  end

  // Bits that nothing needs, gathered under a name that linters pass over.
  wire unused = &{1'b0, tile1_product_r1[15:0], dividend_r1[22:0], products3_sum_word[10:0]};
endmodule
