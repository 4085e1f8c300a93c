"""The description of an FPGA family: how to tune a circuit for it, and how to measure one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import ceil, log
from typing import NamedTuple

from .packing import ChainRegister, GatedBits
from .timing import CellTiming, Device, PathTiming

KINDS = ("luts", "carries", "flip_flops", "dsps", "block_rams")
DSP_CELLS = 200
"""The cost of a DSP block, in cells. A small FPGA has one for every few hundred LUTs."""


class Delays(NamedTuple):
    """A delay model, in ns. It decides which stages share a cycle, and so a design's latency."""

    lut: float = 1.4
    """One LUT, with the routing to it."""
    carry: float = 0.15
    """Each bit of a carry chain."""
    chain: float = 1.4
    """Entering a carry chain and leaving it."""
    word: float = 0
    """Fan-out: each additional word that a signal drives."""
    line: float = 0
    """Added to the period of a pipeline, whose delay lines may become shift registers in LUTs."""
    cut: float = 0
    """Added to that period again if the pipeline's steps are cut, or folded into loops."""
    reach: float = 0
    """The scale factor of `across`."""
    register: float = 1.2
    """The part of a clock period that is not logic: clock-to-output delay and set-up time."""
    segment_bits: int = 0
    """If not 0, longer carry chains are split into segments of this size, and take two cycles."""

    def adder(self, width: int) -> float:
        whole = self.chain + self.carry * width
        if not 0 < self.segment_bits < width:
            return whole
        look_ahead = self.lut + self.chain + self.carry * ceil(width / self.segment_bits)
        return min(whole, self.chain + self.carry * self.segment_bits + look_ahead)

    def across(self, width: int) -> float:
        """The routing across a word of this width. No stage of a cut pipeline can be faster."""
        return self.reach * (2 + log(max(width, 8), 2))

    def tree(self, inputs: int) -> float:
        """A tree of LUTs that reduces this many bits to one, such as a test for zero."""
        return self.lut * ceil(log(max(inputs, 1), 4))


class DeepPipeline(NamedTuple):
    """What `divsmith synth --stages 64` measures: a pipeline with registers inside every step."""

    logic: float
    """The delay of its slowest cycle, by the fitted delays."""
    mhz: float
    """The clock that it reaches with `--no-backpressure`."""
    mhz_with_enable: float
    """The clock that it reaches if one signal, such as a clock enable, goes to all registers."""
    width: int = 32


class Cost(NamedTuple):
    """The estimated area and delay of a piece of logic."""

    cells: float
    delay: float


@dataclass(frozen=True, kw_only=True)
class Target:
    """An FPGA family, as `--target` names it."""

    name: str
    standard_cells: bool = False
    """An ASIC, not an FPGA: flip-flops are large, have no power-up value, and rest while idle."""
    lut_inputs: int
    delays: Delays = Delays()  # noqa: RUF009 (it is immutable)
    """Rough figures. They are the same on every family, as released latencies depend on them."""
    fitted: Delays | None = None
    """The delays that `python -m bench.fit` measures. Designs with a timing budget use these."""
    margin: float = 1
    """`--mhz` multiplies the fitted delays by this, so that nine designs in ten meet timing."""
    deep_pipeline: DeepPipeline | None = None
    """`--mhz` relies on this for clocks that are too fast for the fitted delays."""
    dsp: tuple[int, int] | None = None
    """The unsigned operand widths of a DSP block."""
    dsp_delay: float = 0
    """The delay through a DSP block with no registers, with the routing to it and from it."""
    ram_delay: float = 2.5
    """How much later a block RAM's output is than a flip-flop's."""

    # Areas, in the cells that `synth` reports. They are fitted to its results.
    adder_bit: float
    """One bit of an adder."""
    trial_bit: float
    """One bit of a subtractor of a constant, with the mux after it."""

    # Packing rules. They change the cells, but never a result or a latency.
    carry_inverts: bool = True
    """Whether a carry chain can invert an input. If not, subtrahends are stored inverted."""
    mux_in_adder: bool = False
    """Whether an adder's cells also have room for a mux that the carry out alone selects."""
    keeps_half_sums: bool = False
    """Whether to keep a ^ b as a wire beside an adder of a and b. On ECP5, Yosys fails on that."""
    cleared_by_gate: Callable[[ChainRegister], GatedBits] = lambda register: GatedBits()
    """Gives the bits of a register that pack better without a reset pin."""

    # Synthesis.
    script: str
    """The Yosys commands that map a design to the family's cells."""
    fallback: str = ""
    """A command without ABC, for logic so deep that it exhausts the WebAssembly stack."""
    unit: str
    """What counts as a cell: a resource of nextpnr's, or else a LUT."""
    carry_takes_cell: bool = False
    """Whether each carry cell of Yosys's netlist occupies a LUT, and so counts as a cell."""
    flip_flops_per_cell: float = 1
    """The number of flip-flops that the fabric has for each cell."""
    kinds: Mapping[str, str]
    """For each of the `KINDS` that the family has, a pattern that matches its Yosys cell types."""
    clock_pins: str
    """A pattern that matches the names of the clock pins of those cells."""
    area_note: str = ""
    """How `cells` differs from the count that the maker's own tool reports."""

    # Timing. A family has at most one of these.
    device: Device | None = None
    path_timing: PathTiming | None = None
    cell_timing: CellTiming | None = None

    @property
    def timed(self) -> bool:
        """Whether a clock rate can be measured, or at least estimated."""
        return bool(self.device or self.path_timing or self.cell_timing or self.standard_cells)

    @property
    def widest_table(self) -> int:
        """With more inputs than this, a step of long division is smaller as a subtractor."""
        return self.lut_inputs + 1

    def table(self, inputs: int, outputs: int) -> Cost:
        """A look-up table with this many input and output bits."""
        excess = max(inputs - self.lut_inputs, 0)
        copies = outputs / 2.5  # synthesis shortens a chain of wide tables by copying them
        return Cost(outputs * max(2**excess, copies), self.delays.lut * (1 + ceil(excess * 2 / 3)))

    def adder(self, bits: int) -> Cost:
        return Cost(self.adder_bit * bits, self.delays.adder(bits))

    def multiplication(self, a: int = 16, b: int = 16) -> float:
        """The delay of multiplying two variables, of `a` and `b` bits, that fit a DSP block."""
        if self.dsp_delay:
            return self.dsp_delay
        adder_tree = self.delays.lut * 1.5 * (min(a, b) - 1).bit_length()
        return adder_tree + self.delays.adder(a + b)

    def multiplier(self, bits: int, constant: int) -> Cost:
        """A multiplier of a variable of `bits` bits by a constant."""
        delays, ones = self.delays, constant.bit_count()
        delay = delays.adder(bits + constant.bit_length()) + delays.lut * ones**0.5
        if not self.dsp:
            return Cost(2.3 * bits * (ones - 1), delay)
        blocks = ceil(bits / self.dsp[0]) * ceil(constant.bit_length() / self.dsp[1])
        return Cost(DSP_CELLS * blocks, delay)
