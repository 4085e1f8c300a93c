"""The algorithm's operations on Z3's unbounded integers."""

from collections.abc import Sequence

import z3

from divsmith.algorithms.reciprocal.plan import Plan

from ..integers import Integer


class IntegerArithmetic:
    """Implements `NumberSystem` exactly, for the divisors whose leading 1 is bit `top_bit`."""

    def __init__(self, plan: Plan, table: Sequence[int] = (), top_bit: int = 0) -> None:
        self._plan = plan
        self._table = table
        self._top_bit = top_bit
        self._left_shifts: list[tuple[Integer, Integer, int]] = []  # result, operand and distance
        self.known: list[Integer] = []
        """The facts that may be assumed, such as the definitions of the variables."""
        self.range_goals: list[Integer] = []
        """What must be proved for the gates to give the same values as the integers."""
        self.example: list[tuple[Integer, int]] = []
        """A value for each variable that satisfies `known`, to show that it is consistent."""

    def new_variable(self, example: int) -> Integer:
        variable = Integer.variable(f"x{len(self.example)}")
        self.example.append((variable, example))
        return variable

    def scale(self, value: Integer, bits: int) -> Integer:
        # Merge this shift with an earlier left shift. Z3 can be slow to see that they cancel.
        for result, operand, distance in self._left_shifts:
            if result is value:
                value, bits = operand, bits + distance
                break
        if bits >= 0:
            result = value << bits
            self._left_shifts.append((result, value, bits))
            return result
        floor = self.new_variable(self._example_value(value) >> -bits)
        self.known += [(floor << -bits) <= value, value < ((floor + 1) << -bits)]
        return floor

    def scale_by_divisor(self, value: Integer, bits: int) -> Integer:
        return self.scale(value, bits - self._top_bit)

    def product(self, a: Integer, b: Integer, widths: tuple[int, int], width: int) -> Integer:
        a_width, b_width = widths
        return self.in_range(a, a_width) * self.in_range(b, b_width)

    def in_range(self, value: Integer, width: int, minimum: int = 0) -> Integer:
        self.range_goals += [value >= minimum, value < minimum + (1 << width)]
        return value

    def as_variable(self, value: Integer) -> Integer:
        variable = self.new_variable(self._example_value(value))
        self.known.append(variable == value)
        return variable

    def look_up(self, top: Integer) -> Integer:
        """Z3 does not see the table. It gets only the error bound that `table_faults` checks."""
        entry = self.new_variable(self._table[0])
        one = 1 << (self._plan.index_bits + self._plan.entry_bits)
        self.known += [
            entry >= 0,
            entry <= max(self._table),
            top * entry >= one,
            top * entry <= one + self._plan.table_error(self._top_bit),
        ]
        return entry

    def _example_value(self, value: Integer) -> int:
        values = [(variable.number, Integer.cast(n).number) for variable, n in self.example]
        return int(z3.simplify(z3.substitute(value.number, values)).as_long())
