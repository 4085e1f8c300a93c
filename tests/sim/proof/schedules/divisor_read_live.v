// Signed; the divisor has no register, and is negated on its way in when it is positive.
// The first step runs in the sign-fixing cycle if no sign needs fixing, and the last cycle is skipped likewise.
module divisor_read_live (
  input clk, rst_n, start, input signed [31:0] a, b, output ready, output signed [31:0] quotient, remainder
);
  reg [31:0] hi, lo;
  reg [5:0] togo;
  reg opening, closing, a_neg, b_neg;
  wire [31:0] minus = b_neg ? b : -b;
  wire [32:0] less = {hi, lo[31]} + {1'b1, minus};
  wire [63:0] next = {less[32] ? {hi[30:0], lo[31]} : less[31:0], lo[30:0], !less[32]};
  wire fixing = closing && togo == 0 && (a_neg || b_neg);
  assign ready = togo == 0 && !fixing;
  assign {remainder, quotient} = {hi, lo};
  always @(posedge clk or negedge rst_n)
    if (!rst_n) {hi, lo, togo, opening, closing, a_neg, b_neg} <= 0;
    else if (ready && start) {hi, lo, togo, opening, closing, b_neg} <= {32'd0, a, 6'd32, 3'b111};
    else if (opening) begin
      {opening, a_neg, b_neg} <= {1'b0, lo[31], b[31]};
      if (lo[31]) lo <= -lo;
      else if (b[31]) {hi, lo, togo} <= {next, 6'd31};
    end else if (togo != 0) {hi, lo, togo} <= {next, togo - 6'd1};
    else if (closing) begin
      closing <= 0;
      if (a_neg) hi <= -hi;
      if (a_neg != b_neg) lo <= -lo;
    end
endmodule
