// divide_32_restoring: restoring, iterative
//
// Made by:
//   divsmith generate --width 32 --algorithm restoring --name divide_32_restoring
//
// quotient = dividend over divisor, rounded toward zero; remainder = dividend - quotient times
// divisor.
//
// Ports:
//   input     1  clk           rising edge
//   input     1  rst           synchronous reset; one cycle is enough
//   input     1  in_valid      operands are offered
//   output    1  in_ready      operands are taken on this edge if offered
//   input    32  dividend
//   input    32  divisor
//   output    1  out_valid     a result is shown
//   input     1  out_ready     the result is taken on this edge if shown
//   output   32  quotient
//   output   32  remainder
//   output    1  div_by_zero   the divisor was 0
//
// Latency 33 and interval 33 cycles, whatever the operands. Operands need not be held once taken.
// A result stays until it is taken.
//
// Zero divisor: quotient = all ones, remainder = the numerator's low bits.

/* verilator lint_off DECLFILENAME */  // the file may have any name
module divide_32_restoring (
/* verilator lint_on DECLFILENAME */
  input  wire clk,
  input  wire rst,
  input  wire in_valid,
  output wire in_ready,
  input  wire [31:0] dividend,
  input  wire [31:0] divisor,
  output wire out_valid,
  input  wire out_ready,
  output wire [31:0] quotient,
  output wire [31:0] remainder,
  output wire div_by_zero
);

  reg running;
  reg done;
  reg last_pass;
  reg [4:0] pass_count;
  reg [31:0] loop_high;
  reg [31:0] loop_low;
  reg [31:0] divisor_r1;
  reg zero_r1;

  wire ready = (~running) & ((~done) | out_ready);
  wire operand_zero = divisor == 32'd0;
  wire [31:0] operand_divisor = ~divisor;
  wire [31:0] step_shifted = {loop_high[30:0], loop_low[31]};
  wire [32:0] step_difference = {1'b0, step_shifted} - {1'b0, ~divisor_r1};
  wire step_fits = ~step_difference[32];
  wire [31:0] step_high = step_fits ? step_difference[31:0] : step_shifted;
  wire loop_enable = ready | running;
  wire loop_high_term = ~ready;
  wire [31:0] step_low = {loop_low[30:0], step_fits};

  always @(posedge clk) begin
    if (rst) begin
      running <= 1'b0;
      done <= 1'b0;
    end
    else begin
      running <= (in_valid & ready) | (running & (~last_pass));
      done <= (running & last_pass) | (done & (~out_ready));
    end
    if (ready) begin
      last_pass <= 1'b0;
      pass_count <= 5'd1;
    end
    else begin
      last_pass <= pass_count[3:0] == 4'd0;
      pass_count <= {pass_count[3:0], ^{pass_count[4], pass_count[1]}};
    end
    if (loop_enable) begin
      loop_high <= {ready ? 14'd0 : step_high[31:18], step_high[17] & loop_high_term, ready ? 7'd0 :
          step_high[16:10], step_high[9] & loop_high_term, ready ? 9'd0 : step_high[8:0]};
      loop_low <= ready ? dividend : step_low;
    end
    if (ready) begin
      divisor_r1 <= operand_divisor;
      zero_r1 <= operand_zero;
    end
  end

  assign in_ready = ready;
  assign out_valid = done;
  assign quotient = loop_low;
  assign remainder = loop_high;
  assign div_by_zero = zero_r1;

  // Only keeps idle outputs free of X in simulation: no result depends on it.
  initial begin
    running = 1'b0;
    done = 1'b0;
    last_pass = 1'b0;
    pass_count = 5'd1;
    loop_high = 32'd0;
    loop_low = 32'd0;
    divisor_r1 = 32'd0;
    zero_r1 = 1'b0;
  end
endmodule
