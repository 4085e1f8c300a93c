"""Finds out how a module wants to be driven: from its ports' names, then by trying."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from random import Random
from typing import NamedTuple

from divsmith import UsageError

from ..driving.report import Tally
from ..model.golden import wrap
from ..model.stimulus import Vector, random_vectors
from ..simulators.bench import HANDSHAKE, Inputs, Outputs
from .names import BUSY, VALID
from .promise import Promise
from .rig import Rig, WiredBench, settling_time
from .script import Step
from .setup import Protocol, Setup, Wiring
from .wiring import named, with_reset

_NEEDED = {
    "valid-ready": ("clk", "in_valid", "out_valid"),
    "start-done": ("clk", "in_valid"),
    "fixed-latency": ("clk",),
    "combinational": (),
}
_SAMPLES = 6
_BURST = 4
_LEVEL = 12  # cycles of out_valid, which no pipeline would give for one operation


class Wishes(NamedTuple):
    """What the user has said of the protocol."""

    handshake: str | None
    hold: str | None
    latency: int | None
    interval: int | None
    polarity_is_known: bool

    def fit(self, wiring: Wiring) -> tuple[Wiring, str]:
        """The likely handshake, and the wiring without the ports that it has no use for."""
        paced = self.hold not in (None, "none") or (self.interval or 1) > 1
        handshake = self.handshake or _handshake_by_name(wiring, paced)
        for role in (role for role in _NEEDED[handshake] if role not in wiring.pins):
            raise UsageError(f"a {handshake} divider needs {role}: name it with --port {role}=PORT")
        if handshake == "start-done" and not set(HANDSHAKE) & set(wiring.pins):
            raise UsageError("a start-done divider needs done or busy: give --port done=PORT")
        if paced and handshake in ("valid-ready", "combinational"):
            raise UsageError(f"--hold and --interval are not for a {handshake} divider")
        if self.latency and handshake == "combinational":
            raise UsageError("--latency needs a clock: name it with --port clk=PORT")
        idle = {"out_ready": 1, "in_ready": 0, "out_valid": 0}
        if handshake == "combinational":
            idle |= {"clk": 0, "rst": 0, "flush": 0, "in_valid": 1}
        elif handshake != "fixed-latency":
            idle = {} if "out_valid" in wiring.pins else {"out_ready": 1}
        return wiring.without(idle), handshake


def _handshake_by_name(wiring: Wiring, paced: bool) -> str:
    roles = set(wiring.pins)
    if "clk" not in roles:
        return "combinational"
    if "in_valid" not in roles or not roles & set(HANDSHAKE):
        return "fixed-latency"
    if "out_ready" in roles:
        streams = "in_ready" in roles
    else:
        streams = named(wiring, "in_valid", VALID) and not named(wiring, "in_ready", BUSY)
    return "valid-ready" if streams and "out_valid" in roles and not paced else "start-done"


class Probe:
    """Short runs that choose among setups. What they find wrong is left to the real test."""

    def __init__(self, rig: Rig, guess: Setup, wishes: Wishes) -> None:
        self._rig, self._guess, self._wishes = rig, guess, wishes
        self._vectors = _telling_vectors(guess.promise)
        self.passed = 0
        """The operations that came out right in the setup that was chosen."""
        self._script = [Step(vector) for vector in self._vectors]

    def setup(self) -> Setup:
        """The first variant that works, or else the one that gets furthest."""
        scored = []
        for variant in self._variants():
            tally = self._rig.play(variant, self._script)
            # Another polarity is believed only for results, not for a better way of failing.
            answers = variant.wiring == self._guess.wiring and (
                not tally.failure or tally.failure.kind != "hang"
            )
            scored.append(((tally.vectors, answers), variant))
            if not tally.failure:
                break
        (self.passed, _), best = max(scored, key=lambda pair: pair[0])
        latency, longest = self._latency(best), self._wishes.latency
        return best._replace(promise=replace(best.promise, latency=latency, longest=longest))

    def surprises(self, setup: Setup) -> Iterator[str]:
        if setup.wiring != self._guess.wiring:
            yield f"{setup.wiring.pins['rst'].port} was found to be active low"
        if setup.protocol.handshake != self._guess.protocol.handshake:
            yield "its valid ports do not behave as a pipeline's, so it got one operation at a time"

    def _variants(self) -> Iterator[Setup]:
        wirings = [wiring := self._guess.wiring]
        if "rst" in wiring.pins and not (
            wiring.pins["rst"].inverted or self._wishes.polarity_is_known
        ):
            wirings.append(with_reset(wiring, active_low=True))
        for wiring in wirings:
            setup = self._guess._replace(wiring=wiring)
            yield from (setup._replace(protocol=protocol) for protocol in self._protocols(setup))

    def _protocols(self, setup: Setup) -> Iterator[Protocol]:
        wishes, (wiring, protocol, *_) = self._wishes, setup
        in_doubt = not wishes.handshake and "out_ready" not in wiring.pins
        if protocol.handshake == "valid-ready" and in_doubt and not self._is_stream(setup):
            protocol = protocol._replace(handshake="start-done")
        if protocol.handshake in ("valid-ready", "combinational"):
            yield protocol
            return
        # With no start, only a pipeline can tell one operation from the next.
        starts = "in_valid" in wiring.pins
        usual = ["operands", "start"] if starts else ["operands" if wishes.interval else "none"]
        for hold in [wishes.hold] if wishes.hold else usual:
            protocol = protocol._replace(hold=hold, interval=wishes.interval or 1)
            if protocol.handshake == "fixed-latency":
                if (latency := wishes.latency) is None:
                    latency = self._fixed_latency(setup._replace(protocol=protocol))
                interval = wishes.interval or (latency + 1 if starts or hold != "none" else 1)
                protocol = protocol._replace(latency=latency, interval=interval)
            yield protocol

    def _latency(self, setup: Setup) -> int:
        """The longest that is seen, whatever the results are."""
        blind = setup._replace(promise=replace(setup.promise, results={}))
        return max(self._rig.play(blind, self._script).latencies, default=0)

    def _is_stream(self, setup: Setup) -> bool:
        """Whether valid ports with no out_ready are not just start and done by other names."""
        holds = ("operands", "start")
        singly = (setup.protocol._replace(handshake="start-done", hold=hold) for hold in holds)
        pulsed, held = (self._latency(setup._replace(protocol=protocol)) for protocol in singly)
        if not pulsed:
            return not held or "in_ready" in setup.wiring.pins
        offer, cycles = self._inputs(setup, self._vectors[0]), pulsed + _LEVEL + _BURST
        with self._rig.powered(setup, Tally()) as pins:
            _reset(pins, setup)
            valids = [outputs["out_valid"] for outputs in _watch(pins, offer, 1, cycles)]
            if all(valids[-_LEVEL:]):
                return False
            if "in_ready" not in setup.wiring.pins:
                burst = _watch(pins, offer, _BURST, cycles)
                return sum(outputs["out_valid"] == 1 for outputs in burst) >= _BURST
        return True

    def _fixed_latency(self, setup: Setup) -> int:
        """The first cycle in which most results are right; failing that, the last change."""
        promise, cycles = setup.promise, settling_time(setup.promise)
        right, settled = [0] * cycles, 0
        with self._rig.powered(setup, Tally()) as pins:
            _reset(pins, setup)
            for vector in self._vectors:
                wanted, shapes = promise.wanted(vector), promise.shapes(vector.is_signed)
                starts = cycles if setup.protocol.hold == "start" else 1
                seen = list(_watch(pins, self._inputs(setup, vector), starts, cycles))
                for cycle, outputs in enumerate(seen):
                    right[cycle] += all(
                        (bits := outputs[name]) is not None and wrap(bits, shapes[name]) == number
                        for name, number in wanted.items()
                        if name in shapes
                    )
                    if cycle and outputs != seen[cycle - 1]:
                        settled = max(settled, cycle)
                pins.rest(1)
        return right.index(max(right)) if 2 * max(right) > len(self._vectors) else settled

    @staticmethod
    def _inputs(setup: Setup, vector: Vector) -> Inputs:
        operands = setup.promise.operands(vector)
        return {role: n % (1 << setup.wiring.pins[role].width) for role, n in operands.items()}


def _telling_vectors(promise: Promise) -> list[Vector]:
    """Ordinary operations, the shortest quotients first, so that a slow divider gets some right."""
    division = promise.division
    ordinary = replace(promise, depths=dict.fromkeys(promise.depths, "skip"))

    def quotient(vector: Vector) -> int:
        return abs(vector.dividend << division.fraction_bits) // abs(
            division.by or vector.divisor or 1
        )

    drawn = list(islice(filter(ordinary.covers, random_vectors(division, Random(0))), 100))
    telling = list(dict.fromkeys(filter(quotient, drawn))) or drawn  # a dead divider gives 0 too
    return sorted([*telling[:_SAMPLES], max(telling, key=quotient)], key=quotient)


def _reset(pins: WiredBench, setup: Setup) -> None:
    pins.rest(setup.protocol.reset_cycles, rst=1)
    pins.rest(settling_time(setup.promise))


def _watch(pins: WiredBench, operands: Inputs, starts: int, cycles: int) -> Iterator[Outputs]:
    """The outputs of each cycle, with in_valid high in the first few."""
    first = pins.cycles
    while (cycle := pins.cycles - first) < cycles:
        yield (outputs := pins.step({**operands, "in_valid": int(cycle < starts)}))
        if most := (starts if cycle < starts else cycles) - cycle - 1:
            yield from [outputs] * pins.skip(most, list(outputs))
