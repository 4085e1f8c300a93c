"""A divider as a peripheral of a LiteX SoC. It needs `pip install litex`.

Software writes `dividend` and then `divisor`, waits for `done`, and reads the results.
"""

from pathlib import Path

from litex.build.generic_platform import GenericPlatform, Pins
from litex.gen import LiteXModule
from litex.soc.integration.soc_core import SoCMini
from litex.soc.interconnect import wishbone
from litex.soc.interconnect.csr import CSRStatus, CSRStorage
from migen import ClockDomain, ClockSignal, Instance, ResetSignal, Signal

from divsmith import Design, to_verilog

BUILD = Path("build/litex")


class Divider(LiteXModule):
    def __init__(self, platform, sys_clk_freq, target):
        # `mhz` chooses as many quotient bits per cycle as the system clock allows.
        design = Design.from_options(width=32, flags=False, mhz=sys_clk_freq / 1e6, target=target)
        source = BUILD / "soc_divider.v"
        source.parent.mkdir(parents=True, exist_ok=True)
        source.write_text(to_verilog(design, "soc_divider"), encoding="utf-8")
        platform.add_source(str(source))

        self.dividend = CSRStorage(32, name="dividend")
        self.divisor = CSRStorage(32, name="divisor", description="A write starts the division.")
        self.done = CSRStatus(name="done")
        self.quotient = CSRStatus(32, name="quotient")
        self.remainder = CSRStatus(32, name="remainder")

        start = self.divisor.re
        self.specials += Instance(
            "soc_divider",
            i_clk=ClockSignal(),
            i_rst=ResetSignal(),
            i_in_valid=start,
            o_in_ready=Signal(),
            i_dividend=self.dividend.storage,
            i_divisor=self.divisor.storage,
            o_out_valid=self.done.status,
            i_out_ready=start,  # so the divider holds its result until the next division starts
            o_quotient=self.quotient.status,
            o_remainder=self.remainder.status,
        )


def build():
    """Write an SoC whose Wishbone bus is on pins. On a board, add `Divider` to your own SoC."""
    bus = wishbone.Interface(data_width=32, adr_width=30)
    pins = [("clk", 0, Pins(1)), ("rst", 0, Pins(1)), *bus.get_ios("wb")]
    platform = GenericPlatform("", pins)
    soc = SoCMini(platform, clk_freq=50e6, with_ctrl=False)
    soc.cd_sys = ClockDomain("sys")
    soc.comb += soc.cd_sys.clk.eq(platform.request("clk"))
    soc.comb += soc.cd_sys.rst.eq(platform.request("rst"))
    soc.comb += bus.connect_to_pads(platform.request("wb"), mode="slave")
    soc.bus.add_master(master=bus)

    soc.divider = Divider(platform, soc.sys_clk_freq, target="artix7")

    soc.finalize()
    verilog = platform.get_verilog(soc.get_fragment(), name="soc").main_source
    (BUILD / "soc.v").write_text(verilog, encoding="utf-8")
    return soc


if __name__ == "__main__":
    address = build().csr.regions["divider"].origin
    print(f"{BUILD / 'soc.v'}: the divider's registers start at address {address:#x}")
