// divide_12_restoring_k2_axis_xilinx7: restoring, iterative
//
// Made by:
//   divsmith generate --width 12 --algorithm restoring --bits-per-cycle 2 --interface axis --target xilinx7 --name divide_12_restoring_k2_axis_xilinx7
//
// quotient = dividend over divisor, rounded toward zero; remainder = dividend - quotient times
// divisor.
//
// Ports:
//   input     1  aclk          rising edge
//   input     1  aresetn       synchronous reset; one cycle is enough; active low
//   input     1  s_axis_tvalid operands are offered
//   output    1  s_axis_tready operands are taken on this edge if offered
//   input    32  s_axis_tdata  [11:0] dividend, [27:16] divisor
//   input     1  s_axis_tuser  comes out with the result
//   input     1  s_axis_tlast  comes out with the result
//   output    1  m_axis_tvalid a result is shown
//   input     1  m_axis_tready the result is taken on this edge if shown
//   output   40  m_axis_tdata  [11:0] quotient, [27:16] remainder, [32] div_by_zero
//   output    1  m_axis_tuser  as it came in with the operands
//   output    1  m_axis_tlast  ends a packet
//
// Each field of tdata is padded to whole bytes. Padding is ignored going in; coming out it is the
// sign of a field marked signed, and otherwise zeros.
//
// Latency 7 and interval 7 cycles, whatever the operands. Operands need not be held once taken. A
// result stays until it is taken.
//
// Zero divisor: quotient = all ones, remainder = the numerator's low bits.

/* verilator lint_off DECLFILENAME */  // the file may have any name
module divide_12_restoring_k2_axis_xilinx7 (
/* verilator lint_on DECLFILENAME */
  input  wire aclk,
  input  wire aresetn,
  input  wire s_axis_tvalid,
  output wire s_axis_tready,
  input  wire [31:0] s_axis_tdata,
  input  wire s_axis_tuser,
  input  wire s_axis_tlast,
  output wire m_axis_tvalid,
  input  wire m_axis_tready,
  output wire [39:0] m_axis_tdata,
  output wire m_axis_tuser,
  output wire m_axis_tlast
);

  reg running;
  reg done;
  reg last_pass;
  reg [2:0] pass_count;
  reg [11:0] loop_high;
  reg [11:0] loop_low;
  reg [11:0] divisor_r1;
  reg zero_r1;
  reg tag_r1;
  reg last_r1;

  wire ready = (~running) & ((~done) | m_axis_tready);
  wire operand_zero = s_axis_tdata[27:16] == 12'd0;
  wire [11:0] step1_shifted = {loop_high[10:0], loop_low[11]};
  wire [12:0] step1_difference = {1'b0, step1_shifted} - {1'b0, divisor_r1};
  wire step1_fits = ~step1_difference[12];
  wire [10:0] step1_high = step1_fits ? step1_difference[10:0] : step1_shifted[10:0];
  wire [11:0] step2_shifted = {step1_high, loop_low[10]};
  wire [12:0] step2_difference = {1'b0, step2_shifted} - {1'b0, divisor_r1};
  wire step2_fits = ~step2_difference[12];
  wire [11:0] step2_high = step2_fits ? step2_difference[11:0] : step2_shifted;
  wire loop_enable = ready | running;
  wire reset = ~aresetn;
  wire [11:0] step2_low = {loop_low[9:0], step1_fits, step2_fits};

  always @(posedge aclk) begin
    if (reset) begin
      running <= 1'b0;
      done <= 1'b0;
    end
    else begin
      running <= (s_axis_tvalid & ready) | (running & (~last_pass));
      done <= (running & last_pass) | (done & (~m_axis_tready));
    end
    if (ready) begin
      last_pass <= 1'b0;
      pass_count <= 3'd7;
    end
    else begin
      last_pass <= pass_count[1:0] == 2'd0;
      pass_count <= {pass_count[1:0], ^{pass_count[2], pass_count[0]}};
    end
    if (loop_enable) begin
      loop_high <= ready ? 12'd0 : step2_high;
      loop_low <= ready ? s_axis_tdata[11:0] : step2_low;
    end
    if (ready) begin
      divisor_r1 <= s_axis_tdata[27:16];
      zero_r1 <= operand_zero;
      tag_r1 <= s_axis_tuser;
      last_r1 <= s_axis_tlast;
    end
  end

  assign s_axis_tready = ready;
  assign m_axis_tvalid = done;
  assign m_axis_tdata = {7'd0, zero_r1, 4'd0, loop_high, 4'd0, loop_low};
  assign m_axis_tuser = tag_r1;
  assign m_axis_tlast = last_r1;

  // Only keeps idle outputs free of X in simulation: no result depends on it.
  initial begin
    running = 1'b0;
    done = 1'b0;
    last_pass = 1'b0;
    pass_count = 3'd7;
    loop_high = 12'd0;
    loop_low = 12'd0;
    divisor_r1 = 12'd0;
    zero_r1 = 1'b0;
    tag_r1 = 1'b0;
    last_r1 = 1'b0;
  end

  // Bits that nothing needs, gathered under a name that linters pass over.
  wire unused = &{1'b0, s_axis_tdata[15:12], s_axis_tdata[31:28], step1_difference[11]};
endmodule
