"""Names the ends of a critical path by the user's signals.

Synthesis can leave a register with no name, for example when it moves one into a DSP block.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from .netlist import Bit, Netlist, nets
from .wrapper import net_names


def with_signal_names(
    path: tuple[str, str], netlist: Netlist, sources: Iterable[str]
) -> tuple[str, str]:
    """A start with no name becomes `after SIGNAL`, and such an end becomes `before SIGNAL`."""
    names = net_names(netlist, sources)
    unnamed = {name: bit for bit, name in names.items() if name == f"net{bit}"}
    if unnamed.keys().isdisjoint(path):
        return path
    fanin: dict[Bit, list[Bit]] = defaultdict(list)
    fanout: dict[Bit, list[Bit]] = defaultdict(list)
    for cell in netlist.cells.values():
        inputs = [bit for bit in nets(cell, "input") if bit not in netlist.clocks(cell)]
        for output in nets(cell, "output"):
            fanin[output] += inputs
            for bit in inputs:
                fanout[bit].append(output)
    signals = {bit: name for bit, name in names.items() if name not in unnamed}

    def named(end: str, word: str, neighbours: Mapping[Bit, list[Bit]]) -> str:
        signal = _nearest(unnamed[end], neighbours, signals) if end in unnamed else None
        return f"{word} {signal}" if signal else end

    start, end = path
    return named(start, "after", fanin), named(end, "before", fanout)


def _nearest(
    start: Bit, neighbours: Mapping[Bit, list[Bit]], signals: Mapping[Bit, str]
) -> str | None:
    """A breadth-first search for a net that has a name."""
    queue, seen = [start], {start}
    for bit in queue:
        if bit in signals:
            return signals[bit]
        new = [each for each in dict.fromkeys(neighbours[bit]) if each not in seen]
        seen.update(new)
        queue += new
    return None
