"""Lattice iCE40. A logic cell has a LUT, carry logic and a flip-flop. A tile has eight cells."""

from .packing import ChainOutput, ChainRegister, GatedBits
from .target import DeepPipeline, Delays, Target
from .timing import Device

_TILE = 8
_GLOBAL_FANOUT = 40  # nextpnr gives a global net to a reset or an enable with more loads than this

_TILE_IS_FULL = (
    "iCE40 packing: a few bits are cleared by an AND gate, and the others by the flip-flop's "
    "reset pin. Eight cells that subtract and select use all 32 inputs of a tile, which leaves "
    "none for a local reset or enable. nextpnr would then break the carry chain, and the clock "
    "would be slower. Each gate moves one flip-flop out of the tile, and costs one cell"
)
_SHARES_LAST_CELL = (
    "iCE40 packing: these bits are cleared by an AND gate. Without a reset pin, each flip-flop "
    "fits in the last cell of its carry chain"
)


def _cleared_by_gate(register: ChainRegister) -> GatedBits:
    match register.source:
        case ChainOutput.SUM:
            return GatedBits()
        case ChainOutput.CARRY:
            return GatedBits(range(register.width), _SHARES_LAST_CELL)
        case ChainOutput.MUX:
            return GatedBits(_bits_to_move_out_of_tiles(register), _TILE_IS_FULL)
    raise ValueError(f"unknown output of a carry chain: {register.source!r}")


def _bits_to_move_out_of_tiles(register: ChainRegister) -> list[int]:
    """One bit for each input that a tile lacks. A broken chain costs a quarter of the clock."""
    width = register.width
    reset_and_enable_fanouts = (width, register.enable_fanout)
    local_nets = sum(fanout <= _GLOBAL_FANOUT for fanout in reset_and_enable_fanouts)
    # A carry in enters through a cell of its own, which leaves enough free inputs in that tile.
    first_bit = _TILE - 1 if register.carry_in else 0
    bits: list[int] = []
    for low in range(first_bit, width - _TILE + 1, _TILE):
        tile = range(low, low + _TILE)
        free_inputs = len({0, width - 1}.intersection(tile))  # the two end bits use three inputs
        missing_inputs = max(local_nets - free_inputs, 0)
        bits += tile[1 : 1 + missing_inputs]
    return bits


TARGET = Target(
    name="ice40",
    lut_inputs=4,
    fitted=Delays(
        lut=1.34, carry=0.163, chain=0.926, word=0.0365, register=1.14, cut=2.14, reach=0.91
    ),
    margin=1.06,
    deep_pipeline=DeepPipeline(logic=3.58, mhz=150, mhz_with_enable=150),
    adder_bit=1.1,
    trial_bit=1.15,
    carry_inverts=False,
    mux_in_adder=True,
    keeps_half_sums=True,
    cleared_by_gate=_cleared_by_gate,
    script="synth_ice40",
    fallback="synth_ice40 -noabc",
    unit="ICESTORM_LC",
    kinds={
        "luts": "SB_LUT4",
        "carries": "SB_CARRY",
        "flip_flops": "SB_DFF.*",
        "dsps": "SB_MAC16",
        "block_rams": "SB_RAM40.*|SB_SPRAM.*",
    },
    clock_pins="C|[RW]?CLKN?",
    device=Device(
        "iCE40 HX8K ct256",
        "nextpnr-ice40",
        ("--hx8k", "--package", "ct256"),
        {"type": "SB_DFF", "parameters": {}, "pins": ("C", "D", "Q")},
        {"flip_flops": 0.55, "luts": 0.85, "carries": 0.125},
    ),
)
