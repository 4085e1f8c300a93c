"""A graph of logic gates in which equal gates are one gate.

A literal is twice a node's number, plus 1 if it is inverted: `literal ^ 1` negates it.
"""

from collections.abc import Callable, Collection, Container, Iterable, Sequence
from functools import reduce

FALSE, TRUE = 0, 1
AND, XOR, CHOICE, MAJORITY = range(4)

CONSTANT, RIGID, STATE, INPUT = 0, 1, 2, 4
"""The ranks of variables. A rigid one keeps its value through a run, as an operand under watch
does; a register's changes with the cycle; an input's is new in each. A gate's rank is the OR of
those that it reads."""

Clause = tuple[int, ...]
Definition = tuple[int, ...]
"""A gate's kind, then its output and operands as a solver's numbers, in which 1 is true."""


class Gates:
    def __init__(self) -> None:
        self.nodes: list[tuple[int, ...]] = [()]  # kind and operands; nothing for a variable
        self.ranks = [CONSTANT]
        self._known: dict[tuple[int, ...], int] = {}
        self._at_rest: list[int] = []  # by literal

    def variables(self, count: int, rank: int = RIGID) -> list[int]:
        self.nodes += [()] * count
        self.ranks += [rank] * count
        return list(range(2 * (len(self.nodes) - count), 2 * len(self.nodes), 2))

    def rank(self, literal: int) -> int:
        return self.ranks[literal >> 1]

    def both(self, a: int, b: int) -> int:
        if a > b:
            a, b = b, a
        if a == FALSE or a == b ^ 1:
            return FALSE
        return b if a in (TRUE, b) else self._gate((AND, a, b))

    def either(self, a: int, b: int) -> int:
        return self.both(a ^ 1, b ^ 1) ^ 1

    def differ(self, a: int, b: int) -> int:
        if a > b:
            a, b = b, a
        if a <= TRUE or a >> 1 == b >> 1:
            return a ^ b
        return self._gate((XOR, a & ~1, b & ~1)) ^ (a ^ b) & 1

    def choose(self, select: int, chosen: int, other: int) -> int:
        if select & 1:
            select, chosen, other = select ^ 1, other, chosen
        if select == FALSE or chosen == other:
            return other
        if chosen <= TRUE or other <= TRUE:
            return self.either(self.both(select, chosen), self.both(select ^ 1, other))
        flip = chosen & 1
        return self._gate((CHOICE, select, chosen ^ flip, other ^ flip)) ^ flip

    def majority(self, *votes: int) -> int:
        a, b, c = sorted(votes)
        if a <= TRUE:
            return self.either(b, c) if a else self.both(b, c)
        if a >> 1 == b >> 1:
            return a if a == b else c
        if b >> 1 == c >> 1:
            return b if b == c else a
        flip = a & 1
        return self._gate((MAJORITY, a ^ flip, b ^ flip, c ^ flip)) ^ flip

    def all(self, literals: Iterable[int]) -> int:
        return reduce(self.both, literals, TRUE)

    def any(self, literals: Iterable[int]) -> int:
        return reduce(self.either, literals, FALSE)

    def equalities(self, left: Sequence[int], right: Sequence[int]) -> list[int]:
        pairs = zip(left, right, strict=True)
        return [TRUE if a == b else self.differ(a, b) ^ 1 for a, b in pairs]

    def cone(self, literals: Iterable[int], stop: Container[int] = ()) -> list[int]:
        """The nodes under these literals, short of `stop`, each after those that it reads."""
        nodes, found = self.nodes, {x >> 1 for x in literals if x >> 1 not in stop}
        pending = list(found)
        while pending:
            for operand in nodes[pending.pop()][1:]:
                if (node := operand >> 1) not in found and node not in stop:
                    found.add(node)
                    pending.append(node)
        return sorted(found)

    def copy(self, other: "Gates", nodes: Iterable[int], copies: dict[int, int]) -> None:
        """Build nodes of another graph here. `copies` has and gets a literal for each."""
        makers: list[Callable[..., int]] = [self.both, self.differ, self.choose, self.majority]
        for node in nodes:
            if gate := other.nodes[node]:
                copies[node] = makers[gate[0]](*[copies[x >> 1] ^ x & 1 for x in gate[1:]])
            else:
                copies[node] = self.variables(1, other.ranks[node])[0] if node else FALSE

    def at_rest(self, literal: int) -> bool:
        """Its value when every variable is false."""
        values = self._at_rest
        for node in self.nodes[len(values) // 2 : literal // 2 + 1]:
            value = _output(node[0], *(values[operand] for operand in node[1:])) if node else 0
            values += value, value ^ 1
        return bool(values[literal])

    def numbered(
        self, roots: Sequence[int], free: Collection[int] = ()
    ) -> tuple[list[Definition], dict[int, int]]:
        """The gates under `roots` in a solver's numbers, and the number of each literal.

        A node with a literal in `free` becomes a variable. Numbers are given in the order of the
        search, so two copies of the same logic come out the same.
        """
        cut = {literal >> 1 for literal in free}
        number = {FALSE: -1, TRUE: 1}
        definitions: list[Definition] = []
        pending: list[int] = []

        def numbered(literal: int) -> int:
            if literal not in number:
                new = len(number) // 2 + 1
                number[literal & ~1], number[literal | 1] = new, -new
                pending.append(literal >> 1)
            return number[literal]

        for root in roots:
            numbered(root)
        while pending:
            node = pending.pop()
            if self.nodes[node] and node not in cut:
                kind, *operands = self.nodes[node]
                definitions.append((kind, number[2 * node], *map(numbered, operands)))
        return definitions, number

    def _gate(self, gate: tuple[int, ...]) -> int:
        literal = self._known.get(gate)
        if literal is None:
            literal = self._known[gate] = 2 * len(self.nodes)
            self.nodes.append(gate)
            ranks = self.ranks
            ranks.append(ranks[gate[1] >> 1] | ranks[gate[2] >> 1] | ranks[gate[-1] >> 1])
        return literal


def clauses(definitions: Iterable[Definition]) -> list[Clause]:
    return [(1,), *(clause for gate in definitions for clause in _clauses(*gate))]


def _output(kind: int, a: int, b: int, c: int = 0) -> int:
    return {AND: a & b, XOR: a ^ b, CHOICE: b if a else c, MAJORITY: a + b + c >> 1}[kind]


def _clauses(kind: int, y: int, a: int, b: int, c: int = 0) -> list[Clause]:
    if kind == AND:
        return [(-y, a), (-y, b), (y, -a, -b)]
    if kind == XOR:
        return [(-y, a, b), (-y, -a, -b), (y, -a, b), (y, a, -b)]
    if kind == CHOICE:
        return [(-y, -a, b), (y, -a, -b), (-y, a, c), (y, a, -c), (-y, b, c), (y, -b, -c)]
    return [(-y, a, b), (-y, a, c), (-y, b, c), (y, -a, -b), (y, -a, -c), (y, -b, -c)]
