"""Sorts a system's registers into those that steer and those that carry."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import count, takewhile

from ..kernel.frames import Frame
from ..kernel.gates import FALSE, TRUE
from ..kernel.induction import System
from ..kernel.watch import Landmarks
from .lanes import Lanes


class Registers:
    """A `patient` search keeps all that it knows between operations, and may take long."""

    def __init__(self, system: System, marks: Landmarks, lanes: Lanes, patient: bool) -> None:
        self._gates, self._following = lanes.gates, system.following
        feeding = self._feeding(marks.signals.get(name, 0) for name in ("in_ready", "out_valid"))
        self.handshake = [register for register in marks.registers if register >> 1 in feeding]
        """Those of the circuit that can change when it is ready or valid."""
        reset = marks.signals["rst"]
        in_reset = Frame(self._gates, {reset >> 1: TRUE ^ reset & 1})
        cleared = [
            register
            for register in self.handshake
            if lanes[in_reset[system.following[register]]] in (0, lanes.all)
            or (reset <= TRUE and register in system.start)
        ]
        self.steering = [] if marks.overlapping else cleared
        """States in which these differ are kept apart."""
        short = system.theory.trace.top.bit_length() + 1
        counters = {r for word in marks.words.values() if len(word) <= short for r in word}
        self.counting = [r for r in self.handshake if r in counters or r in self.steering]
        """Those, and any that could count the steps."""
        monitor = [r for r in system.start if r not in marks.registers and r not in marks.age]
        self.control = dict.fromkeys([*monitor, *cleared])
        if marks.overlapping:
            resets = [r for r in marks.registers if in_reset[system.following[r]] <= TRUE]
            resets = [r for r in resets if not self._loads_one_constant(r, reset)]
            self._add_pacers([r for r in resets if r not in self.control], marks.inputs.values())
        others = marks.registers if patient else [r for r in marks.rails if not system.start[r]]
        self.remembered = list({**self.control, **dict.fromkeys([*marks.age, *others])})
        """What is kept between operations."""

    def after(self, changed: Iterable[int]) -> list[int]:
        """The registers that read any of these."""
        found = {register >> 1 for register in changed}
        pending, (readers, loads) = list(found), self._fanout
        while pending:
            new = [node for node in readers[pending.pop()] if node not in found]
            found.update(new)
            pending += new
        return [register for node in found for register in loads.get(node, ())]

    def _loads_one_constant(self, register: int, reset: int) -> bool:
        for level in (FALSE, TRUE):
            seeds = {reset >> 1: reset & 1, register >> 1: level}
            if Frame(self._gates, seeds)[self._following[register]] == level:
                return True
        return False

    def _add_pacers(self, registers: list[int], choices: Iterable[int]) -> None:
        """What follows from the control alone belongs to it, as a folded pipeline's turns do."""
        gates, known = self._gates, {literal >> 1 for literal in (0, *choices, *self.control)}
        cones = {register: gates.cone([self._following[register]]) for register in registers}
        reads = {r: {node for node in cone if not gates.nodes[node]} for r, cone in cones.items()}
        while found := [r for r in reads if r not in self.control and reads[r] <= known | {r >> 1}]:
            self.control |= dict.fromkeys(found)
            known.update(register >> 1 for register in found)

    @cached_property
    def _fanout(self) -> tuple[defaultdict[int, set[int]], dict[int, list[int]]]:
        readers: defaultdict[int, set[int]] = defaultdict(set)
        for node in self._gates.cone(self._following.values()):
            for operand in self._gates.nodes[node][1:]:
                readers[operand >> 1].add(node)
        loads: dict[int, list[int]] = {}
        for register, literal in self._following.items():
            loads.setdefault(literal >> 1, []).append(register)
        return readers, loads

    def _feeding(self, literals: Iterable[int]) -> set[int]:
        seen: set[int] = set()
        while nodes := self._gates.cone(literals, seen):
            seen.update(nodes)
            literals = [self._following[n << 1] for n in nodes if n << 1 in self._following]
        return seen


def split_registers(marks: Landmarks) -> Iterator[list[int]]:
    """After synthesis each bit is a cell, but its wire is still called `name[index]`."""
    for first in filter(None, map(re.compile(r"(.*)\[0\]").fullmatch, marks.wires)):
        wires = (marks.wires.get(f"{first[1]}[{index}]", [0]) for index in count())
        bits = takewhile(lambda bits: len(bits) == 1 and bits[0] in marks.registers, wires)
        if word := [bit for (bit,) in bits]:
            yield word
