// <module>_tb: a self-checking testbench for <module>, in Verilog-2005.
//
// Made by `divsmith generate --testbench`, for the design
//   <arguments>
//
// Compile it with the divider, and run it until it finishes. It prints a line that starts with
// PASS, or it stops at the first error and prints a line that starts with FAIL.
//
// Every vector runs twice:
//   1. At full rate. This run also checks the latency.
//   2. As a stress test, with random input gaps, back-pressure, resets, flushes and cycles with the
//      clock enable low, if the divider has ports for them.

<directive>module <module>_tb;
  localparam COUNT = <count>;  // the number of vectors
  localparam LATENCY = <latency>;
  localparam [0:0] FIXED_LATENCY = <fixed_latency>;  // if 0, LATENCY is an upper bound
  localparam [0:0] HAS_RESET = <has_rst>;
  localparam [0:0] HAS_CE = <has_ce>;
  localparam [0:0] HAS_FLUSH = <has_flush>;
  localparam [0:0] HAS_OUT_READY = <has_out_ready>;
  localparam [0:0] READY_LOW_IN_RESET = <in_ready_low_in_reset>;
  localparam [0:0] VALID_LOW_IN_RESET = <out_valid_low_in_reset>;
  localparam IN_BEATS = <in_beats>;  // input transfers for each operation
  localparam OUT_BEATS = <out_beats>;  // output transfers for each operation
  localparam LONG_PAUSE = <long_pause>;  // in cycles: longer than one division
  localparam TIMEOUT = <timeout>;  // the test fails after this many cycles without a transfer

  reg [<row_top>:0] vectors [0:COUNT-1];  // filled at the end of this file

  integer sent = 0, received = 0;  // input and output transfers so far
  integer gap = 0;  // the cycles for which in_valid stays low
  integer stall = 0;  // the cycles for which out_ready holds up the next result
  // The operations at the input and at the output. From COUNT on, they belong to the second run.
  wire [31:0] in_index = sent / IN_BEATS;
  wire [31:0] out_index = received / OUT_BEATS;

  reg [31:0] random = 32'h<random>;
  reg clk = 1'b0, rst = 1'b1, flush = 1'b0;
  // In the second run, the clock enable is low in about one cycle of four.
  wire ce = !(HAS_CE && out_index >= COUNT && random[5] && random[13]);
  wire in_ready, out_valid;
  wire in_valid = !rst && gap == 0 && in_index < 2 * COUNT;
  wire out_ready = stall == 0;

  // The divider's ports. The operands are inverted while in_valid is low, to catch a divider that
  // samples them in the wrong cycle.
  wire [<row_top>:0] in_vector = in_valid ? vectors[in_index % COUNT] : ~vectors[in_index % COUNT];
  <signals>

  // The vector whose result comes next. A result is compared only if its check_ bit is 1.
  wire [<row_top>:0] out_vector = vectors[out_index % COUNT];
  <expectations>

  <module> divider (
    <connections>
  );

  wire in_transfer = in_valid && in_ready;
  wire out_transfer = out_valid && out_ready;
  wire result_has_x = (^{<outputs>}) === 1'bx;
  wire result_is_wrong = <mismatch>;

  integer cycle = 0;
  integer idle_cycles = 0;  // since the last transfer
  integer abort_timer = 0;  // counts down to the next reset or flush; 0 if none is planned
  integer latency;
  integer start_cycle [0:COUNT-1];  // when each operation of the first run was accepted
  reg was_stalled = 1'b0;  // the previous cycle had a valid result that was not accepted
  reg failed = 1'b0;

  always #5 clk <= ~clk;

  task fail(input [8*64-1:0] reason);
    begin
      failed = 1'b1;
      $display("FAIL in cycle %0d, at vector %0d: %0s", cycle, out_index % COUNT, reason);
      <displays>
      // Verilog-2005 has no standard way to set the exit status.
`ifdef __ICARUS__
      $finish_and_return(1);
`elsif VERILATOR
      $stop;
