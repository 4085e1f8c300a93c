"""Treats the operations of a unit as one, so that a proof covers sequences that mix them.

The choice of the operation becomes a part of the payload, beside the operands. Its sign is the
operand `is_signed`, and some more bits choose among the operations of that sign.
"""

from collections.abc import Sequence

from divsmith import UsageError

from ...dut import Operation, Wiring
from ...dut.roles import FLAGS, RESULTS
from .gates import TRUE, Gates
from .words import Word

_MAY_DIFFER = ("in_valid", *RESULTS, *FLAGS)


def union_of(operations: Sequence[Operation]) -> Operation | None:
    """One operation that stands for all. None if they differ in more than sign and results."""
    signednesses = {operation.division.signedness for operation in operations}
    signedness = "runtime" if signednesses == {"unsigned", "signed"} else min(signednesses)
    if len(signednesses) > 1 and signedness != "runtime":
        return None
    try:
        unions = [_as_union(operation, signedness) for operation in operations]
    except UsageError:  # formats cannot have a sign that is chosen at run time
        return None
    if any(union != unions[0] for union in unions):
        return None
    first = operations[0]
    return first._replace(name="any sequence").with_arithmetic(division=unions[0].division)


def choice_width(operations: Sequence[Operation]) -> int:
    return (max(map(len, _by_sign(operations).values())) - 1).bit_length()


def selection(
    gates: Gates, operations: Sequence[Operation], is_signed: Sequence[int], choice: Sequence[int]
) -> list[int]:
    """A literal for each operation. Exactly one is true, and each one can be."""
    groups = _by_sign(operations)
    number = Word(gates, choice)
    selected = {}
    for signedness, indices in groups.items():
        has_sign = TRUE if len(groups) == 1 else is_signed[0] ^ (signedness == "unsigned")
        for position, index in enumerate(indices):
            is_chosen = number >= position if index == indices[-1] else number == position
            selected[index] = gates.and_(has_sign, is_chosen.is_nonzero)
    return [selected[index] for index in range(len(operations))]


def _by_sign(operations: Sequence[Operation]) -> dict[str, list[int]]:
    groups: dict[str, list[int]] = {}
    for index, operation in enumerate(operations):
        groups.setdefault(operation.division.signedness, []).append(index)
    return groups


def _as_union(operation: Operation, signedness: str) -> Operation:
    """The operation without all that may differ between the members of a union."""
    pins = {role: pin for role, pin in operation.wiring.pins.items() if role not in _MAY_DIFFER}
    wiring = Wiring(pins, ties={})
    division = operation.division.complete.replace(signedness=signedness)
    arithmetic = operation.arithmetic._replace(division=division, widths={})
    return Operation(wiring, operation.protocol._replace(usual_latency=0), arithmetic)
