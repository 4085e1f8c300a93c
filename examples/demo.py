"""Generates, simulates, proves and measures the three textbook dividers: `make demo`."""

import logging
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from divsmith import Design, DivsmithError, describe, to_verilog
from divsmith_sim import prove, simulate
from divsmith_synth import compare
from divsmith_synth.designs import usual_rivals


def title(design: Design) -> str:
    if design.division.by:
        return f"{design.algorithm} by {design.division.by}"
    return design.algorithm


DESIGNS = {title(design): design for design in usual_rivals()}
HEADINGS = ("32 bits", "vectors passed", "proved", "cells", "Fmax MHz", "cycles", "ns per division")

log = logging.getLogger("divsmith")


def verify(name: str, folder: Path) -> tuple[int, bool]:
    """Write, simulate and prove the Verilog.

    Returns the number of vectors that passed (0 if one failed), and whether the proof succeeded.
    """
    design = DESIGNS[name]
    path = folder / f"{describe(design)['module']}.v"
    path.write_text(to_verilog(design), encoding="utf-8")
    log.info("%s: wrote %s; simulating it", name, path)
    report = simulate(design, verilog=path.read_text(encoding="utf-8"))
    log.info("%s: %s", name, "proving it" if report.passed else report)
    proof = prove(design, verilog=path.read_bytes())
    log.info("%s: %s", name, "proved" if proof.proved else proof)
    vectors = report.vectors if report.passed else 0
    return vectors, proof.proved


def main(folder: Path) -> bool:
    logging.basicConfig(format="%(message)s")
    log.setLevel(logging.INFO)
    folder.mkdir(parents=True, exist_ok=True)
    # Yosys and nextpnr are slow on their first use, so they run while the dividers are verified.
    with ThreadPoolExecutor(1) as background:
        measuring = background.submit(compare, DESIGNS)
        verdicts = [verify(name, folder) for name in DESIGNS]
        measured = measuring.result()
    if measured.failures:
        raise DivsmithError(str(measured))

    rows: list[tuple[object, ...]] = [HEADINGS]
    for (vectors, proved), result in zip(verdicts, measured.results, strict=True):
        checks = vectors or "FAILED", "yes" if proved else "NO"
        speed = f"{result.fmax_mhz:.1f}", result.interval, f"{result.ns:.1f}"
        rows.append((result.name, *checks, result.cells, *speed))
    print()
    for name, *cells in rows:
        columns = zip(cells, HEADINGS[1:], strict=True)
        print(f"{name:16}", *(str(cell).rjust(len(heading)) for cell, heading in columns), sep="  ")
    print(f"\nCells and timing are on an {measured.results[0].device}.")
    print(f"The Verilog is in {folder}/.")
    return all(vectors > 0 and proved for vectors, proved in verdicts)


if __name__ == "__main__":
    output = Path(sys.argv[1] if len(sys.argv) > 1 else "build/demo")
    try:
        sys.exit(0 if main(output) else 1)
    except DivsmithError as error:
        sys.exit(f"demo: {error}")
    except KeyboardInterrupt:
        sys.exit("demo: interrupted")
