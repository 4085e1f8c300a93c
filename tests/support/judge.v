// The rules of docs/interface.md, for one operation that `watch` picks. `fault` is a broken rule.
module judge #(
  parameter OPERANDS = 1, RESULTS = 1, LATENCY = 1, INTERVAL = 1, EARLY_EXIT = 0
) (
  input clk, rst, flush, ce, watch, in_valid, in_ready, out_valid, out_ready,
  input [OPERANDS-1:0] operands,
  output reg [OPERANDS-1:0] watched = 0,
  input [RESULTS-1:0] results,
  input is_right,
  output fault
);
  localparam COUNT = $clog2(LATENCY + INTERVAL + 2);
  reg is_cleared = 0, is_watching = 0, was_stalled = 0;
  reg [COUNT-1:0] pending = 0, ahead = 0, age = 0, rest = 0;
  reg [RESULTS-1:0] shown = 0;
  wire enters = in_valid && in_ready, leaves = out_valid && out_ready;
  wire is_stalled = out_valid && !out_ready;
  wire is_due = is_watching && out_valid && ahead == 0;

  assign fault = is_cleared && !rst && (
    out_valid && pending == 0
    || is_due && !is_right
    || is_due && age < LATENCY && !EARLY_EXIT
    || is_watching && age == LATENCY && !is_due
    || was_stalled && !(out_valid && results == shown)
    || flush && in_ready
    || !flush && rest == 0 && !is_stalled && !in_ready
  );

  always @(posedge clk)
    if (rst || flush && ce) begin
      is_cleared <= 1;
      {is_watching, was_stalled, pending, ahead, age, rest} <= 0;
    end else if (ce && is_cleared) begin
      pending <= pending + enters - leaves;
      was_stalled <= is_stalled;
      shown <= results;
      if (enters) rest <= INTERVAL - 1;
      else if (rest != 0 && !is_stalled) rest <= rest - 1;
      if (is_watching) begin
        if (age < LATENCY && !is_stalled) age <= age + 1;
        if (leaves && ahead == 0) is_watching <= 0;
        else if (leaves) ahead <= ahead - 1;
      end else if (enters && watch) begin
        is_watching <= 1;
        watched <= operands;
        ahead <= pending - leaves;
        age <= 1;
      end
    end
endmodule
