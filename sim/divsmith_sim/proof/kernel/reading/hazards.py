"""Refuses text that a simulator and synthesis read differently, if an output depends on it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pyslang import ast
from pyslang.ast import ExpressionKind, StatementKind, SymbolKind, VisitAction

from .effects import Effects, Masks, mask_of
from .errors import UnsupportedError
from .source import Source, View

_PLAIN_NETS = ("wire", "tri", "uwire", "supply0", "supply1")

Fault = tuple[Any, str]
"""A location, and the reason."""


class Summary(NamedTuple):
    """What a module's parent must know of it."""

    is_clocked: bool
    racing: set[str]
    """The outputs that change while a clock edge is still being handled."""


@dataclass
class Process:
    effects: Effects
    kind: str = "logic"
    """Or `clocked`, or `initial`."""
    edges: set[Any] = field(default_factory=set)
    racing: set[Any] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.reads = {read.signal for read in self.effects.reads} | self.edges
        self.writes = {signal for signal, _ in self.effects.writes}


def refuse_hazards(source: Source) -> list[str]:
    """Returns what had to be assumed."""
    reviews = [_Review(source, view) for view in source.views]
    for review in reviews:
        review.module(review.view.top)
    has_delay = any(review.has_delay for review in reviews)
    return ["a delay of #1 is shorter than half a clock cycle"] if has_delay else []


class _Review:
    def __init__(self, source: Source, view: View) -> None:
        self.source, self.view, self.has_delay = source, view, False
        self._summaries: dict[Any, Summary] = {}

    def module(self, instance: Any) -> Summary:
        body = instance.body
        values = tuple(
            f"{each.type} {each.value}" if each.isValue else object()
            for each in body.parameters
        )
        if (key := (body.name, values)) not in self._summaries:
            self._summaries[key] = self._review(body)
        return self._summaries[key]

    def _review(self, body: Any) -> Summary:
        processes = list(self._processes(body))
        ports = [port for port in body.portList if port.kind == SymbolKind.Port]
        outputs = {p.internalSymbol: p.name for p in ports if p.direction.name != "In"}
        if any(process.effects.is_unreadable for process in processes):
            error = self.source.first_error(self.view.compilation.getAllDiagnostics())
            raise UnsupportedError(
                *error or (body.name, "it assigns to something that is no signal")
            )
        local = {s for process in processes for s in process.writes | process.reads}
        is_plain = None not in outputs and len(ports) == len(body.portList)
        live = _spread(outputs if is_plain else local, [(p.writes, p.reads) for p in processes])
        processes = [
            process
            for process in processes
            if process.writes & live or self._reaches_out(process, body)
        ]
        logic = [(p.reads, p.writes) for p in processes if p.kind == "logic"]
        for process in processes:
            self.has_delay |= process.effects.has_delay
            faults = [
                *self._unsynthesized(process, processes, live),
                *_races(process, processes, logic),
                *process.effects.faults,
            ]
            for location, reason in faults:
                raise UnsupportedError(self.source.place(location), reason)
        racing = _spread({signal for process in processes for signal in process.racing}, logic)
        is_clocked = any(process.kind == "clocked" for process in processes)
        return Summary(is_clocked, {name for signal, name in outputs.items() if signal in racing})

    def _reaches_out(self, process: Process, body: Any) -> bool:
        """Whether it assigns to a signal of another module, which Yosys would not do."""
        for signal, location in process.effects.writes:
            if signal.declaringDefinition is not body.definition:
                reason = (
                    f"synthesis may not follow this assignment to {signal.name} in another scope"
                )
                process.effects.faults.append((location, reason))
                return True
        return False

    def _processes(self, scope: Any) -> Iterator[Process]:
        for member in scope:
            effects = Effects(member)
            match member.kind:
                case SymbolKind.GenerateBlock if member.isUninstantiated:
                    pass
                case (
                    SymbolKind.GenerateBlock
                    | SymbolKind.GenerateBlockArray
                    | SymbolKind.InstanceArray
                ):
                    yield from self._processes(member)
                case SymbolKind.ProceduralBlock:
                    yield _procedure(member, effects)
                case SymbolKind.ContinuousAssign:
                    effects.evaluate(member.assignment)
                    yield _continuous(member, effects)
                case SymbolKind.Net:
                    kind = member.netType.name
                    if (
                        member.initializer is not None
                        or member.delay is not None
                        or kind not in _PLAIN_NETS
                    ):
                        effects.evaluate(member.initializer)
                        effects.writes.append((member, member.location))
                        if kind not in _PLAIN_NETS:
                            effects.faults.append(
                                (member.location, f"a {kind} is not a plain wire")
                            )
                        yield _continuous(member, effects)
                case SymbolKind.Variable if member.initializer is not None:
                    effects.evaluate(member.initializer)
                    effects.writes.append((member, member.location))
                    yield _initial(effects)
                case SymbolKind.PrimitiveInstance:
                    for connection in member.portConnections:
                        effects.evaluate(connection)
                    yield _continuous(member, effects)
                case SymbolKind.Instance:
                    yield self._instance(member, effects)
                case SymbolKind.UninstantiatedDef:
                    yield _vendor_cell(member, effects)
                case SymbolKind.SpecifyBlock if any(
                    s.kind == SymbolKind.TimingPath for s in member
                ):
                    reason = "a simulator may delay these paths, and synthesis does not"
                    raise UnsupportedError(self.source.place(member.location), reason)

    def _instance(self, instance: Any, effects: Effects) -> Process:
        summary, racing = self.module(instance), set()
        for connection in instance.portConnections:
            before = len(effects.writes)
            effects.evaluate(connection.expression)
            if connection.port.name in summary.racing:
                racing |= {signal for signal, _ in effects.writes[before:]}
        effects.reads = [read._replace(after=0) for read in effects.reads]
        return Process(effects, "clocked" if summary.is_clocked else "logic", racing=racing)

    def _unsynthesized(
        self, process: Process, others: list[Process], live: set[Any]
    ) -> Iterator[Fault]:
        """Assignments that only a simulator sees. A register's only initial value may be one."""
        for signal, location in process.effects.writes if self.view.hidden else ():
            if signal in live and self.source.spot(location) in self.view.hidden:
                kinds = sorted(other.kind for other in others if signal in other.writes)
                if process.kind != "initial" or kinds != ["clocked", "initial"]:
                    yield location, f"only a simulator sees this assignment to {signal.name}"


