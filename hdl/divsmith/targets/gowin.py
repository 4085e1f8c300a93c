"""Gowin LittleBee. It is routed on the GW1NR-9, the chip of the Tang Nano 9K board."""

from typing import Any

from .target import Delays, Target
from .timing import Device

_PINS = """\
IO_LOC "wrapper$clock" 52;
IO_LOC "wrapper$input" 3;
IO_LOC "wrapper$output" 10;
"""


def _prepare(module: dict[str, Any]) -> None:
    for cell in module["cells"].values():
        if cell["type"] in ("LUT1", "LUT2", "LUT3"):
            _widen_to_lut4(cell)
    _add_io_buffers(module)


def _widen_to_lut4(cell: dict[str, Any]) -> None:
    """nextpnr has delays for LUT4 only. It would not time any path through a smaller LUT."""
    table = cell["parameters"]["INIT"]
    cell["type"] = "LUT4"
    cell["parameters"] = {"INIT": table * (16 // len(table))}  # the new inputs have no effect


def _add_io_buffers(module: dict[str, Any]) -> None:
    """nextpnr inserts them itself on the Lattice chips, but not on Gowin's."""
    pad = max(net["bits"][0] for net in module["netnames"].values())
    for name, port in module["ports"].items():
        pad += 1
        if port["direction"] == "input":
            buffer, connections = "IBUF", {"I": [pad], "O": port["bits"]}
        else:
            buffer, connections = "OBUF", {"I": port["bits"], "O": [pad]}
        module["cells"][f"{name}${buffer}"] = {
            "type": buffer,
            "port_directions": {"I": "input", "O": "output"},
            "connections": connections,
        }
        port["bits"] = [pad]


TARGET = Target(
    name="gowin",
    lut_inputs=4,
    fitted=Delays(
        lut=1.97,
        carry=0.0828,
        chain=1.88,
        word=0.715,
        register=0.99,
        line=0.708,
        cut=1.92,
        reach=0.77,
    ),
    margin=1.16,
    dsp=(18, 18),
    dsp_delay=6.8,  # ECP5's figure: nextpnr has none for Gowin
    ram_delay=3.5,
    adder_bit=1.1,
    trial_bit=2,
    script="synth_gowin -noiopads -nowidelut",  # wide LUTs can double the area
    unit="LUT4",
    carry_takes_cell=True,
    flip_flops_per_cell=0.75,
    kinds={
        "luts": r"LUT\d|RAM16.*",
        "carries": "ALU",
        "flip_flops": "DFF.*|DL.*",
        "dsps": "MULT.*",
        "block_rams": "(SP|SDP|DP|pROM)(X9)?B?",
    },
    clock_pins="CLK[AB]?",
    device=Device(
        "Gowin GW1NR-9 QN88, speed C6/I5",
        "nextpnr-himbaechel-gowin",
        ("--device", "GW1NR-LV9QN88PC6/I5", "--vopt", "family=GW1N-9C", "--vopt", "cst=pins.cst"),
        {"type": "DFF", "parameters": {}, "pins": ("CLK", "D", "Q")},
        {"flip_flops": 0.5, "luts": 0.3, "carries": 0.03},
        optional=True,
        files={"pins.cst": _PINS},
        prepare=_prepare,
        times_dsps=False,
    ),
)
