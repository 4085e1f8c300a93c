"""Finds candidates whose options differ, but whose circuits are the same."""

import re
from collections import defaultdict
from functools import lru_cache

from divsmith import Design, to_verilog

_COMMENTS = re.compile(r"\s*//.*")


class Circuits:
    """The distinct circuits seen so far."""

    def __init__(self) -> None:
        # To write Verilog takes time, so only designs with the same key are compared.
        self._similar: defaultdict[object, list[Design]] = defaultdict(list)

    def add(self, design: Design) -> bool:
        """Returns whether the design's circuit is new."""
        divider = design.build()
        # For a simple constant, several algorithms give the same circuit.
        algorithm = design.algorithm if design.division.by is None else None
        similar = self._similar[algorithm, design.form, divider.latency, divider.interval]
        if any(_logic(other) == _logic(design) for other in similar):
            return False
        similar.append(design)
        return True


@lru_cache(maxsize=256)
def _logic(design: Design) -> str:
    return _COMMENTS.sub("", to_verilog(design.written_in("verilog"), "divider"))
