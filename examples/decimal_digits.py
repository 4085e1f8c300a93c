"""Binary to decimal with `digits`, built all the way to an iCE40 bitstream.

Run: python examples/decimal_digits.py
"""

from pathlib import Path

from divsmith import Design
from divsmith_sim import evaluate
from divsmith_synth import build_bitstream

# Five digits hold any 16-bit number, so no quotient is left to output.
DESIGN = Design.from_options(width=16, by=10, digits=5, outputs="remainder", form="iterative")

if __name__ == "__main__":
    print(f"54321 gives the digits 0x{evaluate(DESIGN, 54321)['digits']:05X}")
    bitstream = Path("build/decimal_digits.bin")
    bitstream.parent.mkdir(exist_ok=True)
    # Without a PCF file, nextpnr chooses the pins. For a board, add pins="board.pcf".
    build_bitstream(DESIGN, bitstream, device="hx1k", package="tq144", mhz=12)
    print(f"{bitstream}: {bitstream.stat().st_size} bytes, for an HX1K at 12 MHz")
