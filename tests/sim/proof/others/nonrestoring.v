// Nonrestoring, with valid and ready on both sides, and a cycle to correct the remainder.
module nonrestoring #(parameter WIDTH = 32) (
  input wire clk, input wire reset,
  input wire in_valid, output wire in_ready,
  input wire [WIDTH-1:0] dividend, input wire [WIDTH-1:0] divisor,
  output wire out_valid, input wire out_ready,
  output wire [WIDTH-1:0] quotient, output wire [WIDTH-1:0] remainder
);
  localparam IDLE = 2'd0, DIVIDE = 2'd1, CORRECT = 2'd2, SHOW = 2'd3;
  reg [1:0] state;
  reg [7:0] count;
  reg [WIDTH:0] A, M;
  reg [WIDTH-1:0] Q;
  wire [WIDTH:0] shifted = {A[WIDTH-1:0], Q[WIDTH-1]};
  wire [WIDTH:0] sum = A[WIDTH] ? shifted + M : shifted - M;

  always @(posedge clk)
    if (reset) state <= IDLE;
    else case (state)
      IDLE: if (in_valid) begin
        A <= 0;
        Q <= dividend;
        M <= divisor;
        count <= WIDTH;
        state <= DIVIDE;
      end
      DIVIDE: begin
        A <= sum;
        Q <= {Q[WIDTH-2:0], ~sum[WIDTH]};
        count <= count - 1;
        if (count == 1) state <= CORRECT;
      end
      CORRECT: begin
        if (A[WIDTH]) A <= A + M;
        state <= SHOW;
      end
      SHOW: if (out_ready) state <= IDLE;
    endcase

  assign in_ready = state == IDLE;
  assign out_valid = state == SHOW;
  assign quotient = Q;
  assign remainder = A[WIDTH-1:0];
endmodule
