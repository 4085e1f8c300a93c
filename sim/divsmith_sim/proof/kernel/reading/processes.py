"""Describes each block, assignment and gate of a module as a process.

It also finds the hazards within one process, such as an incomplete sensitivity list.
"""

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from pyslang import ast
from pyslang.ast import ExpressionKind, StatementKind, SymbolKind

from divsmith_host.sources.verilog_ports import signal_behind

from .effects import ALL_BITS, WAITS, Effects, Masks, Write, mask_of

_PLAIN_NETS = ("wire", "tri", "uwire", "supply0", "supply1")
_DELAYED = "this logic has a delay, which synthesis ignores"


class ProcessKind(Enum):
    COMBINATIONAL = auto()
    CLOCKED = auto()
    INITIAL = auto()


@dataclass
class HdlProcess:
    effects: Effects
    kind: ProcessKind = ProcessKind.COMBINATIONAL
    edges: set[Any] = field(default_factory=set)
    """The signals whose edges trigger it: clocks and asynchronous resets."""
    clocked_blocking: set[Any] = field(default_factory=set)
    """The signals that it assigns with `=` on a clock edge. They change before the registers."""
    combinational_nonblocking: set[Any] = field(default_factory=set)
    """The signals that it assigns with `<=` without a clock. They change as late as registers."""

    def __post_init__(self) -> None:
        self.reads = {read.signal for read in self.effects.reads} | self.edges
        self.writes = {write.signal for write in self.effects.writes}


def process_of(member: Any) -> HdlProcess | None:
    """The process of a module's member, if it has one. Scopes and instances are in `hazards`."""
    effects = Effects(member)
    match member.kind:
        case SymbolKind.ProceduralBlock:
            return _procedural_block(member, effects)
        case SymbolKind.Variable if member.initializer is not None:
            effects.evaluate(member.initializer)
            effects.writes.append(Write(member, member.location))
            return _initial(effects)
        case SymbolKind.UninstantiatedDef:
            # A vendor primitive. Its port directions are unknown, so it may read or drive any.
            process = HdlProcess(effects, ProcessKind.CLOCKED)
            connected = (each.expr for each in member.portConnections if hasattr(each, "expr"))
            process.reads = process.writes = signals_in(*connected)
            return process
        case SymbolKind.ContinuousAssign:
            effects.evaluate(member.assignment)
        case SymbolKind.PrimitiveInstance:
            for connection in member.portConnections:
                effects.evaluate(connection)
        case SymbolKind.Net:
            effects.evaluate(member.initializer)
            effects.writes.append(Write(member, member.location))
            if member.netType.name not in _PLAIN_NETS:
                effects.add_hazard(f"a {member.netType.name} net is not a plain wire")
        case _:
            return None
    if member.delay is not None:
        effects.add_hazard(_DELAYED)
    if member.syntax is not None and getattr(member.syntax.parent, "strength", None) is not None:
        effects.add_hazard("synthesis ignores drive strengths")
    check_function_reads(effects)
    return HdlProcess(effects)


def check_function_reads(effects: Effects) -> None:
    """In a continuous assignment, a simulator calls a function only when an argument changes."""
    for read in effects.reads:
        if read.is_in_call:
            effects.add_hazard(
                f"this function reads {read.signal.name}, which is not an argument, "
                "so a simulator misses its changes",
                read.location,
            )


def has_ambiguous_width(connection: Any) -> bool:
    """Whether a port is connected to an operation, such as a + b, that is narrower than the port.

    Some tools extend the operands first and keep the carry. Others extend only the result.
    """
    port_width = connection.type.bitWidth
    expression = _without_implicit_conversions(connection)
    is_operation = bool(_context_determined_operands(expression))
    return is_operation and _self_determined_width(expression) < port_width


def signals_in(*expressions: Any) -> set[Any]:
    signals: set[Any] = set()

    def add(name: Any) -> None:
        signals.add(signal_behind(name.symbol))

    handlers = {ExpressionKind.NamedValue: add, ExpressionKind.HierarchicalValue: add}
    for expression in expressions:
        expression.visit(lookup_table=handlers)
    return signals


