"""`discover`, `Unit` and `Setup`: inference for users' programs, under its public names."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Self

from divsmith_host.sources import Module
from divsmith_host.sources.reader import Files

from ..driving.failure import Failure
from ..driving.harness import Harness
from ..dut import Arithmetic, Operation, Protocol
from ..model.stimulus import Vector
from .session import described_session, read_sources


class Setup(Operation):
    """The description of one operation: its `wiring`, `protocol`, `promise` and `name`."""

    @property
    def promise(self) -> Arithmetic:
        return self.arithmetic

    def driven(self, **changes: Any) -> Self:
        """With these changes to the protocol."""
        return self.with_protocol(**changes)

    def promising(self, **changes: Any) -> Self:
        """With these changes to the arithmetic, or to the limits on time."""
        renamed = {"results": "widths", "longest": "latency", "latency": "usual_latency"}
        changes = {renamed.get(name, name): value for name, value in changes.items()}
        timing = {name: changes.pop(name) for name in Protocol._fields if name in changes}
        return self.with_protocol(**timing).with_arithmetic(**changes)


@dataclass(frozen=True)
class Unit:
    """A divider as it was found. Its files and its simulator last until `discover` ends."""

    verilog: Module
    setups: tuple[Setup, ...]
    """One for each operation."""
    notes: tuple[str, ...]
    rig: Harness
    name: str
    left_out: tuple[str, ...] = ()
    """The settings of its inputs that divide, but have no setup."""

    def run(self, setup: Setup, vectors: Iterable[Vector]) -> Failure | None:
        """Run these vectors from power-up, and return the first failure."""
        return self.rig.play(setup, vectors).failure


@contextmanager
def discover(files: Files = (), top: str | None = None, **options: Any) -> Iterator[Unit]:
    """Find a divider's ports, protocol and arithmetic by short trials. The options are `check`'s.

    A faulty divider gets its most likely setups. If nothing shows what it was meant to do, this
    raises `UsageError`.
    """
    module, options = read_sources(files, top, options)
    with described_session(module, **options) as session:
        dut = session.dut
        setups = tuple(Setup(*operation) for operation in dut.operations)
        yield Unit(session.module, setups, session.notes, session.harness, dut.name, dut.left_out)
