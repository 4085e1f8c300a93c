// The rules of docs/interface.md, for the operation that `watch` picks. `fault` is 1 if one is broken.
module judge #(
  parameter OPERANDS = 1, RESULTS = 1, LATENCY = 1, INTERVAL = 1, EARLY_EXIT = 0,
  parameter FOLDED = 0  // a folded pipeline is ready only in some cycles, even when idle
) (
  input clk, rst, flush, ce, watch, in_valid, in_ready, out_valid, out_ready,
  input [OPERANDS-1:0] operands,
  output reg [OPERANDS-1:0] watched = 0,
  input [RESULTS-1:0] results,
  input is_right,
  output fault
);
  // Bit n is an operation that was accepted n + 1 cycles ago, not counting stalls.
  reg [LATENCY-1:0] flight = 0, marked = 0;
  reg is_cleared = 0, was_stalled = 0;
  reg [RESULTS-1:0] last_results = 0;
  wire enters = in_valid && in_ready, is_stalled = out_valid && !out_ready;
  wire is_picked = enters && watch && !marked;
  wire is_last = marked[LATENCY-1] || EARLY_EXIT && marked;
  wire is_within_interval = (flight & ~({LATENCY{1'b1}} << INTERVAL - 1)) != 0;

  assign fault = is_cleared && !rst && (
    (flight[LATENCY-1] ? !out_valid : out_valid && !(EARLY_EXIT && flight))
    || out_valid && is_last && !is_right
    || was_stalled && !(out_valid && results == last_results)
    || enters && is_stalled
    || enters && EARLY_EXIT && flight && !out_valid
    || flush && in_ready
    || !flush && !is_within_interval && !is_stalled && !in_ready && !FOLDED
  );

  always @(posedge clk)
    if (rst || flush && ce) begin
      is_cleared <= 1;
      {flight, marked, was_stalled} <= 0;
    end else if (ce && is_cleared) begin
      was_stalled <= is_stalled;
      last_results <= results;
      if (is_picked) watched <= operands;
      if (EARLY_EXIT && out_valid && out_ready) begin
        flight <= enters;
        marked <= is_picked;
      end else if (!is_stalled) begin
        flight <= {flight, enters};
        marked <= {marked, is_picked};
      end
    end
endmodule
