// divide_16_srt: srt, iterative
//
// Made by:
//   divsmith generate --width 16 --algorithm srt --name divide_16_srt
//
// quotient = dividend over divisor, rounded toward zero; remainder = dividend - quotient times
// divisor.
//
// Ports:
//   input     1  clk           rising edge
//   input     1  rst           synchronous reset; one cycle is enough
//   input     1  in_valid      operands are offered
//   output    1  in_ready      operands are taken on this edge if offered
//   input    16  dividend
//   input    16  divisor
//   output    1  out_valid     a result is shown
//   input     1  out_ready     the result is taken on this edge if shown
//   output   16  quotient
//   output   16  remainder
//   output    1  div_by_zero   the divisor was 0
//
// Latency 20 and interval 20 cycles, whatever the operands. Operands need not be held once taken.
// A result stays until it is taken.
//
// Zero divisor: quotient = all ones, remainder = the numerator's low bits.

/* verilator lint_off DECLFILENAME */  // the file may have any name
module divide_16_srt (
/* verilator lint_on DECLFILENAME */
  input  wire clk,
  input  wire rst,
  input  wire in_valid,
  output wire in_ready,
  input  wire [15:0] dividend,
  input  wire [15:0] divisor,
  output wire out_valid,
  input  wire out_ready,
  output wire [15:0] quotient,
  output wire [15:0] remainder,
  output wire div_by_zero
);

  reg setup1;
  reg running;
  reg finish1;
  reg finish2;
  reg done;
  reg [15:0] scaled_r1;
  reg [23:0] numerator_r1;
  reg zero_r1;
  reg scale_r1;
  reg last_pass;
  reg [3:0] pass_count;
  reg [17:0] loop_sum;
  reg [17:0] loop_carry;
  reg [15:0] loop_low;
  reg [15:0] loop_digits;
  reg [15:0] loop_lower;
  reg [15:0] scaled_r2;
  reg [17:0] total_r4;
  reg [3:0] scale_r2;
  reg [15:0] high_r5;
  reg [15:0] low_r5;

  wire ready = (~(|{finish2, finish1, running, setup1})) & ((~done) | out_ready);
  wire operand_zero = divisor == 16'd0;
  wire left8_room = (divisor[15:8] == 8'd0) & (~operand_zero);
  wire [15:0] left8_scaled = left8_room ? {divisor[7:0], 8'd0} : divisor;
  wire [23:0] left8_numerator = left8_room ? {dividend, 8'd0} : {8'd0, dividend};
  wire left4_room_term = ~zero_r1;
  wire left4_room = (scaled_r1[15:12] == 4'd0) & left4_room_term;
  wire [15:0] left4_scaled = left4_room ? {scaled_r1[11:0], 4'd0} : scaled_r1;
  wire [27:0] left4_numerator = left4_room ? {numerator_r1, 4'd0} : {4'd0, numerator_r1};
  wire left2_room = (left4_scaled[15:14] == 2'd0) & left4_room_term;
  wire [15:0] left2_scaled = left2_room ? {left4_scaled[13:0], 2'd0} : left4_scaled;
  wire [29:0] left2_numerator = left2_room ? {left4_numerator, 2'd0} : {2'd0, left4_numerator};
  wire left1_room = (left2_scaled[15] == 1'b0) & left4_room_term;
  wire [15:0] left1_scaled = left1_room ? {left2_scaled[14:0], 1'b0} : left2_scaled;
  wire [30:0] left1_numerator = left1_room ? {left2_numerator, 1'b0} : {1'b0, left2_numerator};
  wire [3:0] step_above_bit_term_2 = loop_sum[17:14] ^ loop_carry[17:14];
  wire [2:0] step_above_bit_term_3 = loop_sum[16:14] & loop_carry[16:14];
  wire [3:0] step_above_bit_term = (step_above_bit_term_2 ^ 4'd1) + {(step_above_bit_term_3 |
      (loop_sum[16:14] & 3'd1)) | (loop_carry[16:14] & 3'd1), 1'b0};
  wire step_above_bit = ~step_above_bit_term[3];
  wire [3:0] step_above_bit_2_term = step_above_bit_term_2 + {step_above_bit_term_3, 1'b0};
  wire step_above_bit_2 = ~step_above_bit_2_term[3];
  wire [17:0] step_addend = step_above_bit ? (step_above_bit_2 ? (~{2'd0, scaled_r2}) : 18'd0) :
      {2'd0, scaled_r2};
  wire [17:0] step_sum = ({loop_sum[16:0], loop_low[15]} ^ {loop_carry[16:0], 1'b0}) ^ step_addend;
  wire step_carry_bit_term = step_above_bit_2 ? 1'b1 : 1'b0;
  wire step_carry_bit = step_above_bit ? step_carry_bit_term : 1'b0;
  wire [16:0] step_carry_word = (({loop_sum[15:0], loop_low[15]} & {loop_carry[15:0], 1'b0}) |
      ({loop_sum[15:0], loop_low[15]} & step_addend[16:0])) | ({loop_carry[15:0], 1'b0} &
      step_addend[16:0]);
  wire step_digits_bit = step_above_bit ? step_carry_bit_term : 1'b1;
  wire [14:0] step_digits_word = step_above_bit ? loop_digits[14:0] : loop_lower[14:0];
  wire step_lower_bit = step_above_bit ? (step_above_bit_2 ? 1'b0 : 1'b1) : 1'b0;
  wire [14:0] step_lower_word = step_above_bit_2 ? loop_digits[14:0] : loop_lower[14:0];
  wire loop_enable = setup1 | running;
  wire [17:0] whole_total = loop_sum + loop_carry;
  wire [15:0] corrected_high = total_r4[17] ? (total_r4[15:0] + scaled_r2) : total_r4[15:0];
  wire [15:0] corrected_low = zero_r1 ? 16'hffff : (total_r4[17] ? loop_lower : loop_digits);
  wire [15:0] right8_high = scale_r2[3] ? {8'd0, corrected_high[15:8]} : corrected_high;
  wire [15:0] right4_high = scale_r2[2] ? {4'd0, high_r5[15:4]} : high_r5;
  wire [15:0] right2_high = scale_r2[1] ? {2'd0, right4_high[15:2]} : right4_high;
  wire [15:0] right1_high = scale_r2[0] ? {1'b0, right2_high[15:1]} : right2_high;
  wire [17:0] step_carry = {step_carry_word, step_carry_bit};
  wire [15:0] step_digits = {step_digits_word, step_digits_bit};
  wire [15:0] step_lower = {step_lower_word, step_lower_bit};
  wire [1:0] left4_scale = {scale_r1, left4_room};
  wire [2:0] left2_scale = {left4_scale, left2_room};
  wire [3:0] left1_scale = {left2_scale, left1_room};

  always @(posedge clk) begin
    if (rst) begin
      setup1 <= 1'b0;
      running <= 1'b0;
      finish1 <= 1'b0;
      finish2 <= 1'b0;
      done <= 1'b0;
    end
    else begin
      setup1 <= in_valid & ready;
      running <= setup1 | (running & (~last_pass));
      finish1 <= running & last_pass;
      finish2 <= finish1;
      done <= finish2 | (done & (~out_ready));
    end
    if (ready) begin
      scaled_r1 <= left8_scaled;
      numerator_r1 <= left8_numerator;
      zero_r1 <= operand_zero;
      scale_r1 <= left8_room;
    end
    if (setup1) begin
      last_pass <= 1'b0;
      pass_count <= 4'd1;
    end
    else begin
      last_pass <= pass_count[2:0] == 3'd0;
      pass_count <= {pass_count[2:0], ^{pass_count[3], pass_count[0]}};
    end
    if (loop_enable) begin
      loop_sum <= setup1 ? {3'd0, left1_numerator[30:16]} : step_sum;
      loop_carry <= setup1 ? 18'd0 : step_carry;
      loop_low <= setup1 ? left1_numerator[15:0] : {loop_low[14:0], 1'b0};
      loop_digits <= setup1 ? 16'd0 : step_digits;
      loop_lower <= setup1 ? 16'hffff : step_lower;
    end
    if (setup1) begin
      scaled_r2 <= left1_scaled;
      scale_r2 <= left1_scale;
    end
    if (finish1) total_r4 <= whole_total;
    if (finish2) begin
      high_r5 <= right8_high;
      low_r5 <= corrected_low;
    end
  end

  assign in_ready = ready;
  assign out_valid = done;
  assign quotient = low_r5;
  assign remainder = right1_high;
  assign div_by_zero = zero_r1;

  // Only keeps idle outputs free of X in simulation: no result depends on it.
  initial begin
    setup1 = 1'b0;
    running = 1'b0;
    finish1 = 1'b0;
    finish2 = 1'b0;
    done = 1'b0;
    scaled_r1 = 16'd0;
    numerator_r1 = 24'd0;
    zero_r1 = 1'b0;
    scale_r1 = 1'b0;
    last_pass = 1'b0;
    pass_count = 4'd1;
    loop_sum = 18'd0;
    loop_carry = 18'd0;
    loop_low = 16'd0;
    loop_digits = 16'd0;
    loop_lower = 16'd0;
    scaled_r2 = 16'd0;
    total_r4 = 18'd0;
    scale_r2 = 4'd0;
    high_r5 = 16'd0;
    low_r5 = 16'd0;
  end

  // Bits that nothing needs, gathered under a name that linters pass over.
  wire unused = &{1'b0, total_r4[16], step_above_bit_term[2:0], step_above_bit_2_term[2:0]};
endmodule
