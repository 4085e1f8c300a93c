"""A module in a simulator, for many runs that each begin at power-up."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from itertools import groupby
from pathlib import Path
from random import Random

from ..driving.report import Failure, Mismatch, Tally
from ..model.stimulus import Vector
from ..simulators.bench import Bench, Inputs, Outputs
from ..simulators.cocotb import CocotbBench, Ended, Pinout, Program, Stuck
from .handshakes import Acknowledged, FixedLatency, Interrupts, StartDone
from .module import Compiled
from .script import ScriptDriver, Step
from .setup import INPUTS, Pin, Setup, Wiring

SILENCE_SECONDS = 30
_LONGEST_SKIP = 1000  # cycles, which take far less than that

Test = Callable[[ScriptDriver, Random], object]
Outcome = tuple[Tally, list[Step]]


class WiredBench:
    """A module under the names of its ports' roles. If `raw`, the outputs keep their own."""

    def __init__(self, bench: CocotbBench, wiring: Wiring, raw: Mapping[str, int] | None) -> None:
        self._bench, self.widths = bench, raw or {}
        self.cycles = 0
        self.applied: Inputs = {}
        self.rewire(wiring)

    def rewire(self, wiring: Wiring) -> None:
        pins = {role: pin for role, pin in wiring.pins.items() if role != "clk"}
        self._driven = {role: pin for role, pin in pins.items() if role in INPUTS}
        self._read = {role: pin for role, pin in pins.items() if role not in INPUTS}
        self._read |= {port: Pin(port, width) for port, width in self.widths.items()}
        self.inputs = {role: pin.width for role, pin in self._driven.items()}
        self.ties = wiring.ties

    def step(self, inputs: Inputs) -> Outputs:
        self.applied, ports = inputs, dict(self.ties)
        for role, pin in self._driven.items():
            ports[pin.port] = pin.written(ports.get(pin.port, 0), inputs.get(role, 0))
        outputs = self._bench.step(ports)
        self.cycles += 1
        return {
            role: None if (bits := outputs[pin.port]) is None else pin.read(bits)
            for role, pin in self._read.items()
        }

    def skip(self, most: int, watched: Sequence[str]) -> int:
        ports = sorted({self._read[role].port for role in watched if role in self._read})
        passed = self._bench.skip(min(most, _LONGEST_SKIP), ports)
        self.cycles += passed
        return passed

    def rest(self, cycles: int, **controls: int) -> None:
        end = self.cycles + cycles
        while self.cycles < end:
            self.step({"divisor": 1} | controls)
            if self.cycles < end:
                self.skip(end - self.cycles, [])


class Rig(ExitStack):
    """The simulator runs until this context ends."""

    def __init__(self, module: Compiled, clock: str | None, folder: Path) -> None:
        super().__init__()
        simulator, sources, (inputs, self._outputs), _ = module
        self.inputs = {name: width for name, width in inputs.items() if name != clock}
        pinout, self.clock = Pinout(clock, self.inputs, self._outputs), clock
        self._program = Program(simulator, sources, pinout, folder, True)
        self._shared: CocotbBench | None = None
        self._latest: WiredBench | None = None
        self.endings: list[str] = []
        """What was said each time that the module ended the simulation."""
        self.simulator = simulator

    @property
    def last_inputs(self) -> Inputs:
        return self._latest.applied if self._latest else {}

    def run(self, setup: Setup, test: Test, seed: int, vcd: Path | None) -> Outcome:
        return self._run([(setup, test)], seed, vcd, ())

    def play(self, setup: Setup, vectors: Iterable[Vector]) -> Tally:
        """From power-up, divide each in turn as soon as the protocol allows, up to a fault."""
        return self.take_turns([setup], [Step(vector) for vector in vectors])

    def take_turns(
        self, setups: Sequence[Setup], script: Sequence[Step], vcd: Path | None = None, *words: str
    ) -> Tally:
        """Each step has the setup of its `operation`. All results are out before that changes."""
        turns = [(setups[i], list(steps)) for i, steps in groupby(script, lambda s: s.operation)]
        tests = [
            (setup, partial(_play, steps, not index))
            for index, (setup, steps) in enumerate(turns or [(setups[0], [])])
        ]
        return self._run(tests, 0, vcd, words)[0]

    def _run(
        self, tests: Sequence[tuple[Setup, Test]], seed: int, vcd: Path | None, words: Sequence[str]
    ) -> Outcome:
        tally, random, driver = Tally(), Random(seed), None
        with self.powered(tests[0][0].wiring, tally, vcd, words) as pins:
            for setup, test in tests:
                pins.rewire(setup.wiring)
                driver = ScriptDriver(_adapted(pins, setup), setup.promise, random, tally)
                test(driver, random)
        tally.cycles = pins.cycles  # the driver is not told of all
        if tally.failure:
            tally.failure = replace(tally.failure, cycle=max(pins.cycles - 1, 0))
        return tally, driver.script() if driver else []

    @contextmanager
    def powered(
        self,
        wiring: Wiring,
        tally: Tally,
        vcd: Path | None = None,
        words: Sequence[str] = (),
        raw: bool = False,
    ) -> Iterator[WiredBench]:
        """A failure ends the block, and is kept in `tally`."""
        with ExitStack() as stack:
            if vcd or words:
                bench = stack.enter_context(self._program.started(vcd, words=words))
            elif self._shared:
                bench = self._shared
                bench.restart()
            else:
                bench = self._shared = self.enter_context(self._program.started(restartable=True))
            bench.silence = SILENCE_SECONDS
            self._latest = WiredBench(bench, wiring, self._outputs if raw else None)
            with tally.until_failure():
                try:
                    yield self._latest
                except Stuck:
                    self._shared = None
                    self.close()
                    raise
                except Ended as end:
                    if not self._latest.cycles:  # it objects to its parameters, not to operands
                        raise
                    self._shared = None
                    self.endings.append(str(end))
                    raise Mismatch(Failure("stopped", str(end))) from None


def _play(steps: Sequence[Step], is_first: bool, driver: ScriptDriver, _: Random) -> None:
    if is_first:
        driver.reset()
    driver.play(steps)


def _adapted(pins: WiredBench, setup: Setup) -> Bench:
    _, protocol, promise, _ = setup
    bench: Bench = pins
    if protocol.handshake in ("valid-ready", "start-done") and "rst" not in pins.inputs:
        pins.rest(0 if pins.cycles else promise.settling)
    if "out_ready" in pins.inputs and protocol.acknowledged:
        bench = Acknowledged(bench, protocol)
    if protocol.handshake == "start-done":
        bench = StartDone(bench, protocol)
    elif protocol.handshake == "fixed-latency":
        bench = FixedLatency(bench, protocol)
    return Interrupts(bench, protocol)
