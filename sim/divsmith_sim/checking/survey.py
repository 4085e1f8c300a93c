"""The course of a discovery: find a clock and a drive, then set up each operation."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from divsmith import UsageError
from divsmith.design import as_arguments

from ..model.golden import NUMBERS, OPERANDS, RESULTS
from ..simulators.bench import HANDSHAKE
from ..simulators.cocotb import Stuck
from . import advice, declarations, names
from .arithmetic import CONVENTIONS, NONE, Sighting
from .demands import held_to, wanted
from .drives import drives, selectors
from .flags import with_flags, with_refusals
from .module import Module
from .operations import Operation, operations
from .probing import Probe, Wishes
from .promise import Promise
from .rig import Rig
from .rules import with_ties
from .search import Search, Trial
from .setup import Pin, Protocol, Setup
from .watching import Watcher
from .wiring import Guess

_MOST_CLOCKS = 4
_FEW_DRIVES, _SOME_DRIVES = 4, 60


class Survey:
    def __init__(
        self, module: Module, guess: Guess, rig_for: Callable[[str | None], Rig], wishes: Wishes
    ) -> None:
        self._module, self._guess, self._rig_for, self._wishes = module, guess, rig_for, wishes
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
        if self._wishes.handshake == "combinational":
            return [None]
        if "clk" in guess.sure:
            return [guess.pins["clk"].port if "clk" in guess.pins else None]
        bits = [port for port, width in guess.spare.inputs.items() if width == 1]
        *clocks, none = declarations.clock_order(module.text, bits, module.is_vhdl)
        return [*clocks[:_MOST_CLOCKS], none]

    def _search(self, rig: Rig, guess: Guess, least: int = 0) -> Search:
        widths = [guess.pins[role].width for role in NUMBERS if role in guess.pins]
        window = 4 * (max(widths, default=32) + guess.options.get("fraction_bits", 0)) + 32
        window = max(window, least, 2 * (self._wishes.latency or 0))
        taking, cycles = guess.sure_pins.get("out_ready"), self._wishes.reset_cycles
        acknowledged = bool(taking and names.says(taking.port, names.ACKNOWLEDGE))
        return Search(Watcher(rig, window if rig.clock else 1, cycles, acknowledged), guess)

    def _first_trial(self) -> tuple[Search, Trial]:
        guess, known = self._guess, self._wishes.polarity_is_known
        usual = self._search(self.rig, guess)
        if first := usual.first_drive(known):
            return usual, first
        for clock in self._clocks[1:]:
            search = self._search(self._rig_for(clock), guess)
            if first := search.first_drive(known, _SOME_DRIVES):
                return search, first
        for cycles in (self._wishes.timeout // 8, self._wishes.timeout):
            slow = self._search(self.rig, guess, cycles)
            if slow.watcher != usual.watcher and (first := slow.first_drive(known, _FEW_DRIVES)):
                return slow, first
        afresh = Search(usual.watcher._replace(afresh=True), guess)
        if self.rig.clock and (first := afresh.first_drive(known, _SOME_DRIVES)):
            return afresh, first
        return usual, self._faulty_trial(usual)

    def _faulty_trial(self, search: Search) -> Trial:
        """Nothing came out right. That is the divider's fault only if its ports are in no doubt."""
        guess, known = self._guess, self._wishes.polarity_is_known
        _, division = guess.complete(guess.pins, {}, guess.options)  # raises if a port is missing
        drive = next(drives(guess, self.rig.clock, known), None)
        results = {role: guess.pins[role] for role in RESULTS if role in division.results}
        if loose := self._search(self.rig, guess.loosened()).first_drive(known, _SOME_DRIVES):
            self.notes.append(advice.other_reading(guess, division, loose))
            named = {role: pin for role, pin in guess.pins.items() if role in OPERANDS}
            drive = loose.drive
            if named.keys() & guess.sure:
                drive = drive._replace(pins={**drive.pins, **named})
            if not {*RESULTS} & guess.sure and loose.sighting.pins.keys() == results.keys():
                results = dict(loose.sighting.pins)
        else:
            tied = list(selectors(guess, drive)) if drive else []
            problem = "no reading of the ports gives a right result"
            problem += "".join(f" ({ending})" for ending in self.rig.endings[:1])
            doubt = tied or not results.keys() <= guess.sure or self._clocks[1:]
            cure = advice.next_command(self._module, guess, tied)
            if not drive or (doubt and not self._wishes.is_ours):
                raise UsageError(f"{problem}, so it is not known to be a divider at all: {cure}")
            self.notes.append(f"{problem}: if it is sound, {cure}")
        sighting = Sighting(NONE, results, guess.options.get("fraction_bits", 0))
        return search.trial(drive)._replace(sighting=sighting)

    def _plain_setup(
        self, pins: Mapping[str, Pin], ties: Mapping[str, int], options: Mapping[str, Any]
    ) -> Setup:
        wishes = self._wishes
        wiring, division = self._guess.complete(pins, ties, options)
        wiring, handshake = wishes.fit(wiring)
        promise = Promise.of_module(division, wiring.results, wishes.depths, wishes.timeout)
        return Setup(wiring, Protocol(handshake, reset_cycles=wishes.reset_cycles), promise)

    def _setup(self, search: Search, operation: Operation) -> Setup:
        trial, pins, reading, name = operation
        setup = self._plain_setup(pins, trial.drive.ties, reading.options)._replace(name=name)
        probe = Probe(search, operation, setup, self._wishes)
        setup = probe.setup()
        if "rounding" not in self._guess.options:
            setup = with_ties(search.watcher.rig, setup)
        if not self._wishes.is_ours:
            setup = with_flags(search, operation, setup)
            if self._wishes.depths["overflow"] != "exact":
                setup = with_refusals(search, setup)
        wishes = self._wishes
        if search.watcher.afresh and not wishes.handshake:
            advice.ask_about_restarts(operation)
            self.notes.append("only its first result after power-up seems to be right")
        told = wishes.handshake or wishes.latency is not None or self._guess.given & {*HANDSHAKE}
        if trial.sighting.grade and "clk" in pins and not told:
            advice.ask_about_handshake(self._guess, operation, setup.wiring)
        self.notes += [*self._surprises(operation, setup), *probe.surprises(setup)]
        return setup

    def _surprises(self, operation: Operation, setup: Setup) -> Iterator[str]:
        guess, (wiring, _, promise, name) = self._guess, setup
        told = guess.given | ({"rst"} if self._wishes.polarity_is_known else set())
        for pin in (pin for role, pin in wiring.pins.items() if role in {"rst", "in_valid"} - told):
            if pin.inverted and not names.is_active_low(pin.port):
                yield f"{pin.port} was found to be active low"
        usual = {option: values[0] for option, values in CONVENTIONS.items()} | {"fraction_bits": 0}
        rounding = {"rounding": promise.division.rounding}
        found = {
            option: value
            for option, value in {**operation.reading.options, **rounding}.items()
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