def _procedure(block: Any, effects: Effects) -> Process:
    kind, body = block.procedureKind.name, block.body
    if kind in ("Initial", "Final"):
        effects.run(body)
        return _initial(effects)
    timing = (
        body.timing if body.kind == StatementKind.Timed and kind in ("Always", "AlwaysFF") else None
    )
    effects.run(body if timing is None else body.stmt)
    events = [] if timing is None else getattr(timing, "events", [timing])
    if any(getattr(event, "iffCondition", None) is not None for event in events):
        effects.faults.append((block.location, "not every synthesis tool reads `iff`"))
    listed: Masks = {}
    context, edges = ast.EvalContext(block), set()
    for event in (each for each in events if each.kind.name == "SignalEvent"):
        path = ast.ValuePath(event.expr, context)
        if event.edge.name != "None_":
            event.expr.visit(
                lookup_table={ExpressionKind.NamedValue: lambda e: edges.add(e.symbol)}
            )
        elif path.rootSymbol is not None and path.isFullyStatic:
            listed[path.rootSymbol] = listed.get(path.rootSymbol, 0) | mask_of(path)
    if edges:
        if listed:
            effects.faults.append(
                (block.location, "this block wakes on levels as well as on edges")
            )
        return Process(effects, "clocked", edges, set(effects.blocking))

    if timing is not None and timing.kind.name == "ImplicitEvent":
        listed = {read.signal: -1 for read in effects.reads if not read.in_call}
        if not listed:
            effects.faults.append((block.location, "this block reads nothing, so it never wakes"))
    elif kind in ("AlwaysComb", "AlwaysLatch"):
        listed = {read.signal: ~effects.nonblocking.get(read.signal, 0) for read in effects.reads}
    elif not listed:
        effects.faults.append((block.location, "this block waits for no signal"))
    for read in effects.reads:
        name = read.signal.name
        if read.mask & effects.blocking.get(read.signal, 0):
            reason = f"{name} is read before it is assigned: a simulator gives its old value"
            effects.faults.append((read.location, reason))
        elif read.mask & ~listed.get(read.signal, 0):
            reason = f"{name} is missing from the sensitivity list: a simulator holds an old value"
            effects.faults.append((read.location, reason))
    if effects.has_delay:
        effects.faults.append(
            (block.location, "a simulator delays this logic, and synthesis does not")
        )
    return Process(effects)


def _initial(effects: Effects) -> Process:
    return Process(effects, "initial")


def _continuous(member: Any, effects: Effects) -> Process:
    if member.delay is not None:
        effects.faults.append(
            (member.location, "a simulator delays this logic, and synthesis does not")
        )
    if any(getattr(member, "driveStrength", ())):
        effects.faults.append((member.location, "synthesis ignores drive strengths"))
    direct = {read.signal for read in effects.reads if not read.in_call}
    for read in (read for read in effects.reads if read.signal not in direct):
        reason = f"{read.signal.name} is not an argument, so a simulator misses its changes"
        effects.faults.append((read.location, reason))
    return Process(effects)


def _vendor_cell(cell: Any, effects: Effects) -> Process:
    """Nothing is known of it, so it may read and write each signal on a clock edge."""
    signals: set[Any] = set()

    def visit(expression: Any) -> Any:
        signals.add(expression.symbol)
        return VisitAction.Advance

    for connection in cell.portConnections:
        connection.visit(lookup_table={ExpressionKind.NamedValue: visit})
    process = Process(effects, "clocked")
    process.reads = process.writes = signals
    return process


def _races(
    writer: Process, processes: list[Process], logic: list[tuple[set, set]]
) -> Iterator[Fault]:
    """What is assigned with `=` on a clock edge reaches others before or after they read it."""
    for signal in writer.racing:
        order = list(writer.effects.blocking)
        reached = _spread({signal}, logic)
        for reader in (process for process in processes if process.kind == "clocked"):
            hit = reader.reads & reached
            if reader is writer and writer.edges:
                late = (read for read in reader.effects.reads if read.after > order.index(signal))
                hit = {read.signal for read in late} & reached - {signal}
            if hit:
                location = next(at for each, at in writer.effects.writes if each is signal)
                reason = f"{signal.name} is assigned with = on a clock edge, and races its readers"
                yield location, f"{reason}: use <="
    if writer.kind == "logic" and writer.effects.nonblocking:
        reached = _spread(writer.effects.nonblocking, logic)
        if any(reached & process.edges for process in processes):
            yield writer.effects.location, "with <= on its way, a clock comes after its data"


def _spread(signals: Iterable[Any], links: list[tuple[set[Any], set[Any]]]) -> set[Any]:
    """All that they lead to. In a link, each of the first leads to all of the second."""
    leads: dict[Any, list[set[Any]]] = {}
    for starts, ends in links:
        for start in starts:
            leads.setdefault(start, []).append(ends)
    reached: set[Any] = set()
    pending = list(signals)
    while pending:
        if (signal := pending.pop()) not in reached:
            reached.add(signal)
            pending += [each for ends in leads.get(signal, ()) for each in ends - reached]
    return reached
