// A caller for each handshake, written from docs/check.md. It does all that its parameters allow,
// in any order that the free inputs choose, and raises `fault` when the divider breaks a rule.

// Holds the reset for two cycles at power-up, and for two cycles or more whenever it is asked for.
module reset_source (input clk, ask, output rst, output reg was_reset = 0);
  reg [1:0] owed = 2;
  assign rst = owed != 0 || ask;
  always @(posedge clk) begin
    was_reset <= rst;
    owed <= owed != 0 ? owed - 1 : ask && !was_reset;
  end
endmodule

module is_wrong (input [2:0] a, b, q, r, output wrong);
  assign wrong = {3'd0, q} * b + r != a || r >= b;
endmodule

module start_done_judge #(
  parameter LEVEL = 0, HOLDS = 0, START_IN_RESET = 1, START_AFTER_RESET = 1, START_WHEN_READY = 1,
  parameter START_WITH_DONE = 1, READ_DONE_WHEN_IDLE = 1, READ_DONE_AFTER_RESET = 1
) (
  input clk, ask_reset, ask_start, input [2:0] any_a, any_b,
  output rst, start, output [2:0] a, b, input busy, done, input [2:0] q, r,
  input idle_busy, idle_done,  // of a second copy of the divider's logic, with start low
  output fault
);
  wire was_reset, wrong;
  reset_source reset_source (clk, ask_reset, rst, was_reset);
  reg owed = 0, has_result = 0, was_free = 0, is_first = 1;
  reg [2:0] last_a = 0, last_b = 1;
  reg [4:0] waited = 0;
  wire has_room = !owed || START_WITH_DONE && idle_done && !idle_busy;
  wire is_free = START_WHEN_READY ? !idle_busy : was_free;
  wire may_start = has_room && is_free && (START_AFTER_RESET || !was_reset);
  assign start = ask_start && any_b != 0 && (rst ? START_IN_RESET : may_start);
  assign {a, b} = HOLDS && !is_first && !start && !rst ? {last_a, last_b} : {any_a, any_b};
  is_wrong is_wrong (last_a, last_b, q, r, wrong);
  wire is_idle = !owed && !start;
  wire reads_idle_done = READ_DONE_WHEN_IDLE && (READ_DONE_AFTER_RESET || !is_first);
  assign fault = !rst && (
    owed && done && wrong
    || owed && !done && (!busy || start)
    || is_idle && done && (LEVEL && has_result ? wrong : reads_idle_done)
    || waited == 31
  );
  always @(posedge clk)
    if (rst) {owed, has_result, was_free, is_first, waited} <= {4'b0001, 5'd0};
    else begin
      owed <= start || owed && !done;
      has_result <= done && !start && (owed || has_result);
      was_free <= !busy;
      if (start) {last_a, last_b, is_first} <= {a, b, 1'b0};
      waited <= start || (owed ? done : !busy) ? 0 : waited + 1;
    end
endmodule

module stream_judge #(parameter START_IN_RESET = 1, START_IN_FLUSH = 1, WAIT_FOR_VALID = 1) (
  input clk, ask_reset, flush, ask_start, out_ready, input [2:0] any_a, any_b,
  output rst, in_valid, output [2:0] a, b, input in_ready, out_valid, input [2:0] q, r,
  output fault
);
  wire wrong;
  reset_source reset_source (clk, ask_reset, rst, );
  reg is_offering = 0, was_stalled = 0;
  reg [5:0] offer = 1;
  reg [17:0] queue = 0;  // the operands in flight, with the oldest in the lowest bits
  reg [1:0] count = 0;
  reg [4:0] waited = 0;
  wire is_allowed = (!rst || START_IN_RESET) && (!flush || START_IN_FLUSH);
  assign in_valid = (is_offering || ask_start && any_b != 0) && is_allowed;
  assign {a, b} = is_offering ? offer : {any_a, any_b};
  wire enters = in_valid && in_ready, leaves = out_valid && out_ready;
  wire [1:0] staying = count - leaves;
  wire [17:0] moved = leaves ? queue >> 6 : queue;
  is_wrong is_wrong (queue[5:3], queue[2:0], q, r, wrong);
  assign fault = !rst && !flush && (
    out_valid && (count == 0 || wrong)
    || was_stalled && !out_valid
    || enters && staying == 3
    || waited == 31
  );
  always @(posedge clk)
    if (rst || flush) {is_offering, was_stalled, queue, count, waited} <= 0;
    else begin
      is_offering <= in_valid && !in_ready;
      offer <= {a, b};
      was_stalled <= out_valid && !out_ready;
      queue <= enters ? moved | {12'd0, a, b} << 6 * staying : moved;
      count <= staying + enters;
      if (out_valid || count == 0 && (enters || !in_valid)) waited <= 0;
      else if (out_ready || WAIT_FOR_VALID) waited <= waited + 1;
    end
endmodule

module counted_judge #(parameter LATENCY = 4, INTERVAL = 5, HOLDS = 0, START_IN_RESET = 1) (
  input clk, ask_reset, ask_start, input [2:0] any_a, any_b,
  output rst, start, output [2:0] a, b, input [2:0] q, r, output fault
);
  wire wrong;
  reset_source reset_source (clk, ask_reset, rst, );
  reg [4:0] age = 31;
  reg [2:0] last_a = 0, last_b = 1;
  assign start = ask_start && any_b != 0 && (rst ? START_IN_RESET : age >= INTERVAL);
  assign {a, b} = HOLDS && age != 31 && !start && !rst ? {last_a, last_b} : {any_a, any_b};
  is_wrong is_wrong (last_a, last_b, q, r, wrong);
  assign fault = !rst && age == LATENCY && wrong;
  always @(posedge clk)
    if (rst) age <= 31;
    else if (start) {age, last_a, last_b} <= {5'd1, a, b};
    else if (age < 30) age <= age + 1;
endmodule
