"""Lattice iCE40. A cell is a LUT, a carry and a flip-flop; eight cells are a tile."""

from collections.abc import Collection

from .target import Chain, ChainRegister, Delays, Device, Target

_TILE = 8
_GLOBAL_FANOUT = 40  # nextpnr gives a reset or an enable with more loads a global net


def _cleared_by_gate(register: ChainRegister) -> Collection[int]:
    """A tile has 32 inputs. Eight cells that add and choose take them all, and a local reset and
    enable need one each, so nextpnr would cut the chain. That costs a quarter of the clock rate;
    a gate takes a bit out of the chain's tile for one cell.
    """
    takes, width, carry_in, enabled = register
    if takes is not Chain.CHOICE:  # with no reset pin, a carry's bit fits the chain's last cell
        return range(width) if takes is Chain.CARRY else ()
    local_nets = (width <= _GLOBAL_FANOUT) + (enabled <= _GLOBAL_FANOUT)
    first = _TILE - 1 if carry_in else 0  # it comes by a cell that leaves its tile room enough
    three_inputs = {0, width - 1}
    tiles = (range(low, low + _TILE) for low in range(first, width - _TILE + 1, _TILE))
    return [
        bit
        for tile in tiles
        for bit in tile[1 : 1 + max(local_nets - len(three_inputs & {*tile}), 0)]
    ]


TARGET = Target(
    name="ice40",
    lut_inputs=4,
    fitted=Delays(
        lut=1.34, carry=0.163, chain=0.926, word=0.0365, register=1.14, cut=2.14, reach=0.91
    ),
    margin=1.06,
    adder_bit=1.1,
    trial_bit=1.15,
    carry_inverts=False,
    chain_chooses=True,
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
