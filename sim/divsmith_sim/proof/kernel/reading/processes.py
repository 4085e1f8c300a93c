"""Each member of a module as a process, with the faults that it has by itself."""

from dataclasses import dataclass, field
from typing import Any, Literal

from pyslang import ast
from pyslang.ast import ExpressionKind, StatementKind, SymbolKind

from .effects import Effects, Masks, mask_of

_PLAIN_NETS = ("wire", "tri", "uwire", "supply0", "supply1")
_DELAYED = "a simulator delays this logic, and synthesis does not"


@dataclass
class Process:
    effects: Effects
    kind: Literal["logic", "clocked", "initial"] = "logic"
    edges: set[Any] = field(default_factory=set)
    """The signals on whose edges it wakes."""
    early: set[Any] = field(default_factory=set)
    """Those that it changes while a clock edge is still being handled."""
    late: set[Any] = field(default_factory=set)
    """Those that follow their causes only as late as registers do."""

    def __post_init__(self) -> None:
        self.reads = {read.signal for read in self.effects.reads} | self.edges
        self.writes = {signal for signal, _ in self.effects.writes}


def process_of(member: Any) -> Process | None:
    """For any member but a scope or a module's instance."""
    effects = Effects(member)
    match member.kind:
        case SymbolKind.ProceduralBlock:
            return _procedure(member, effects)
        case SymbolKind.Variable if member.initializer is not None:
            effects.evaluate(member.initializer)
            effects.writes.append((member, member.location))
            return _initial(effects)
        case SymbolKind.UninstantiatedDef:  # a vendor's cell, which may read or drive any of these
            process = Process(effects, "clocked")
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
            effects.writes.append((member, member.location))
            if member.netType.name not in _PLAIN_NETS:
                effects.fault(f"a {member.netType.name} is not a plain wire")
        case _:
            return None
    if member.delay is not None:
        effects.fault(_DELAYED)
    if member.syntax is not None and getattr(member.syntax.parent, "strength", None) is not None:
        effects.fault("synthesis ignores drive strengths")
    check_calls(effects)
    return Process(effects)


def check_calls(effects: Effects) -> None:
    """Outside a block, a function runs again only when an argument changes."""
    for read in (read for read in effects.reads if read.in_call):
        reason = f"{read.signal.name} is not an argument, so a simulator misses its changes"
        effects.fault(reason, read.location)


def is_widened(connection: Any) -> bool:
    """Whether it is an operation on numbers narrower than its port, which may or may not carry."""

    def own_width(expression: Any) -> int:
        if expression.kind == ExpressionKind.Conversion and expression.isImplicit:
            return own_width(expression.operand)
        return max(map(own_width, _widened_operands(expression)), default=expression.type.bitWidth)

    width = connection.type.bitWidth
    while connection.kind == ExpressionKind.Conversion and connection.isImplicit:
        connection = connection.operand
    return bool(_widened_operands(connection)) and own_width(connection) < width


def _widened_operands(expression: Any) -> list[Any]:
    """Those that take their width from the expression's surroundings."""
    operator = getattr(getattr(expression, "op", None), "name", "")
    if operator in ("Plus", "Minus", "BitwiseNot"):
        return [expression.operand]
    if "Shift" in operator or operator == "Power":
        return [expression.left]
    is_arithmetic = operator.startswith(("Add", "Subtract", "Multiply", "Divide", "Mod", "Binary"))
    if is_arithmetic or expression.kind == ExpressionKind.ConditionalOp:
        return [expression.left, expression.right]
    return []


def signals_in(*expressions: Any) -> set[Any]:
    signals: set[Any] = set()
    for expression in expressions:
        expression.visit(lookup_table={ExpressionKind.NamedValue: lambda e: signals.add(e.symbol)})
    return signals


def _procedure(block: Any, effects: Effects) -> Process:
    kind, body = block.procedureKind.name, block.body
    if body.kind == StatementKind.Timed and kind in ("Always", "AlwaysFF"):
        effects.run(body.stmt)
        return _on_events(block, body.timing, effects)
    effects.run(body)
    if kind in ("Initial", "Final"):
        return _initial(effects)
    if kind == "Always":
        return _logic(effects, {})
    # `always_comb` does not wake for what it assigns itself.
    written = effects.nonblocking
    return _logic(effects, {read.signal: ~written.get(read.signal, 0) for read in effects.reads})


def _on_events(block: Any, timing: Any, effects: Effects) -> Process:
    if timing.kind.name == "ImplicitEvent":
        if not effects.reads:
            effects.fault("this block reads nothing, so it never wakes")
        return _logic(effects, {read.signal: -1 for read in effects.reads if not read.in_call})
    levels: Masks = {}
    edges: set[Any] = set()
    for event in getattr(timing, "events", [timing]):
        if event.kind.name != "SignalEvent" or event.iffCondition is not None:
            effects.fault("a simulator waits here, and synthesis does not")
        elif event.edge.name != "None_":
            edges |= signals_in(event.expr)
        else:
            path = ast.ValuePath(event.expr, ast.EvalContext(block))
            if path.rootSymbol is not None and path.isFullyStatic:
                levels[path.rootSymbol] = levels.get(path.rootSymbol, 0) | mask_of(path)
    if not edges:
        return _logic(effects, levels)
    if levels:
        effects.fault("this block wakes on levels as well as on edges")
    return Process(effects, "clocked", edges, early=set(effects.blocking))


def _logic(effects: Effects, sensitivity: Masks) -> Process:
    for signal, mask, location, *_ in effects.reads:
        if mask & effects.blocking.get(signal, 0):
            fault = "is read before it is assigned: a simulator gives its old value"
            effects.fault(f"{signal.name} {fault}", location)
        elif mask & ~sensitivity.get(signal, 0):
            fault = "is missing from the sensitivity list: a simulator holds an old value"
            effects.fault(f"{signal.name} {fault}", location)
    if effects.has_delay:
        effects.fault(_DELAYED)
    return Process(effects, late=set(effects.nonblocking))


def _initial(effects: Effects) -> Process:
    for read in (read for read in effects.reads if read.signal not in effects.blocking):
        effects.fault(f"a simulator reads {read.signal.name} here only once", read.location)
    return Process(effects, "initial")
