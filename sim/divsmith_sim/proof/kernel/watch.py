"""The parts that every monitor is made of: registers of its own, and the divider's ports."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...checking.setup import Protocol, Wiring
from . import specification
from .frames import Frame
from .gates import FALSE, INPUT, STATE, TRUE, Gates
from .induction import Claim, System
from .reading import Circuit
from .trace import Theory
from .words import Word

_PASSENGERS = {"in_tag": "out_tag", "in_last": "out_last"}


class Terms(NamedTuple):
    """How a divider is driven, and when it must answer."""

    wiring: Wiring
    """An input bit with neither a pin nor a tie takes any value."""
    protocol: Protocol
    latency: int
    exact: bool = False
    """Whether every result comes at `latency`, and not just by then."""
    ours: bool = False
    """Whether it is held to the stricter rules of divsmith's own interface."""
    padding: Mapping[str, int] = {}
    """By role, the bits above an output that must repeat its sign, or be zeros."""
    follows_reset: bool = False
    """Whether reset acts on the outputs at once."""
    closed_in_reset: bool = False
    """Whether `in_ready` is low in reset."""
    once: bool = False
    """Watch only the first operation after power-up. That proves nothing for all time."""


@dataclass(frozen=True)
class Bit:
    gates: Gates
    literal: int

    def __and__(self, other: "Bit | bool") -> "Bit":
        return Bit(self.gates, self.gates.both(self.literal, _literal(other)))

    def __or__(self, other: "Bit | bool") -> "Bit":
        return Bit(self.gates, self.gates.either(self.literal, _literal(other)))

    def __invert__(self) -> "Bit":
        return Bit(self.gates, self.literal ^ 1)

    def equals(self, other: "Bit") -> "Bit":
        return Bit(self.gates, self.gates.differ(self.literal, other.literal) ^ 1)


@dataclass
class Landmarks:
    """Where the search may look. The proof does not rest on these."""

    inputs: dict[str, int] = field(default_factory=dict)
    """The free choices of whoever drives the divider."""
    signals: dict[str, int] = field(default_factory=dict)
    """Such as `begin`, `waiting` (for a result), `active` (the operands matter) and `due`."""
    phase: list[int] = field(default_factory=list)
    """The monitor's registers that say which part of an operation this is."""
    age: list[int] = field(default_factory=list)
    results: dict[str, list[int]] = field(default_factory=dict)
    registers: dict[int, int] = field(default_factory=dict)
    """The circuit's, with their next values."""
    rails: list[int] = field(default_factory=list)
    words: dict[str, list[int]] = field(default_factory=dict)
    """Those registers, by name."""
    wires: dict[str, list[int]] = field(default_factory=dict)
    overlapping: bool = False
    interval: int = 1


