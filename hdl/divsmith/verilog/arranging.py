"""Arranges a graph as a listing: which wires are declared, and the statements in order."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence

from ..design import Design
from .graph import Bit, Bits, Node, Run, needed_inputs, run_at
from .grouping import in_order
from .listing import (
    Assignment,
    Block,
    Choice,
    Constant,
    Entry,
    Expression,
    Listing,
    Memory,
    Operation,
    Process,
    Register,
    Reset,
    Slice,
    Statement,
    otherwise,
)
from .lowering import Circuit
from .naming import Alias, Naming, part_name
from .ports import Port

_LONGEST_INLINE = 160
_OUTPUTS = "Logic for the outputs"

Branches = dict[Expression | None, Assignment]
"""A register's assignments, each under its condition. The first that holds is taken."""


class Arrangement:
    def __init__(
        self,
        circuit: Circuit,
        design: Design,
        module: str,
        ports: Sequence[Port],
        kept: Collection[int] = (),
    ) -> None:
        """Signals whose `duid` is in `kept` are built whole, even if no output needs it."""
        self._circuit, self._design = circuit, design
        self._controls = {port.fields[0].name: port for port in ports}
        self._naming = naming = Naming(circuit, module, kept)
        self._blocks: dict[str, Block] = {}
        self._tables: dict[Constant, str] = {}
        self._aliases: dict[Alias, str] = {}
        self._declared = {name: node.width for name, node in circuit.inputs.items()}
        self._read: defaultdict[str, int] = defaultdict(int)  # a mask of bits for each name
        self._owner = ""  # what is being defined; its helper wires are named after it
        self._block = _OUTPUTS  # and are part of its block

        clocked = defaultdict[str, list[Node]](list)
        for node in naming.order:
            block = self._block_of(naming.blocks.get(node))
            if node.kind in ("register", "memory"):
                block.state.append(self._declare(node))
                clocked[block.note] += [node] * bool(node.inputs)  # a table has none
        for node in naming.order:
            if node in naming.blocks:
                self._define(node)
        for self._block, nodes in clocked.items():
            self._blocks[self._block].processes.extend(self._processes(nodes))
        self._block = _OUTPUTS
        for node in naming.order:
            if node in naming.names:
                self._define(node)
        outputs = {}
        for name, bits in circuit.outputs.items():
            self._owner = name
            outputs[name] = self._value(bits)
        tables = {name: table for table, name in self._tables.items()}
        last = self._blocks.pop(_OUTPUTS, Block(_OUTPUTS))
        blocks = in_order([*self._blocks.values(), last], self._declared)
        self.listing = Listing(
            module,
            ports,
            tables,
            blocks,
            naming.notes,
            outputs,
            self._unused(),
            naming.kept,
            design.initial,
        )

    def locate(self, bit: Bit) -> tuple[str, int] | int | None:
        """The wire and position of a named signal's bit; its constant value; or None if unbuilt."""
        node, index = bit
        if node is None:
            return index
        built = node.kind == "input" or self._naming.is_live(bit)
        return (self._naming.names[node], index) if built else None

    def _block_of(self, note: str | None) -> Block:
        note = note or self._block
        return self._blocks.setdefault(note, Block(note))

    def _declare(self, node: Node) -> Register | Memory:
        name, width = self._naming.name(node, "held"), self._naming.widths[node]
        self._declared[name] = width
        if node.kind == "register":
            return Register(name, self._initial(node))
        attributes = {k: v for k, v in node.detail.attributes.items() if k not in ("note", "block")}
        type_name = self._naming.unique(f"{name}_type")
        contents = () if node.inputs else tuple(node.detail.init)
        return Memory(name, type_name, width, node.detail.depth, attributes, contents)

    def _initial(self, node: Node) -> Constant:
        width = self._naming.widths[node]
        return Constant(node.detail % (1 << width), width)

    def _unused(self) -> dict[str, list[Slice]]:
        parts = [
            self._slice(name, gap.start(), len(gap[0]))
            for name, width in self._declared.items()
            for gap in re.finditer("0+", f"{self._read[name]:0{width}b}"[::-1])
        ]
        return {self._naming.unique("unused"): parts} if parts else {}

    def _processes(self, state: Sequence[Node]) -> Iterator[Process]:
        """The one place where the clock, its enable and the reset reach the registers."""
        for has_reset in (True, False):
            nodes = [node for node in state if self._has_reset(node) == has_reset]
            if not nodes:
                continue
            clock, statements = self._pin("clk").name, _grouped(map(self._update, nodes))
            if "ce" in self._controls:
                statements = [Choice([(self._pin("ce"), statements)])]
            if not has_reset:
                yield Process(clock, statements)
                continue
            pin, low = self._pin("rst"), self._controls["rst"].fields[0].inverted
            cleared = [Assignment(self._target(node), self._initial(node)) for node in nodes]
            if self._design.reset == "async":
                yield Process(clock, statements, Reset(pin.name, int(not low), cleared))
            else:
                active = Operation("~", (pin,), 1) if low else pin
                yield Process(clock, [otherwise(active, cleared, statements)])

    def _has_reset(self, node: Node) -> bool:
        if self._design.reset_all:
            return node.kind == "register"  # a RAM has no reset
        return node in self._circuit.resets

    def _pin(self, role: str) -> Slice:
        return self._slice(self._controls[role].name, 0, 1)

    def _target(self, node: Node) -> Slice:
        return Slice(self._naming.names[node], 0, self._naming.widths[node], whole=True)

    def _update(self, node: Node) -> Branches:
        target = self._target(node)
        self._owner, width = target.name, target.width
        if node.kind == "memory":
            enable, address, data = map(self._value, node.inputs)
            return {enable: Assignment(Entry(target.name, address, width), data)}
        branches, bits = Branches(), node.inputs[0][:width]
        while (run := run_at(bits, 0)).length == width and self._is_choice(run):
            assert run.node
            select, chosen, bits = needed_inputs(run.node, width)
            branches.setdefault(self._value(select), Assignment(target, self._value(chosen)))
        if bits != node.bits[:width]:
            branches[None] = Assignment(target, self._value(bits))
        return branches

    def _is_choice(self, run: Run) -> bool:
        mux = run.node is not None and run.node.kind == "mux"
        return mux and not run.repeated and self._naming.inlines(run)

    def _define(self, node: Node, expression: Expression | None = None) -> str:
        """The node's name; on first use, also declares its wire."""
        owner = self._naming.names.get(node, self._owner)
        name = self._naming.name(node, part_name(owner, node))
        if name not in self._declared:
            outer = self._owner, self._block
            self._owner, self._block = owner, self._naming.blocks.get(node, self._block)
            self._wire(name, expression or self._expression(node))
            self._owner, self._block = outer
        return name

    def _wire(self, name: str, expression: Expression, block: str | None = None) -> None:
        self._declared[name] = expression.width
        self._block_of(block).wires[name] = expression

    def _expression(self, node: Node) -> Expression:
        kind, width = node.kind, self._naming.widths[node]
        inputs = needed_inputs(node, width)
        operands = tuple(map(self._value, inputs))
        if kind == "read":
            memory, address = operands
            assert isinstance(memory, Slice)
            return Entry(memory.name, address, width)
        if kind == "table":
            table = Constant(node.detail, 1 << len(inputs[0]))
            if table not in self._tables:
                self._tables[table] = self._naming.unique(f"TABLE{len(self._tables)}")
            return Entry(self._tables[table], operands[0], 1, of_table=True)
        # Synthesis finds a narrow signed multiplier only if it is written as signed.
        extended = kind == "*" and any(b[-1][0] and b[-2:-1] == b[-1:] for b in inputs)
        return Operation("s*" if extended else kind, operands, width)

    def _value(self, bits: Bits, *, aliased: bool = True) -> Expression:
        parts, position = [], 0
        while position < len(bits):
            run = run_at(bits, position)
            parts.append((aliased and self._aliased(bits, position, run.length)) or self._run(run))
            position += parts[-1].width
        return parts[0] if len(parts) == 1 else Operation("join", tuple(parts), len(bits))

    def _run(self, run: Run) -> Expression:
        node, start, length, repeated = run
        if node is None:
            return Constant(start, length)
        value = self._expression(node) if self._naming.inlines(run) else None
        if value is None or _length(value) > _LONGEST_INLINE:
            value = self._slice(self._define(node, value), start, 1 if repeated else length)
        return Operation("repeat", (value,), length) if repeated else value

    def _aliased(self, bits: Bits, position: int, shortest: int) -> Slice | None:
        """A named wire for more than `shortest` bits from `position` on."""
        for alias in self._naming.aliases.get(bits[position], ()):
            wanted = bits[position : position + len(alias.bits)]
            if len(wanted) <= shortest or wanted != alias.bits[: len(wanted)]:
                continue
            if alias not in self._aliases and wanted == alias.bits:
                expression = self._value(alias.bits, aliased=False)
                self._aliases[alias] = self._naming.unique(alias.name)
                self._wire(self._aliases[alias], expression, alias.block)
            if alias in self._aliases:
                return self._slice(self._aliases[alias], 0, len(wanted))
        return None

    def _slice(self, name: str, start: int, length: int) -> Slice:
        self._read[name] |= (1 << length) - 1 << start
        return Slice(name, start, length, whole=length == self._declared[name])


def _grouped(updates: Iterable[Branches]) -> list[Statement]:
    """Registers that load under the same conditions share one `if`."""
    groups: defaultdict[tuple[Expression | None, ...], list[Branches]] = defaultdict(list)
    for branches in filter(None, updates):
        groups[tuple(branches)].append(branches)
    statements: list[Statement] = [branches[None] for branches in groups.pop((None,), [])]
    for conditions, group in groups.items():
        statements.append(Choice([(c, [branches[c] for branches in group]) for c in conditions]))
    return statements


def _length(expression: Expression) -> int:
    """About as many characters as it takes to write."""
    match expression:
        case Constant(value):
            return 5 + value.bit_length() // 4
        case Slice(name, whole=whole):
            return len(name) + 5 * (not whole)
        case Entry(name, index):
            return len(name) + 9 + _length(index)
    return sum(_length(operand) + 2 for operand in expression.operands)
