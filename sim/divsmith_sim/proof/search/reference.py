"""The reference circuit for a constant divisor: the generated divider, proved from its hints.

The generator gives a linear fact for each adder or table. Once those are proved, the divider under
test is matched with the reference by SAT sweeping.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from amaranth.hdl import Const, Value

from divsmith.datapath import Fact
from divsmith.verilog.export import Export, Location

from ...dut import Pin
from ..kernel.formulas import record_formulas
from ..kernel.gates import FALSE, TRUE
from ..kernel.long_division import DivisionTheory
from ..kernel.obligation_log import UnprovedError
from ..kernel.reading import Circuit
from ..kernel.relations import Relations
from ..kernel.substitution import Substitution
from ..kernel.words import Word
from .statements import IndexedStatement, StatementIndex, word_nodes


class ReferenceBlock(NamedTuple):
    """One adder, table or multiplier of a reference circuit."""

    inputs: list[int]
    """Its input bits, which are the cut points when it is matched."""
    outputs: list[list[int]]


class Reference(NamedTuple):
    """A circuit whose results are proved right."""

    axioms: list[int]
    """The facts which say that its results are right."""
    blocks: list[ReferenceBlock]
    """Its logic, in the order of the data flow."""
    nodes: frozenset[int]
    magnitude_bits: tuple[int, ...] = ()
    """If the axioms are only about the unsigned quotient and remainder, the bits of those."""


def reference(
    theory: DivisionTheory,
    circuit: Circuit,
    pins: Mapping[str, Pin],
    exported: Export,
    latency: int,
) -> Reference:
    """Prove the hints of `exported` on `circuit`, and derive from them that it divides."""
    unrolled, relations = _Unrolling(theory, circuit, pins, latency), Relations(theory)
    # Lemmas, and facts with a precondition, are proved only for a quotient that fits.
    if_fitting, always = StatementIndex(), StatementIndex()
    conclusions, blocks = [], []

    def word(fact: Fact, name: str, signal: Value) -> Word:
        locations: list[Location]
        if isinstance(signal, Const):
            locations = [(signal.value >> index) & 1 for index in range(len(signal))]
        else:
            locations = exported.locations[signal.duid]
        bits = unrolled.wires(fact.earlier.get(name, fact.cycle), locations)
        return Word(theory.gates, bits, signed=signal.shape().signed)

    for fact in sorted(exported.hints, key=lambda fact: fact.cycle):
        words = {name: word(fact, name, signal) for name, signal in fact.signals.items()}
        outputs, inputs = word_nodes(words, fact.made), word_nodes(words, fact.given)
        names = [*words, "quotient"] if fact.conclusion else [*words]
        statement = IndexedStatement(words, record_formulas(fact.claims, names), inputs, fact.lemma)
        if fact.conclusion:
            relations.prove_by_z3(statement, if_fitting.premises([], inputs))
            conclusions.append(statement)
            continue
        precondition = record_formulas(fact.provided, words)
        if fact.lemma:
            relations.prove_by_z3(statement, if_fitting.premises(outputs, inputs))
        else:
            cut = [bit for name in fact.given for bit in words[name].bits]
            try:
                relations.prove_by_sat(
                    statement, precondition, if_fitting.premises([], inputs), cut
                )
            except UnprovedError:  # it may still hold for the values that can reach the block
                relations.prove_by_sat(statement, precondition, if_fitting.premises([], inputs), ())
            blocks.append(ReferenceBlock(cut, [words[name].bits for name in fact.made]))
        if_fitting.add(statement, outputs)
        if not (precondition or fact.lemma):
            always.add(statement, outputs)

    results = {
        name: Word(theory.gates, unrolled.output(name), signed=shape.signed)
        for name, shape in theory.arithmetic.division.results.items()
    }
    ports = theory.operands | results
    port_nodes = word_nodes(ports, ports.keys())
    attempts = ([*conclusions, *premises] for premises in if_fitting.premises(port_nodes))
    axioms = relations.conclude(results, attempts, always.premises(port_nodes))
    blocks.append(ReferenceBlock([], [word.bits for word in results.values()]))
    bits = (bit for block in blocks for word in block.outputs for bit in word)
    return Reference(axioms, blocks, frozenset(theory.gates.cone(bits)))


class _Unrolling:
    """The circuit unrolled for one reset cycle and one operation, in the theory's gate graph."""

    def __init__(
        self, theory: DivisionTheory, circuit: Circuit, pins: Mapping[str, Pin], latency: int
    ) -> None:
        self._gates, self._circuit, self._pins = theory.gates, circuit, pins
        self._copies: dict[int, int] = {}
        if circuit.gates is not theory.gates:
            theory.gates.copy(circuit.gates, range(len(circuit.gates.nodes)), self._copies)
        self._frames: list[Substitution] = []
        state: dict[int, int] = {}
        for cycle in range(-1, latency + 1):  # the reset is in cycle -1, and the accept in cycle 0
            driven = {
                "rst": [int(cycle < 0)],
                "flush": [FALSE],
                "in_valid": [int(cycle == 0)],
                "ce": [TRUE],
                "out_ready": [TRUE],
            }
            if cycle == 0:
                driven |= theory.bits
            values = dict(state)
            for role in driven.keys() & pins.keys():
                pairs = zip(self._port_bits(role, circuit.inputs), driven[role], strict=True)
                values |= {literal >> 1: bit ^ (literal & 1) for literal, bit in pairs}
            frame = Substitution(self._gates, values)
            self._frames.append(frame)
            state = {
                self._copy(r.variable) >> 1: frame[self._copy(r.next)] for r in circuit.registers
            }

    def wires(self, cycle: int, locations: list[Location]) -> list[int]:
        """The values of these bits of the Verilog in one cycle."""

        def value(location: Location) -> int:
            if location is None:  # the bit is not in the Verilog, so it may be anything
                return self._gates.variables(1)[0]
            if not isinstance(location, tuple):  # a constant
                return location
            name, index = location
            wire = self._circuit.wires.get(name)
            return self._frames[cycle + 1][self._copy(wire[index])] if wire else FALSE

        return [value(location) for location in locations]

    def output(self, role: str) -> list[int]:
        """The value of an output in the cycle of the result."""
        return self._frames[-1].read(self._port_bits(role, self._circuit.outputs))

    def _port_bits(self, role: str, ports: Mapping[str, list[int]]) -> Iterator[int]:
        pin = self._pins[role]
        bits = ports[pin.port][pin.offset or 0 :][: pin.width]
        return (self._copy(bit) ^ pin.inverted for bit in bits)

    def _copy(self, literal: int) -> int:
        """A literal of the circuit, in the theory's gate graph."""
        return self._copies[literal >> 1] ^ (literal & 1) if self._copies else literal
