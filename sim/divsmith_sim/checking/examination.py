"""The course of a check: find the protocol, test, and explain a failure."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from divsmith import UsageError
from divsmith_host.files import check_writable

from ..driving.plan import USUAL_COUNT, affordable_at, run_plan, run_vectors
from ..driving.report import Failure, Tally, span
from ..driving.scoreboard import DISAGREES
from ..model.golden import wrap
from ..model.stimulus import Vector, all_vectors
from ..simulators.cocotb import Stuck
from . import diagnosis
from .discovery import Unit
from .report import CheckReport
from .script import ScriptDriver, Step
from .shrinking import shrink

_USUAL_WIDTH = 128


class Stimulus(NamedTuple):
    random_count: int | None
    seed: int
    vectors: Iterable[Vector | Sequence[Any]] | None
    exhaustive: bool


class Examination:
    def __init__(self, unit: Unit, stimulus: Stimulus) -> None:
        self._unit, self._rig, self._stimulus = unit, unit.rig, stimulus
        self._setup, self._notes = unit.setups[0], list(unit.notes)
        self._left_out = 0

    def run(self, vcd: Path | None) -> CheckReport:
        try:
            tally, script = self._rig.run(self._setup, self._test, self._stimulus.seed, vcd)
            if tally.failure:
                has_worked = bool(self._unit.passed or tally.vectors)
                self._notes += diagnosis.hints(self._rig, self._setup, tally.failure, has_worked)
                return self._explained(tally, tally.failure, script, vcd)
            if self._left_out and not self._stimulus.exhaustive:
                self._notes.append(f"{self._left_out} of the vectors were among the skipped cases")
            if self._unit.wishes.hold is None:
                self._notes += diagnosis.demands(self._rig, self._setup)
            if self._rig.simulator == "verilator":
                self._notes.append("Verilator has no X: random values stood in for it")
            return self._report(tally, vcd=vcd)
        except Stuck as stuck:
            if self._rig.simulator == "icarus":
                self._notes.append("if its logic is only very deep, use --simulator verilator")
            return self._report(Tally(), failure=self._standstill(stuck))

    def _test(self, driver: ScriptDriver, random: Random) -> None:
        (count, _, vectors, exhaustive), (_, protocol, promise, _) = self._stimulus, self._setup
        if exhaustive:
            vectors, driver.tally.exhaustive = all_vectors(promise.division), True
        if vectors is not None:
            run_vectors(driver, self._covered(vectors))
        if vectors is None or count:
            times = promise.latency, max(promise.latency * (protocol.hold != "none"), 1)
            size = affordable_at(promise.division, *times, self._rig.simulator)
            if count is None and promise.division.numerator_width <= _USUAL_WIDTH:
                size = max(size, USUAL_COUNT)  # the model fears an array, but this may be a `/`
            run_plan(driver, promise, count, size, random)

    def _covered(self, rows: Iterable[Vector | Sequence[Any]]) -> Iterator[Vector]:
        count = self._left_out = 0
        for vector in (Vector.of(row) for row in rows):
            count += 1
            if self._setup.promise.covers(vector):
                yield vector
            else:
                self._left_out += 1
        if count and count == self._left_out:
            raise UsageError(
                "every vector has a zero divisor or overflows: give "
                "--zero-divisor flag and --overflow flag"
            )

    def _explained(
        self, tally: Tally, first: Failure, steps: list[Step], chosen: Path | None
    ) -> CheckReport:
        rig, setup, vcd = self._rig, self._setup, chosen or self._default_waveform()

        def fails(script: Sequence[Step]) -> bool:
            failure = rig.play(setup, script).failure
            return failure is not None and failure.kind == first.kind

        def allowed(vector: Vector) -> bool:
            # A result that only the user's table objects to has no smaller form.
            return DISAGREES not in first.reason and setup.promise.admits(vector)

        script = shrink(steps, fails, allowed)
        if failure := rig.play(setup, script, vcd).failure if script is not None else None:
            if rig.simulator == "verilator":
                failure = diagnosis.blame_unknowns(rig, setup, script or (), failure)
        else:
            failure, script = first, ()
            self._notes.append("no short sequence repeats this failure")
            if not isinstance(self._stimulus.vectors, Iterator):
                rig.run(setup, self._test, self._stimulus.seed, vcd)
            elif not chosen:
                vcd = None
        described = tuple(map(self._described, script or ()))
        return self._report(tally, failure=failure, first_failure=first, steps=described, vcd=vcd)

    def _default_waveform(self) -> Path | None:
        try:
            check_writable(path := Path(f"{self._rig.top}_failure.vcd"))
        except UsageError as error:
            self._notes.append(f"{error}; give --vcd for a waveform")
            return None
        return path

    def _described(self, step: Step) -> dict[str, Any]:
        if isinstance(step.event, Vector):
            operands = self._setup.promise.operands(step.event)
            return {"wait": step.wait, "operands": operands, "stall": step.stall}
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

    def _report(self, tally: Tally, **findings: Any) -> CheckReport:
        wiring, protocol, promise, _ = self._setup
        return CheckReport(
            module=self._rig.top,
            division=promise.division,
            handshake=protocol.handshake,
            hold=protocol.hold,
            ports={role: str(pin) for role, pin in wiring.pins.items()},
            ties=wiring.ties,
            unused=wiring.unused,
            simulator=self._rig.simulator,
            seed=self._stimulus.seed,
            vectors=tally.vectors,
            cycles=tally.cycles,
            exhaustive=tally.exhaustive and not tally.failure,
            latency=span(tally.latencies),
            unchecked=promise.unchecked,
            notes=tuple(self._notes),
            **findings,
        )
