"""Converts Amaranth's netlist to a flat graph. That netlist is a private API of Amaranth 0.5."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

from amaranth.hdl import Fragment, Module, Signal, _ir, _nir

from .graph import ONE, ZERO, Bit, Bits, Graph, Node, constant, operation, value_of


def lower(m: Module, inputs: Iterable[Signal], outputs: Iterable[Signal]) -> Graph:
    """Flatten a module with one clock domain, whose reset must be asynchronous, into a graph."""
    ports = [(pin.name, pin, _ir.PortDirection.Input) for pin in inputs]
    ports += [(pin.name, pin, _ir.PortDirection.Output) for pin in outputs]
    netlist = _nir.Netlist()
    # `build_netlist` also searches for combinational loops. That search recurses too deeply for a
    # wide combinational divider, so it is skipped.
    _ir._emit_netlist(netlist, Fragment.get(m, None).prepare(ports=ports))
    netlist.resolve_all_nets()
    return _Lowering(netlist).graph()


_MAX_DEPTH = 50


class _TooDeep(Exception):
    """Its argument is the net at which the recursion stopped."""


class _Lowering:
    def __init__(self, netlist: Any) -> None:
        self._netlist, self._depth = netlist, 0
        self._bits: dict[int, Bit] = {0: ZERO, 1: ONE}
        """By Amaranth's net number."""
        self._scopes: dict[Node, str] = {}
        self._storage: dict[int, Node] = {}
        """The registers and memories, by cell index."""
        self._operations: dict[tuple[Any, ...], Bits] = {}

    def graph(self) -> Graph:
        cells, inputs = self._netlist.cells, {}
        for name, (start, width) in cells[0].ports_i.items():
            inputs[name] = Node("input", width)
            self._define(0, inputs[name].bits, start)
        # Storage is created first and connected last, so that no feedback path is followed.
        for index, cell in enumerate(cells):
            if isinstance(cell, _nir.FlipFlop):
                self._storage[index] = Node("register", len(cell.data), detail=cell.init)
            elif isinstance(cell, _nir.SyncReadPort):
                self._storage[index] = Node("register", cell.width, detail=0)
            elif isinstance(cell, _nir.Memory):
                self._storage[index] = Node("memory", cell.width, detail=cell)
        for index, node in self._storage.items():
            self._define(index, node.bits)
        signals = sorted(self._netlist.signals.items(), key=lambda item: item[0].duid)
        named = [(signal, self._value(value)) for signal, value in signals]
        for index, cell in enumerate(cells):
            self._connect(index, cell)
        outputs = {name: self._value(value) for name, value in cells[0].ports_o.items()}
        resets = {
            node
            for index, node in self._storage.items()
            if isinstance(cells[index], _nir.FlipFlop) and not cells[index].arst.is_const
        }
        return Graph(inputs, outputs, named, self._scopes, resets)

    def _connect(self, index: int, cell: Any) -> None:
        if isinstance(cell, _nir.FlipFlop):
            self._storage[index].inputs = [self._value(cell.data)]
        elif isinstance(cell, _nir.SyncReadPort):
            _require(not cell.transparent_for, "a transparent read port")
            node, enable = self._storage[index], self._value([cell.en])
            node.inputs = [operation("mux", node.width, enable, self._read(cell), node.bits)]
        elif isinstance(cell, _nir.SyncWritePort):
            _require(not any(self._storage[cell.memory].detail.init), "a RAM with initial contents")
            _require(len(set(cell.en)) == 1, "a write to part of a word")
            _require(not self._storage[cell.memory].inputs, "a second write port")
            port = (cell.en[:1], cell.addr, cell.data)
            self._storage[cell.memory].inputs = [self._value(value) for value in port]

    def _value(self, nets: Iterable[Any]) -> Bits:
        return tuple(self._bits.get(net) or self._resolve(net) for net in nets)

    def _resolve(self, net: Any) -> Bit:
        """Lower a net, with a limit on recursion: a net that is too deep is lowered first."""
        if self._depth == _MAX_DEPTH:
            raise _TooDeep(net)
        outermost, pending = self._depth == 0, [net]
        self._depth += 1
        try:
            while pending:
                try:
                    self._lower(pending[-1])
                    pending.pop()
                except _TooDeep as deep:
                    if not outermost:
                        raise
                    pending.append(deep.args[0])
        finally:
            self._depth -= 1
        return self._bits[net]

    def _define(self, index: int, bits: Bits, start: int = 0) -> None:
        scope = self._netlist.modules[self._netlist.cells[index].module_idx].name[1:]
        for position, bit in enumerate(bits, start):
            self._bits[_nir.Net.from_cell(index, position)] = bit
            node, _ = bit
            if node:
                self._scopes.setdefault(node, "".join(f"{name}_" for name in scope))

    def _lower(self, net: Any) -> None:
        cell = self._netlist.cells[net.cell]
        if isinstance(cell, _nir.AssignmentList):
            self._define(net.cell, *self._assigned(cell, net.bit))
        elif isinstance(cell, _nir.Operator):
            self._define(net.cell, self._operator(cell))
        elif isinstance(cell, _nir.Matches):
            self._define(net.cell, _matches(self._value(cell.value), cell.patterns))
        elif isinstance(cell, _nir.PriorityMatch):
            self._define(
                net.cell, _priority_select(self._value([cell.en]), self._value(cell.inputs))
            )
        elif isinstance(cell, _nir.Part):
            self._define(net.cell, self._part(cell))
        else:
            _require(isinstance(cell, _nir.AsyncReadPort), type(cell).__name__)
            self._define(net.cell, self._read(cell))

    def _operator(self, cell: Any) -> Bits:
        _require(cell.operator[1:] not in ("//", "%"), "a division operator")
        kind = {"m": "mux", "b": "r|"}.get(cell.operator, cell.operator)
        if kind == "-" and len(cell.inputs) == 1:
            kind = "neg"
        operands = tuple(map(self._value, cell.inputs))
        # Amaranth makes a new cell for each use of an expression. They share one node here.
        key = kind, cell.width, operands
        if key not in self._operations:
            self._operations[key] = operation(kind, cell.width, *operands)
        return self._operations[key]

    def _assigned(self, cell: Any, position: int) -> tuple[Bits, int]:
        """The slice around `position` that no assignment splits, and where it starts."""
        edges = {0, len(cell.default)}
        edges.update(e for a in cell.assignments for e in (a.start, a.start + len(a.value)))
        start, end = next((low, high) for low, high in pairwise(sorted(edges)) if high > position)
        bits = self._value(cell.default[start:end])
        for assignment in cell.assignments:
            if assignment.start <= start < assignment.start + len(assignment.value):
                value = self._value(assignment.value[start - assignment.start :][: len(bits)])
                bits = operation("mux", len(bits), self._value([assignment.cond]), value, bits)
        return bits, start

    def _part(self, cell: Any) -> Bits:
        """A part select with a variable offset: truth tables for a constant, else a shifter."""
        value, offset = self._value(cell.value), self._value(cell.offset)
        fill = value[-1] if cell.value_signed else ZERO
        if value_of(value) is not None:
            value += (fill,) * ((cell.stride << len(offset)) + cell.width)
            columns = (value[bit :: cell.stride][: 1 << len(offset)] for bit in range(cell.width))
            return tuple(_lookup(column, offset) for column in columns)
        for index, bit in reversed(list(enumerate(offset))):
            distance = cell.stride << index
            value += (fill,) * (distance + cell.width)
            width = min(distance - cell.stride + cell.width, len(value) - distance)
            value = operation("mux", width, (bit,), value[distance:][:width], value[:width])
        return (value + (fill,) * cell.width)[: cell.width]

    def _read(self, cell: Any) -> Bits:
        memory = self._storage[cell.memory]
        return Node("read", memory.width, [memory.bits, self._value(cell.addr)]).bits


