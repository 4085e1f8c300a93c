"""Wide operands: multiword against bit-serial"""

from random import Random

from bench.tools import design, measure, paragraph, table
from divsmith import Design, ToolError
from divsmith_sim import simulate
from divsmith_synth import Measurement

MULTIWORD = "--algorithm multiword --interface serial"
SIZES = (512, 1024, 8192)
"""Bits in the dividend. The divisor has half as many."""
WIDEST_BIT_SERIAL = 1024  # the next, with the registers that timing needs, overfills the chip
ECP5_SIZE = 1024


def report() -> str:
    designs = {(bits, "multiword"): _sized(bits, MULTIWORD) for bits in SIZES}
    designs |= {(bits, "restoring"): _sized(bits) for bits in SIZES if bits <= WIDEST_BIT_SERIAL}
    designs[ECP5_SIZE, "multiword, ECP5"] = _sized(ECP5_SIZE, f"{MULTIWORD} --target ecp5")
    measured = measure(designs, seeds=1)

    rows, worst, typical = [], {}, {}
    for key, found in sorted(measured.items()):
        cycles = found.interval if key[1] == "restoring" else _typical_cycles(designs[key])
        worst[key], typical[key] = _cost(found, found.interval), _cost(found, cycles)
        area = (found.cells, found.block_rams, found.dsps)
        times = (found.fmax_mhz, found.interval, cycles)
        rows.append([f"{key[0]}/{key[0] // 2}", key[1], *area, *times, worst[key], typical[key]])

    headings = ["Bits", "Divider", "Cells", "RAMs", "DSPs", "MHz", "Worst cycles", "Typical cycles"]
    about = f"""
        `{MULTIWORD}` with 16-bit digits, beside the default restoring divider, on iCE40 unless
        marked, from one placement seed. Typical cycles are simulated, on random operands of full
        length. Cost is cells x ns in millions, and leaves out block RAM and DSP.
    """
    verdict = f"""
        Multiword costs less {_crossover(worst)} in its worst case, and {_crossover(typical)} on
        typical operands.
    """
    figures = table([*headings, "Worst cost", "Typical cost"], rows)
    return "\n\n".join([paragraph(about), figures, paragraph(verdict)])


def _sized(bits: int, options: str = "") -> Design:
    return design(f"--dividend-width {bits} --divisor-width {bits // 2} {options}")


def _typical_cycles(subject: Design) -> int:
    """The interval, as the simulator measures it."""
    random = Random(0)
    widths = [shape.width for shape in subject.division.operands.values()]
    vectors = [[random.getrandbits(width) for width in widths] for _ in range(2)]
    run = simulate(subject, vectors=vectors)
    if not (run.passed and run.interval):
        raise ToolError(str(run))
    return run.interval[1]


def _cost(found: Measurement, cycles: int | None) -> float:
    if not (found.fmax_mhz and cycles):
        raise ToolError(f"a wide divider has no timing: {'; '.join(found.notes)}")
    return found.cells * cycles / found.fmax_mhz / 1000


def _crossover(costs: dict[tuple[int, str], float]) -> str:
    both = [bits for bits in SIZES if (bits, "restoring") in costs]
    wins = [bits for bits in both if costs[bits, "multiword"] < costs[bits, "restoring"]]
    return f"from {wins[0]}/{wins[0] // 2} bits" if wins else "at none of the sizes compared"
