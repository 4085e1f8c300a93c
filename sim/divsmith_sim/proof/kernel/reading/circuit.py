"""Turns a netlist into gates: the outputs, and the next-state function of each register.

Only the outputs' cone of influence is built. Logic outside it cannot affect the proof.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from graphlib import CycleError, TopologicalSorter
from itertools import count

import pysolvers
from pysat.solvers import Cadical153

from ..gates import AND, FALSE, INPUT, STATE, TRUE, Gates, clauses
from .cells import BITWISE, HIGH, LOW, UNKNOWN, CellModels, DualRail, is_signed, resize
from .errors import UnsupportedError
from .netlist import INPUT_PORT, REGISTER, Cell, RtlilNetlist
from .rtlil import ONE, ZERO, Net, X

_MAX_X_PROPAGATION_ROUNDS = 6
"""If an X still reaches new registers after this many rounds, every register gets an X rail."""
_CONFLICT_LIMIT = 10_000
_RESET_SPANS_AN_EDGE = "an asynchronous reset stays active across a clock edge"


@dataclass(frozen=True)
class StateBit:
    """One bit of state."""

    name: str
    index: int
    variable: int
    next: int
    initial: bool | None
    is_x_rail: bool = False
    """Whether it is the X rail of the register bit that has the same name and index."""
    without_edge: int | None = None
    """Its next value if no clock edge comes. None if it has no asynchronous reset, and so holds."""


@dataclass(frozen=True)
class Circuit:
    """A synchronous circuit. Each list of bits starts with the least significant."""

    gates: Gates
    module: str
    clock: str | None
    """None if no output depends on a register. A clock port is then an ordinary input."""
    inputs: dict[str, list[int]]
    outputs: dict[str, list[int]]
    """The value rail of each output. A bit has no meaning while its X rail is true."""
    unknown: dict[str, list[int]]
    """The X rail of each output: true where a four-state simulator could show X or Z."""
    registers: list[StateBit]
    wires: dict[str, list[int]]
    """Internal signals, as hints for the search. A bit that no output depends on reads as 0."""
    assumptions: list[str]
    _with_x_at_power_up: Callable[[], "Circuit"] = field(repr=False)

    def with_port_names(self, names: Mapping[str, str]) -> "Circuit":
        """The same circuit. A port that is a key of `names` gets that new name."""

        def renamed(ports: dict[str, list[int]]) -> dict[str, list[int]]:
            return {names.get(port, port): bits for port, bits in ports.items()}

        return replace(
            self,
            clock=self.clock and names.get(self.clock, self.clock),
            inputs=renamed(self.inputs),
            outputs=renamed(self.outputs),
            unknown=renamed(self.unknown),
            _with_x_at_power_up=lambda: self._with_x_at_power_up().with_port_names(names),
        )

    def with_x_at_power_up(self) -> "Circuit":
        """The same circuit, but a register with no initial value starts as X, as in a simulator.

        In this circuit it starts as an arbitrary 0 or 1, so `r ^ r` is 0. Both circuits share their
        gate graph and their variables.
        """
        return replace(self._with_x_at_power_up(), assumptions=self.assumptions)

    def with_reset_pulses(self, reset: int) -> "Circuit":
        """The same circuit, but a cycle in which the literal `reset` is true may lack its edge.

        A new free input chooses. In such a cycle, only the asynchronous resets change a register.
        """
        (lacks_edge,) = self.gates.variables(1, INPUT)
        is_pulse = self.gates.and_(reset, lacks_edge)
        registers = []
        for bit in self.registers:
            held = bit.variable if bit.without_edge is None else bit.without_edge
            registers.append(replace(bit, next=self.gates.mux(is_pulse, held, bit.next)))
        return replace(self, registers=registers)


class CircuitBuilder:
    """Builds a `Circuit`. It raises `UnsupportedError` unless the logic is fully synchronous."""

    def __init__(self, netlist: RtlilNetlist) -> None:
        self._netlist = netlist
        self._gates = Gates()
        self._source = cache(netlist.source)
        self._ports = {name: netlist.wires[name] for name in netlist.ports}
        self._outputs: dict[str, list[Net]] = {}
        for name, direction in netlist.ports.items():
            if direction == "inout":
                raise netlist.unsupported(self._ports[name][0], "is an inout port")
            if direction == "output":
                self._outputs[name] = self._ports[name]
        # The nets that are used as data. `_schedule` adds all those in the cone of influence.
        self._data_nets = self._sources(net for nets in self._outputs.values() for net in nets)
        self._registers, self._logic = self._schedule()
        self._clock = self._find_clock()
        self._inputs = {
            name: self._gates.variables(len(nets), INPUT)
            for name, nets in self._ports.items()
            if name not in self._outputs and name != self._clock
        }
        # The next three map a register's Q net to its D net, its variable, and that of its X rail.
        self._d_inputs = {
            q: self._source(d)
            for cell in self._registers
            for q, d in zip(cell.output, cell.inputs["D"], strict=True)
        }
        variables = self._gates.variables(len(self._d_inputs), STATE)
        self._state = dict(zip(self._d_inputs, variables, strict=True))
        self._x_state: dict[Net, int] = {}

    def circuit(self, initially_x: frozenset[Net] = frozenset()) -> Circuit:
        """`initially_x` are the register bits that start as X."""
        netlist = self._netlist
        bits, with_x_rail, possible_x = self._propagate_x(initially_x)
        initial = {q: self._initial_value(q) for q in self._d_inputs}

        registers, x_rails = [], []
        for q, d in self._d_inputs.items():
            name, index = netlist.names[q]
            bit = StateBit(name, index, self._state[q], bits[d].value, initial[q])
            shown = bits.get(netlist.after_async_reset.get(q, -1))
            registers.append(replace(bit, without_edge=shown.value) if shown else bit)
            if q in with_x_rail:
                bit = StateBit(name, index, self._x_state[q], bits[d].is_x, q in initially_x, True)
                x_rails.append(replace(bit, without_edge=shown.is_x) if shown else bit)

        outputs, unknown = {}, {}
        for name, nets in self._outputs.items():
            port = [bits[self._source(net)] for net in nets]
            outputs[name] = [bit.value for bit in port]
            unknown[name] = [bit.is_x if bit.is_x in possible_x else FALSE for bit in port]

        uninitialized = frozenset(q for q, value in initial.items() if value is None)
        return Circuit(
            gates=self._gates,
            module=netlist.module,
            clock=self._clock,
            inputs=self._inputs,
            outputs=outputs,
            unknown=unknown,
            registers=registers + x_rails,
            wires=self._wires(bits),
            assumptions=self._check_async_resets(bits),
            _with_x_at_power_up=lambda: self.circuit(uninitialized),
        )

    def _propagate_x(
        self, initially_x: frozenset[Net]
    ) -> tuple[dict[Net, DualRail], set[Net], set[int]]:
        """Give an X rail to each register that an X can reach, until there are no more.

        Returns the gates of each net, the register bits that have an X rail, and the X literals of
        the outputs that can be true.
        """
        with_x_rail = set(initially_x)
        rounds = count(1)
        while True:
            bits = self._evaluate(with_x_rail)
            sinks = [self._source(net) for nets in self._outputs.values() for net in nets]
            sinks += [d for q, d in self._d_inputs.items() if q not in with_x_rail]
            possible_x = self._satisfiable(bits[net].is_x for net in sinks)
            reached = {q for q, d in self._d_inputs.items() if bits[d].is_x in possible_x}
            reached -= with_x_rail
            if not reached:
                return bits, with_x_rail, possible_x
            is_last_round = next(rounds) >= _MAX_X_PROPAGATION_ROUNDS
            for cell in self._registers:
                if is_last_round or not reached.isdisjoint(cell.output):
                    with_x_rail.update(cell.output)

    def _initial_value(self, net: Net) -> bool | None:
        return {ZERO: False, ONE: True}.get(self._netlist.initial.get(net, X))

    def _sources(self, nets: Iterable[Net]) -> set[Net]:
        return set(map(self._source, nets))

    def _driving_cells(self, nets: Iterable[Net]) -> list[Cell]:
        drivers = (self._netlist.drivers[net][0] for net in sorted(nets) if net > X)
        cells = (each for each in drivers if isinstance(each, Cell) and each.kind != INPUT_PORT)
        return list(dict.fromkeys(cells))

    def _schedule(self, *, is_bit_level: bool = False) -> tuple[list[Cell], list[Cell]]:
        """The registers in the cone of influence, and its other cells in topological order."""
        fanin: dict[Cell, list[Cell]] = {}
        pending = self._driving_cells(self._data_nets)
        while pending:
            cell = pending.pop()
            if cell in fanin:
                continue
            if "latch" in cell.kind:
                raise self._netlist.unsupported(cell, "is a latch")
            if "ff" in cell.kind and cell.kind != REGISTER:
                raise self._netlist.unsupported(cell, "has more than one asynchronous reset")
            data_pins = (nets for pin, nets in cell.inputs.items() if pin != "CLK")
            nets = self._sources(net for nets in data_pins for net in nets)
            self._data_nets |= nets
            fanin[cell] = self._driving_cells(nets)
            pending += fanin[cell]

        logic = {cell: drivers for cell, drivers in fanin.items() if cell.kind != REGISTER}
        try:
            order = [cell for cell in TopologicalSorter(logic).static_order() if cell in logic]
        except CycleError as error:
            if is_bit_level:
                _, loop = error.args
                raise self._netlist.unsupported(loop[0], "is in a combinational loop") from None
            # It is no real loop if one bit of a word only depends on another. Try bit by bit.
            for cell in logic:
                if cell.kind in BITWISE:
                    self._split_into_bits(cell)
            return self._schedule(is_bit_level=True)
        registers = [cell for cell in fanin if cell.kind == REGISTER]
        return sorted(registers, key=lambda cell: cell.output[0]), order

    def _split_into_bits(self, cell: Cell) -> None:
        width = len(cell.output)
        signed = is_signed(cell) or cell.kind == "$mux"  # sign extension repeats the select input
        pins = {pin: resize(nets, width, ZERO, signed=signed) for pin, nets in cell.inputs.items()}
        for index, net in enumerate(cell.output):
            inputs = {pin: [nets[index]] for pin, nets in pins.items()}
            self._netlist.drivers[net].remove(cell)
            self._netlist.add(Cell(cell.kind, inputs, [net], origin=cell.origin))

    def _find_clock(self) -> str | None:
        netlist = self._netlist
        clock = None
        for cell in self._registers:
            net = self._source(cell.inputs["CLK"][0])
            name, _ = netlist.names[net]
            if netlist.ports.get(name) != "input" or len(self._ports[name]) != 1:
                raise netlist.unsupported(cell, "has a clock that is not a 1-bit input port")
            if not cell.flag("CLK_POLARITY"):
                raise netlist.unsupported(cell, "is clocked on the falling edge")
            if clock not in (None, name):
                raise netlist.unsupported(
                    cell, f"uses a second clock, {name}; the first is {clock}"
                )
            if net in self._data_nets:
                raise netlist.unsupported(net, "is used as data and also as a clock")
            clock = name
        return clock

    def _evaluate(self, with_x_rail: set[Net]) -> dict[Net, DualRail]:
        """Build the gates of every net."""
        bits = {ZERO: LOW, ONE: HIGH, X: UNKNOWN}
        for name, variables in self._inputs.items():
            for net, variable in zip(self._ports[name], variables, strict=True):
                bits[net] = DualRail(variable, is_x=FALSE)
        for net in sorted(with_x_rail - self._x_state.keys()):
            (self._x_state[net],) = self._gates.variables(1, STATE)
        for net, variable in self._state.items():
            bits[net] = DualRail(variable, self._x_state[net] if net in with_x_rail else FALSE)
        models = CellModels(self._gates)
        for cell in self._logic:
            pins = {pin: [bits[self._source(n)] for n in nets] for pin, nets in cell.inputs.items()}
            output = models.evaluate(cell, pins)
            if output is None:
                reason = f"needs a {cell.kind} cell, for which the prover has no model"
                raise self._netlist.unsupported(cell, reason)
            bits.update(zip(cell.output, output, strict=True))
        return bits

    def _satisfiable(self, literals: Iterable[int]) -> set[int]:
        """The literals that may be true. One is left out only if SAT proves that it is never true.

        Yosys puts an X into many branches that can never be taken.
        """
        possible = set(literals) - {FALSE}
        if not possible:
            return possible
        undecided = sorted(possible)
        logic, dimacs = self._gates.to_dimacs(undecided)
        with Cadical153(bootstrap_with=clauses(logic)) as solver:
            while undecided:
                literal = undecided.pop()
                solver.conf_budget(_CONFLICT_LIMIT)
                try:
                    answer = solver.solve_limited([dimacs[literal]])  # None at the conflict limit
                except pysolvers.error:  # this is how the solver reports Ctrl-C
                    raise KeyboardInterrupt from None
                if answer is False:
                    possible.remove(literal)
                elif answer:  # the other literals that are true in this model need no query
                    model = set(solver.get_model())
                    undecided = [each for each in undecided if dimacs[each] not in model]
        return possible

    def _check_async_resets(self, bits: dict[Net, DualRail]) -> list[str]:
        """Check that each asynchronous reset can be modelled as a mux, and return the assumption.

        That model is right unless a reset pulse starts and ends between two clock edges.
        """
        netlist = self._netlist
        registers = [cell for cell in self._registers if cell in netlist.async_resets]
        for cell in registers:
            reset = netlist.async_resets[cell]
            if any(bits[net].value > TRUE for net in self._sources(reset.value)):
                raise netlist.unsupported(cell, "asynchronously loads a non-constant value")
            signal = bits[self._source(reset.signal)].value
            is_inactive = signal ^ 1 if reset.is_active_high else signal
            if self._may_glitch(is_inactive):
                raise netlist.unsupported(cell, "has an asynchronous reset that may glitch")
        return [_RESET_SPANS_AN_EDGE] if registers else []

    def _may_glitch(self, is_inactive: int) -> bool:
        """A reset is safe if it is an OR of inputs and registers: any one of them alone resets."""
        gate = self._gates.nodes[is_inactive >> 1]
        if not gate:
            return False
        kind, *operands = gate
        is_and = kind == AND and not is_inactive & 1
        return not is_and or any(map(self._may_glitch, operands))

    def _wires(self, bits: dict[Net, DualRail]) -> dict[str, list[int]]:
        @cache
        def value(net: Net) -> int:
            try:
                return bits[self._source(net)].value
            except (KeyError, UnsupportedError):  # no output depends on it
                return FALSE

        wires = {name: list(map(value, nets)) for name, nets in self._netlist.wires.items()}
        return {name: values for name, values in wires.items() if any(values)}
