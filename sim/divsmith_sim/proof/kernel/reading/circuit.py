"""The logic that a module's outputs depend on, as gates from one clock edge to the next."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from graphlib import CycleError, TopologicalSorter
from itertools import count

import pysolvers
from pysat.solvers import Cadical153

from ..gates import AND, FALSE, INPUT, STATE, TRUE, Gates, clauses
from .cells import BITWISE, HIGH, LOW, UNKNOWN, Bit, Logic, extended, is_signed
from .errors import UnsupportedError
from .netlist import INPUT_PORT, ONE, REGISTER, ZERO, Cell, Net, Netlist, X

_ROUNDS = 6
"""After so many rounds of following an X from register to register, all get a rail."""
_CONFLICTS = 10_000


@dataclass(frozen=True)
class Register:
    """One bit of state. A rail is true while the bit of the same name and index may be X."""

    name: str
    index: int
    variable: int
    next: int
    initial: bool | None
    is_rail: bool = False


@dataclass(frozen=True)
class Circuit:
    """Bits come lowest first. An output's value means something only where `unknown` is false."""

    gates: Gates
    module: str
    clock: str | None
    """None if no output depends on a register; a clock port is then one of the inputs."""
    inputs: dict[str, list[int]]
    outputs: dict[str, list[int]]
    unknown: dict[str, list[int]]
    """True where a four-state simulator could show X or Z."""
    registers: list[Register]
    wires: dict[str, list[int]]
    """Only for guessing. A bit that no output depends on reads as false."""
    assumptions: list[str]
    _from_power_up: Callable[[], "Circuit"] = field(repr=False)

    def pessimistic(self) -> "Circuit":
        """The same, but a register with no initial value starts as X, as in a simulator.

        Here it starts as any of 0 and 1, so `r ^ r` is 0. Values and variables are shared.
        """
        return replace(self._from_power_up(), assumptions=self.assumptions)


