"""A compiled module in a simulator, for many runs that each begin at power-up."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from itertools import groupby
from math import inf
from pathlib import Path
from random import Random
from typing import NamedTuple

from ..dut import Operation, Wiring
from ..model.stimulus import Vector
from ..simulators import Sources
from ..simulators.bench import Inputs
from ..simulators.cocotb import CocotbBench, Ended, Pinout, Program, Stuck
from .adapters import PinAdapter, as_stream
from .failure import Failure, Mismatch, Statistics
from .script import ScriptDriver, ScriptStep

SILENCE_SECONDS = 30

Test = Callable[[ScriptDriver, Random], object]


class RunResult(NamedTuple):
    statistics: Statistics
    script: list[ScriptStep]
    """The latest steps of the run."""


def settling_cycles(operation: Operation) -> int:
    """More cycles than an ordinary divider of this size takes."""
    return min(4 * operation.division.numerator_width + 32, operation.protocol.timeout)


class Harness(ExitStack):
    """The simulator runs until this context ends."""

    def __init__(self, simulator: str, sources: Sources, pinout: Pinout, folder: Path) -> None:
        super().__init__()
        self.simulator = simulator
        self.clock = pinout.clock
        self.inputs = pinout.inputs
        self.deadline = inf
        """From this time of `time.monotonic`, every run raises `OutOfTime`."""
        self.finish_messages: list[str] = []
        """The simulator's message for each time that the module ended the simulation."""
        self._outputs = pinout.outputs
        self._program = Program(simulator, sources, pinout, folder, True)
        self._reused_bench: CocotbBench | None = None
        self._latest_pins: PinAdapter | None = None

    @property
    def last_inputs(self) -> Inputs:
        return self._latest_pins.last_inputs if self._latest_pins else {}

    def run(self, operation: Operation, test: Test, seed: int, vcd: Path | None) -> RunResult:
        return self._run([(operation, test)], seed, vcd, ())

    def play(self, operation: Operation, vectors: Iterable[Vector]) -> Statistics:
        """Run each vector as soon as the protocol allows, until the first failure."""
        return self.replay([operation], [ScriptStep(vector) for vector in vectors])

    def run_script(self, operation: Operation, script: Sequence[ScriptStep]) -> RunResult:
        return self.run(operation, partial(_play, script, True), 0, None)

    def replay(
        self,
        operations: Sequence[Operation],
        script: Sequence[ScriptStep],
        vcd: Path | None = None,
        arguments: Sequence[str] = (),
    ) -> Statistics:
        """Play a script. All results are out before it changes to another operation.

        `arguments` are passed to the simulator.
        """
        groups = [
            (operations[index], list(steps))
            for index, steps in groupby(script, lambda step: step.operation)
        ]
        tests = [
            (operation, partial(_play, steps, position == 0))
            for position, (operation, steps) in enumerate(groups or [(operations[0], [])])
        ]
        return self._run(tests, 0, vcd, arguments).statistics

    def _run(
        self,
        tests: Sequence[tuple[Operation, Test]],
        seed: int,
        vcd: Path | None,
        arguments: Sequence[str],
    ) -> RunResult:
        statistics, random = Statistics(), Random(seed)
        first, _ = tests[0]
        driver = None
        with self.powered(first.wiring, statistics, vcd, arguments) as pins:
            has_status = first.protocol.handshake in ("valid-ready", "start-done")
            if has_status and "rst" not in pins.inputs:
                pins.idle(settling_cycles(first))
            for operation, test in tests:
                pins.rewire(operation.wiring)
                driver = ScriptDriver(as_stream(pins, operation), operation, random, statistics)
                test(driver, random)
        statistics.cycles = pins.cycles  # the adapters add cycles that the driver does not see
        if statistics.failure:
            statistics.failure = replace(statistics.failure, cycle=max(pins.cycles - 1, 0))
        return RunResult(statistics, driver.script() if driver else [])

    @contextmanager
    def powered(
        self,
        wiring: Wiring,
        statistics: Statistics,
        vcd: Path | None = None,
        arguments: Sequence[str] = (),
        raw_outputs: bool = False,
    ) -> Iterator[PinAdapter]:
        """The module at power-up. A failure ends the block, and is kept in `statistics`."""
        with ExitStack() as stack:
            if vcd or arguments:
                bench = stack.enter_context(self._program.started(vcd, words=arguments))
            elif self._reused_bench:
                bench = self._reused_bench
                bench.restart()
            else:
                bench = self.enter_context(self._program.started(restartable=True))
                self._reused_bench = bench
            bench.silence, bench.deadline = SILENCE_SECONDS, self.deadline
            pins = PinAdapter(bench, wiring, self._outputs if raw_outputs else None)
            self._latest_pins = pins
            with statistics.until_failure():
                try:
                    yield pins
                except Stuck:
                    self._reused_bench = None
                    self.close()
                    raise
                except Ended as end:
                    if not pins.cycles:  # the module rejects its parameters, not some operands
                        raise
                    self._reused_bench = None
                    self.finish_messages.append(str(end))
                    raise Mismatch(Failure("stopped", str(end))) from None


def _play(steps: Sequence[ScriptStep], is_first: bool, driver: ScriptDriver, _: Random) -> None:
    if is_first:
        driver.reset()
    driver.play(steps)
