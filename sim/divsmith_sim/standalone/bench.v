// <module>_tb: a self-checking testbench for <module>, in Verilog-2005.
//
// Made by `divsmith generate --testbench`, for the design
//   <arguments>
//
// Compile it with the divider, and run until it finishes. It prints a line that starts with PASS,
// or stops at the first fault with one that starts with FAIL.
//
// Every vector runs twice: at full rate, where the latency is checked, and then with random gaps,
// stalls, resets, flushes and a low clock enable, as far as the divider has ports for them.

<directive>module <module>_tb;
  localparam COUNT = <count>;
  localparam LATENCY = <latency>;
  localparam [0:0] FIXED_LATENCY = <fixed_latency>;  // or else LATENCY is an upper bound
  localparam [0:0] HAS_RESET = <has_rst>, HAS_CE = <has_ce>, HAS_FLUSH = <has_flush>, HAS_OUT_READY = <has_out_ready>;
  localparam [0:0] RESET_LOWERS_READY = <reset_lowers_in_ready>, RESET_LOWERS_VALID = <reset_lowers_out_valid>;
  localparam IN_BEATS = <in_beats>, OUT_BEATS = <out_beats>;  // transfers in an operation
  localparam LONG_PAUSE = <long_pause>;
  localparam PATIENCE = <patience>;  // cycles without a transfer, after which the divider has hung

  reg [<row_top>:0] vectors [0:COUNT-1];  // filled at the end of this file

  integer sent = 0, received = 0;  // transfers
  integer gap = 0, stall = 0;  // cycles that the present pauses have left
  wire [31:0] next = sent / IN_BEATS, due = received / OUT_BEATS;  // operations, over both runs

  reg [31:0] random = 32'h<random>;
  reg clk = 1'b0, rst = 1'b1, flush = 1'b0;
  wire ce = !(HAS_CE && due >= COUNT && random[5] && random[13]);
  wire in_ready, out_valid;
  wire in_valid = !rst && gap == 0 && next < 2 * COUNT;
  wire out_ready = stall == 0;

  // The divider's ports. Operands are inverted while they are not offered.
  wire [<row_top>:0] offer = in_valid ? vectors[next % COUNT] : ~vectors[next % COUNT];
  <pins>

  // The vector whose result is due.
  wire [<row_top>:0] oldest = vectors[due % COUNT];
  <expectations>

  <module> divider (
    <connections>
  );

  wire unknown = (^{<outputs>}) === 1'bx;
  wire wrong = <wrong>;

  integer cycle = 0, quiet = 0, until_interrupt = 0, latency;
  integer accepted_in [0:COUNT-1];
  reg held = 1'b0, failed = 1'b0;

  always #5 clk <= ~clk;

  task fail(input [8*48-1:0] reason);
    begin
      failed = 1'b1;
      $display("FAIL in cycle %0d, at vector %0d: %0s", cycle, due % COUNT, reason);
      <displays>
      // Verilog-2005 has no way to set the exit status.
`ifdef __ICARUS__
      $finish_and_return(1);
`elsif VERILATOR
      $stop;
`else
      $finish;
`endif
    end
  endtask

  task check;
    begin
      if (in_valid && in_ready && next < COUNT && sent % IN_BEATS == 0) accepted_in[next] = cycle;
      latency = cycle - accepted_in[due % COUNT];
      if ((in_ready ^ out_valid) === 1'bx)
        fail("valid or ready is X or Z");
      else if (out_valid && due * IN_BEATS >= sent + (in_valid && in_ready ? 1 : 0))
        fail("a result is shown with no operation in flight");
      else if (out_valid && unknown)
        fail("the result has an X or Z");
      else if (out_valid && wrong)
        fail("the result is wrong");
      else if (held && !out_valid)
        fail("the result left before it was taken");
      else if (out_valid && due < COUNT && (FIXED_LATENCY ? latency != LATENCY : latency > LATENCY))
        fail("the latency is not as declared");
      else if (quiet > PATIENCE)
        fail("the divider has hung");
    end
  endtask

  // Mostly none or short, and now and then longer than a division.
  function integer pause(input [7:0] draw);
    pause = draw[7:3] == 5'd0 ? LONG_PAUSE : draw[2] ? {30'd0, draw[1:0]} : 0;
  endfunction

  function [31:0] shuffled(input [31:0] old);
    begin
      shuffled = old ^ old << 13;
      shuffled = shuffled ^ shuffled >> 17;
      shuffled = shuffled ^ shuffled << 5;
    end
  endfunction

  task advance;
    begin
      held <= out_valid && !out_ready;
      quiet <= quiet + 1;
      if (gap > 0) gap <= gap - 1;
      if (stall > 0 && out_valid) stall <= stall - 1;
      if (until_interrupt > 0) until_interrupt <= until_interrupt - 1;
      if (until_interrupt == 1) {flush, rst} <= HAS_FLUSH && random[16] ? 2'b10 : 2'b01;
      if (in_valid && in_ready) begin
        sent <= sent + 1;
        quiet <= 0;
        if (next >= COUNT) gap <= pause(random[7:0]);
      end
      if (out_valid && out_ready) begin
        received <= received + 1;
        quiet <= 0;
        if (due >= COUNT && HAS_OUT_READY) stall <= pause(random[15:8]);
        if (due >= COUNT && HAS_RESET && until_interrupt == 0 && random[19:17] == 3'd0
            && (received + 1) % OUT_BEATS == 0)
          until_interrupt <= 1 + {20'd0, random[31:20]} % LONG_PAUSE;
      end
    end
  endtask

  always @(posedge clk) if (!failed) begin
    if (rst && cycle > 0 && RESET_LOWERS_READY && in_ready !== 1'b0)
      fail("ready is not low in reset");
    else if (rst && cycle > 0 && RESET_LOWERS_VALID && out_valid !== 1'b0)
      fail("valid is not low in reset");
    else if (rst || flush && ce) begin  // the work in flight is lost, so it is sent again
      {flush, rst, held} <= 3'b000;
      sent <= due * IN_BEATS;
      received <= due * OUT_BEATS;
      quiet <= 0;
    end else if (!ce) begin
      check;
      {flush, held} <= {1'b0, out_valid};
    end else begin
      check;
      advance;
      if (!failed && due == 2 * COUNT && quiet == LONG_PAUSE) begin  // no further result came
        $display("PASS: %0d vectors", COUNT);
        $finish;
      end
    end
    cycle <= cycle + 1;
    random <= shuffled(random);
  end

  // {<columns>}
  initial begin
    <rows>
  end
endmodule
