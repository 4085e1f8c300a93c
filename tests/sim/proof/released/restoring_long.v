// divide_32_16_restoring_long_no_flags: restoring, iterative
//
// Made by:
//   divsmith generate --width 16 --long --no-flags --algorithm restoring --name divide_32_16_restoring_long_no_flags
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
//   input    16  divisor
//   output    1  out_valid     a result is shown
//   input     1  out_ready     the result is taken on this edge if shown
//   output   16  quotient
//   output   16  remainder
//
// Latency 17 and interval 17 cycles, whatever the operands. Operands need not be held once taken.
// A result stays until it is taken.
//
// A quotient wider than 16 bits: the results have no meaning.
//
// Zero divisor: quotient = ~(the dividend's high word), remainder = its low word.

/* verilator lint_off DECLFILENAME */  // the file may have any name
module divide_32_16_restoring_long_no_flags (
/* verilator lint_on DECLFILENAME */
  input  wire clk,
  input  wire rst,
  input  wire in_valid,
  output wire in_ready,
  input  wire [31:0] dividend,
  input  wire [15:0] divisor,
  output wire out_valid,
  input  wire out_ready,
  output wire [15:0] quotient,
  output wire [15:0] remainder
);

  reg running;
  reg done;
  reg last_pass;
  reg [3:0] pass_count;
  reg [15:0] loop_high;
  reg [15:0] loop_low;
  reg [15:0] divisor_r1;

  wire ready = (~running) & ((~done) | out_ready);
  wire [15:0] operand_divisor = ~divisor;
  wire [16:0] step_shifted = {loop_high, loop_low[15]};
  wire [16:0] step_difference = step_shifted - {1'b0, ~divisor_r1};
  wire step_fits = ~step_difference[16];
  wire [15:0] step_high = step_fits ? step_difference[15:0] : step_shifted[15:0];
  wire loop_enable = ready | running;
  wire [15:0] step_low = {loop_low[14:0], step_fits};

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
      pass_count <= 4'd1;
    end
    else begin
      last_pass <= pass_count[2:0] == 3'd0;
      pass_count <= {pass_count[2:0], ^{pass_count[3], pass_count[0]}};
    end
    if (loop_enable) begin
      loop_high <= ready ? dividend[31:16] : step_high;
      loop_low <= ready ? dividend[15:0] : step_low;
    end
    if (ready) divisor_r1 <= operand_divisor;
  end

  assign in_ready = ready;
  assign out_valid = done;
  assign quotient = loop_low;
  assign remainder = loop_high;

  // Only keeps idle outputs free of X in simulation: no result depends on it.
  initial begin
    running = 1'b0;
    done = 1'b0;
    last_pass = 1'b0;
    pass_count = 4'd1;
    loop_high = 16'd0;
    loop_low = 16'd0;
    divisor_r1 = 16'd0;
  end
endmodule
