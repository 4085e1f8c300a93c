// SystemVerilog: a package, an enum, a struct, and a next state that is worked out apart.
package modern_pkg;
  typedef enum logic [1:0] {Idle, Busy, Done} phase_e;
endpackage

module modern import modern_pkg::*; #(parameter int unsigned WIDTH = 32) (
  input logic clk_i, input logic rst_ni,
  input logic in_valid_i, output logic in_ready_o,
  input logic [WIDTH-1:0] dividend_i, input logic [WIDTH-1:0] divisor_i,
  output logic out_valid_o, input logic out_ready_i,
  output logic [WIDTH-1:0] quotient_o, output logic [WIDTH-1:0] remainder_o
);
  typedef logic [WIDTH-1:0] word_t;
  typedef struct packed {
    word_t high, low, divisor;
    logic [$clog2(WIDTH)-1:0] step;
  } work_t;

  phase_e phase_q, phase_d;
  work_t work_q, work_d;

  function automatic work_t stepped(work_t work);
    logic [WIDTH:0] shifted = {work.high, work.low[WIDTH-1]};
    logic fits = shifted >= {1'b0, work.divisor};
    work.high = word_t'(fits ? shifted - work.divisor : shifted);
    work.low = {work.low[WIDTH-2:0], fits};
    work.step++;
    return work;
  endfunction

  always_comb begin
    phase_d = phase_q;
    work_d = work_q;
    unique case (phase_q)
      Idle: if (in_valid_i) begin
        phase_d = Busy;
        work_d = '{low: dividend_i, divisor: divisor_i, default: '0};
      end
      Busy: begin
        work_d = stepped(work_q);
        if (work_q.step == WIDTH - 1) phase_d = Done;
      end
      Done: if (out_ready_i) phase_d = Idle;
      default: phase_d = Idle;
    endcase
  end

  always_ff @(posedge clk_i or negedge rst_ni)
    if (!rst_ni) phase_q <= Idle;
    else phase_q <= phase_d;
  always_ff @(posedge clk_i) work_q <= work_d;

  assign in_ready_o = phase_q inside {Idle};
  assign out_valid_o = phase_q == Done;
  assign quotient_o = work_q.low;
  assign remainder_o = work_q.high;

`ifndef SYNTHESIS
  always @(posedge clk_i) if (rst_ni) assert (phase_q !== 2'd3) else $error("no such phase");
`endif
endmodule
