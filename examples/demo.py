"""Generates, simulates, proves and measures the three textbook dividers: `make demo`."""

import logging
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from divsmith import DivsmithError, describe, to_verilog
from divsmith_sim import prove, simulate
from divsmith_synth import compare
from divsmith_synth.designs import usual_rivals

DESIGNS = {
    design.algorithm + f" by {design.division.by}" * bool(design.division.by): design
    for design in usual_rivals()
}
HEADINGS = ("32 bits", "vectors passed", "proved", "cells", "Fmax MHz", "cycles", "ns per division")

log = logging.getLogger("divsmith")


def verify(name: str, folder: Path) -> tuple[int, bool]:
    """Write the Verilog. Returns how many vectors that file passes, or 0, and if it is proved."""
    design = DESIGNS[name]
    path = folder / f"{describe(design)['module']}.v"
    path.write_text(to_verilog(design), encoding="utf-8")
    log.info("%s: wrote %s; simulating it in Verilator", name, path)
    report = simulate(design, verilog=path.read_text(encoding="utf-8"))
    log.info("%s: %s", name, "proving it" if report.passed else report)
    proof = prove(design, verilog=path.read_bytes())
    log.info("%s: %s", name, "proved" if proof.proved else proof)
    return report.vectors * report.passed, proof.proved


def main(folder: Path) -> bool:
    logging.basicConfig(format="%(message)s")
    log.setLevel(logging.INFO)
    folder.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(1) as beside:  # the tools compile themselves while the tests run
        measuring = beside.submit(compare, DESIGNS)
        verdicts = [verify(name, folder) for name in DESIGNS]
        measured = measuring.result()
    if measured.failures:
        raise DivsmithError(str(measured))

    rows: list[tuple[object, ...]] = [HEADINGS]
    for (vectors, proved), r in zip(verdicts, measured.results, strict=True):
        speed = f"{r.fmax_mhz:.1f}", r.interval, f"{r.ns:.1f}"
        rows.append((r.name, vectors or "FAILED", "yes" if proved else "NO", r.cells, *speed))
    print()
    for name, *cells in rows:
        print(f"{name:16}", *map(str.rjust, map(str, cells), map(len, HEADINGS[1:])), sep="  ")
    print(f"\nCells and timing are on an {measured.results[0].device}.")
    print(f"The Verilog is in {folder}/.")
    return all(map(all, verdicts))


if __name__ == "__main__":
    try:
        sys.exit(not main(Path(sys.argv[1] if sys.argv[1:] else "build/demo")))
    except DivsmithError as error:
        sys.exit(f"demo: {error}")
    except KeyboardInterrupt:
        sys.exit("demo: interrupted")
