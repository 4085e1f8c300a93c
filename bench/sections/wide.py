"""Wide operands: multiword against bit-serial"""

from random import Random

from bench.tools import design, measure, paragraph, table
from divsmith import Design, ToolError
from divsmith_sim import simulate
from divsmith_synth import Measurement

MULTIWORD = "--algorithm multiword --interface serial"
SIZES = (512, 1024, 8192)
"""Bits in the dividend. The divisor has half as many."""
WIDEST_BIT_SERIAL = 1024  # the next size does not fit the chip, with its timing wrapper
ECP5_SIZE = 1024


def report() -> str:
    designs = {(bits, "multiword"): _sized(bits, MULTIWORD) for bits in SIZES}
    designs |= {(bits, "restoring"): _sized(bits) for bits in SIZES if bits <= WIDEST_BIT_SERIAL}
    designs[ECP5_SIZE, "multiword, ECP5"] = _sized(ECP5_SIZE, f"{MULTIWORD} --target ecp5")
    measured = measure(designs, seeds=1)

    rows = []
    worst = {}
    typical = {}
    for key, result in sorted(measured.items()):
        bits, name = key
        cycles = result.interval if name == "restoring" else _typical_cycles(designs[key])
        worst[key] = _cost(result, result.interval)
        typical[key] = _cost(result, cycles)
        area = (result.cells, result.block_rams, result.dsps)
        times = (result.fmax_mhz, result.interval, cycles)
        rows.append([f"{bits}/{bits // 2}", name, *area, *times, worst[key], typical[key]])

    headings = ["Bits", "Divider", "Cells", "RAMs", "DSPs", "MHz", "Worst cycles", "Typical cycles"]
    about = f"""
        This table compares `{MULTIWORD}`, with 16-bit digits, and the default restoring divider.
        The target is iCE40 unless the row says otherwise, with one placement seed. Typical cycles
        come from a simulation with random operands of full length. Cost is cells times ns, in
        millions; it does not include block RAMs and DSP blocks.
    """
    verdict = f"""
        In the worst case, the multiword divider costs less {_crossover(worst)}. On typical
        operands, it costs less {_crossover(typical)}.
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
    _, longest = run.interval
    return longest


def _cost(found: Measurement, cycles: int | None) -> float:
    if not (found.fmax_mhz and cycles):
        raise ToolError(f"a wide divider has no timing: {'; '.join(found.notes)}")
    return found.cells * cycles / found.fmax_mhz / 1000


def _crossover(costs: dict[tuple[int, str], float]) -> str:
    both = [bits for bits in SIZES if (bits, "restoring") in costs]
    wins = [bits for bits in both if costs[bits, "multiword"] < costs[bits, "restoring"]]
    if not wins:
        return "at none of the sizes compared"
    return f"from {wins[0]}/{wins[0] // 2} bits upward"
