"""Finds by trial how to make a module divide, and which of its inputs start, reset and take."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from divsmith_host.progress import Progress

from . import names
from .arithmetic import ALL, MOST, NONE, PLAIN, Sighting, samples, sight
from .drives import drives, free_bits
from .setup import Pin
from .watching import Drive, Record, Trace, Watcher
from .wiring import Guess

MOST_DRIVES = 500
_SECOND_THOUGHTS = 24  # more drives, after one that divides, but not flawlessly
_MOST_ENDINGS = 3  # by $finish, each of which costs a new simulator
_GLANCE = 3  # samples, after which a module that does nothing is given up
_AFTERMATH = 3  # the cycle by which a reset in cycle 1 has had its effect


class Trial(NamedTuple):
    drive: Drive
    record: Record
    sighting: Sighting


class Search:
    def __init__(self, watcher: Watcher, guess: Guess) -> None:
        self.watcher, self.guess = watcher, guess
        self._bits = [port for port, width in guess.module.outputs.items() if width == 1]

    def first_drive(self, polarity_is_known: bool, most: int = MOST_DRIVES) -> Trial | None:
        """The likeliest that divides, or else the likeliest with some right results."""
        best, rank, progress = None, (NONE, True, True, True), Progress()
        candidates = drives(self.guess, self.watcher.rig.clock, polarity_is_known)
        for index, drive in enumerate(candidates):
            is_flawless = rank == (ALL, True, True, True)
            if index >= most or len(self.watcher.rig.endings) > _MOST_ENDINGS or is_flawless:
                break
            progress.tell(f"tried {index} ways to drive the inputs")
            trial = self.trial(drive, glance=index > 0 or most < MOST_DRIVES)
            _, record, sighting = trial
            # With the true start tied high, a reset or an out_ready sets off operations too.
            start = self.guess.sure_pins.get("in_valid")
            waits = record.waits or drive.pins.get("in_valid") == start
            if (new := (sighting.grade, self._answers(trial), record.quiet, waits)) > rank:
                best, rank = trial, new
                most = min(most, index + _SECOND_THOUGHTS) if rank[0] >= MOST else most
        return best

    def trial(self, drive: Drive, glance: bool = False) -> Trial:
        """With `glance`, it ends as soon as the drive looks hopeless."""
        operands = samples(drive.pins, self.guess.options)
        watching = self.watcher.watch(drive, operands)
        traces = list(islice(watching, _GLANCE))
        sighting = Sighting(NONE, {}, self.guess.options.get("fraction_bits", 0))
        if not glance or self._stirs(traces, operands):
            traces += islice(watching, PLAIN - _GLANCE)
            sighting = sight(Record(traces, self._bits), self.guess, drive.pins)
        if sighting.grade or not glance:
            traces += watching
        return Trial(drive, Record(traces, self._bits), sighting)

    def other_starts(self, trial: Trial) -> Iterator[str]:
        drive, moving = trial.drive, trial.record.moving
        bits = free_bits(self.guess, drive)
        if "in_valid" not in drive.pins or "in_valid" in self.guess.given or not bits:
            return
        if not moving:  # then only the results can tell a start, and a pipeline's need none
            unstarted = {role: pin for role, pin in drive.pins.items() if role != "in_valid"}
            pin = drive.pins["in_valid"]
            idle = drive.tied({pin.port: pin.written(0, 0)})._replace(pins=unstarted)
            if self.trial(idle, glance=True).sighting.grade:
                return
        for port in bits:
            other = self.trial(drive.giving("in_valid", port), glance=True)
            if other.sighting.grade >= MOST and len(other.record.moving) >= len(moving):
                yield port

    def with_reset(self, trial: Trial, starts: list[str]) -> Drive:
        """A reset drops an operation, or else is known by the X that it clears."""
        drive, guess = trial.drive, self.guess
        bits = [port for port in free_bits(guess, drive) if port not in starts]
        named = {guess.pins[role].port: role for role in ("rst", "flush") if role in guess.pins}
        bits.sort(key=lambda port: port not in named)
        wanted = [role for role in ("rst", "flush") if role not in guess.sure]
        if "clk" not in drive.pins or not wanted:
            return drive._replace(shaken=())
        for port in bits:
            role = "flush" if "rst" in drive.pins or "rst" not in wanted else "rst"
            is_open = role in wanted and role not in drive.pins and (role == "rst" or port in named)
            if is_open and not names.says(port, names.CLOCK_ENABLE) and self._drops(trial, port):
                drive = drive.giving(role, port)
                if role == "rst" and not self._wakes(drive, trial):
                    drive = trial.drive
        if drive.shaken and not self._wakes(drive._replace(shaken=()), trial):
            resets = (drive.giving("rst", port) for port in bits if port in drive.ties)
            drive = next((each for each in resets if self._wakes(each, trial)), drive)
        return drive._replace(shaken=())

    def with_out_ready(self, drive: Drive, done: Pin | None, starts: list[str]) -> Drive:
        """It is the input that decides whether done stays."""
        if not done or "out_ready" in self.guess.sure or "in_valid" not in drive.pins:
            return drive

        def stays(drive: Drive) -> bool | None:
            levels = [v for trace in self._once(drive) for _, v in trace.levels(done.port)]
            return levels[-1] != done.inverted if (not done.inverted) in levels[1:] else None

        bits = [port for port in free_bits(self.guess, drive) if port not in starts]
        usual = stays(drive) if bits else None
        for port in bits if usual is not None else ():
            if stays(flipped := drive.tied({port: drive.ties[port] ^ 1})) == (not usual):
                return (drive if usual else flipped).giving("out_ready", port)
        return drive

    def _answers(self, trial: Trial) -> bool:
        """Whether the outputs that could mark a result do so."""
        named = [pin.port for role, pin in self.guess.sure_pins.items() if role == "out_valid"]
        markers = named or self._bits
        if not self.watcher.rig.clock or not set(markers) <= set(self._bits):
            return True
        flags = {pin.port for role, pin in self.guess.sure_pins.items() if role != "in_ready"}
        markers = named or [port for port in markers if port not in flags]
        return not markers or any(port in trial.record.moving for port in markers)

    def _stirs(self, traces: list[Trace], operands: list[Mapping[str, int]]) -> bool:
        """Whether the outputs follow the operands at all, other than by echoing them."""
        echoes = {None, *(number for sample in operands[:_GLANCE] for number in sample.values())}
        moves = any(t.changes[1:] or t.at(0) != t.before for t in traces[1:])
        if len(traces) < _GLANCE or not moves:
            return False
        seen = [{n for _, o in t.changes[1:] or t.changes for n in o.values()} for t in traces]
        is_tiny = operands[0].get("dividend", 0) < 32  # and then a result may look like an echo
        return is_tiny or seen[1] - echoes != seen[2] - echoes

    def _drops(self, trial: Trial, port: str) -> bool:
        drive, moving = trial.drive, trial.record.moving
        traces = [*self._once(drive, {}), *self._once(drive, {port: drive.ties[port] ^ 1})]
        if len(traces) < 2:
            return False
        usual, upset = (trace.last_change(moving or self.guess.module.outputs) for trace in traces)
        return upset <= _AFTERMATH < usual or (bool(moving) and upset == 0 < usual)

    def _wakes(self, drive: Drive, usual: Trial) -> bool:
        """Whether the first operation goes as well as it did when every input had been shaken."""
        first = usual.record.traces[0]
        ports = [*usual.record.moving, *(pin.port for pin in usual.sighting.pins.values())]
        return any(
            all(trace.changes[-1][1][port] == first.changes[-1][1][port] for port in ports)
            and all(
                trace.before[p] is not None or first.before[p] is None for p in usual.record.moving
            )
            for trace in self._once(drive)
        )

    def _once(self, drive: Drive, upset: Mapping[str, int] | None = None) -> list[Trace]:
        """The first operation, unless the module ends the simulation."""
        return list(self.watcher.watch(drive, samples(drive.pins, self.guess.options)[:1], upset))
