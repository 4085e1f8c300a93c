"""Dividers by a constant.

Four algorithms (`table`, `tree`, `shift_add` and `multiply`) divide an unsigned number by an odd
constant. `wrapper` reduces every other division to that case. All of them add operations to a
`dataflow` graph, and `planning` turns the graph into a combinational, pipelined or iterative
divider.
"""

from .divider import ConstantDivider

__all__ = ["ConstantDivider"]
