"""Substitution in the gate graph: the same logic, with some nodes replaced by other literals.

This is how the kernel builds a time frame: it replaces each register by its value in that cycle.
"""

from collections.abc import Callable, Iterable, Mapping

from .gates import AND, FALSE, MUX, SYMBOLIC, TRUE, XOR, Gates


class Substitution:
    """Indexing it with a literal gives that literal after the substitution.

    `replacements` maps nodes to literals. `default` gives the literal for every other register and
    input. Other symbolic constants, and logic of these alone, stay as they are.

    A gate is rebuilt only when it is read. An operand that cannot affect it is not rebuilt.
    """

    def __init__(
        self,
        gates: Gates,
        replacements: Mapping[int, int],
        default: Callable[[int], int] = lambda variable: variable,
    ) -> None:
        self._gates = gates
        self._default = default
        self.values = {**replacements, 0: FALSE}
        """The new literal of each node that was replaced or rebuilt so far."""

    def __getitem__(self, literal: int) -> int:
        if literal >> 1 not in self.values:
            self._rebuild([literal >> 1])
        return self.values[literal >> 1] ^ (literal & 1)

    def read(self, literals: Iterable[int]) -> list[int]:
        values, literals = self.values, list(literals)
        self._rebuild([x >> 1 for x in reversed(literals) if x >> 1 not in values])
        return [values[x >> 1] ^ (x & 1) for x in literals]

    def _rebuild(self, stack: list[int]) -> None:
        # Logic may be thousands of gates deep, so this uses a stack in place of recursion.
        # A node stays on the stack until the operands that it needs are rebuilt.
        gates, values = self._gates, self.values
        nodes, masks, value_of = gates.nodes, gates.dependency_masks, values.get
        while stack:
            node = stack[-1]
            if node in values:
                stack.pop()
                continue
            if masks[node] <= SYMBOLIC:  # it depends on no register and no input
                values[stack.pop()] = node << 1
                continue
            gate = nodes[node]
            if not gate:
                values[stack.pop()] = self._default(node << 1)
                continue

            # a, b and c are the operands; c repeats b if there are only two. x, y and z are the new
            # literals of their nodes, or None, so the new value of a is x ^ (a & 1).
            kind, a, b, c = gate[0], gate[1], gate[2], gate[-1]
            x, y, z = value_of(a >> 1), value_of(b >> 1), value_of(c >> 1)
            if kind == AND and (x == (a & 1) or y == (b & 1)):  # one operand is now false
                values[stack.pop()] = FALSE
            elif x is None:
                stack.append(a >> 1)
            elif kind == MUX and x <= TRUE:  # the select input is now a constant
                selected, value = (b, y) if x ^ (a & 1) else (c, z)
                if value is None:
                    stack.append(selected >> 1)
                else:
                    values[stack.pop()] = value ^ (selected & 1)
            elif y is None:
                stack.append(b >> 1)
            elif z is None:
                stack.append(c >> 1)
            elif kind == AND:
                values[stack.pop()] = gates.and_(x ^ (a & 1), y ^ (b & 1))
            elif kind == XOR:
                values[stack.pop()] = gates.xor(x ^ (a & 1), y ^ (b & 1))
            elif kind == MUX:
                values[stack.pop()] = gates.mux(x ^ (a & 1), y ^ (b & 1), z ^ (c & 1))
            else:
                values[stack.pop()] = gates.majority(x ^ (a & 1), y ^ (b & 1), z ^ (c & 1))
