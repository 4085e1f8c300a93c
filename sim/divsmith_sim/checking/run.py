"""One test run: each operation alone, then all of them mixed; and the explanation of a failure."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from math import prod
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from divsmith import Division, UsageError
from divsmith_host.files import check_writable

from ..driving.expected import Expected
from ..driving.failure import Cause, Failure, Statistics
from ..driving.plan import USUAL_COUNT, run_plan, run_stress_test, run_vectors, vector_budget
from ..driving.script import ScriptDriver, ScriptStep
from ..driving.step_text import step_json
from ..driving.text import span
from ..dut import Operation
from ..dut.assumptions import protocol_assumptions
from ..model.golden import number_shapes, wrap
from ..model.stimulus import Vector, all_vectors, random_vectors
from ..simulators.cocotb import OutOfTime, Stuck
from . import diagnosis
from .report import CheckReport, OperationReport
from .session import Session
from .shrinking import is_same_fault, shrink

Rows = Iterable[Vector | Sequence[Any]]

_USUAL_WIDTH = 128
_MIXED_STEPS_PER_OPERATION = 25


class Stimulus(NamedTuple):
    random_count: int | None = None
    seed: int = 0
    vectors: Rows | Callable[[Division], Rows] | None = None
    exhaustive: bool = False
    stress: bool = False
    """Whether the vectors are also stalled and interrupted."""


def run_test(
    session: Session, stimulus: Stimulus, vcd: Path | None = None, failure_vcd: Path | None = None
) -> CheckReport:
    """`vcd` gets the waveform of the whole test, and `failure_vcd` that of a failure."""
    return _TestRun(session, stimulus, vcd, failure_vcd).run()


def default_waveform(module: str) -> Path | None:
    """MODULE_failure.vcd, unless that cannot be written."""
    path = Path(f"{module}_failure.vcd")
    try:
        check_writable(path)
    except UsageError:
        return None
    return path


class _TestRun:
    def __init__(
        self, session: Session, stimulus: Stimulus, vcd: Path | None, failure_vcd: Path | None
    ) -> None:
        self._dut = session.dut
        self._operations = session.dut.operations
        self._harness = session.harness
        self._is_inferred = session.is_inferred
        self._has_contract = session.has_contract
        self._stimulus = stimulus
        self._vcd = vcd
        self._failure_vcd = failure_vcd
        self._notes = list(session.notes)
        self._index = 0  # of the operation under test
        self._skipped_vectors = 0
        self._statistics: list[Statistics] = []
        self._rows = self._rows_by_operation()

    @property
    def _operation(self) -> Operation:
        return self._operations[self._index]

    def run(self) -> CheckReport:
        try:
            return self._run()
        except Stuck as stuck:
            if self._harness.simulator == "icarus":
                self._notes.append("if its logic is only very deep, use --simulator verilator")
            return self._report(self._stuck_failure(stuck))
        except OutOfTime:
            failure = self._statistics[-1].failure if self._statistics else None
            if failure is None:
                raise
            self._notes.append("no time was left to shorten this failure, or to write its waveform")
            return self._report(failure, first_failure=failure)

    def _run(self) -> CheckReport:
        harness, stimulus = self._harness, self._stimulus
        for index in self._rows:
            self._index = index
            statistics, script = harness.run(self._operation, self._test, stimulus.seed, self._vcd)
            self._statistics.append(statistics)
            if statistics.failure:
                if self._is_inferred:  # the hints name options, which a contract replaces
                    self._notes += diagnosis.hints(harness, self._operation, statistics.failure)
                steps = [step._replace(operation=index) for step in script]
                return self._explained(statistics.failure, steps)

        if len(self._operations) > 1 and (stimulus.vectors is None or stimulus.random_count):
            script = list(self._mixed_steps(Random(stimulus.seed)))
            statistics = harness.replay(self._operations, script, self._vcd)
            self._statistics.append(statistics)
            if statistics.failure:
                steps = script[: statistics.vectors + 1]
                self._index = steps[-1].operation
                return self._explained(statistics.failure, steps)

        if self._skipped_vectors and not stimulus.exhaustive:
            self._notes.append(
                f"{self._skipped_vectors} of the vectors were among the skipped cases"
            )
        if harness.simulator == "verilator":
            self._notes.append("Verilator has no X: random values stood in for it")
        self._index = next(iter(self._rows))
        return self._report(vcd=self._vcd)

    def _rows_by_operation(self) -> dict[int, Rows | None]:
        """A table goes to the operations whose results it gives, or else to the first."""
        vectors, operations = self._stimulus.vectors, self._operations
        if vectors is None:
            return dict.fromkeys(range(len(operations)))
        if isinstance(vectors, Iterator) and len(operations) > 1:
            vectors = list(vectors)

        def rows(operation: Operation) -> Rows:
            return vectors(operation.division) if callable(vectors) else vectors

        tables: dict[int, Rows | None] = {}
        if len(operations) > 1:
            for index, operation in enumerate(operations):
                with suppress(UsageError):
                    table = list(map(Vector.of, rows(operation)))
                    if _agrees_with_model(operation, table):
                        tables[index] = table
        tables = tables or {0: rows(operations[0])}
        if self._stimulus.random_count:
            return dict.fromkeys(range(len(operations))) | tables
        return tables

    def _test(self, driver: ScriptDriver, random: Random) -> None:
        stimulus, division = self._stimulus, self._operation.division
        vectors = self._rows[self._index]
        if stimulus.exhaustive:
            vectors = all_vectors(division)
            driver.statistics.exhaustive = True
        budget = vector_budget(self._operation, self._harness.simulator)
        if vectors is not None and stimulus.stress:
            run_stress_test(driver, list(self._covered(driver.expected, vectors)), budget, random)
        elif vectors is not None:
            run_vectors(driver, self._covered(driver.expected, vectors))
        if vectors is None or stimulus.random_count:
            if stimulus.random_count is None and division.numerator_width <= _USUAL_WIDTH:
                # The budget assumes a deep array of subtractors, but this may be a plain `/`.
                budget = max(budget, USUAL_COUNT)
            run_plan(driver, stimulus.random_count, budget, random)

    def _mixed_steps(self, random: Random) -> Iterator[ScriptStep]:
        """Operations in any order, often on the previous operands, which a unit may remember."""
        operations = self._operations
        draws = [random_vectors(operation.division, random) for operation in operations]
        expectations = [Expected(operation.arithmetic) for operation in operations]
        previous = None
        for _ in range(_MIXED_STEPS_PER_OPERATION * len(operations)):
            index = random.randrange(len(operations))
            division, expected = operations[index].division, expectations[index]
            vector = next(filter(expected.covers, draws[index]))
            if previous and not division.numerator and random.random() < 0.5:
                shapes = number_shapes(division, vector.is_signed)
                repeated = vector._replace(
                    dividend=wrap(previous.dividend, shapes["dividend"]),
                    divisor=previous.divisor and wrap(previous.divisor, shapes["divisor"]),
                )
                if expected.admits(repeated):
                    vector = repeated
            previous = vector
            yield ScriptStep(vector, operation=index)

    def _covered(self, expected: Expected, rows: Rows) -> Iterator[Vector]:
        count = self._skipped_vectors = 0
        for vector in map(Vector.of, rows):
            count += 1
            if expected.covers(vector):
                yield vector
            else:
                self._skipped_vectors += 1
        if count and count == self._skipped_vectors:
            raise UsageError(
                "every vector has a zero divisor or overflows: give "
                "--zero-divisor flag and --overflow flag"
            )

    def _explained(self, first: Failure, steps: list[ScriptStep]) -> CheckReport:
        """The report of a failure, shrunk, with its waveform."""
        harness, operations, vcd = self._harness, self._operations, self._failure_vcd

        def still_fails(script: Sequence[ScriptStep]) -> bool:
            return is_same_fault(first, harness.replay(operations, script).failure)

        def is_allowed(step: ScriptStep) -> bool:
            if first.cause == Cause.DIFFERS_FROM_VECTOR:  # only the user's own operands show that
                return False
            expected = Expected(operations[step.operation].arithmetic)
            return step.vector is not None and expected.admits(step.vector)

        script = shrink(steps, still_fails, is_allowed)
        failure = harness.replay(operations, script, vcd).failure if script else None
        if script and failure and harness.simulator == "verilator":
            failure = diagnosis.blame_unknowns(harness, operations, script, failure)
        if script and failure and self._has_contract:
            self._notes += diagnosis.rule_hints(harness, operations, script)
        if not (script and failure):
            failure, script = first, ()
            self._notes.append("no short sequence repeats this failure")
            if isinstance(self._rows.get(self._index), Iterator):  # it cannot be run again
                vcd = self._vcd
            elif vcd:
                harness.run(self._operation, self._test, self._stimulus.seed, vcd)
        is_mixed = len({step.operation for step in script}) > 1
        described = tuple(step_json(operations[step.operation], step, is_mixed) for step in script)
        return self._report(failure, first_failure=first, steps=described, vcd=vcd)

    def _stuck_failure(self, stuck: Stuck) -> Failure:
        inputs, operation = self._harness.last_inputs, self._operation
        shapes = Expected(operation.arithmetic).shapes(bool(inputs.get("is_signed")))
        operands = {
            name: wrap(inputs[name], shapes.get(name, shape))
            for name, shape in operation.division.operands.items()
            if name in inputs
        }
        return Failure("hang", str(stuck), operands=operands)

    def _tied_inputs(self, tested: Sequence[Operation]) -> tuple[str, ...]:
        """An input that selects the operation does not count, if all its values were tested."""
        ties = [operation.wiring.ties for operation in tested]
        ports = [port for port in ties[0] if all(port in each for each in ties)]
        varying = [port for port in ports if len({each[port] for each in ties}) > 1]
        settings = {tuple(each[port] for port in varying) for each in ties}
        if len(settings) == prod(1 << self._harness.inputs[port] for port in varying):
            return tuple(port for port in ports if port not in varying)
        return tuple(ports)

    def _report(self, failure: Failure | None = None, **findings: Any) -> CheckReport:
        operation, runs = self._operation, self._statistics
        tested = [self._operations[index] for index in self._rows]
        untested = [each.name for i, each in enumerate(self._operations) if i not in self._rows]
        vectors = {index: run.vectors for index, run in zip(self._rows, runs, strict=False)}
        operation_reports = tuple(
            OperationReport(
                each.name, each.division, _ports(each), each.wiring.ties, vectors.get(index, 0)
            )
            for index, each in enumerate(self._operations)
        )
        unused = [p for p in operation.wiring.unused if all(p in t.wiring.unused for t in tested)]
        return CheckReport(
            module=self._dut.name,
            division=operation.division,
            handshake=operation.protocol.handshake,
            hold=operation.protocol.hold,
            ports=_ports(operation),
            ties=operation.wiring.ties,
            unused=tuple(unused),
            simulator=self._harness.simulator,
            seed=self._stimulus.seed,
            vectors=sum(run.vectors for run in runs),
            cycles=sum(run.cycles for run in runs),
            exhaustive=not failure and all(run.exhaustive for run in runs[: len(tested)]),
            latency=span({cycles for run in runs for cycles in run.latencies}),
            unchecked=_unique(case for each in tested for case in each.arithmetic.skipped),
            failure=failure,
            notes=_unique(self._notes),
            operations=operation_reports,
            operation=operation.name if failure else "",
            tied=self._tied_inputs(tested),
            refused=_unique(number for each in tested for number in each.arithmetic.refused),
            left_out=(*self._dut.left_out, *untested),
            assumptions=tuple(protocol_assumptions(self._dut)),
            **findings,
        )


def _unique(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(texts))


def _ports(operation: Operation) -> dict[str, str]:
    return {role: str(pin) for role, pin in operation.wiring.pins.items()}


def _agrees_with_model(operation: Operation, table: Iterable[Vector]) -> bool:
    expected = Expected(operation.arithmetic)
    for vector in table:
        wanted = expected.results(vector)
        if any(wanted.get(name) not in (None, value) for name, value in vector.given.items()):
            return False
    return True
