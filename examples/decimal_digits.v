// Binary to decimal. Outputs one digit per cycle, the least significant digit first.
// decimal_digits.py generates the module by_ten, and builds the bitstream.
module decimal_digits (
  input  wire        clk,
  input  wire        rst,
  input  wire        number_valid,
  output wire        number_ready,
  input  wire [15:0] number,
  output reg         digit_valid,
  input  wire        digit_ready,
  output wire [3:0]  digit,
  output wire        last           // this is the most significant digit
);
  reg  [15:0] rest;  // the part of the number that is not yet output
  wire [12:0] tens;
  by_ten divider (.dividend(rest), .quotient(tens), .remainder(digit));

  assign number_ready = !digit_valid;
  assign last = rest < 10;

  always @(posedge clk) begin
    if (number_ready) {digit_valid, rest} <= {number_valid, number};
    else if (digit_ready) {digit_valid, rest} <= {!last, 3'b000, tens};
    if (rst) digit_valid <= 1'b0;
  end
endmodule
