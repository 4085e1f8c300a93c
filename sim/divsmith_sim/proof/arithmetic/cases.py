"""Splits all operands into cases, which between them leave none out."""

from collections.abc import Iterator, Sequence

from divsmith import Design
from divsmith.datapath import Fact

from ..checkpoints import Checkpoint, Hint
from ..circuit import Machine
from ..logic import Ledger
from .case import Case
from .composed import Composed
from .traced import Dividing, ZeroDivisor


def cases(
    design: Design, machine: Machine, ledger: Ledger, hints: Sequence[Hint] | None
) -> Iterator[Case]:
    """With no hints, SAT gets the whole division at once. It can settle about ten bits."""
    division, setting = design.division, (design, machine, ledger)
    if division.by is not None and hints is not None:
        yield Composed(*setting, [hint for hint in hints if isinstance(hint, Fact)])
        return
    checkpoints = [hint for hint in hints or () if isinstance(hint, Checkpoint)]
    if division.narrow and division.by is None:
        yield Dividing(*setting, checkpoints, too_large=False)
        yield Dividing(*setting, (), too_large=True)
    else:
        yield Dividing(*setting, checkpoints, too_large=None)
    if division.by is None:
        yield ZeroDivisor(*setting, checkpoints)
