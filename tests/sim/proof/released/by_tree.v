// divide_24_by_5_tree_ceil: tree, combinational: a tree over 4-bit chunks
//
// Made by:
//   divsmith generate --width 24 --by 5 --rounding ceil --algorithm tree --name divide_24_by_5_tree_ceil
//
// quotient = dividend over 5, rounded up; remainder = dividend - quotient times 5.
//
// Ports:
//   input    24  dividend
//   output   22  quotient
//   output    3  remainder     signed
//
// Latency 0: there is no clock.

/* verilator lint_off DECLFILENAME */  // the file may have any name
module divide_24_by_5_tree_ceil (
/* verilator lint_on DECLFILENAME */
  input  wire [23:0] dividend,
  output wire [21:0] quotient,
  output wire signed [2:0] remainder
);

  // The `& 1'b1` after a look-up only keeps simulation in Icarus quick.
  localparam [15:0] TABLE0 = 16'hffe0;
  localparam [15:0] TABLE1 = 16'h554a;
  localparam [15:0] TABLE2 = 16'h558c;
  localparam [15:0] TABLE3 = 16'haa10;
  localparam [15:0] TABLE4 = 16'h294a;
  localparam [15:0] TABLE5 = 16'h318c;
  localparam [15:0] TABLE6 = 16'h4210;
  localparam [63:0] TABLE7 = 64'hf4f4f4f409f205aa;
  localparam [63:0] TABLE8 = 64'hf8f8f8f8110366cc;
  localparam [63:0] TABLE9 = 64'h1010101224488f0;
  localparam [63:0] TABLE10 = 64'h909090905f4f2aa;
  localparam [63:0] TABLE11 = 64'h1111111166f803cc;
  localparam [63:0] TABLE12 = 64'h22222222880144f0;

  wire [22:0] biased_word = {1'b0, dividend[23:2]} + 23'd1;
  wire leaf0_step1_digit = TABLE0[biased_word[22:19]] & 1'b1;
  wire leaf0_step1_remainder_bit = TABLE1[biased_word[22:19]] & 1'b1;
  wire leaf0_step1_remainder_bit_2 = TABLE2[biased_word[22:19]] & 1'b1;
  wire leaf0_step1_remainder_bit_3 = TABLE3[biased_word[22:19]] & 1'b1;
  wire leaf1_step1_remainder_bit = TABLE4[biased_word[18:15]] & 1'b1;
  wire leaf1_step1_remainder_bit_2 = TABLE5[biased_word[18:15]] & 1'b1;
  wire leaf1_step1_remainder_bit_3 = TABLE6[biased_word[18:15]] & 1'b1;
  wire leaf2_step1_remainder_bit = TABLE4[biased_word[14:11]] & 1'b1;
  wire leaf2_step1_remainder_bit_2 = TABLE5[biased_word[14:11]] & 1'b1;
  wire leaf2_step1_remainder_bit_3 = TABLE6[biased_word[14:11]] & 1'b1;
  wire leaf3_step1_remainder_bit = TABLE4[biased_word[10:7]] & 1'b1;
  wire leaf3_step1_remainder_bit_2 = TABLE5[biased_word[10:7]] & 1'b1;
  wire leaf3_step1_remainder_bit_3 = TABLE6[biased_word[10:7]] & 1'b1;
  wire leaf4_step1_remainder_bit = TABLE4[biased_word[6:3]] & 1'b1;
  wire leaf4_step1_remainder_bit_2 = TABLE5[biased_word[6:3]] & 1'b1;
  wire leaf4_step1_remainder_bit_3 = TABLE6[biased_word[6:3]] & 1'b1;
  wire [3:0] leaf5_step1_dividend = {biased_word[2:0], dividend[1]};
  wire leaf5_step1_remainder_bit = TABLE4[leaf5_step1_dividend] & 1'b1;
  wire leaf5_step1_remainder_bit_2 = TABLE5[leaf5_step1_dividend] & 1'b1;
  wire leaf5_step1_remainder_bit_3 = TABLE6[leaf5_step1_dividend] & 1'b1;
  wire [2:0] leaf1_step1_remainder = {leaf1_step1_remainder_bit_3, leaf1_step1_remainder_bit_2,
      leaf1_step1_remainder_bit};
  wire [2:0] leaf0_step1_remainder = {leaf0_step1_remainder_bit_3, leaf0_step1_remainder_bit_2,
      leaf0_step1_remainder_bit};
  wire bits24to17_remainder_bit = TABLE7[{leaf0_step1_remainder, leaf1_step1_remainder}] & 1'b1;
  wire bits24to17_remainder_bit_2 = TABLE8[{leaf0_step1_remainder, leaf1_step1_remainder}] & 1'b1;
  wire bits24to17_remainder_bit_3 = TABLE9[{leaf0_step1_remainder, leaf1_step1_remainder}] & 1'b1;
  wire [2:0] leaf3_step1_remainder = {leaf3_step1_remainder_bit_3, leaf3_step1_remainder_bit_2,
      leaf3_step1_remainder_bit};
  wire [2:0] leaf2_step1_remainder = {leaf2_step1_remainder_bit_3, leaf2_step1_remainder_bit_2,
      leaf2_step1_remainder_bit};
  wire bits16to9_remainder_bit = TABLE7[{leaf2_step1_remainder, leaf3_step1_remainder}] & 1'b1;
  wire bits16to9_remainder_bit_2 = TABLE8[{leaf2_step1_remainder, leaf3_step1_remainder}] & 1'b1;
  wire bits16to9_remainder_bit_3 = TABLE9[{leaf2_step1_remainder, leaf3_step1_remainder}] & 1'b1;
  wire [2:0] leaf5_step1_remainder = {leaf5_step1_remainder_bit_3, leaf5_step1_remainder_bit_2,
      leaf5_step1_remainder_bit};
  wire [2:0] leaf4_step1_remainder = {leaf4_step1_remainder_bit_3, leaf4_step1_remainder_bit_2,
      leaf4_step1_remainder_bit};
  wire bits8to1_remainder_bit = TABLE7[{leaf4_step1_remainder, leaf5_step1_remainder}] & 1'b1;
  wire bits8to1_remainder_bit_2 = TABLE8[{leaf4_step1_remainder, leaf5_step1_remainder}] & 1'b1;
  wire bits8to1_remainder_bit_3 = TABLE9[{leaf4_step1_remainder, leaf5_step1_remainder}] & 1'b1;
  wire [3:0] chunk1_step1_dividend = {leaf0_step1_remainder, biased_word[18]};
  wire chunk1_step1_digit = TABLE0[chunk1_step1_dividend] & 1'b1;
  wire chunk1_step1_remainder_bit = TABLE1[chunk1_step1_dividend] & 1'b1;
  wire chunk1_step1_remainder_bit_2 = TABLE2[chunk1_step1_dividend] & 1'b1;
  wire chunk1_step1_remainder_bit_3 = TABLE3[chunk1_step1_dividend] & 1'b1;
  wire [2:0] bits24to17_remainder = {bits24to17_remainder_bit_3, bits24to17_remainder_bit_2,
      bits24to17_remainder_bit};
  wire bits24to13_remainder_bit = TABLE7[{bits24to17_remainder, leaf2_step1_remainder}] & 1'b1;
  wire bits24to13_remainder_bit_2 = TABLE8[{bits24to17_remainder, leaf2_step1_remainder}] & 1'b1;
  wire bits24to13_remainder_bit_3 = TABLE9[{bits24to17_remainder, leaf2_step1_remainder}] & 1'b1;
  wire [2:0] bits16to9_remainder = {bits16to9_remainder_bit_3, bits16to9_remainder_bit_2,
      bits16to9_remainder_bit};
  wire bits24to9_remainder_bit = TABLE7[{bits24to17_remainder, bits16to9_remainder}] & 1'b1;
  wire bits24to9_remainder_bit_2 = TABLE8[{bits24to17_remainder, bits16to9_remainder}] & 1'b1;
  wire bits24to9_remainder_bit_3 = TABLE9[{bits24to17_remainder, bits16to9_remainder}] & 1'b1;
  wire [2:0] bits8to1_remainder = {bits8to1_remainder_bit_3, bits8to1_remainder_bit_2,
      bits8to1_remainder_bit};
  wire bits8to0_remainder_bit = TABLE1[{bits8to1_remainder, dividend[0]}] & 1'b1;
  wire bits8to0_remainder_bit_2 = TABLE2[{bits8to1_remainder, dividend[0]}] & 1'b1;
  wire bits8to0_remainder_bit_3 = TABLE3[{bits8to1_remainder, dividend[0]}] & 1'b1;
  wire [2:0] chunk1_step1_remainder = {chunk1_step1_remainder_bit_3, chunk1_step1_remainder_bit_2,
      chunk1_step1_remainder_bit};
  wire [3:0] chunk1_step2_dividend = {chunk1_step1_remainder, biased_word[17]};
  wire chunk1_step2_digit = TABLE0[chunk1_step2_dividend] & 1'b1;
  wire chunk1_step2_remainder_bit = TABLE1[chunk1_step2_dividend] & 1'b1;
  wire chunk1_step2_remainder_bit_2 = TABLE2[chunk1_step2_dividend] & 1'b1;
  wire chunk1_step2_remainder_bit_3 = TABLE3[chunk1_step2_dividend] & 1'b1;
  wire [3:0] chunk2_step1_dividend = {bits24to17_remainder, biased_word[14]};
  wire chunk2_step1_digit = TABLE0[chunk2_step1_dividend] & 1'b1;
  wire chunk2_step1_remainder_bit = TABLE1[chunk2_step1_dividend] & 1'b1;
  wire chunk2_step1_remainder_bit_2 = TABLE2[chunk2_step1_dividend] & 1'b1;
  wire chunk2_step1_remainder_bit_3 = TABLE3[chunk2_step1_dividend] & 1'b1;
  wire [2:0] bits24to9_remainder = {bits24to9_remainder_bit_3, bits24to9_remainder_bit_2,
      bits24to9_remainder_bit};
  wire bits24to5_remainder_bit = TABLE7[{bits24to9_remainder, leaf4_step1_remainder}] & 1'b1;
  wire bits24to5_remainder_bit_2 = TABLE8[{bits24to9_remainder, leaf4_step1_remainder}] & 1'b1;
  wire bits24to5_remainder_bit_3 = TABLE9[{bits24to9_remainder, leaf4_step1_remainder}] & 1'b1;
  wire bits24to1_remainder_bit = TABLE7[{bits24to9_remainder, bits8to1_remainder}] & 1'b1;
  wire bits24to1_remainder_bit_2 = TABLE8[{bits24to9_remainder, bits8to1_remainder}] & 1'b1;
  wire bits24to1_remainder_bit_3 = TABLE9[{bits24to9_remainder, bits8to1_remainder}] & 1'b1;
  wire [2:0] bits8to0_remainder = {bits8to0_remainder_bit_3, bits8to0_remainder_bit_2,
      bits8to0_remainder_bit};
  wire bits24to0_remainder_bit = TABLE10[{bits24to9_remainder, bits8to0_remainder}] & 1'b1;
  wire bits24to0_remainder_bit_2 = TABLE11[{bits24to9_remainder, bits8to0_remainder}] & 1'b1;
  wire bits24to0_remainder_bit_3 = TABLE12[{bits24to9_remainder, bits8to0_remainder}] & 1'b1;
  wire [2:0] chunk1_step2_remainder = {chunk1_step2_remainder_bit_3, chunk1_step2_remainder_bit_2,
      chunk1_step2_remainder_bit};
  wire [3:0] chunk1_step3_dividend = {chunk1_step2_remainder, biased_word[16]};
  wire chunk1_step3_digit = TABLE0[chunk1_step3_dividend] & 1'b1;
  wire chunk1_step3_remainder_bit = TABLE1[chunk1_step3_dividend] & 1'b1;
  wire chunk1_step3_remainder_bit_2 = TABLE2[chunk1_step3_dividend] & 1'b1;
  wire chunk1_step3_remainder_bit_3 = TABLE3[chunk1_step3_dividend] & 1'b1;
  wire [2:0] chunk2_step1_remainder = {chunk2_step1_remainder_bit_3, chunk2_step1_remainder_bit_2,
      chunk2_step1_remainder_bit};
  wire [3:0] chunk2_step2_dividend = {chunk2_step1_remainder, biased_word[13]};
  wire chunk2_step2_digit = TABLE0[chunk2_step2_dividend] & 1'b1;
  wire chunk2_step2_remainder_bit = TABLE1[chunk2_step2_dividend] & 1'b1;
  wire chunk2_step2_remainder_bit_2 = TABLE2[chunk2_step2_dividend] & 1'b1;
  wire chunk2_step2_remainder_bit_3 = TABLE3[chunk2_step2_dividend] & 1'b1;
  wire [2:0] bits24to13_remainder = {bits24to13_remainder_bit_3, bits24to13_remainder_bit_2,
      bits24to13_remainder_bit};
  wire [3:0] chunk3_step1_dividend = {bits24to13_remainder, biased_word[10]};
  wire chunk3_step1_digit = TABLE0[chunk3_step1_dividend] & 1'b1;
  wire chunk3_step1_remainder_bit = TABLE1[chunk3_step1_dividend] & 1'b1;
  wire chunk3_step1_remainder_bit_2 = TABLE2[chunk3_step1_dividend] & 1'b1;
  wire chunk3_step1_remainder_bit_3 = TABLE3[chunk3_step1_dividend] & 1'b1;
  wire [3:0] chunk4_step1_dividend = {bits24to9_remainder, biased_word[6]};
  wire chunk4_step1_digit = TABLE0[chunk4_step1_dividend] & 1'b1;
  wire chunk4_step1_remainder_bit = TABLE1[chunk4_step1_dividend] & 1'b1;
  wire chunk4_step1_remainder_bit_2 = TABLE2[chunk4_step1_dividend] & 1'b1;
  wire chunk4_step1_remainder_bit_3 = TABLE3[chunk4_step1_dividend] & 1'b1;
  wire [2:0] chunk1_step3_remainder = {chunk1_step3_remainder_bit_3, chunk1_step3_remainder_bit_2,
      chunk1_step3_remainder_bit};
  wire [3:0] chunk1_step4_dividend = {chunk1_step3_remainder, biased_word[15]};
  wire chunk1_step4_digit = TABLE0[chunk1_step4_dividend] & 1'b1;
  wire [2:0] chunk2_step2_remainder = {chunk2_step2_remainder_bit_3, chunk2_step2_remainder_bit_2,
      chunk2_step2_remainder_bit};
  wire [3:0] chunk2_step3_dividend = {chunk2_step2_remainder, biased_word[12]};
  wire chunk2_step3_digit = TABLE0[chunk2_step3_dividend] & 1'b1;
  wire chunk2_step3_remainder_bit = TABLE1[chunk2_step3_dividend] & 1'b1;
  wire chunk2_step3_remainder_bit_2 = TABLE2[chunk2_step3_dividend] & 1'b1;
  wire chunk2_step3_remainder_bit_3 = TABLE3[chunk2_step3_dividend] & 1'b1;
  wire [2:0] chunk3_step1_remainder = {chunk3_step1_remainder_bit_3, chunk3_step1_remainder_bit_2,
      chunk3_step1_remainder_bit};
  wire [3:0] chunk3_step2_dividend = {chunk3_step1_remainder, biased_word[9]};
  wire chunk3_step2_digit = TABLE0[chunk3_step2_dividend] & 1'b1;
  wire chunk3_step2_remainder_bit = TABLE1[chunk3_step2_dividend] & 1'b1;
  wire chunk3_step2_remainder_bit_2 = TABLE2[chunk3_step2_dividend] & 1'b1;
  wire chunk3_step2_remainder_bit_3 = TABLE3[chunk3_step2_dividend] & 1'b1;
  wire [2:0] chunk4_step1_remainder = {chunk4_step1_remainder_bit_3, chunk4_step1_remainder_bit_2,
      chunk4_step1_remainder_bit};
  wire [3:0] chunk4_step2_dividend = {chunk4_step1_remainder, biased_word[5]};
  wire chunk4_step2_digit = TABLE0[chunk4_step2_dividend] & 1'b1;
  wire chunk4_step2_remainder_bit = TABLE1[chunk4_step2_dividend] & 1'b1;
  wire chunk4_step2_remainder_bit_2 = TABLE2[chunk4_step2_dividend] & 1'b1;
  wire chunk4_step2_remainder_bit_3 = TABLE3[chunk4_step2_dividend] & 1'b1;
  wire [2:0] bits24to5_remainder = {bits24to5_remainder_bit_3, bits24to5_remainder_bit_2,
      bits24to5_remainder_bit};
  wire [3:0] chunk5_step1_dividend = {bits24to5_remainder, biased_word[2]};
  wire chunk5_step1_digit = TABLE0[chunk5_step1_dividend] & 1'b1;
  wire chunk5_step1_remainder_bit = TABLE1[chunk5_step1_dividend] & 1'b1;
  wire chunk5_step1_remainder_bit_2 = TABLE2[chunk5_step1_dividend] & 1'b1;
  wire chunk5_step1_remainder_bit_3 = TABLE3[chunk5_step1_dividend] & 1'b1;
  wire [2:0] bits24to1_remainder = {bits24to1_remainder_bit_3, bits24to1_remainder_bit_2,
      bits24to1_remainder_bit};
  wire [3:0] chunk6_step1_dividend = {bits24to1_remainder, dividend[0]};
  wire chunk6_step1_digit = TABLE0[chunk6_step1_dividend] & 1'b1;
  wire true_remainder_bit = bits24to0_remainder_bit_3 + 1'b1;
  wire [2:0] chunk2_step3_remainder = {chunk2_step3_remainder_bit_3, chunk2_step3_remainder_bit_2,
      chunk2_step3_remainder_bit};
  wire [3:0] chunk2_step4_dividend = {chunk2_step3_remainder, biased_word[11]};
  wire chunk2_step4_digit = TABLE0[chunk2_step4_dividend] & 1'b1;
  wire [2:0] chunk3_step2_remainder = {chunk3_step2_remainder_bit_3, chunk3_step2_remainder_bit_2,
      chunk3_step2_remainder_bit};
  wire [3:0] chunk3_step3_dividend = {chunk3_step2_remainder, biased_word[8]};
  wire chunk3_step3_digit = TABLE0[chunk3_step3_dividend] & 1'b1;
  wire chunk3_step3_remainder_bit = TABLE1[chunk3_step3_dividend] & 1'b1;
  wire chunk3_step3_remainder_bit_2 = TABLE2[chunk3_step3_dividend] & 1'b1;
  wire chunk3_step3_remainder_bit_3 = TABLE3[chunk3_step3_dividend] & 1'b1;
  wire [2:0] chunk4_step2_remainder = {chunk4_step2_remainder_bit_3, chunk4_step2_remainder_bit_2,
      chunk4_step2_remainder_bit};
  wire [3:0] chunk4_step3_dividend = {chunk4_step2_remainder, biased_word[4]};
  wire chunk4_step3_digit = TABLE0[chunk4_step3_dividend] & 1'b1;
  wire chunk4_step3_remainder_bit = TABLE1[chunk4_step3_dividend] & 1'b1;
  wire chunk4_step3_remainder_bit_2 = TABLE2[chunk4_step3_dividend] & 1'b1;
  wire chunk4_step3_remainder_bit_3 = TABLE3[chunk4_step3_dividend] & 1'b1;
  wire [2:0] chunk5_step1_remainder = {chunk5_step1_remainder_bit_3, chunk5_step1_remainder_bit_2,
      chunk5_step1_remainder_bit};
  wire [3:0] chunk5_step2_dividend = {chunk5_step1_remainder, biased_word[1]};
  wire chunk5_step2_digit = TABLE0[chunk5_step2_dividend] & 1'b1;
  wire chunk5_step2_remainder_bit = TABLE1[chunk5_step2_dividend] & 1'b1;
  wire chunk5_step2_remainder_bit_2 = TABLE2[chunk5_step2_dividend] & 1'b1;
  wire chunk5_step2_remainder_bit_3 = TABLE3[chunk5_step2_dividend] & 1'b1;
  wire [2:0] chunk3_step3_remainder = {chunk3_step3_remainder_bit_3, chunk3_step3_remainder_bit_2,
      chunk3_step3_remainder_bit};
  wire [3:0] chunk3_step4_dividend = {chunk3_step3_remainder, biased_word[7]};
  wire chunk3_step4_digit = TABLE0[chunk3_step4_dividend] & 1'b1;
  wire [2:0] chunk4_step3_remainder = {chunk4_step3_remainder_bit_3, chunk4_step3_remainder_bit_2,
      chunk4_step3_remainder_bit};
  wire [3:0] chunk4_step4_dividend = {chunk4_step3_remainder, biased_word[3]};
  wire chunk4_step4_digit = TABLE0[chunk4_step4_dividend] & 1'b1;
  wire [2:0] chunk5_step2_remainder = {chunk5_step2_remainder_bit_3, chunk5_step2_remainder_bit_2,
      chunk5_step2_remainder_bit};
  wire [3:0] chunk5_step3_dividend = {chunk5_step2_remainder, biased_word[0]};
  wire chunk5_step3_digit = TABLE0[chunk5_step3_dividend] & 1'b1;
  wire chunk5_step3_remainder_bit = TABLE1[chunk5_step3_dividend] & 1'b1;
  wire chunk5_step3_remainder_bit_2 = TABLE2[chunk5_step3_dividend] & 1'b1;
  wire chunk5_step3_remainder_bit_3 = TABLE3[chunk5_step3_dividend] & 1'b1;
  wire [2:0] chunk5_step3_remainder = {chunk5_step3_remainder_bit_3, chunk5_step3_remainder_bit_2,
      chunk5_step3_remainder_bit};
  wire [3:0] chunk5_step4_dividend = {chunk5_step3_remainder, dividend[1]};
  wire chunk5_step4_digit = TABLE0[chunk5_step4_dividend] & 1'b1;
  wire [1:0] chunk5_step2_quotient = {chunk5_step1_digit, chunk5_step2_digit};
  wire [2:0] chunk5_step3_quotient = {chunk5_step2_quotient, chunk5_step3_digit};
  wire [3:0] chunk5_step4_quotient = {chunk5_step3_quotient, chunk5_step4_digit};
  wire [1:0] chunk4_step2_quotient = {chunk4_step1_digit, chunk4_step2_digit};
  wire [2:0] chunk4_step3_quotient = {chunk4_step2_quotient, chunk4_step3_digit};
  wire [3:0] chunk4_step4_quotient = {chunk4_step3_quotient, chunk4_step4_digit};
  wire [1:0] chunk3_step2_quotient = {chunk3_step1_digit, chunk3_step2_digit};
  wire [2:0] chunk3_step3_quotient = {chunk3_step2_quotient, chunk3_step3_digit};
  wire [3:0] chunk3_step4_quotient = {chunk3_step3_quotient, chunk3_step4_digit};
  wire [1:0] chunk2_step2_quotient = {chunk2_step1_digit, chunk2_step2_digit};
  wire [2:0] chunk2_step3_quotient = {chunk2_step2_quotient, chunk2_step3_digit};
  wire [3:0] chunk2_step4_quotient = {chunk2_step3_quotient, chunk2_step4_digit};
  wire [1:0] chunk1_step2_quotient = {chunk1_step1_digit, chunk1_step2_digit};
  wire [2:0] chunk1_step3_quotient = {chunk1_step2_quotient, chunk1_step3_digit};
  wire [3:0] chunk1_step4_quotient = {chunk1_step3_quotient, chunk1_step4_digit};
  wire [21:0] chunk6_quotient = {leaf0_step1_digit, chunk1_step4_quotient, chunk2_step4_quotient,
      chunk3_step4_quotient, chunk4_step4_quotient, chunk5_step4_quotient, chunk6_step1_digit};
  wire [2:0] true_remainder = {true_remainder_bit, bits24to0_remainder_bit_2,
      bits24to0_remainder_bit};

  assign quotient = chunk6_quotient;
  assign remainder = true_remainder;
endmodule
