"""A divider by a constant is held against the generator's own, which comes with linear facts."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from amaranth.hdl import Const, Value

from divsmith.datapath import Fact
from divsmith.verilog.export import Export, Location

from ...checking.setup import Pin
from ..kernel.formulas import written
from ..kernel.frames import Frame
from ..kernel.gates import FALSE
from ..kernel.ledger import UnprovedError
from ..kernel.reading import Circuit
from ..kernel.relations import Relations
from ..kernel.trace import Theory
from ..kernel.words import Word
from .statements import Statement, Statements, runs_of


class Reference(NamedTuple):
    axioms: list[int]
    """That its results are right."""
    pieces: list[tuple[list[int], list[list[int]]]]
    """In order, the bits that each piece of its logic is given, and the words that it makes."""
    nodes: frozenset[int]
    ends: tuple[int, ...] = ()
    """If the axioms speak only of the magnitudes' quotient and remainder, the bits of those."""


def reference(
    theory: Theory, circuit: Circuit, pins: Mapping[str, Pin], exported: Export, latency: int
) -> Reference:
    run, relations = _Run(theory, circuit, pins, latency), Relations(theory)
    # Provisos and lemmas are proved where the quotient fits. Elsewhere, do without them.
    if_fitting, always, conclusions, pieces = Statements(), Statements(), [], []

    def word(fact: Fact, name: str, signal: Value) -> Word:
        places: list[Location] = (
            [signal.value >> index & 1 for index in range(len(signal))]
            if isinstance(signal, Const)
            else exported.locations[signal.duid]
        )
        bits = run.wires(fact.earlier.get(name, fact.cycle), places)
        return Word(theory.gates, bits, signed=signal.shape().signed)

    for fact in sorted(exported.hints, key=lambda fact: fact.cycle):
        words = {name: word(fact, name, signal) for name, signal in fact.signals.items()}
        made, given = runs_of(words, fact.made), runs_of(words, fact.given)
        claims = written(fact.claims, [*words, *["quotient"] * fact.conclusion])
        statement = Statement(words, claims, given, fact.lemma)
        if fact.conclusion:
            relations.by_arithmetic(statement, if_fitting.bases([], given))
            conclusions.append(statement)
            continue
        provided = written(fact.provided, words)
        if fact.lemma:
            relations.by_arithmetic(statement, if_fitting.bases(made, given))
        else:
            inputs = [bit for name in fact.given for bit in words[name].bits]
            try:
                relations.by_gates(statement, provided, if_fitting.bases([], given), inputs)
            except UnprovedError:  # it may yet hold of the values that really reach it
                relations.by_gates(statement, provided, if_fitting.bases([], given), ())
            pieces.append((inputs, [words[name].bits for name in fact.made]))
        if_fitting.add(statement, made)
        if not (provided or fact.lemma):
            always.add(statement, made)

    shapes = theory.meaning.division.results
    results = {n: Word(theory.gates, run.output(n), signed=s.signed) for n, s in shapes.items()}
    runs = runs_of(theory.operands | results)
    bases = ([*conclusions, *basis] for basis in if_fitting.bases(runs))
    axioms = relations.conclude(results, bases, always.bases(runs))
    pieces.append(([], [word.bits for word in results.values()]))
    bits = (bit for _, words in pieces for word in words for bit in word)
    return Reference(axioms, pieces, frozenset(theory.gates.cone(bits)))


class _Run:
    """One operation after a reset, in the gates of the theory."""

    def __init__(
        self, theory: Theory, circuit: Circuit, pins: Mapping[str, Pin], latency: int
    ) -> None:
        self._gates, self._circuit, self._pins = theory.gates, circuit, pins
        self._copies: dict[int, int] = {}
        if circuit.gates is not theory.gates:
            theory.gates.copy(circuit.gates, range(len(circuit.gates.nodes)), self._copies)
        self._frames: list[Frame] = []
        state: dict[int, int] = {}
        for cycle in range(-1, latency + 1):
            levels = {"rst": cycle < 0, "flush": False, "in_valid": cycle == 0}
            driven = {role: [int(levels.get(role, True))] for role in (*levels, "ce", "out_ready")}
            driven |= theory.bits if cycle == 0 else {}
            seeds = dict(state)
            for role in driven.keys() & pins.keys():
                pairs = zip(self._on_pin(role, circuit.inputs), driven[role], strict=True)
                seeds |= {literal >> 1: bit ^ literal & 1 for literal, bit in pairs}
            self._frames.append(frame := Frame(self._gates, seeds))
            state = {
                self._own(r.variable) >> 1: frame[self._own(r.next)] for r in circuit.registers
            }

    def wires(self, cycle: int, places: list[Location]) -> list[int]:
        def bit(place: Location) -> int:
            if isinstance(place, tuple):
                wire = self._circuit.wires.get(place[0])
                return self._frames[cycle + 1][self._own(wire[place[1]])] if wire else FALSE
            return self._gates.variables(1)[0] if place is None else place

        return list(map(bit, places))

    def output(self, role: str) -> list[int]:
        return self._frames[-1].read(self._on_pin(role, self._circuit.outputs))

    def _on_pin(self, role: str, ports: Mapping[str, list[int]]) -> Iterator[int]:
        pin = self._pins[role]
        return (
            self._own(x) ^ pin.inverted for x in ports[pin.port][pin.offset or 0 :][: pin.width]
        )

    def _own(self, literal: int) -> int:
        return self._copies[literal >> 1] ^ literal & 1 if self._copies else literal