def _without_implicit_conversions(expression: Any) -> Any:
    while expression.kind == ExpressionKind.Conversion and expression.isImplicit:
        expression = expression.operand
    return expression


def _self_determined_width(expression: Any) -> int:
    expression = _without_implicit_conversions(expression)
    operands = _context_determined_operands(expression)
    return max(map(_self_determined_width, operands), default=expression.type.bitWidth)


def _context_determined_operands(expression: Any) -> list[Any]:
    """The operands that Verilog extends to the width of the surrounding expression."""
    op = getattr(expression, "op", None)  # a plain assignment has this attribute too, as None
    operator = "" if op is None else op.name
    if operator in ("Plus", "Minus", "BitwiseNot"):
        return [expression.operand]
    if "Shift" in operator or operator == "Power":
        return [expression.left]
    is_arithmetic = operator.startswith(("Add", "Subtract", "Multiply", "Divide", "Mod", "Binary"))
    if is_arithmetic or expression.kind == ExpressionKind.ConditionalOp:
        return [expression.left, expression.right]
    return []


def _procedural_block(block: Any, effects: Effects) -> HdlProcess:
    kind, body = block.procedureKind.name, block.body
    if body.kind == StatementKind.Timed and kind in ("Always", "AlwaysFF"):
        effects.run(body.stmt)
        return _with_event_control(block, body.timing, effects)
    effects.run(body)
    if kind in ("Initial", "Final"):
        return _initial(effects)
    if kind == "Always":
        return _combinational(effects, sensitivity={})
    # `always_comb` and `always_latch` are sensitive to what they read, except what they assign.
    written = effects.nonblocking
    sensitivity = {read.signal: ~written.get(read.signal, 0) for read in effects.reads}
    return _combinational(effects, sensitivity)


def _with_event_control(block: Any, timing: Any, effects: Effects) -> HdlProcess:
    if timing.kind.name == "ImplicitEvent":  # @*, which does not look inside functions and tasks
        if not effects.reads:
            effects.add_hazard("this always @* block reads no signal, so a simulator never runs it")
        sensitivity = {read.signal: ALL_BITS for read in effects.reads if not read.is_in_call}
        return _combinational(effects, sensitivity)
    levels: Masks = {}
    edges: set[Any] = set()
    for event in getattr(timing, "events", [timing]):
        if event.kind.name != "SignalEvent" or event.iffCondition is not None:
            effects.add_hazard(WAITS)
        elif event.edge.name != "None_":
            edges |= signals_in(event.expr)
        else:
            path = ast.ValuePath(event.expr, ast.EvalContext(block))
            signal = signal_behind(path.rootSymbol)
            if signal is not None and path.isFullyStatic:
                levels[signal] = levels.get(signal, 0) | mask_of(path)
    if not edges:
        return _combinational(effects, levels)
    if levels:
        effects.add_hazard("the sensitivity list of this block mixes edges and levels")
    return HdlProcess(effects, ProcessKind.CLOCKED, edges, clocked_blocking=set(effects.blocking))


def _combinational(effects: Effects, sensitivity: Masks) -> HdlProcess:
    for read in effects.reads:
        if read.mask & effects.blocking.get(read.signal, 0):
            problem = "is read before it is assigned"
        elif read.mask & ~sensitivity.get(read.signal, 0):
            problem = "is missing from the sensitivity list"
        else:
            continue
        reason = f"{read.signal.name} {problem}, so a simulator uses its old value"
        effects.add_hazard(reason, read.location)
    if effects.has_unit_delay:
        effects.add_hazard(_DELAYED)
    return HdlProcess(effects, combinational_nonblocking=set(effects.nonblocking))


def _initial(effects: Effects) -> HdlProcess:
    for read in effects.reads:
        if read.signal not in effects.blocking:
            reason = f"a simulator reads {read.signal.name} here only once, at time 0"
            effects.add_hazard(reason, read.location)
    return HdlProcess(effects, ProcessKind.INITIAL)
