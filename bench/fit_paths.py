"""Fit the estimates of the AMD and Intel targets to routed paths, and test them.

bench/routed_paths.csv has figures from the timing reports of public projects, which
docs/targets.md describes. This prints the delays for hdl/divsmith/targets/TARGET.py.
"""

import csv
from collections.abc import Sequence
from pathlib import Path
from statistics import median, quantiles
from typing import NamedTuple

from bench.least_squares import least_squares
from divsmith.targets import FAMILIES, PathDelays

TARGETS = tuple(name for name, family in FAMILIES.items() if family.path_timing)
TOLERANCE = 0.2
# The reports list the delay of each cell. A carry chain has wires of its own, so its delay for each
# bit is known. So is the least period, which a fit to long paths alone could set too low.
KNOWN = {
    "artix7": PathDelays(register=0.9, lut=0, chain=0, carry=0.0285, fanout=0),
    "cyclone5": PathDelays(register=0.7, lut=0, chain=0, carry=0.029, fanout=0),
    "max10": PathDelays(register=0.6, lut=0, chain=0, carry=0.073, fanout=0),
    "ultrascale": PathDelays(register=0.4, lut=0, chain=0, carry=0.0064, fanout=0),
}
_FITTED = [n for n, name in enumerate(PathDelays._fields) if name != "carry"]


class RoutedPath(NamedTuple):
    design: tuple[str, str]
    """The repository, and the report in it."""
    counts: tuple[float, ...]
    """How often each of the `PathDelays` occurs."""
    ns: float

    def ratio(self, delays: Sequence[float]) -> float:
        """The estimated delay over the routed delay. Above 1, the estimate is on the safe side."""
        return sum(n * delay for n, delay in zip(self.counts, delays, strict=True)) / self.ns


def paths_of(target: str) -> list[RoutedPath]:
    text = Path(__file__).with_name("routed_paths.csv").read_text(encoding="utf-8")
    paths = []
    for row in csv.DictReader(text.splitlines()):
        if row["target"] == target:
            counts = [float(row[name]) for name in ("luts", "chains", "carry_bits", "fanout")]
            design = row["repository"], row["report"]
            paths.append(RoutedPath(design, (1, *counts), float(row["ns"])))
    return paths


def fit(target: str, paths: Sequence[RoutedPath]) -> PathDelays:
    """The delays with the least relative error, but on the safe side for three paths in five."""
    known = KNOWN[target]
    rows = [[path.counts[n] / path.ns for n in _FITTED] for path in paths]
    delays = list(known)
    rest = least_squares(rows, [1 - path.ratio(known) for path in paths])
    for n, delay in zip(_FITTED, rest, strict=True):
        delays[n] += delay
    scale = quantiles([path.ratio(delays) for path in paths], n=5)[1]
    return PathDelays(*(float(f"{delay / scale:.3g}") for delay in delays))


def held_out_ratios(target: str) -> list[float]:
    """The ratio of each path, with delays that are fitted to the other designs only."""
    paths = paths_of(target)
    ratios = []
    for design in dict.fromkeys(path.design for path in paths):
        delays = fit(target, [path for path in paths if path.design != design])
        ratios += [path.ratio(delays) for path in paths if path.design == design]
    return ratios


def summary(target: str) -> dict[str, str | float | None]:
    """The size of a target's evidence, and the error on held-out paths."""
    paths = paths_of(target)
    ratios = held_out_ratios(target)
    close = sum(abs(ratio - 1) <= TOLERANCE for ratio in ratios)
    return {
        "Repositories": len({path.design[0] for path in paths}),
        "Designs": len({path.design for path in paths}),
        "Paths": len(paths),
        "Within 20%": f"{close / len(paths):.0%}",
        "Too fast by over 20%": sum(ratio < 1 - TOLERANCE for ratio in ratios),
        "Median error": f"{median(ratios) - 1:+.0%}",
        "Range": f"{min(ratios) - 1:+.0%} to {max(ratios) - 1:+.0%}",
    }


if __name__ == "__main__":
    for name in TARGETS:
        print(f"{name}: {fit(name, paths_of(name))}")
        print("  " + "; ".join(f"{title}: {value}" for title, value in summary(name).items()))
