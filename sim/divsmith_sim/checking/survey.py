"""The course of a discovery: find a clock and a drive, then set up each operation."""

import shlex
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from divsmith import UsageError
from divsmith.design import as_arguments

from ..simulators.bench import HANDSHAKE
from ..simulators.cocotb import Stuck
from . import declarations, names
from .arithmetic import CONVENTIONS, NONE, Sighting
from .demands import held_to, wanted
from .drives import drives, selectors
from .flags import with_flags, with_refusals
from .markers import resembles_done, still_bits
from .module import Module
from .names import NUMBERS
from .operations import Operation, operations
from .probing import Probe, Wishes
from .promise import Promise
from .rig import Rig
from .search import Search, Trial
from .setup import Protocol, Setup
from .watching import AT_REST, Watcher
from .wiring import Guess

_MOST_CLOCKS = 4
_FEW_DRIVES, _SOME_DRIVES = 4, 60


class Terms(NamedTuple):
    """What the user has settled, other than the ports and the division."""

    wishes: Wishes
    reset_cycles: int
    depths: Mapping[str, str]
    timeout: int
    is_ours: bool
    """Whether the file's header says what it computes."""


class Survey:
    def __init__(
        self, module: Module, guess: Guess, rig_for: Callable[[str | None], Rig], terms: Terms
    ) -> None:
        self._module, self._guess, self._rig_for, self._terms = module, guess, rig_for, terms
        self._clocks = self._likely_clocks()
        self.rig = rig_for(self._clocks[0])
        signed = declarations.signed_ports(module.text, module.name, module.is_vhdl)
        # An element of an array is signed if the array is.
        self._signed = [p for p in guess.module.inputs if {p, p.rstrip("0123456789_")} & {*signed}]
        self.notes: list[str] = []
        self.left_out: list[str] = []

    def setups(self) -> tuple[Setup, ...]:
        guess = self._guess
        try:
            search, first = self._first_trial()
            self.rig = search.watcher.rig
            found = operations(search, first)
            kept = wanted(guess, found)
            self.left_out = [each.name for each in found if each not in kept]
            found = held_to(guess, kept, self._signed)
            return tuple(self._setup(search, each) for each in found)
        except Stuck:  # the test will meet it again, and report it
            return (self._plain_setup(guess.pins, {}, guess.options),)

    def _likely_clocks(self) -> list[str | None]:
        guess, module = self._guess, self._module
        if self._terms.wishes.handshake == "combinational":
            return [None]
        if "clk" in guess.sure:
            return [guess.pins["clk"].port if "clk" in guess.pins else None]
        bits = [port for port, width in guess.spare.inputs.items() if width == 1]
        *clocks, none = declarations.clock_order(module.text, bits, module.is_vhdl)
        return [*clocks[:_MOST_CLOCKS], none]

    def _search(self, rig: Rig, guess: Guess, least: int = 0) -> Search:
        wishes, reset_cycles, *_ = self._terms
        widths = [guess.pins[role].width for role in NUMBERS if role in guess.pins]
        window = 4 * (max(widths, default=32) + guess.options.get("fraction_bits", 0)) + 32
        window = max(window, least, 2 * (wishes.latency or 0))
        acknowledged = "out_ready" in guess.sure_pins and names.says(
            guess.pins["out_ready"].port, names.ACKNOWLEDGE
        )
        return Search(Watcher(rig, window if rig.clock else 1, reset_cycles, acknowledged), guess)

    def _first_trial(self) -> tuple[Search, Trial]:
        guess, known = self._guess, self._terms.wishes.polarity_is_known
        usual = self._search(self.rig, guess)
        if first := usual.first_drive(known):
            return usual, first
        for clock in self._clocks[1:]:
            search = self._search(self._rig_for(clock), guess)
            if first := search.first_drive(known, _SOME_DRIVES):
                return search, first
        for cycles in (self._terms.timeout // 8, self._terms.timeout):
            slow = self._search(self.rig, guess, cycles)
            if slow.watcher != usual.watcher and (first := slow.first_drive(known, _FEW_DRIVES)):
                return slow, first
        afresh = Search(usual.watcher._replace(afresh=True), guess)
        if self.rig.clock and (first := afresh.first_drive(known, _SOME_DRIVES)):
            return afresh, first
        return usual, self._faulty_trial(usual)

    def _faulty_trial(self, search: Search) -> Trial:
        """Nothing came out right. That is the divider's fault only if its ports are in no doubt."""
        guess, known = self._guess, self._terms.wishes.polarity_is_known
        _, division = guess.complete(guess.pins, {}, guess.options)  # raises if a port is missing
        drive = next(drives(guess, self.rig.clock, known), None)
        results = {role: guess.pins[role] for role in NUMBERS[2:] if role in division.results}
        if loose := self._search(self.rig, guess.loosened()).first_drive(known, _SOME_DRIVES):
            pins, bits = {**loose.drive.pins, **loose.sighting.pins}, loose.sighting.fraction_bits
            words = [
                f"--port {shlex.quote(f'{r}={pins[r]}')}"
                for r in NUMBERS
                if r in pins and pins[r] != guess.pins.get(r)
            ]
            words += [f"--fraction-bits {bits}"] * (bits != division.fraction_bits)
            words += [
                f"--outputs {role}"
                for role in loose.sighting.pins
                if role not in results and len(loose.sighting.pins) == 1
            ]
            self.notes.append(f"it does divide if read as {' '.join(words) or 'other options say'}")
            drive = loose.drive
            if {*NUMBERS[:2]} & guess.sure:
                drive = drive._replace(
                    pins={
                        **drive.pins,
                        **{r: guess.pins[r] for r in NUMBERS[:2] if r in guess.pins},
                    }
                )
            if not {*NUMBERS[2:]} & guess.sure and loose.sighting.pins.keys() == results.keys():
                results = dict(loose.sighting.pins)
        else:
            tied = list(selectors(guess, drive)) if drive else []
            problem = "no reading of the ports gives a right result"
            problem += "".join(f" ({ending})" for ending in self.rig.endings[:1])
            doubt = tied or not results.keys() <= guess.sure or self._clocks[1:]
            if not drive or (doubt and not self._terms.is_ours):
                raise UsageError(
                    f"{problem}, so it is not known to be a divider at all: {self._advice(tied)}"
                )
            self.notes.append(f"{problem}: if it is sound, {self._advice(tied)}")
        trial = search.trial(drive)
        return trial._replace(sighting=Sighting(NONE, results, division.fraction_bits))

    def _advice(self, tied: list[str]) -> str:
        """The likeliest next command."""
        guess, module = self._guess, self._module
        files = [shlex.quote(str(path)) for path in module.files]
        words = ["divsmith check", *files, "--top", module.name]
        used = {pin.port for pin in guess.pins.values()}
        if wide := [port for port in tied if guess.module.inputs[port] > 1 and port not in used]:
            return (
                f"say which value of {wide[0]} divides, as in `{' '.join(words)} --tie {wide[0]}=N`"
            )
        roles = [role for role in guess.pins if role not in guess.sure]
        words += [f"--port {shlex.quote(f'{role}={guess.pins[role]}')}" for role in roles]
        words += [f"--tie {port}=1" for port in tied if port not in used]
        if not roles and not tied and self.rig.clock:
            return f"give it longer, as in `{' '.join(words)} --reset-cycles 100 --timeout 100000`"
        if not roles and not tied:
            return f"say what it computes, as in `{' '.join(words)} --fraction-bits N`"
        slow = ", and raise --timeout if it is slow" * ("in_valid" in guess.pins)
        return f"name its ports, as in `{' '.join(words)}`{slow}"

    def _plain_setup(self, *wiring_and_options: Mapping) -> Setup:
        wishes, reset_cycles, depths, timeout, _ = self._terms
        wiring, division = self._guess.complete(*wiring_and_options)
        wiring, handshake = wishes.fit(wiring)
        promise = Promise.of_module(division, wiring.results, depths, timeout)
        return Setup(wiring, Protocol(handshake, reset_cycles=reset_cycles), promise)

    def _setup(self, search: Search, operation: Operation) -> Setup:
        trial, pins, reading, name = operation
        setup = self._plain_setup(pins, trial.drive.ties, reading.options)._replace(name=name)
        probe = Probe(search, operation, setup, self._terms.wishes)
        setup = probe.setup()
        if not self._terms.is_ours:
            setup = with_flags(search, operation, setup)
            if self._terms.depths["overflow"] != "exact":
                setup = with_refusals(search, setup)
        if search.watcher.afresh and not self._terms.wishes.handshake:
            self._doubt_later_operations(operation)
        if trial.sighting.grade:
            self._require_marker(operation, setup)
        self.notes += [*self._surprises(operation, setup), *probe.surprises(setup)]
        return setup

    def _doubt_later_operations(self, operation: Operation) -> None:
        """Only the first after power-up came out right."""
        _, _, _, strength, cycle = operation.reading
        if operation.trial.drive.held and strength != AT_REST and cycle:
            raise UsageError(
                "its start must fall in the very cycle of the result, which check does only by "
                f"counting: give --handshake fixed-latency --hold start --latency {cycle} "
                f"--interval {cycle}"
            )
        self.notes.append("only its first result after power-up seems to be right")

    def _require_marker(self, operation: Operation, setup: Setup) -> None:
        """Counting cycles is for a divider that has no done, not for one whose done is broken."""
        guess, wishes, record = self._guess, self._terms.wishes, operation.trial.record
        told = wishes.handshake or wishes.latency is not None or guess.given & set(HANDSHAKE)
        wiring = setup.wiring
        if told or "clk" not in wiring.pins:
            return
        counts_on_rest = "in_valid" in wiring.pins or operation.reading.strength != AT_REST
        if not record.quiet and "in_valid" not in guess.sure and counts_on_rest:
            raise UsageError(
                "it divides again and again with no start, and its results do not stay: give "
                "--port start=PORT, or write a wrapper that keeps the last result"
            )
        if "in_valid" in wiring.pins and "out_valid" not in wiring.pins:
            bits = [port for port in wiring.unused if guess.spare.outputs.get(port) == 1]
            if "in_ready" in wiring.pins:
                bits = [port for port in bits if resembles_done(port, record)]
            for port in bits:
                how = (
                    "never changes"
                    if port in still_bits(guess, record)
                    else "does not act as a done"
                )
                raise UsageError(
                    f"{port} {how}, and no other output is a done: if it should be, give "
                    f"--port done={port}, and if not, --port done="
                )

    def _surprises(self, operation: Operation, setup: Setup) -> Iterator[str]:
        guess, (wiring, _, promise, name) = self._guess, setup
        told = guess.given | ({"rst"} if self._terms.wishes.polarity_is_known else set())
        for pin in (pin for role, pin in wiring.pins.items() if role in {"rst", "in_valid"} - told):
            if pin.inverted and not names.is_active_low(pin.port):
                yield f"{pin.port} was found to be active low"
        usual = {option: values[0] for option, values in CONVENTIONS.items()} | {"fraction_bits": 0}
        found = {
            option: value
            for option, value in operation.reading.options.items()
            if option not in guess.options and value != usual.get(option, value)
        }
        if self._signed:
            found.pop("signedness", None)
        if found and (not name or found.keys() - {"signedness"}):
            words = " ".join(as_arguments(found))
            yield f"its results suggested {words}: give other options if that is not meant"
        if promise.refused:
            numbers, flag = ", ".join(promise.refused), wiring.pins["overflow"].port
            yield f"it raises {flag} to refuse the most negative {numbers}"
