"""A divider by 10 inside a Verilog design, built all the way to an iCE40 bitstream.

Run: python examples/decimal_digits.py
"""

from pathlib import Path

from divsmith import Design, to_verilog
from divsmith_synth import Verilog, build_bitstream

TOP = Path(__file__).with_suffix(".v")


def generate(folder: Path) -> list[Path]:
    """Write the divider, and return the paths of all the source files."""
    divider = folder / "by_ten.v"
    divider.write_text(to_verilog(Design.from_options(width=16, by=10), "by_ten"), encoding="utf-8")
    return [TOP, divider]


if __name__ == "__main__":
    folder = Path("build")
    folder.mkdir(exist_ok=True)
    top = Verilog.read(generate(folder), "decimal_digits")
    bitstream = folder / "decimal_digits.bin"
    # Without a PCF file, nextpnr chooses the pins. For a board, add pins="board.pcf".
    build_bitstream(top, bitstream, device="hx1k", package="tq144", mhz=12)
    print(f"{bitstream}: {bitstream.stat().st_size} bytes, for an HX1K at 12 MHz")