`else
      $finish;
`endif
    end
  endtask

  // The scoreboard: checks the divider's outputs in this cycle.
  task check_outputs;
    begin
      if (in_transfer && in_index < COUNT && sent % IN_BEATS == 0) start_cycle[in_index] = cycle;
      latency = cycle - start_cycle[out_index % COUNT];
      if ((in_ready ^ out_valid) === 1'bx)
        fail("valid or ready is X or Z");
      else if (out_valid && out_index * IN_BEATS >= sent + (in_transfer ? 1 : 0))
        fail("the output is valid with no operation in flight");
      else if (out_valid && result_has_x)
        fail("the result has an X or Z");
      else if (out_valid && result_is_wrong)
        fail("the result is wrong");
      else if (was_stalled && !out_valid)
        fail("valid went low before the result was accepted");
      else if (out_valid && out_index < COUNT
          && (FIXED_LATENCY ? latency != LATENCY : latency > LATENCY))
        fail("the latency is not as specified");
      else if (idle_cycles > TIMEOUT)
        fail("timeout: the divider has hung");
    end
  endtask

  // A random length for a gap or a stall: usually 0 to 3 cycles, and one time in 32 a long pause.
  function integer pause_length(input [7:0] bits);
    if (bits[7:3] == 5'd0) pause_length = LONG_PAUSE;
    else if (bits[2]) pause_length = {30'd0, bits[1:0]};
    else pause_length = 0;
  endfunction

  // A pseudo-random generator. It gives the same sequence in every simulator.
  function [31:0] xorshift32(input [31:0] state);
    begin
      xorshift32 = state ^ (state << 13);
      xorshift32 = xorshift32 ^ (xorshift32 >> 17);
      xorshift32 = xorshift32 ^ (xorshift32 << 5);
    end
  endfunction

  // The driver: counts the transfers, and chooses the stimulus for the next cycles.
  task update_stimulus;
    begin
      was_stalled <= out_valid && !out_ready;
      idle_cycles <= idle_cycles + 1;
      if (gap > 0) gap <= gap - 1;
      if (stall > 0 && out_valid) stall <= stall - 1;
      if (abort_timer > 0) abort_timer <= abort_timer - 1;
      if (abort_timer == 1) {flush, rst} <= HAS_FLUSH && random[16] ? 2'b10 : 2'b01;
      if (in_transfer) begin
        sent <= sent + 1;
        idle_cycles <= 0;
        if (in_index >= COUNT) gap <= pause_length(random[7:0]);
      end
      if (out_transfer) begin
        received <= received + 1;
        idle_cycles <= 0;
        if (out_index >= COUNT && HAS_OUT_READY) stall <= pause_length(random[15:8]);
        // After about one result in eight, plan a reset or a flush.
        if (out_index >= COUNT && HAS_RESET && abort_timer == 0 && random[19:17] == 3'd0
            && (received + 1) % OUT_BEATS == 0)
          abort_timer <= 1 + {20'd0, random[31:20]} % LONG_PAUSE;
      end
    end
  endtask

  always @(posedge clk) if (!failed) begin
    if (rst && cycle > 0 && READY_LOW_IN_RESET && in_ready !== 1'b0)
      fail("ready is not low in reset");
    else if (rst && cycle > 0 && VALID_LOW_IN_RESET && out_valid !== 1'b0)
      fail("valid is not low in reset");
    else if (rst || (flush && ce)) begin  // the operations in flight are lost, so send them again
      {flush, rst, was_stalled} <= 3'b000;
      sent <= out_index * IN_BEATS;
      received <= out_index * OUT_BEATS;
      idle_cycles <= 0;
    end else if (!ce) begin  // there is no transfer, and the divider must ignore a flush
      check_outputs;
      flush <= 1'b0;
      was_stalled <= out_valid;
    end else begin
      check_outputs;
      update_stimulus;
      // After the last result, wait long enough to see any extra one.
      if (!failed && out_index == 2 * COUNT && idle_cycles == LONG_PAUSE) begin
        $display("PASS: %0d vectors", COUNT);
        $finish;
      end
    end
    cycle <= cycle + 1;
    random <= xorshift32(random);
  end

  // Each vector is {<columns>}.
  initial begin
    <rows>
  end
endmodule
