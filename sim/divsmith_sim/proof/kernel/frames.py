"""Substitution: the same logic, with other literals in the place of some of its nodes."""

from collections.abc import Callable, Iterable, Mapping

from .gates import AND, CHOICE, FALSE, RIGID, TRUE, XOR, Gates


class Frame:
    """`seeds` gives a literal for some nodes, and `otherwise` for each variable left.

    A gate is worked out only when it is read, and a side that it ignores is not.
    """

    def __init__(
        self,
        gates: Gates,
        seeds: Mapping[int, int],
        otherwise: Callable[[int], int] = lambda variable: variable,
    ) -> None:
        self._gates, self._otherwise = gates, otherwise
        self.values = {**seeds, 0: FALSE}
        """By node, for those worked out so far."""

    def __getitem__(self, literal: int) -> int:
        if literal >> 1 not in self.values:
            self._work_out([literal >> 1])
        return self.values[literal >> 1] ^ literal & 1

    def read(self, literals: Iterable[int]) -> list[int]:
        values, literals = self.values, list(literals)
        self._work_out([x >> 1 for x in reversed(literals) if x >> 1 not in values])
        return [values[x >> 1] ^ x & 1 for x in literals]

    def _work_out(self, pending: list[int]) -> None:
        gates, values = self._gates, self.values
        nodes, ranks, known = gates.nodes, gates.ranks, values.get
        while pending:  # not by recursion: logic may be thousands of gates deep
            if (node := pending[-1]) in values:
                pending.pop()
                continue
            if ranks[node] <= RIGID:
                values[pending.pop()] = node << 1
                continue
            if not (gate := nodes[node]):
                values[pending.pop()] = self._otherwise(node << 1)
                continue
            kind, a, b, c = gate[0], gate[1], gate[2], gate[-1]
            x, y, z = known(a >> 1), known(b >> 1), known(c >> 1)
            if kind == AND and (x == a & 1 or y == b & 1):  # one side is false
                values[pending.pop()] = FALSE
            elif x is None:
                pending.append(a >> 1)
            elif kind == CHOICE and x <= TRUE:
                side, chosen = (b, y) if x ^ a & 1 else (c, z)
                if chosen is None:
                    pending.append(side >> 1)
                else:
                    values[pending.pop()] = chosen ^ side & 1
            elif y is None or z is None:
                pending.append((b if y is None else c) >> 1)
            elif kind == AND:
                values[pending.pop()] = gates.both(x ^ a & 1, y ^ b & 1)
            elif kind == XOR:
                values[pending.pop()] = gates.differ(x ^ a & 1, y ^ b & 1)
            else:
                make = gates.choose if kind == CHOICE else gates.majority
                values[pending.pop()] = make(x ^ a & 1, y ^ b & 1, z ^ c & 1)
