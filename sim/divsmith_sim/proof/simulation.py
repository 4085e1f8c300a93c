"""The simulations around a proof. Only a simulator can call a divider wrong.

It shares nothing with the prover, and its waveform lets the user see the fault.
"""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from divsmith import ToolError, UsageError
from divsmith_host.process import ToolCrashed

from ..checking.run import Stimulus, run_test
from ..checking.session import Session
from ..driving.expected import Expected
from ..driving.failure import Failure
from ..dut import Operation
from ..model.stimulus import Vector, vector_of_bits
from ..simulators.cocotb import OutOfTime
from .kernel.verdict import Problem
from .replay import replay
from .search import Operands, SearchResult, sample_operands

log = logging.getLogger("divsmith")

_SMOKE_TEST_VECTORS = 8
_RANDOM_VECTORS = 100


class Fault(NamedTuple):
    failure: Failure
    vcd: Path | None


class Simulation:
    """`open_session` starts the simulator, and is called only when one is needed."""

    def __init__(self, open_session: Callable[[], Session], vcd: Path | None) -> None:
        self._open_session = open_session
        self._vcd = vcd
        self.failed: Fault | None = None
        self.search: SearchResult | None = None
        """The latest search from power-up."""

    @cached_property
    def session(self) -> Session:
        return self._open_session()

    def smoke_test(self, operation: Operation) -> bool:
        """A few operations, in case the prover itself is wrong. Returns whether one failed."""
        vectors = vectors_for(operation, sample_operands(operation.division)[-_SMOKE_TEST_VECTORS:])
        return bool(vectors) and self._fails(operation, Stimulus(vectors=vectors))

    def find_counterexample(self, operation: Operation, candidates: list[Operands]) -> bool:
        """The candidates at full rate, then a short test with random operands."""
        log.info("looking for a counterexample in simulation")
        # Each goes twice, because one operation may only set up the fault that the next one shows.
        vectors = vectors_for(operation, candidates * 2)
        return self._fails(operation, Stimulus(_RANDOM_VECTORS, vectors=vectors or None))

    def stress_test(self, operation: Operation, candidates: list[Operands]) -> bool:
        """The candidates with every timing of stalls and resets. This is slow."""
        vectors = vectors_for(operation, candidates)
        return bool(vectors) and self._fails(operation, Stimulus(vectors=vectors, stress=True))

    def confirm(self, problem: Problem, search: SearchResult) -> None:
        """Repeat the run that the search has found, if there is one."""
        self.search = search
        if search.trace:
            with _unless_simulator_fails():
                harness = self.session.harness
                # The first run writes no waveform, because it may not show the fault.
                if failure := replay(harness, problem, search.trace, None):
                    replay(harness, problem, search.trace, self._vcd)
                    self.failed = Fault(failure, self._vcd)

    def _fails(self, operation: Operation, stimulus: Stimulus) -> bool:
        if not self.failed:
            with _unless_simulator_fails():
                session = self.session
                session = replace(session, dut=replace(session.dut, operations=(operation,)))
                report = run_test(session, stimulus, failure_vcd=self._vcd)
                if report.failure:
                    self.failed = Fault(report.failure, report.vcd)
        return self.failed is not None


@contextmanager
def _unless_simulator_fails() -> Iterator[None]:
    try:
        yield
    except ToolCrashed:
        raise
    except OutOfTime:
        pass
    except (ToolError, UsageError) as error:
        log.warning("cannot simulate the file: %s", error)


def vectors_for(operation: Operation, operands: Iterable[Operands]) -> list[Vector]:
    """Those of the operands that the divider may be given."""
    vectors = (vector_of_bits(operation.division, bits) for bits in operands)
    return list(filter(Expected(operation.arithmetic).admits, vectors))
