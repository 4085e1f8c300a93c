"""The parts that every monitor is made of: its own registers, and the divider's ports.

A monitor is a circuit around the divider. It drives the inputs in every way that the description
allows, tracks one operation at a time, and states claims about the outputs.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...dut import Operation, Pin, Wiring
from ...dut.roles import SIDEBANDS, is_input
from . import mixing, specification
from .gates import FALSE, INPUT, STATE, TRUE, Gates
from .hints import SearchHints
from .induction import Claim, TransitionSystem
from .long_division import DivisionTheory
from .reading import Circuit
from .substitution import Substitution
from .words import Word

NO_X = "no X or Z on a port"
STALLED_RESULT = "a stalled result holds"


class Monitor(NamedTuple):
    system: TransitionSystem
    hints: SearchHints


@dataclass(frozen=True)
class Signal:
    """One wire of a monitor. A Python `bool` can stand for a constant."""

    gates: Gates
    literal: int

    def __and__(self, other: "Signal | bool") -> "Signal":
        return Signal(self.gates, self.gates.and_(self.literal, _literal(other)))

    def __or__(self, other: "Signal | bool") -> "Signal":
        return Signal(self.gates, self.gates.or_(self.literal, _literal(other)))

    def __invert__(self) -> "Signal":
        return Signal(self.gates, self.literal ^ 1)

    def equals(self, other: "Signal") -> "Signal":
        return Signal(self.gates, self.gates.xor(self.literal, other.literal) ^ 1)


class MonitorBuilder:
    """To build a monitor: make its registers, call `connect`, state its claims, call `finish`.

    With `first_only`, there is one reset and one operation. That proves nothing about later ones.
    If `operation` is a union, `members` has the operations that it stands for.
    """

    def __init__(
        self,
        circuit: Circuit,
        theory: DivisionTheory,
        operation: Operation,
        first_only: bool,
        members: Sequence[Operation] = (),
    ) -> None:
        self._circuit = circuit
        self._theory = theory
        self._gates = gates = circuit.gates
        self._members = members or [operation]
        self._arithmetic = operation.arithmetic
        self.operation = operation
        self.pins = operation.wiring.pins
        self.protocol = operation.protocol
        self.first_only = first_only
        self.hints = SearchHints()
        self.true = Signal(gates, TRUE)
        self.false = Signal(gates, FALSE)
        self._next_state: dict[int, int] = {}
        self._initial_state: dict[int, int] = {}
        self._claims: list[Claim] = []
        self._assumed: list[int] = []

        # The payload exists three times: as the symbolic constants that the specification reads,
        # as the free inputs of each cycle, and as the registers that hold the tracked operation's.
        self._tracked = dict(theory.bits)
        for role in SIDEBANDS:
            if role in self.pins:
                self._tracked[role] = gates.variables(self.pins[role].width)
        if members:
            self._tracked["choice"] = gates.variables(mixing.choice_width(members))
            self.hints.selectors += self._tracked["choice"]
            if "is_signed" not in self.pins:
                self.hints.selectors += self._tracked.get("is_signed", [])
        self._incoming = {n: gates.variables(len(b), INPUT) for n, b in self._tracked.items()}
        self._held = {n: gates.variables(len(b), STATE) for n, b in self._tracked.items()}
        self._make_reset_and_enable()
        self._valid_delay_line = [self.register() for _ in range(self.protocol.result_delay)]

    def free_input(self, name: str) -> Signal:
        """A signal that takes any value in any cycle."""
        (self.hints.inputs[name],) = self._gates.variables(1, INPUT)
        return Signal(self._gates, self.hints.inputs[name])

    def optional_input(self, role: str, default: bool) -> Signal:
        """A free input if the divider has this role, and otherwise a constant."""
        return self.free_input(role) if role in self.pins else Signal(self._gates, int(default))

    def register(self, *, is_phase: bool = True) -> Signal:
        """A flip-flop that starts low. `is_phase` is only a hint for the search."""
        (register,) = self._gates.variables(1, STATE)
        self._initial_state[register] = FALSE
        if is_phase:
            self.hints.phase.append(register)
        return Signal(self._gates, register)

    def counter(self, most: int, *, is_phase: bool = True) -> Word:
        """A register that starts at 0, and is wide enough for `most`."""
        bits = [self.register(is_phase=is_phase).literal for _ in range(most.bit_length())]
        return Word(self._gates, bits)

    def load(
        self, register: Signal | Word, value: Signal | Word, enable: Signal | bool = True
    ) -> None:
        """Set a register's next value. A reset or flush clears it, and `ce` low freezes it."""
        gates, loads = self._gates, (self.enabled & enable).literal
        register = self.number(register) if isinstance(register, Signal) else register
        value = self.number(value) if isinstance(value, Signal) else value
        for old, new in zip(register.bits[:-1], value.low(len(register.bits)), strict=False):
            loaded = gates.mux(loads, new, old)
            self._next_state[old] = gates.and_(self.clear.literal ^ 1, loaded)

    def number(self, signal: Signal) -> Word:
        return Word(self._gates, [signal.literal])

    def signal(self, number: Word | int) -> Signal:
        """High if the number is not 0."""
        return Signal(self._gates, self._theory.divisor.cast(number).is_nonzero)

    @property
    def holds_zero_divisor(self) -> Signal:
        return ~Signal(self._gates, self._gates.any(self._held.get("divisor", [TRUE])))

    def connect(
        self,
        in_valid: Signal,
        out_ready: Signal,
        hold: Signal,
        divisor_channel: tuple[Signal, Signal] | None = None,
    ) -> None:
        """Drive the divider's inputs. While `hold` is high, the payload is the tracked one.

        `divisor_channel` has the divisor's own valid and hold. An input bit with neither a pin nor
        a tie takes any value in any cycle.
        """
        circuit = self._circuit
        driven = self._driven(in_valid, out_ready, hold)
        if divisor_channel:
            valid, holds_divisor = divisor_channel
            driven |= {"divisor_valid": [valid.literal]}
            driven |= {"divisor": self._payload("divisor", holds_divisor)}
        self._frame = frame = self._frame_with(driven)

        uses_initial_values = not self.protocol.guarantees.reset_from_any_state
        for register in circuit.registers:
            self.hints.registers[register.variable] = frame[register.next]
            if register.is_x_rail:
                self.hints.rails.append(register.variable)
            else:
                self.hints.words.setdefault(register.name, []).append(register.variable)
            if register.initial is not None and (register.is_x_rail or uses_initial_values):
                self._initial_state[register.variable] = int(register.initial)
        self._next_state |= self.hints.registers
        self.hints.input_ports = {port: frame.read(x) for port, x in circuit.inputs.items()}
        self.hints.output_ports = {port: frame.read(x) for port, x in circuit.outputs.items()}
        self.hints.output_x_rails = {port: frame.read(x) for port, x in circuit.unknown.items()}

    def output(self, role: str, default: Signal, when: Signal | bool = True) -> Signal:
        """A status output, which must not be X. `default` stands in if the divider has none."""
        if role not in self.pins:
            return default
        self.claim(NO_X, self.checking & when, self._is_known(self.pins[role]))
        (self.hints.signals[role],) = self._read(self.pins[role])
        signal = Signal(self._gates, self.hints.signals[role])
        if role == "out_valid":
            for register in self._valid_delay_line:
                self.load(register, signal)
                signal = register
        return signal

    def output_without_start(self, role: str, out_ready: Signal, hold: Signal) -> Signal:
        """What a status output would be in this cycle with `in_valid` low."""
        if role == "out_valid" and self._valid_delay_line:
            return self._valid_delay_line[-1]
        frame = self._frame_with(self._driven(self.false, out_ready, hold))
        (literal,) = frame.read(_on_pin(self.pins[role], self._circuit.outputs))
        return Signal(self._gates, literal)

    def claim(self, name: str, condition: Signal, goals: Signal | Iterable[int]) -> None:
        """In every cycle with `condition` high, each goal must be true."""
        literals = (goals.literal,) if isinstance(goals, Signal) else goals
        self._claims.append(Claim(name, condition.literal, tuple(g for g in literals if g != TRUE)))

    def track(self, begin: Signal) -> None:
        """In a cycle with `begin` high, the incoming payload becomes the tracked operation."""
        gates, theory, arithmetic = self._gates, self._theory, self._arithmetic
        for role, held in self._held.items():
            for register, incoming in zip(held, self._incoming[role], strict=True):
                self._next_state[register] = gates.mux(begin.literal, incoming, register)
        zero = Signal(gates, theory.divisor_is_zero)
        if arithmetic.zero_divisor == "skip":
            self._assumed.append((~begin | ~zero).literal)
        if arithmetic.overflow == "skip":
            fits = specification.fits(arithmetic.division, theory.operands, theory.results[0])
            self._assumed.append((~begin | zero | self.signal(fits)).literal)
        self.hints.signals["begin"] = begin.literal

    def claim_results(self, due: Signal) -> None:
        """In a cycle with `due` high, the outputs are the results of the tracked operation."""
        gates = self._gates
        self.hints.signals["due"] = due.literal
        for role, bits in self._tracked.items():
            same = gates.equalities(self._held[role], bits)
            self.claim("the result is this operation's", due, same)
        for source, sink in SIDEBANDS.items():
            if source in self.pins and sink in self.pins:
                same = gates.equalities(self._read(self.pins[sink]), self._tracked[source])
                known = self._is_known(self.pins[sink])
                self.claim("the tag comes out with its result", due, same + known)
        for member, is_tracked in zip(self._members, self._selection(self._tracked), strict=True):
            self._claim_results_of(member, due & Signal(gates, is_tracked))

    def _claim_results_of(self, member: Operation, due: Signal) -> None:
        gates, theory, pins = self._gates, self._theory, member.wiring.pins
        arithmetic = self._arithmetic._replace(widths=member.arithmetic.widths)
        division, zero = arithmetic.division, Signal(gates, theory.divisor_is_zero)
        is_signed = {
            "quotient": division.quotient_shape.signed,
            "remainder": division.remainder_shape.signed,
        }
        results = {role: self._read(pins[role]) for role in arithmetic.widths}
        self.hints.results |= results
        ports = theory.operands | {
            role: Word(gates, bits, signed=is_signed.get(role, False))
            for role, bits in results.items()
        }
        facts = specification.correct_results(arithmetic, ports, *theory.results)
        self._claim_arithmetic("results", due & ~zero, facts)
        facts = specification.correct_on_zero_divisor(arithmetic, ports, theory.numerator)
        self._claim_arithmetic("results of a zero divisor", due & zero, facts)
        for role in arithmetic.widths:
            is_read = ~zero | (arithmetic.zero_divisor == "exact" or role == "div_by_zero")
            self.claim(NO_X, due & is_read, self._is_known(pins[role]))

        for role, pin in pins.items():
            if pin.padding and not is_input(role):
                bits = self._read(pin, with_padding=True)
                filler = bits[pin.width - 1] if is_signed.get(role) else FALSE
                extended = gates.equalities(bits[pin.width :], [filler] * pin.padding)
                self.claim("padding", due, extended)

    def claim_stable_outputs(self, stalled: Signal) -> None:
        """After a cycle with `stalled` high, the registers give the same outputs."""
        after = Substitution(
            self._gates, {}, lambda variable: self._next_state.get(variable, variable)
        )
        self.claim(STALLED_RESULT, stalled, self._same_outputs(after))

    def finish(self, **signals: Signal) -> Monitor:
        """`signals` are hints for the search."""
        self._claim_guarantees()
        hints = self.hints
        hints.signals |= {name: signal.literal for name, signal in signals.items()}
        hints.signals["rst"] = self.reset.literal
        hints.signals["clear"] = self.clear.literal
        hints.wires = {name: self._frame.read(bits) for name, bits in self._circuit.wires.items()}
        tracked_inputs = {
            incoming: tracked
            for role, bits in self._tracked.items()
            for incoming, tracked in zip(self._incoming[role], bits, strict=True)
        }
        system = TransitionSystem(
            self._theory,
            self._next_state,
            self._initial_state,
            self._claims,
            tracked_inputs,
            self._assumed,
        )
        return Monitor(system, hints)

    def _make_reset_and_enable(self) -> None:
        rules, guarantees = self.protocol.rules, self.protocol.guarantees
        self.enabled = self.optional_input("ce", True)
        self.flush = self.false if self.first_only else self.optional_input("flush", False)
        self.reset = self.optional_input("rst", False)
        self._is_initialised = self.true
        if "rst" in self.pins and guarantees.reset_from_any_state:
            self._wait_for_first_reset()
        elif "rst" in self.pins:
            self._start_in_reset()
        if "ce" in self.pins and not rules.reset_while_disabled:
            self.enabled |= self.reset

        flushes = self.flush & self.enabled
        self.clear = self.reset | flushes | ~self._is_initialised
        """High when all operations in flight are dropped."""
        self.may_start = (~self.reset | rules.start_in_reset) & (~flushes | rules.start_in_flush)
        """Low when a relaxed rule keeps `in_valid` low."""
        self.checking = self._is_initialised & ~self.reset
        """High in the cycles in which the outputs count."""
        self.checking &= ~self.flush | guarantees.handshake_in_flush
        self.checking &= self.enabled | guarantees.stable_outputs

    def _wait_for_first_reset(self) -> None:
        """The divider starts in any state. Nothing is claimed until one cycle of reset or flush."""
        self._is_initialised = self.register()
        is_cleared = self._is_initialised | self.reset | self.flush & self.enabled
        self._next_state[self._is_initialised.literal] = is_cleared.literal
        if self.first_only:
            self.reset &= ~self._is_initialised

    def _start_in_reset(self) -> None:
        """There is a reset at power-up, and every reset lasts `reset_cycles` or more."""
        cycles = self.protocol.reset_cycles
        elapsed, was_reset = self.counter(cycles), self.register()
        is_long_enough = self.signal(elapsed == cycles)
        self.reset = ~is_long_enough | self.reset & (not self.first_only)
        begins = self.number(self.reset & ~was_reset)
        next_elapsed = self.number(is_long_enough).mux(begins.mux(1, cycles), elapsed + 1)
        next_bits = next_elapsed.low(cycles.bit_length())
        self._next_state |= zip(elapsed.bits[:-1], next_bits, strict=True)
        self._next_state[was_reset.literal] = self.reset.literal

    def _claim_guarantees(self) -> None:
        gates, guarantees = self._gates, self.protocol.guarantees
        if guarantees.registered_outputs:
            kept = {self.hints.inputs["rst"]} if guarantees.valid_low_in_reset else set()

            def with_other_inputs(variable: int) -> int:
                is_replaced = gates.dependencies(variable) == INPUT and variable not in kept
                return gates.variables(1, INPUT)[0] if is_replaced else variable

            same = self._same_outputs(Substitution(gates, {}, with_other_inputs))
            self.claim("outputs depend on registers alone", self._is_initialised, same)
        if guarantees.valid_low_in_reset:
            self.claim("no result in an asynchronous reset", self.reset, self._is_low("out_valid"))
        if "in_ready" in self.pins:
            in_flush = self.flush & self.checking & guarantees.handshake_in_flush
            blocked = in_flush | self.reset & guarantees.ready_low_in_reset
            if blocked != self.false:
                self.claim("not ready in a flush or reset", blocked, self._is_low("in_ready"))

    def _driven(self, in_valid: Signal, out_ready: Signal, hold: Signal) -> dict[str, list[int]]:
        controls = {
            "rst": self.reset,
            "flush": self.flush,
            "ce": self.enabled,
            "in_valid": in_valid,
            "out_ready": out_ready,
        }
        driven = {role: [signal.literal] for role, signal in controls.items()}
        return driven | {role: self._payload(role, hold) for role in self._incoming}

    def _payload(self, role: str, hold: Signal) -> list[int]:
        pairs = zip(self._held[role], self._incoming[role], strict=True)
        return [self._gates.mux(hold.literal, held, incoming) for held, incoming in pairs]

    def _frame_with(self, driven: Mapping[str, Sequence[int]]) -> Substitution:
        """The circuit with these literals on its inputs, wired as the selected operation says."""
        wirings = [self._input_values(member.wiring, driven) for member in self._members]
        values = wirings[0]
        for selected, others in zip(self._selection(driven)[1:], wirings[1:], strict=True):
            values = {
                node: self._gates.mux(
                    selected, others.get(node, node << 1), values.get(node, node << 1)
                )
                for node in values | others
            }
        return Substitution(self._gates, values)

    def _input_values(self, wiring: Wiring, driven: Mapping[str, Sequence[int]]) -> dict[int, int]:
        inputs = self._circuit.inputs
        values = {
            variable >> 1: wiring.ties[port] >> index & 1
            for port in wiring.ties.keys() & inputs.keys()
            for index, variable in enumerate(inputs[port])
        }
        for role in driven.keys() & wiring.pins.keys():
            pairs = zip(_on_pin(wiring.pins[role], inputs), driven[role], strict=True)
            values |= {variable >> 1: literal ^ variable & 1 for variable, literal in pairs}
        return values

    def _selection(self, payload: Mapping[str, Sequence[int]]) -> list[int]:
        """For each member, whether this payload selects it."""
        if "choice" not in payload:
            return [TRUE]
        is_signed = payload.get("is_signed", ())
        return mixing.selection(self._gates, self._members, is_signed, payload["choice"])

    def _same_outputs(self, other: Substitution) -> list[int]:
        """Every output with a role, except `in_ready`, is the same in the other frame."""
        roles = [role for role in self.pins if not is_input(role) and role != "in_ready"]
        ports = dict.fromkeys(self.pins[role].port for role in roles)
        rails = (self._circuit.outputs, self._circuit.unknown)
        bits = self._frame.read(bit for rail in rails for port in ports for bit in rail[port])
        return self._gates.equalities(bits, other.read(bits))

    def _claim_arithmetic(self, name: str, condition: Signal, facts: Iterable[Word | int]) -> None:
        self.claim(name, condition, [self.signal(fact).literal for fact in facts])
        self._claims[-1] = self._claims[-1]._replace(is_arithmetic=True)

    def _read(self, pin: Pin, with_padding: bool = False) -> list[int]:
        return self._frame.read(_on_pin(pin, self._circuit.outputs, with_padding))

    def _is_low(self, role: str) -> list[int]:
        pin = self.pins[role]
        return [bit ^ 1 for bit in self._read(pin)] + self._is_known(pin)

    def _is_known(self, pin: Pin) -> list[int]:
        """For each bit of an output, with its padding: whether it is neither X nor Z."""
        x_bits = _on_pin(pin._replace(inverted=False), self._circuit.unknown, with_padding=True)
        return [self._frame[bit] ^ 1 for bit in x_bits]


def _on_pin(pin: Pin, ports: Mapping[str, Sequence[int]], with_padding: bool = False) -> list[int]:
    start = pin.offset or 0
    end = start + pin.width + (pin.padding if with_padding else 0)
    return [bit ^ pin.inverted for bit in ports[pin.port][start:end]]


def _literal(value: Signal | bool) -> int:
    return value.literal if isinstance(value, Signal) else int(value)