def _lookup(column: Bits, index: Bits) -> Bit:
    """column[index], as a truth table of only the index bits that affect it."""
    for position in reversed(range(len(index))):
        low, high = (
            tuple(bit for row, bit in enumerate(column) if row >> position & 1 == side)
            for side in (0, 1)
        )
        if low == high or index[position][0] is None:
            column = high if index[position] == ONE else low
            return _lookup(column, index[:position] + index[position + 1 :])
    if len(index) < 2:
        return operation("^", 1, column[:1], index or (ZERO,))[0]
    return Node("table", 1, [index], value_of(column)), 0


def _matches(value: Bits, patterns: Sequence[str]) -> Bits:
    """1 if the value matches any pattern. A `-` in a pattern means "don't care"."""
    hits: Bits = ()
    for pattern in patterns:
        cared = [(bit, want) for bit, want in zip(value, pattern[::-1], strict=True) if want != "-"]
        bits = tuple(bit for bit, _ in cared)
        wanted = tuple(ONE if want == "1" else ZERO for _, want in cared)
        if wanted == (ONE,):
            hits += bits
        elif wanted == (ZERO,):
            hits += operation("~", 1, bits)
        else:
            hits += operation("==", 1, bits, wanted)
    return operation("r|", 1, hits)


def _priority_select(enable: Bits, requests: Bits) -> Bits:
    """One-hot: the first request that is 1."""
    granted = constant(0, 0)
    for request in requests:
        granted += operation("&", 1, enable, (request,))
        enable = operation("&", 1, enable, operation("~", 1, (request,)))
    return granted


def _require(condition: bool, what: str) -> None:
    if not condition:
        raise NotImplementedError(f"the printer cannot write {what}")
