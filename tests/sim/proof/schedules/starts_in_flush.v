// A start in the cycle of a flush is accepted. That operation pauses for a cycle if its dividend is even.
module starts_in_flush (input clk, rst, flush, start, input [7:0] a, b, output ready, output reg [7:0] q, r);
  reg [7:0] d;
  reg [3:0] left;
  reg pause;
  wire [8:0] shifted = {r, q[7]};
  wire fits = shifted >= d;
  assign ready = left == 0;
  always @(posedge clk)
    if (rst) left <= 0;
    else if (start && (ready || flush)) {left, r, q, d, pause} <= {4'd8, 8'd0, a, b, flush && !a[0]};
    else if (flush) left <= 0;
    else if (pause && !ready) pause <= 0;
    else if (!ready) {left, r, q} <= {left - 4'd1, fits ? shifted[7:0] - d : shifted[7:0], q[6:0], fits};
endmodule