class Builder:
    def __init__(self, netlist: Netlist) -> None:
        self.netlist, self.gates = netlist, Gates()
        self.source = cache(netlist.source)
        self.ports = {name: netlist.wires[name] for name in netlist.ports}
        for name in (name for name, direction in netlist.ports.items() if direction == "inout"):
            raise netlist.refusal(self.ports[name][0], "is an inout port")
        self.outputs = {n: p for n, p in self.ports.items() if netlist.ports[n] == "output"}
        self.read = self._sources(net for nets in self.outputs.values() for net in nets)
        self.registers, self.order = self._schedule()
        self.clock = self._clock()
        self.inputs = {
            name: self.gates.variables(len(nets), INPUT)
            for name, nets in self.ports.items()
            if name not in self.outputs and name != self.clock
        }
        self.next = {
            net: self.source(data)
            for cell in self.registers
            for net, data in zip(cell.output, cell.inputs["D"], strict=True)
        }
        self.state = dict(zip(self.next, self.gates.variables(len(self.next), STATE), strict=True))
        self.rails: dict[Net, int] = {}

    def circuit(self, unset: frozenset[Net] = frozenset()) -> Circuit:
        """`unset` are the registers that start as X."""
        railed = set(unset)
        for rounds in count(1):
            bits = self._evaluate(railed)
            doubts = [bits[self.source(net)][1] for nets in self.outputs.values() for net in nets]
            doubts += [bits[data][1] for net, data in self.next.items() if net not in railed]
            possible = self._possible(doubts)
            reached = {n for n, data in self.next.items() if bits[data][1] in possible} - railed
            if not reached:
                break
            for cell in self.registers:
                if rounds >= _ROUNDS or not reached.isdisjoint(cell.output):
                    railed.update(cell.output)

        netlist = self.netlist
        initial = {n: {ZERO: False, ONE: True}.get(netlist.initial.get(n, X)) for n in self.next}
        registers = [
            Register(*netlist.names[net], self.state[net], bits[data][0], initial[net])
            for net, data in self.next.items()
        ] + [
            Register(*netlist.names[net], self.rails[net], bits[data][1], net in unset, True)
            for net, data in self.next.items()
            if net in railed
        ]
        shown = {name: [bits[self.source(n)] for n in nets] for name, nets in self.outputs.items()}
        return Circuit(
            self.gates,
            netlist.module,
            self.clock,
            self.inputs,
            {name: [value for value, _ in port] for name, port in shown.items()},
            {name: [d if d in possible else FALSE for _, d in shown[name]] for name in shown},
            registers,
            self._wires(bits),
            self._check_resets(bits),
            lambda: self.circuit(frozenset(net for net in initial if initial[net] is None)),
        )

    def _sources(self, nets: Iterable[Net]) -> set[Net]:
        return set(map(self.source, nets))

    def _cells(self, nets: Iterable[Net]) -> list[Cell]:
        drivers = (self.netlist.drivers[net][0] for net in sorted(nets) if net > X)
        cells = (each for each in drivers if isinstance(each, Cell) and each.kind != INPUT_PORT)
        return list(dict.fromkeys(cells))

    def _schedule(self, *, is_split: bool = False) -> tuple[list[Cell], list[Cell]]:
        """The registers that matter, and the logic that does in an order to evaluate it."""
        needs: dict[Cell, list[Cell]] = {}
        pending = self._cells(self.read)
        while pending:
            if (cell := pending.pop()) not in needs:
                if "latch" in cell.kind:
                    raise self.netlist.refusal(cell, "is a latch")
                if "ff" in cell.kind and cell.kind != REGISTER:
                    raise self.netlist.refusal(cell, "has more than one asynchronous reset")
                pins = (nets for pin, nets in cell.inputs.items() if pin != "CLK")
                nets = self._sources(net for nets in pins for net in nets)
                self.read |= nets
                needs[cell] = self._cells(nets)
                pending += needs[cell]
        logic = {cell: cells for cell, cells in needs.items() if cell.kind != REGISTER}
        try:
            order = [cell for cell in TopologicalSorter(logic).static_order() if cell in logic]
        except CycleError as error:
            if is_split:
                raise self.netlist.refusal(error.args[1][0], "is in a combinational loop") from None
            for cell in logic:  # one bit of a word may depend on another
                self._split(cell)
            return self._schedule(is_split=True)
        registers = [cell for cell in needs if cell.kind == REGISTER]
        return sorted(registers, key=lambda cell: cell.output[0]), order

    def _split(self, cell: Cell) -> None:
        if cell.kind in BITWISE:
            width, signed = len(cell.output), is_signed(cell) or cell.kind == "$mux"
            pins = {pin: extended(nets, width, signed, ZERO) for pin, nets in cell.inputs.items()}
            for index, net in enumerate(cell.output):
                inputs = {pin: [nets[index]] for pin, nets in pins.items()}
                self.netlist.drivers[net].remove(cell)
                self.netlist.add(Cell(cell.kind, inputs, [net], {}, cell.origin))

    def _clock(self) -> str | None:
        clock = None
        for cell in self.registers:
            net = self.source(cell.inputs["CLK"][0])
            name = self.netlist.names[net][0]
            if self.netlist.ports.get(name) != "input" or len(self.ports[name]) != 1:
                raise self.netlist.refusal(cell, "has a clock that is not a port of one bit")
            if not cell.flag("CLK_POLARITY"):
                raise self.netlist.refusal(cell, "loads on the falling edge")
            if clock not in (None, name):
                raise self.netlist.refusal(cell, f"is on a second clock, {name}, beside {clock}")
            if net in self.read:
                raise self.netlist.refusal(net, "is used as data as well as a clock")
            clock = name
        return clock

    def _evaluate(self, railed: set[Net]) -> dict[Net, Bit]:
        bits, logic = {ZERO: LOW, ONE: HIGH, X: UNKNOWN}, Logic(self.gates)
        for name, variables in self.inputs.items():
            bits.update((n, (v, FALSE)) for n, v in zip(self.ports[name], variables, strict=True))
        for net in sorted(railed - self.rails.keys()):
            self.rails[net] = self.gates.variables(1, STATE)[0]
        for net, variable in self.state.items():
            bits[net] = variable, self.rails[net] if net in railed else FALSE
        for cell in self.order:
            pins = {pin: [bits[self.source(n)] for n in nets] for pin, nets in cell.inputs.items()}
            if (output := logic.evaluate(cell, pins)) is None:
                raise self.netlist.refusal(cell, f"needs a {cell.kind} cell, which has no model")
            bits.update(zip(cell.output, output, strict=True))
        return bits

    def _possible(self, doubts: Iterable[int]) -> set[int]:
        """Those that may be true. Yosys leaves an X in many a branch that cannot be taken."""
        possible = set(doubts) - {FALSE}
        if possible:
            logic, number = self.gates.numbered(sorted(possible))
            with Cadical153(bootstrap_with=clauses(logic)) as solver:
                undecided = sorted(possible)
                while undecided:
                    solver.conf_budget(_CONFLICTS)
                    try:
                        answer = solver.solve_limited([number[doubt := undecided.pop()]])
                    except pysolvers.error:  # how the solver passes on Ctrl-C
                        raise KeyboardInterrupt from None
                    if answer is False:
                        possible.remove(doubt)
                    elif answer:
                        model = set(solver.get_model())
                        undecided = [each for each in undecided if number[each] not in model]
        return possible

    def _check_resets(self, bits: dict[Net, Bit]) -> list[str]:
        """An asynchronous reset is plain logic as long as it never comes and goes between edges."""
        resets = [(c, self.netlist.resets[c]) for c in self.registers if c in self.netlist.resets]
        for cell, reset in resets:
            if any(bits[net][0] > TRUE for net in self._sources(reset.inputs["B"])):
                raise self.netlist.refusal(cell, "loads a signal asynchronously")
            is_active_high = cell.flag("ARST_POLARITY") or cell.flag("ALOAD_POLARITY")
            if self._may_glitch(bits[self.source(reset.inputs["S"][0])][0] ^ is_active_high):
                raise self.netlist.refusal(cell, "has an asynchronous reset that may glitch")
        return ["an asynchronous reset lasts over a clock edge"] if resets else []

    def _may_glitch(self, inactive: int) -> bool:
        """Not if any one of some inputs and registers is enough to reset."""
        if not (node := self.gates.nodes[inactive >> 1]):
            return False
        return node[0] != AND or bool(inactive & 1) or any(map(self._may_glitch, node[1:]))

    def _wires(self, bits: dict[Net, Bit]) -> dict[str, list[int]]:
        @cache
        def value(net: Net) -> int | None:
            try:
                return bits[self.source(net)][0]
            except (KeyError, UnsupportedError):  # no output depends on it
                return None

        wires = {name: list(map(value, nets)) for name, nets in self.netlist.wires.items()}
        return {n: [v or FALSE for v in values] for n, values in wires.items() if any(values)}
