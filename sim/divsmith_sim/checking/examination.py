"""The course of a check: test each operation, then all in turns, and explain a failure."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import prod
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from divsmith import Division, UsageError
from divsmith_host.files import check_writable

from ..driving.plan import USUAL_COUNT, affordable, run_ordeal, run_plan, run_vectors
from ..driving.report import Failure, Tally, span
from ..driving.scoreboard import DISAGREES
from ..model.golden import number_shapes, wrap
from ..model.stimulus import Vector, all_vectors, random_vectors
from ..simulators.cocotb import Stuck
from . import diagnosis
from .discovery import Unit
from .report import CheckReport, OperationReport
from .script import ScriptDriver, Step
from .setup import Setup
from .shrinking import same_fault, shrink

Rows = Iterable[Vector | Sequence[Any]]

_USUAL_WIDTH = 128
_TURNS = 25  # for each operation


class Stimulus(NamedTuple):
    random_count: int | None
    seed: int
    vectors: Rows | Callable[[Division], Rows] | None
    exhaustive: bool
    ordeal: bool = False
    """Whether the vectors are to be stalled and interrupted."""


class Examination:
    def __init__(self, unit: Unit, stimulus: Stimulus) -> None:
        self._unit, self._rig, self._stimulus = unit, unit.rig, stimulus
        self._setups, self._notes = unit.setups, list(unit.notes)
        self._index = self._skipped = 0
        self._tallies: list[Tally] = []
        self._rows = self._rows_by_operation()

    @property
    def _setup(self) -> Setup:
        return self._setups[self._index]

    def run(self, vcd: Path | None) -> CheckReport:
        try:
            return self._run(vcd)
        except Stuck as stuck:
            if self._rig.simulator == "icarus":
                self._notes.append("if its logic is only very deep, use --simulator verilator")
            return self._report(failure=self._standstill(stuck))

    def _run(self, vcd: Path | None) -> CheckReport:
        rig, (count, seed, vectors, exhaustive, _) = self._rig, self._stimulus
        for index in self._rows:
            self._index = index
            tally, script = rig.run(self._setup, self._test, seed, vcd)
            self._tallies.append(tally)
            if tally.failure:
                self._notes += diagnosis.hints(rig, self._setup, tally.failure)
                steps = [step._replace(operation=self._index) for step in script]
                return self._explained(tally.failure, steps, vcd)
            if self._unit.wishes.hold is None:
                self._notes += diagnosis.demands(rig, self._setup)
        if len(self._setups) > 1 and (vectors is None or count):
            script = list(self._turns(Random(seed)))
            self._tallies.append(tally := rig.take_turns(self._setups, script, vcd))
            if tally.failure:
                self._index = script[min(tally.vectors, len(script) - 1)].operation
                return self._explained(tally.failure, script[: tally.vectors + 1], vcd)
        if self._skipped and not exhaustive:
            self._notes.append(f"{self._skipped} of the vectors were among the skipped cases")
        if rig.simulator == "verilator":
            self._notes.append("Verilator has no X: random values stood in for it")
        self._index = next(iter(self._rows))
        return self._report(vcd=vcd)

    def _rows_by_operation(self) -> dict[int, Rows | None]:
        """A table is for those operations whose results it gives, or else for the first."""
        vectors, setups = self._stimulus.vectors, self._setups
        if vectors is None:
            return dict.fromkeys(range(len(setups)))
        if isinstance(vectors, Iterator) and len(setups) > 1:
            vectors = list(vectors)

        def rows(setup: Setup) -> Rows:
            return vectors(setup.promise.division) if callable(vectors) else vectors

        fitting: dict[int, Rows | None] = {}
        for index, setup in enumerate(setups if len(setups) > 1 else ()):
            with suppress(UsageError):
                table = list(map(Vector.of, rows(setup)))
                if all(_agrees(setup, vector) for vector in table):
                    fitting[index] = table
        fitting = fitting or {0: rows(setups[0])}
        others = range(len(setups)) if self._stimulus.random_count else ()
        return dict.fromkeys(others) | fitting

    def _test(self, driver: ScriptDriver, random: Random) -> None:
        (count, _, _, exhaustive, ordeal), (_, protocol, promise, _) = self._stimulus, self._setup
        vectors = self._rows[self._index]
        if exhaustive:
            vectors, driver.tally.exhaustive = all_vectors(promise.division), True
        interval = max(promise.latency * (protocol.hold != "none"), 1)
        size = affordable(replace(promise, interval=interval), self._rig.simulator)
        if vectors is not None and ordeal:
            run_ordeal(driver, promise, list(self._covered(vectors)), size, random)
        elif vectors is not None:
            run_vectors(driver, self._covered(vectors))
        if vectors is None or count:
            if count is None and promise.division.numerator_width <= _USUAL_WIDTH:
                size = max(size, USUAL_COUNT)  # the model fears an array, but this may be a `/`
            run_plan(driver, promise, count, size, random)

    def _turns(self, random: Random) -> Iterator[Step]:
        """Operations in any order, often on the last one's operands, which a unit may remember."""
        draws = [random_vectors(setup.promise.division, random) for setup in self._setups]
        last = None
        for _ in range(_TURNS * len(self._setups)):
            index = random.randrange(len(self._setups))
            promise = self._setups[index].promise
            vector = next(filter(promise.covers, draws[index]))
            if last and not promise.division.numerator and random.random() < 0.5:
                shapes = number_shapes(promise.division, vector.is_signed)
                divisor = last.divisor and wrap(last.divisor, shapes["divisor"])
                dividend = wrap(last.dividend, shapes["dividend"])
                again = vector._replace(dividend=dividend, divisor=divisor)
                vector = again if promise.admits(again) else vector
            yield Step(last := vector, operation=index)

    def _covered(self, rows: Rows) -> Iterator[Vector]:
        count = self._skipped = 0
        for vector in map(Vector.of, rows):
            count += 1
            if self._setup.promise.covers(vector):
                yield vector
            else:
                self._skipped += 1
        if count and count == self._skipped:
            raise UsageError(
                "every vector has a zero divisor or overflows: give "
                "--zero-divisor flag and --overflow flag"
            )

    def _explained(self, first: Failure, steps: list[Step], chosen: Path | None) -> CheckReport:
        rig, vcd = self._rig, chosen or self._default_waveform()
        play = partial(rig.take_turns, self._setups)

        def allowed(step: Step) -> bool:
            # A result that only the user's table objects to has no smaller form.
            promise = self._setups[step.operation].promise
            return (
                DISAGREES not in first.reason
                and isinstance(step.event, Vector)
                and promise.admits(step.event)
            )

        script = shrink(steps, lambda script: same_fault(first, play(script).failure), allowed)
        if failure := play(script, vcd).failure if script is not None else None:
            if rig.simulator == "verilator":
                failure = diagnosis.blame_unknowns(rig, self._setups, script or (), failure)
        else:
            failure, script = first, ()
            self._notes.append("no short sequence repeats this failure")
            if not isinstance(self._rows.get(self._index), Iterator):
                rig.run(self._setup, self._test, self._stimulus.seed, vcd)
            elif not chosen:
                vcd = None
        several = len({step.operation for step in script or ()}) > 1
        described = tuple(self._described(step, several) for step in script or ())
        return self._report(failure=failure, first_failure=first, steps=described, vcd=vcd)

    def _default_waveform(self) -> Path | None:
        try:
            check_writable(path := Path(f"{self._unit.name}_failure.vcd"))
        except UsageError as error:
            self._notes.append(f"{error}; give --vcd for a waveform")
            return None
        return path

    def _described(self, step: Step, with_name: bool) -> dict[str, Any]:
        if isinstance(step.event, Vector):
            setup = self._setups[step.operation]
            name = {"operation": setup.name} if with_name else {}
            operands = setup.promise.operands(step.event)
            return {"wait": step.wait, "operands": operands, "stall": step.stall, **name}
        return {"wait": step.wait} | ({"signal": step.event} if step.event else {})

    def _standstill(self, stuck: Stuck) -> Failure:
        applied, promise = self._rig.last_inputs, self._setup.promise
        shapes = promise.shapes(bool(applied.get("is_signed")))
        operands = {
            name: wrap(applied[name], shapes.get(name, shape))
            for name, shape in promise.division.operands.items()
            if name in applied
        }
        return Failure("hang", str(stuck), operands=operands)

    def _tied(self) -> tuple[str, ...]:
        """An input that chooses the operation is not among them, if all its values were tested."""
        wirings = [self._setups[index].wiring for index in self._rows]
        ports = [port for port in wirings[0].ties if all(port in each.ties for each in wirings)]
        varying = [port for port in ports if len({each.ties[port] for each in wirings}) > 1]
        settings = {tuple(each.ties[port] for port in varying) for each in wirings}
        complete = len(settings) == prod(1 << self._rig.inputs[port] for port in varying)
        return tuple(port for port in ports if not (complete and port in varying))

    def _report(self, failure: Failure | None = None, **findings: Any) -> CheckReport:
        wiring, protocol, promise, name = self._setup
        tested, tallies = [self._setups[index] for index in self._rows], self._tallies
        vectors = {index: tally.vectors for index, tally in zip(self._rows, tallies, strict=False)}
        idle = [setup.name for index, setup in enumerate(self._setups) if index not in self._rows]
        return CheckReport(
            module=self._unit.name,
            division=promise.division,
            handshake=protocol.handshake,
            hold=protocol.hold,
            ports=_ports(self._setup),
            ties=wiring.ties,
            unused=tuple(p for p in wiring.unused if all(p in s.wiring.unused for s in tested)),
            simulator=self._rig.simulator,
            seed=self._stimulus.seed,
            vectors=sum(tally.vectors for tally in tallies),
            cycles=sum(tally.cycles for tally in tallies),
            exhaustive=not failure and all(tally.exhaustive for tally in tallies[: len(tested)]),
            latency=span({cycles for tally in tallies for cycles in tally.latencies}),
            unchecked=tuple(dict.fromkeys(case for s in tested for case in s.promise.unchecked)),
            failure=failure,
            notes=tuple(dict.fromkeys(self._notes)),
            operations=tuple(
                OperationReport(
                    s.name, s.promise.division, _ports(s), s.wiring.ties, vectors.get(i, 0)
                )
                for i, s in enumerate(self._setups)
            ),
            operation=name if failure else "",
            tied=self._tied(),
            refused=tuple(dict.fromkeys(n for each in tested for n in each.promise.refused)),
            left_out=(*self._unit.left_out, *idle),
            **findings,
        )


def _ports(setup: Setup) -> dict[str, str]:
    return {role: str(pin) for role, pin in setup.wiring.pins.items()}


def _agrees(setup: Setup, vector: Vector) -> bool:
    wanted = setup.promise.wanted(vector)
    return all(wanted.get(name) in (None, value) for name, value in vector.given.items())
