"""A structurally hashed gate graph: an AIG that also has XOR, mux and majority gates.

Signals are literals, as in AIGER: twice a node's number, plus 1 if the signal is inverted. So
`literal >> 1` is the node, `literal & 1` tells whether it is inverted, and `literal ^ 1` is its
negation. Node 0 is the constant false.
"""

from collections.abc import Callable, Collection, Container, Iterable, Sequence
from functools import reduce

FALSE, TRUE = 0, 1

# The kinds of gate. They are plain integers, not an Enum, because a proof handles millions of gates
# and hashes them with `marshal`.
AND, XOR, MUX, MAJORITY = range(4)

# What a node depends on, as a bit mask. A variable has one bit, and a gate has the OR of its fanin.
CONSTANT = 0
SYMBOLIC = 1
"""A symbolic constant: any value, but the same in every cycle, like SymbiYosys's `anyconst`."""
STATE = 2
"""A register."""
INPUT = 4
"""A free input, which has a new value in every cycle, like `anyseq`."""

Clause = tuple[int, ...]
Definition = tuple[int, ...]
"""A gate for the SAT solver: its kind, then its output and operands as DIMACS literals."""


class Gates:
    """The graph. Each method that makes a gate folds constants first, and returns a literal.

    Operands are sorted and inversions are moved to the output, so that equal gates share a node.
    """

    def __init__(self) -> None:
        self.nodes: list[tuple[int, ...]] = [()]
        """For each node, the gate's kind and operands. The tuple is empty for a variable."""
        self.dependency_masks = [CONSTANT]
        """For each node, the mask of what it depends on."""
        self._hash_table: dict[tuple[int, ...], int] = {}
        self._values_at_zero: list[int] = []  # indexed by literal

    def variables(self, count: int, mask: int = SYMBOLIC) -> list[int]:
        """Make new variables: symbolic constants by default, or else registers or inputs."""
        first = len(self.nodes)
        self.nodes += [()] * count
        self.dependency_masks += [mask] * count
        return list(range(2 * first, 2 * (first + count), 2))

    def dependencies(self, literal: int) -> int:
        """The mask of the kinds of variable that a literal depends on."""
        return self.dependency_masks[literal >> 1]

    def and_(self, a: int, b: int) -> int:
        if a > b:
            a, b = b, a
        if a == FALSE or a == b ^ 1:
            return FALSE
        if a in (TRUE, b):
            return b
        return self._gate((AND, a, b))

    def or_(self, a: int, b: int) -> int:
        return self.and_(a ^ 1, b ^ 1) ^ 1

    def xor(self, a: int, b: int) -> int:
        if a > b:
            a, b = b, a
        if a <= TRUE or a >> 1 == b >> 1:
            return a ^ b  # with a constant, or one node twice, XOR of the literals is the answer
        inverted = (a ^ b) & 1
        return self._gate((XOR, a & ~1, b & ~1)) ^ inverted

    def mux(self, select: int, if_true: int, if_false: int) -> int:
        if select & 1:
            select, if_true, if_false = select ^ 1, if_false, if_true
        if select == FALSE or if_true == if_false:
            return if_false
        if if_true <= TRUE or if_false <= TRUE:
            return self.or_(self.and_(select, if_true), self.and_(select ^ 1, if_false))
        inverted = if_true & 1
        return self._gate((MUX, select, if_true ^ inverted, if_false ^ inverted)) ^ inverted

    def majority(self, *operands: int) -> int:
        """The carry output of a full adder."""
        a, b, c = sorted(operands)
        if a == FALSE:
            return self.and_(b, c)
        if a == TRUE:
            return self.or_(b, c)
        # Two equal operands decide the result. Two opposite ones leave it to the third.
        if a >> 1 == b >> 1:
            return a if a == b else c
        if b >> 1 == c >> 1:
            return b if b == c else a
        inverted = a & 1
        return self._gate((MAJORITY, a ^ inverted, b ^ inverted, c ^ inverted)) ^ inverted

    def all(self, literals: Iterable[int]) -> int:
        return reduce(self.and_, literals, TRUE)

    def any(self, literals: Iterable[int]) -> int:
        return reduce(self.or_, literals, FALSE)

    def equalities(self, left: Sequence[int], right: Sequence[int]) -> list[int]:
        """For each position, a literal that is true if the two bits are equal."""
        pairs = zip(left, right, strict=True)
        return [TRUE if a == b else self.xor(a, b) ^ 1 for a, b in pairs]

    def cone(self, literals: Iterable[int], stop: Container[int] = ()) -> list[int]:
        """The nodes in the fanin cone, in topological order. The cone ends before `stop` nodes."""
        nodes = self.nodes
        found = {literal >> 1 for literal in literals if literal >> 1 not in stop}
        pending = list(found)
        while pending:
            for operand in nodes[pending.pop()][1:]:
                node = operand >> 1
                if node not in found and node not in stop:
                    found.add(node)
                    pending.append(node)
        return sorted(found)  # a gate is always made after its operands

    def copy(self, other: "Gates", nodes: Iterable[int], copies: dict[int, int]) -> None:
        """Copy nodes of another graph into this one, in the given order.

        `copies` maps the other graph's nodes to literals of this one. The new copies are added.
        """
        make: dict[int, Callable[..., int]] = {
            AND: self.and_,
            XOR: self.xor,
            MUX: self.mux,
            MAJORITY: self.majority,
        }
        for node in nodes:
            gate = other.nodes[node]
            if gate:
                kind, *operands = gate
                copies[node] = make[kind](*[copies[x >> 1] ^ (x & 1) for x in operands])
            elif node == 0:
                copies[node] = FALSE
            else:
                (copies[node],) = self.variables(1, other.dependency_masks[node])

    def value_at_zero(self, literal: int) -> bool:
        """The value of a literal when every variable is 0."""
        values = self._values_at_zero
        for gate in self.nodes[len(values) // 2 : literal // 2 + 1]:
            value = 0
            if gate:
                kind, *operands = gate
                value = _evaluate(kind, *(values[operand] for operand in operands))
            values += value, value ^ 1
        return bool(values[literal])

    def to_dimacs(
        self, roots: Sequence[int], cut: Collection[int] = ()
    ) -> tuple[list[Definition], dict[int, int]]:
        """The fanin cone of `roots` for a SAT solver, and the DIMACS literal of each literal in it.

        The literals in `cut` are cut points: their nodes become free variables. Nodes are numbered
        in the order of the traversal, so two copies of the same logic give the same definitions.
        """
        cut_nodes = {literal >> 1 for literal in cut}
        dimacs = {FALSE: -1, TRUE: 1}
        definitions: list[Definition] = []
        pending: list[int] = []

        def visit(literal: int) -> int:
            if literal not in dimacs:
                variable = len(dimacs) // 2 + 1
                dimacs[literal & ~1] = variable
                dimacs[literal | 1] = -variable
                pending.append(literal >> 1)
            return dimacs[literal]

        for root in roots:
            visit(root)
        while pending:
            node = pending.pop()
            if self.nodes[node] and node not in cut_nodes:
                kind, *operands = self.nodes[node]
                definitions.append((kind, dimacs[2 * node], *map(visit, operands)))
        return definitions, dimacs

    def _gate(self, gate: tuple[int, ...]) -> int:
        literal = self._hash_table.get(gate)
        if literal is None:
            literal = self._hash_table[gate] = 2 * len(self.nodes)
            self.nodes.append(gate)
            masks = self.dependency_masks
            # In a gate with two operands, gate[-1] is the second one again.
            masks.append(masks[gate[1] >> 1] | masks[gate[2] >> 1] | masks[gate[-1] >> 1])
        return literal


def clauses(definitions: Iterable[Definition]) -> list[Clause]:
    """The Tseitin encoding of the gates. Its first clause makes variable 1 the constant true."""
    return [(1,), *(clause for gate in definitions for clause in _gate_clauses(*gate))]


def _evaluate(kind: int, a: int, b: int, c: int = 0) -> int:
    return {AND: a & b, XOR: a ^ b, MUX: b if a else c, MAJORITY: (a + b + c) >> 1}[kind]


def _gate_clauses(kind: int, y: int, a: int, b: int, c: int = 0) -> list[Clause]:
    if kind == AND:
        return [(-y, a), (-y, b), (y, -a, -b)]
    if kind == XOR:
        return [(-y, a, b), (-y, -a, -b), (y, -a, b), (y, a, -b)]
    if kind == MUX:
        # The last two clauses are redundant. They let the solver propagate when b equals c.
        return [(-y, -a, b), (y, -a, -b), (-y, a, c), (y, a, -c), (-y, b, c), (y, -b, -c)]
    if kind == MAJORITY:
        return [(-y, a, b), (-y, a, c), (-y, b, c), (y, -a, -b), (y, -a, -c), (y, -b, -c)]
    raise ValueError(f"unknown kind of gate: {kind}")
