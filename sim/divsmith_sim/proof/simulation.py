"""The simulations around a proof. Only a simulator can call a divider wrong.

It shares nothing with the prover, and its waveform lets the user see the fault.
"""

import logging
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from divsmith import ToolError, UsageError
from divsmith_host.process import ToolCrashed

from ..checking.report import CheckReport
from ..checking.run import Stimulus, run_test
from ..checking.session import Session
from ..driving.expected import Expected
from ..dut import Operation
from ..model.stimulus import Vector, vector_of_bits
from ..simulators.cocotb import OutOfTime
from .search import Operands, sample_operands

log = logging.getLogger("divsmith")

_SMOKE_TEST_VECTORS = 8
_RANDOM_VECTORS = 100


class Simulation:
    """`open_session` starts the simulator, and is called only when one is needed."""

    def __init__(self, open_session: Callable[[], Session], vcd: Path | None) -> None:
        self._open_session = open_session
        self._vcd = vcd
        self.failed: CheckReport | None = None
        """The report of the run that found a fault."""

    @cached_property
    def _session(self) -> Session:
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

    def _fails(self, operation: Operation, stimulus: Stimulus) -> bool:
        if self.failed:
            return True
        try:
            session = self._session
            session = replace(session, dut=replace(session.dut, operations=(operation,)))
            report = run_test(session, stimulus, failure_vcd=self._vcd)
        except ToolCrashed:
            raise
        except OutOfTime:
            return False
        except (ToolError, UsageError) as error:
            log.warning("cannot simulate the file: %s", error)
            return False
        if report.failure:
            self.failed = report
        return not report.passed


def vectors_for(operation: Operation, operands: Iterable[Operands]) -> list[Vector]:
    """Those of the operands that the divider may be given."""
    vectors = (vector_of_bits(operation.division, bits) for bits in operands)
    return list(filter(Expected(operation.arithmetic).admits, vectors))
