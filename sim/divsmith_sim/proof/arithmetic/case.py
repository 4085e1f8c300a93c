"""One operation with unknown operands, followed through the circuit."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from divsmith import Design
from divsmith.datapath import Number

from ..checkpoints import Checkpoint
from ..circuit import Frame, Machine
from ..logic import Ledger, Reader, UnprovedError, Word

_PASSENGERS = {"in_tag": "out_tag", "in_last": "out_last"}


@dataclass(frozen=True)
class Knowledge:
    """What may be assumed on one path through the circuit."""

    assumptions: tuple[int, ...] = ()
    left: int | None = None
    """That of the last checkpoint passed, if any."""

    def also(self, literals: Iterable[int]) -> "Knowledge":
        return Knowledge((*self.assumptions, *literals), self.left)


class Case(ABC):
    """A class of operands. The protocol proof takes it from its accept to its result."""

    checkpoints: Sequence[Checkpoint] = ()

    def __init__(self, design: Design, machine: Machine, ledger: Ledger) -> None:
        self.design, self.division = design, design.division
        self.machine, self.ledger = machine, ledger
        names = (name for name in (*self.division.operands, *_PASSENGERS) if name in machine.pins)
        self.inputs = {name: ledger.gates.variables(len(machine.pins[name])) for name in names}
        self.start = Knowledge()

    @property
    def operands(self) -> dict[str, Word]:
        return {
            name: Word(self.ledger.gates, self.inputs[name], signed=shape.signed)
            for name, shape in self.division.operands.items()
        }

    def cut(self, frame: Frame, checkpoint: Checkpoint, known: Knowledge) -> Knowledge:
        """Prove a checkpoint's claims, then forget all else about its signals."""
        raise NotImplementedError

    def conclude(self, frame: Frame, known: Knowledge) -> None:
        """Prove that the cycle shows this operation's result."""
        for source, target in _PASSENGERS.items():
            if source in self.inputs:
                same = self.ledger.gates.equalities(self.inputs[source], frame[target])
                self.require("the tag comes out with its result", same, known)
        self._check_results(frame, known)

    def require(self, name: str, goals: Iterable[int], known: Knowledge) -> None:
        """If this fails, the error carries operands that might show it."""
        try:
            self.ledger.require(name, goals, known.assumptions)
        except UnprovedError as error:
            if error.value_of:
                error.suspects = list(self._suspects(error.value_of, known))
            raise

    def truths(self, claims: Iterable[Number]) -> Iterator[int]:
        return (Word(self.ledger.gates, ()).cast(claim).truth for claim in claims)

    def _ports(self, frame: Frame) -> dict[str, Word]:
        return self.operands | {name: frame.word(name) for name in self.division.results}

    def _suspects(self, value_of: Reader, known: Knowledge) -> Iterator[dict[str, int]]:
        yield {name: value_of(word) for name, word in self.operands.items()}

    @abstractmethod
    def _check_results(self, frame: Frame, known: Knowledge) -> None: ...
