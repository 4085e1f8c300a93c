"""What there is to know of an FPGA family: to tune a circuit for it, and to measure one on it."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from enum import Enum
from math import ceil, log
from typing import Any, NamedTuple

KINDS = ("luts", "carries", "flip_flops", "dsps", "block_rams")
DSP_CELLS = 200
"""What a multiplier block counts as. A small FPGA has one for every few hundred LUTs."""


class Delays(NamedTuple):
    """Nanoseconds. They decide which stages share a cycle, and so a design's latency."""

    lut: float = 1.4
    """With the wire to it."""
    carry: float = 0.15
    """For each bit of a carry chain."""
    chain: float = 1.4
    """Into a carry chain and out of it."""
    word: float = 0
    """For each further word that a signal must reach."""
    line: float = 0
    """What a pipeline's has more, as where its delay lines become shift registers in LUTs."""
    cut: float = 0
    """What it gains again if its steps are cut, or are folded into loops."""
    reach: float = 0
    """The scale of `across`."""
    register: float = 1.2
    """What a clock period has beyond its logic."""
    piece: int = 0
    """If not 0, longer chains are split in pieces of so many bits, and take two cycles."""

    def adder(self, width: int) -> float:
        whole = self.chain + self.carry * width
        if not 0 < self.piece < width:
            return whole
        ahead = self.lut + self.chain + self.carry * ceil(width / self.piece)
        return min(whole, self.chain + self.carry * self.piece + ahead)

    def across(self, width: int) -> float:
        """The least that a cut pipeline's stage takes, for the wires across words of this width."""
        return self.reach * (2 + log(max(width, 8), 2))

    def tree(self, inputs: int) -> float:
        """The delay of reducing so many bits to one."""
        return self.lut * ceil(log(max(inputs, 1), 4))


class Cost(NamedTuple):
    cells: float
    delay: float


class Chain(Enum):
    """What the bits of a register take from a carry chain."""

    SUM = "the sum"
    CHOICE = "the sum or an operand, as the carry out decides"
    CARRY = "the carry out, each of a chain of its own"


class ChainRegister(NamedTuple):
    """A register that is cleared at times, and could share the cells of its carry chain."""

    takes: Chain
    width: int
    carry_in: bool
    enabled: int
    """How many flip-flops, these included, have the same enable."""


@dataclass(frozen=True)
class Device:
    """A chip for which nextpnr can place and route."""

    name: str
    tool: str
    arguments: tuple[str, ...]
    register: Mapping[str, Any]
    """A plain flip-flop as a cell of a Yosys netlist, and the names of its pins."""
    least_delays: Mapping[str, float]
    """The least ns that a cell of each kind, with the wire to it, adds to a path."""


@dataclass(frozen=True)
class CellTiming:
    """What Yosys needs to time a netlist without routing it."""

    library: str
    """The models of the cells, with their delays."""
    register: Mapping[str, Any]
    """As in `Device`."""


@dataclass(frozen=True, kw_only=True)
class Target:
    name: str
    lut_inputs: int
    delays: Delays = Delays()  # noqa: RUF009 (it is immutable)
    """The same rough figures on every family, since released latencies follow from them."""
    fitted: Delays | None = None
    """Those that `python -m bench.fit` finds. They serve a design with a timing budget."""
    margin: float = 1
    """By which `--mhz` lengthens those, so that nine designs in ten reach their clock."""
    dsp: tuple[int, int] | None = None
    """The unsigned operand widths of a multiplier block."""
    dsp_delay: float = 0
    """Through one that has no registers, with the wires to it and from it."""
    ram_delay: float = 2.5
    """By which a block RAM's output is later than a flip-flop's."""

    # Sizes, in the cells that `synth` reports, and fitted to its results.
    adder_bit: float
    trial_bit: float
    """A bit of a subtractor of a constant, and of the choice after it."""

    # Packing rules. They change the cells, but never a result or a latency.
    carry_inverts: bool = True
    """Whether a carry chain can invert an input. If not, a subtrahend's register does."""
    chain_chooses: bool = False
    """Whether an adder's cells can also make a choice, if it hangs on the carry out alone."""
    keeps_half_sums: bool = False
    """Whether to keep a ^ b as a wire beside an adder of a and b. On ECP5, Yosys fails on that."""
    cleared_by_gate: Callable[[ChainRegister], Collection[int]] = lambda register: ()
    """The bits that pack better without a reset pin."""

    # Synthesis.
    script: str
    """The Yosys command that maps a design to the family's cells."""
    fallback: str = ""
    """One without ABC, for logic so deep that it exhausts the WebAssembly stack."""
    unit: str
    """What counts as a cell: a resource of nextpnr's, or else a LUT."""
    flip_flops_per_cell: int = 1
    """How many the fabric has beside each of those."""
    kinds: Mapping[str, str]
    """For those of `KINDS` that it has, a pattern that matches their Yosys types."""
    clock_pins: str
    device: Device | None = None
    cell_timing: CellTiming | None = None

    @property
    def timed(self) -> bool:
        """Whether a clock rate can be measured, or at least estimated."""
        return bool(self.device or self.cell_timing)

    @property
    def widest_table(self) -> int:
        """With more inputs than this, a step of long division is smaller as a subtractor."""
        return self.lut_inputs + 1

    def table(self, inputs: int, outputs: int) -> Cost:
        excess = max(inputs - self.lut_inputs, 0)
        copies = outputs / 2.5  # synthesis shortens a chain of wide tables by copying them
        return Cost(outputs * max(2**excess, copies), self.delays.lut * (1 + ceil(excess * 2 / 3)))

    def adder(self, bits: int) -> Cost:
        return Cost(self.adder_bit * bits, self.delays.adder(bits))

    def multiplication(self, a: int = 16, b: int = 16) -> float:
        """The delay for two variables that would fit a multiplier block."""
        rows = self.delays.lut * 1.5 * (min(a, b) - 1).bit_length()
        return self.dsp_delay or rows + self.delays.adder(a + b)

    def multiplier(self, bits: int, constant: int) -> Cost:
        delays, ones = self.delays, constant.bit_count()
        delay = delays.adder(bits + constant.bit_length()) + delays.lut * ones**0.5
        if not self.dsp:
            return Cost(2.3 * bits * (ones - 1), delay)
        blocks = ceil(bits / self.dsp[0]) * ceil(constant.bit_length() / self.dsp[1])
        return Cost(DSP_CELLS * blocks, delay)
