// An 8-bit divider as a Tiny Tapeout project. docs/asic.md says how to generate the module `divider`.
//
// ui_in       the operand
// uio_in[0]   1: store ui_in as the divisor
// uio_in[1]   1 for one cycle: divide ui_in by the stored divisor
// uio_in[2]   0: uo_out is the quotient; 1: it is the remainder
// uio_out[3]  the result is valid. It stays valid until the next division starts
`default_nettype none

module tt_um_divider (
    input  wire [7:0] ui_in,
    output wire [7:0] uo_out,
    input  wire [7:0] uio_in,
    output wire [7:0] uio_out,
    output wire [7:0] uio_oe,
    input  wire       ena,
    input  wire       clk,
    input  wire       rst_n
);
  wire store_divisor = uio_in[0];
  wire start = uio_in[1];
  wire show_remainder = uio_in[2];
  wire ready, done;
  wire [7:0] quotient, remainder;

  reg [7:0] divisor;
  always @(posedge clk) if (store_divisor) divisor <= ui_in;

  divider core (
      .clk(clk),
      .rst_n(rst_n),
      .in_valid(start),
      .in_ready(ready),
      .dividend(ui_in),
      .divisor(divisor),
      .out_valid(done),
      .out_ready(start),
      .quotient(quotient),
      .remainder(remainder)
  );

  // The pins are 0, and never unknown, while there is no result.
  assign uo_out  = !done ? 8'd0 : show_remainder ? remainder : quotient;
  assign uio_out = {4'd0, done, 3'd0};
  assign uio_oe  = 8'b0000_1000;

  wire _unused = &{ena, uio_in[7:3], ready, 1'b0};
endmodule

`default_nettype wire