class Watch:
    """A monitor makes its registers, calls `connect`, states its claims and calls `finish`."""

    def __init__(self, circuit: Circuit, theory: Theory, terms: Terms) -> None:
        self.circuit, self.theory, self.terms = circuit, theory, terms
        self.gates, self.pins, self.marks = circuit.gates, terms.wiring.pins, Landmarks()
        self.true = Bit(self.gates, TRUE)
        self._following: dict[int, int] = {}
        self._start: dict[int, int] = {}
        self._claims: list[Claim] = []
        self._assumed: list[int] = []
        passengers = (role for role in _PASSENGERS if role in self.pins)
        self._rigid = theory.bits | {
            r: self.gates.variables(self.pins[r].width) for r in passengers
        }
        self._fresh = {n: self.gates.variables(len(b), INPUT) for n, b in self._rigid.items()}
        self._held = {n: self.gates.variables(len(b), STATE) for n, b in self._rigid.items()}
        self._clear_and_enable()

    def choice(self, name: str) -> Bit:
        (self.marks.inputs[name],) = self.gates.variables(1, INPUT)
        return Bit(self.gates, self.marks.inputs[name])

    def optional(self, role: str, absent: bool) -> Bit:
        return self.choice(role) if role in self.pins else Bit(self.gates, int(absent))

    def flag(self, *, phase: bool = True) -> Bit:
        """A register that starts low."""
        (register,) = self.gates.variables(1, STATE)
        self._start[register] = FALSE
        self.marks.phase += [register] * phase
        return Bit(self.gates, register)

    def counter(self, most: int, *, phase: bool = True) -> Word:
        return Word(self.gates, [self.flag(phase=phase).literal for _ in range(most.bit_length())])

    def load(self, register: Bit | Word, value: Bit | Word, enable: Bit | bool = True) -> None:
        """A reset or a flush clears it, and it keeps its value while the clock is disabled."""
        gates, moves = self.gates, (self.enabled & enable).literal
        if isinstance(register, Bit) and isinstance(value, Bit):
            register, value = self.number(register), self.number(value)
        assert isinstance(register, Word) and isinstance(value, Word)
        for old, new in zip(register.bits[:-1], value.low(len(register.bits)), strict=False):
            self._following[old] = gates.both(self.clear.literal ^ 1, gates.choose(moves, new, old))

    def number(self, bit: Bit) -> Word:
        return Word(self.gates, [bit.literal])

    def bit(self, number: Word | int) -> Bit:
        return Bit(self.gates, self.theory.divisor.cast(number).truth)

    @property
    def holds_zero_divisor(self) -> Bit:
        return ~Bit(self.gates, self.gates.any(self._held.get("divisor", [TRUE])))

    def connect(self, in_valid: Bit, out_ready: Bit, hold: Bit) -> None:
        """While `hold` is high, the operands are those of the operation under watch."""
        gates, circuit, ties = self.gates, self.circuit, self.terms.wiring.ties
        levels = {"rst": self.reset, "flush": self.flush, "ce": self.enabled}
        levels |= {"in_valid": in_valid, "out_ready": out_ready}
        driven = {role: [level.literal] for role, level in levels.items()}
        for name, fresh in self._fresh.items():
            pairs = zip(self._held[name], fresh, strict=True)
            driven[name] = [gates.choose(hold.literal, *pair) for pair in pairs]
        seeds = {
            variable >> 1: ties[port] >> index & 1
            for port in ties.keys() & circuit.inputs.keys()
            for index, variable in enumerate(circuit.inputs[port])
        }
        for role in driven.keys() & self.pins.keys():
            pairs = zip(self._on_pin(role, circuit.inputs), driven[role], strict=True)
            seeds |= {variable >> 1: bit ^ variable & 1 for variable, bit in pairs}
        self._frame = frame = Frame(gates, seeds)
        for register in circuit.registers:
            self.marks.registers[register.variable] = frame[register.next]
            if register.is_rail:
                self.marks.rails.append(register.variable)
            else:
                self.marks.words.setdefault(register.name, []).append(register.variable)
            if register.initial is not None and (register.is_rail or not self.terms.ours):
                self._start[register.variable] = int(register.initial)
        self._following |= self.marks.registers

    def output(self, role: str, absent: Bit, when: Bit | bool = True) -> Bit:
        if role not in self.pins:
            return absent
        self.claim("no X or Z on a port", self.reading & when, self._defined(role))
        self.marks.signals[role] = self._read(role)[0]
        return Bit(self.gates, self._read(role)[0])

    def claim(self, name: str, condition: Bit, goals: Bit | Iterable[int]) -> None:
        wanted = (goals.literal,) if isinstance(goals, Bit) else goals
        self._claims.append(Claim(name, condition.literal, tuple(g for g in wanted if g != TRUE)))

    def begin(self, begin: Bit) -> None:
        """In such a cycle the operands that come in are put under watch."""
        gates, theory, meaning = self.gates, self.theory, self.theory.meaning
        for name, held in self._held.items():
            for register, fresh in zip(held, self._fresh[name], strict=True):
                self._following[register] = gates.choose(begin.literal, fresh, register)
        zero = Bit(gates, theory.zero)
        if meaning.zero_divisor == "skip":
            self._assumed.append((~begin | ~zero).literal)
        if meaning.overflow == "skip":
            fits = self.bit(
                specification.fits(meaning.division, theory.operands, theory.results[0])
            )
            self._assumed.append((~begin | zero | fits).literal)
        self.marks.signals["begin"] = begin.literal

    def show(self, due: Bit) -> None:
        """In such a cycle the outputs are the results of the operands under watch."""
        gates, theory, meaning = self.gates, self.theory, self.theory.meaning
        division, zero = meaning.division, Bit(gates, theory.zero)
        signed = {"quotient": division.quotient_shape, "remainder": division.remainder_shape}
        self.marks.results = {role: self._read(role) for role in meaning.widths}
        self.marks.signals["due"] = due.literal
        ports = theory.operands | {
            role: Word(gates, bits, signed=role in signed and signed[role].signed)
            for role, bits in self.marks.results.items()
        }
        for name, bits in self._rigid.items():
            self.claim(
                "the result is this operation's", due, gates.equalities(self._held[name], bits)
            )
        for source, target in _PASSENGERS.items():
            if source in self.pins and target in self.pins:
                same = gates.equalities(self._read(target), self._rigid[source])
                self.claim(
                    "the tag comes out with its result", due, [*same, *self._defined(target)]
                )
        facts = specification.shows_results(meaning, ports, *theory.results)
        self.claim("results", due & ~zero, (self.bit(fact).literal for fact in facts))
        facts = specification.shows_zero_divisor(meaning, ports, theory.numerator)
        self.claim("results of a zero divisor", due & zero, (self.bit(f).literal for f in facts))
        for role in meaning.widths:
            is_read = ~zero | (meaning.zero_divisor == "exact" or role == "div_by_zero")
            self.claim("no X or Z on a port", due & is_read, self._defined(role))
        for role, padding in self.terms.padding.items():
            sign = self._read(role)[-1] if role in signed and signed[role].signed else FALSE
            above = self._read(role, padding)[-padding:]
            self.claim("padding", due, gates.equalities(above, [sign] * padding))

    def stays(self, stalled: Bit) -> None:
        """After such a cycle, the outputs that the registers give are the same."""
        after = Frame(self.gates, {}, lambda v: self._following.get(v, v))
        self.claim("a stalled result holds", stalled, self._unchanged(after))

    def finish(self, **signals: Bit) -> tuple[System, Landmarks]:
        gates, terms, marks = self.gates, self.terms, self.marks
        if terms.ours and "clk" in self.pins:
            kept = {marks.inputs["rst"]} if terms.follows_reset else set()
            other = Frame(gates, {}, lambda v: self._another(v, kept))
            self.claim("outputs depend on registers alone", self.started, self._unchanged(other))
        if terms.follows_reset:
            self.claim(
                "no result in an asynchronous reset", self.reset, [self._read("out_valid")[0] ^ 1]
            )
        if terms.ours and "in_ready" in self.pins:
            closed = self.flush & self.reading | self.reset & terms.closed_in_reset
            self.claim("not ready in a flush or reset", closed, [self._read("in_ready")[0] ^ 1])
        marks.signals |= {name: bit.literal for name, bit in signals.items()}
        marks.signals |= {"rst": self.reset.literal}
        marks.wires = {name: self._frame.read(bits) for name, bits in self.circuit.wires.items()}
        watched = {
            fresh: rigid
            for name, bits in self._rigid.items()
            for fresh, rigid in zip(self._fresh[name], bits, strict=True)
        }
        system = System(
            self.theory, self._following, self._start, self._claims, watched, self._assumed
        )
        return system, marks

    def _clear_and_enable(self) -> None:
        """Ours starts in any state, and waits for a reset or a flush. Others start in reset."""
        terms, never = self.terms, ~self.true
        self.enabled = self.optional("ce", True)
        self.flush = never if terms.once else self.optional("flush", False)
        self.reset, self.started = self.optional("rst", False), self.true
        if "rst" in self.pins and terms.ours:
            self.started = self.flag()
            begun = self.started | self.reset | self.flush & self.enabled
            self._following[self.started.literal] = begun.literal
            self.reset &= ~self.started | (not terms.once)
        elif "rst" in self.pins:
            cycles = terms.protocol.reset_cycles
            spent, was_reset = self.counter(cycles), self.flag()
            over = self.bit(spent == cycles)
            self.reset = ~over | self.reset & (not terms.once)
            anew = self.number(self.reset & ~was_reset)
            more = self.number(over).choose(anew.choose(1, cycles), spent + 1)
            self._following |= zip(spent.bits[:-1], more.low(cycles.bit_length()), strict=True)
            self._following[was_reset.literal] = self.reset.literal
        self.clear = self.reset | self.flush & self.enabled | ~self.started
        self.reading = self.started & ~self.reset & (~self.flush | terms.ours)
        """Whether the outputs count in this cycle."""

    def _another(self, variable: int, kept: set[int]) -> int:
        is_input = self.gates.rank(variable) == INPUT and variable not in kept
        return self.gates.variables(1, INPUT)[0] if is_input else variable

    def _unchanged(self, other: Frame) -> list[int]:
        """Every output but `in_ready` is the same in the other frame."""
        ready = self.pins.get("in_ready")
        both = [*self.circuit.outputs.items(), *self.circuit.unknown.items()]
        ports = (bits for p, bits in both if not (ready and p == ready.port))
        bits = self._frame.read(bit for port in ports for bit in port)
        return self.gates.equalities(bits, other.read(bits))

    def _read(self, role: str, padding: int = 0) -> list[int]:
        return self._frame.read(self._on_pin(role, self.circuit.outputs, padding))

    def _defined(self, role: str) -> list[int]:
        rails = self._on_pin(role, self.circuit.unknown, self.terms.padding.get(role, 0))
        return [self._frame[rail] ^ self.pins[role].inverted ^ 1 for rail in rails]

    def _on_pin(self, role: str, ports: Mapping[str, Sequence[int]], more: int = 0) -> list[int]:
        pin = self.pins[role]
        return [
            bit ^ pin.inverted for bit in ports[pin.port][pin.offset or 0 :][: pin.width + more]
        ]


def _literal(value: Bit | bool) -> int:
    return value.literal if isinstance(value, Bit) else int(value)
