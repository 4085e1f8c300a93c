"""Turns a graph into a listing: declares its wires and registers, and writes its processes."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence

from ..design import Design
from .graph import Bit, BitRun, Bits, Graph, Node, needed_inputs, run_at
from .listing import (
    Assignment,
    AsyncReset,
    Block,
    Constant,
    Expression,
    If,
    Listing,
    Lookup,
    Operation,
    Process,
    Ram,
    Register,
    Rom,
    Slice,
    Statement,
    Storage,
    if_else,
)
from .ordering import in_order
from .ports import Port
from .wire_names import Alias, WireNames, derived_name

Location = tuple[str, int] | int | None
"""Where a bit is in the text: a wire and an index, a constant, or None if it was not built."""

_Branches = dict[Expression | None, Assignment]
"""A register's assignments by condition, in order of priority. None is the `else`."""

_LONGEST_INLINE = 160  # characters; a longer expression gets a wire of its own
_OUTPUTS = "Logic for the outputs"


class ListingBuilder:
    def __init__(
        self,
        graph: Graph,
        design: Design,
        module: str,
        ports: Sequence[Port],
        observed: Collection[int] = (),
    ) -> None:
        """A signal whose `duid` is in `observed` keeps all its bits, even the unused ones."""
        self._graph, self._design = graph, design
        self._ports = {port.fields[0].name: port for port in ports}
        self._names = WireNames(graph, module, observed)
        self._blocks: dict[str, Block] = {}
        self._truth_tables: dict[Constant, str] = {}
        self._roms: dict[str, Rom] = {}
        self._aliases: dict[Alias, str] = {}
        self._widths = {name: node.width for name, node in graph.inputs.items()}
        """Of everything that is declared so far, in the order of declaration."""
        self._read_masks: defaultdict[str, int] = defaultdict(int)
        # The signal that is being defined, and its block. Intermediate wires are named after this
        # signal, and go into this block.
        self._owner, self._block = "", _OUTPUTS

        clocked = self._declare_state()
        self._define_wires(self._names.blocks)
        for note, nodes in clocked.items():
            self._block = note
            self._blocks[note].processes.extend(self._processes(nodes))
        self._block = _OUTPUTS
        self._define_wires(self._names.names)
        outputs = {}
        for name, bits in graph.outputs.items():
            self._owner = name
            outputs[name] = self._value(bits)
        last_block = self._blocks.pop(_OUTPUTS, Block(_OUTPUTS))
        self.listing = Listing(
            name=module,
            ports=ports,
            truth_tables={name: table for table, name in self._truth_tables.items()},
            roms=list(self._roms.values()),
            blocks=in_order([*self._blocks.values(), last_block], self._widths),
            notes=self._names.notes,
            outputs=outputs,
            unused=self._unused(),
            kept=self._names.kept,
            initial_values=design.initial,
        )

    def locate(self, bit: Bit) -> Location:
        """Where a bit of a named signal is in the listing."""
        node, index = bit
        if node is None:
            return index
        if node.kind == "input" or self._names.is_live(bit):
            return self._names.names[node], index
        return None

    def _block_of(self, note: str | None) -> Block:
        note = note or self._block
        return self._blocks.setdefault(note, Block(note))

    # Registers and memories

    def _declare_state(self) -> dict[str, list[Node]]:
        """Declare the registers and memories. Returns the clocked ones, by block."""
        clocked = defaultdict[str, list[Node]](list)
        for node in self._names.order:
            block = self._block_of(self._names.blocks.get(node))
            if node.kind not in ("register", "memory"):
                continue
            name = self._names.assign(node, "state")
            self._widths[name] = self._names.widths[node]
            if not node.inputs:
                self._roms[name] = self._rom(name, node)
                continue
            if node.kind == "register":
                in_ram = name in self._names.in_ram
                block.state.append(Register(name, self._initial(node), in_ram))
            else:
                block.state.append(self._ram(name, node))
            clocked[block.note].append(node)
        return clocked

    def _rom(self, name: str, node: Node) -> Rom:
        type_name = self._names.unique(f"{name}_type")
        address_name = self._names.unique(f"{name}_address")
        return Rom(name, type_name, address_name, node.width, tuple(node.detail.init))

    def _ram(self, name: str, node: Node) -> Ram:
        given = node.detail.attributes.items()
        attributes = {key: text for key, text in given if key not in ("note", "block")}
        type_name = self._names.unique(f"{name}_type")
        return Ram(name, type_name, node.width, node.detail.depth, attributes)

    def _initial(self, register: Node) -> Constant:
        width = self._names.widths[register]
        return Constant(register.detail % (1 << width), width)

    def _processes(self, nodes: Sequence[Node]) -> Iterator[Process]:
        """The one place where the clock, the clock enable and the reset reach the registers."""
        with_reset = [node for node in nodes if self._has_reset(node)]
        without_reset = [node for node in nodes if not self._has_reset(node)]
        if with_reset:
            yield self._process_with_reset(with_reset)
        if without_reset:
            yield Process(self._pin("clk").name, self._updates(without_reset))

    def _has_reset(self, node: Node) -> bool:
        if self._design.reset_all:
            return node.kind == "register"  # the words of a RAM cannot be reset
        return node in self._graph.resets

    def _process_with_reset(self, registers: Sequence[Node]) -> Process:
        clock, reset = self._pin("clk").name, self._pin("rst")
        active_level = 0 if self._design.reset_active == "low" else 1
        updates = self._updates(registers)
        resets = [Assignment(self._target(node), self._initial(node)) for node in registers]
        if self._design.reset == "async":
            return Process(clock, updates, AsyncReset(reset.name, active_level, resets))
        active = reset if active_level else Operation("~", (reset,), 1)
        return Process(clock, [if_else(active, resets, updates)])

    def _updates(self, nodes: Sequence[Node]) -> list[Statement]:
        statements = _merge_branches(map(self._branches, nodes))
        if "ce" in self._ports:
            return [If([(self._pin("ce"), statements)])]
        return statements

    def _pin(self, role: str) -> Slice:
        return self._slice(self._ports[role].name, 0, 1)

    def _target(self, node: Node) -> Slice:
        return Slice(self._names.names[node], 0, self._names.widths[node], whole=True)

    def _branches(self, node: Node) -> _Branches:
        """The chain of muxes before a register, as the branches of an `if`."""
        target = self._target(node)
        self._owner, width = target.name, target.width
        if node.kind == "memory":
            enable, address, data = map(self._value, node.inputs)
            return {enable: Assignment(Lookup(target.name, address, width, Storage.RAM), data)}
        branches = _Branches()
        bits, own_bits = node.inputs[0][:width], node.bits[:width]
        while mux := self._inlined_mux(bits):
            select, chosen, bits = needed_inputs(mux, width)
            self._name_condition(select, "enable" if bits == own_bits else "select")
            branches.setdefault(self._value(select), Assignment(target, self._value(chosen)))
        if bits != own_bits:
            branches[None] = Assignment(target, self._value(bits))
        return branches

    def _inlined_mux(self, bits: Bits) -> Node | None:
        """The mux that drives all of these bits and nothing else, if there is one."""
        run = run_at(bits, 0)
        if run.node is None or run.node.kind != "mux" or run.distinct_bits != len(bits):
            return None
        return run.node if self._names.can_inline(run) else None

    def _name_condition(self, select: Bits, purpose: str) -> None:
        """If a register's condition needs a wire and has no name yet, name it by its purpose."""
        run = run_at(select, 0)
        if run.node is not None and run.node.width == 1 and not self._names.can_inline(run):
            self._names.assign(run.node, f"{self._owner}_{purpose}")

    # Wires and expressions

    def _define_wires(self, nodes: Collection[Node]) -> None:
        for node in self._names.order:
            if node in nodes:
                self._define(node)

    def _define(self, node: Node, expression: Expression | None = None) -> str:
        """The node's name. The first call also declares its wire."""
        owner = self._names.names.get(node, self._owner)
        name = self._names.assign(node, derived_name(owner, node))
        if name not in self._widths:
            outer = self._owner, self._block
            self._owner, self._block = owner, self._names.blocks.get(node, self._block)
            self._add_wire(name, expression or self._expression(node))
            self._owner, self._block = outer
        return name

    def _add_wire(self, name: str, expression: Expression, block: str | None = None) -> None:
        self._widths[name] = expression.width
        self._block_of(block).wires[name] = expression

    def _expression(self, node: Node) -> Expression:
        kind, width = node.kind, self._names.widths[node]
        inputs = needed_inputs(node, width)
        operands = tuple(map(self._value, inputs))
        if kind == "read":
            memory, address = operands
            assert isinstance(memory, Slice)
            storage = Storage.ROM if memory.name in self._roms else Storage.RAM
            return Lookup(memory.name, address, width, storage)
        if kind == "table":
            table = Constant(node.detail, 1 << len(inputs[0]))
            if table not in self._truth_tables:
                self._truth_tables[table] = self._names.unique(f"TABLE{len(self._truth_tables)}")
            return Lookup(self._truth_tables[table], operands[0], 1, Storage.TRUTH_TABLE)
        # Synthesis finds a narrow signed multiplier only if it is written as signed.
        if kind == "*" and any(map(_is_sign_extended, inputs)):
            kind = "s*"
        return Operation(kind, operands, width)

    def _value(self, bits: Bits, *, use_aliases: bool = True) -> Expression:
        parts: list[Expression] = []
        position = 0
        while position < len(bits):
            run = run_at(bits, position)
            alias = self._alias_at(bits, position, run.length) if use_aliases else None
            parts.append(alias or self._run_value(run))
            position += parts[-1].width
        if len(parts) == 1:
            return parts[0]
        return Operation("join", tuple(parts), len(bits))

    def _run_value(self, run: BitRun) -> Expression:
        if run.node is None:
            return Constant(run.start, run.length)
        value = self._expression(run.node) if self._names.can_inline(run) else None
        if value is None or _text_length(value) > _LONGEST_INLINE:
            value = self._slice(self._define(run.node, value), run.start, run.distinct_bits)
        if run.repeated:
            return Operation("repeat", (value,), run.length)
        return value

    def _alias_at(self, bits: Bits, position: int, longer_than: int) -> Slice | None:
        """A named wire that covers more than `longer_than` bits, from `position` on."""
        for alias in self._names.aliases.get(bits[position], ()):
            wanted = bits[position : position + len(alias.bits)]
            if len(wanted) <= longer_than or wanted != alias.bits[: len(wanted)]:
                continue
            if alias not in self._aliases and wanted == alias.bits:
                expression = self._value(alias.bits, use_aliases=False)
                self._aliases[alias] = self._names.unique(alias.name)
                self._add_wire(self._aliases[alias], expression, alias.block)
            if alias in self._aliases:
                return self._slice(self._aliases[alias], 0, len(wanted))
        return None

    def _slice(self, name: str, start: int, length: int) -> Slice:
        """Also records that these bits are read."""
        self._read_masks[name] |= ((1 << length) - 1) << start
        return Slice(name, start, length, whole=length == self._widths[name])

    def _unused(self) -> dict[str, list[Slice]]:
        parts = []
        for name, width in self._widths.items():
            mask_from_lsb = f"{self._read_masks[name]:0{width}b}"[::-1]
            for gap in re.finditer("0+", mask_from_lsb):
                parts.append(self._slice(name, gap.start(), len(gap[0])))
        return {self._names.unique("unused"): parts} if parts else {}


def _is_sign_extended(bits: Bits) -> bool:
    top_node, _ = bits[-1]
    return top_node is not None and bits[-2:-1] == bits[-1:]


def _merge_branches(registers: Iterable[_Branches]) -> list[Statement]:
    """Registers that load under the same conditions share one `if`."""
    groups: defaultdict[tuple[Expression | None, ...], list[_Branches]] = defaultdict(list)
    for branches in registers:
        if branches:
            groups[tuple(branches)].append(branches)
    unconditional = groups.pop((None,), [])
    statements: list[Statement] = [branches[None] for branches in unconditional]
    for conditions, group in groups.items():
        statements.append(If([(c, [branches[c] for branches in group]) for c in conditions]))
    return statements


def _text_length(expression: Expression) -> int:
    """An estimate of the number of characters."""
    match expression:
        case Constant(value):
            return 5 + value.bit_length() // 4
        case Slice(name, whole=True):
            return len(name)
        case Slice(name):
            return len(name) + 5
        case Lookup(name, index):
            return len(name) + 9 + _text_length(index)
    return sum(_text_length(operand) + 2 for operand in expression.operands)
