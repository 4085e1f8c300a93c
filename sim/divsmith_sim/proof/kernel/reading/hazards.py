"""Refuses text that a simulator and synthesis read differently, if an output depends on it."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from pyslang.ast import SymbolKind

from .effects import Effects, Fault
from .errors import UnsupportedError
from .processes import Process, check_calls, is_widened, process_of, signals_in
from .source import Source, View

_SCOPES = (SymbolKind.GenerateBlock, SymbolKind.GenerateBlockArray, SymbolKind.InstanceArray)


class Summary(NamedTuple):
    """A module as a process: the names of the ports that are among its signals of each kind."""

    edges: set[str]
    early: set[str]
    late: set[str]


class Remarks(NamedTuple):
    assumptions: list[str]
    may_wrap: bool
    """Whether an array has an index that Yosys's own reader might cut short."""
    calls_change: bool
    leftovers: list[Fault]
    """Yosys's own reader has an X for each of these. Slang has a value, which synthesis has not."""


def refuse_hazards(source: Source) -> Remarks:
    reviews = [_Review(source, view) for view in source.views]
    for review in reviews:
        review.module(review.view.top.body)
    seen = [effects for review in reviews for effects in review.seen]
    delay = ["a delay of #1 is shorter than half a clock cycle"]
    return Remarks(
        delay * any(effects.has_delay for effects in seen),
        any(effects.may_wrap for effects in seen),
        any(effects.calls_change for effects in seen),
        [fault for effects in seen for fault in effects.leftovers],
    )


class _Review:
    def __init__(self, source: Source, view: View) -> None:
        self.source, self.view = source, view
        self.seen: list[Effects] = []
        self._summaries: dict[Any, Summary] = {}

    def module(self, body: Any) -> Summary:
        values = (f"{p.type} {p.value}" if p.isValue else object() for p in body.parameters)
        if (key := (body.definition, *values)) not in self._summaries:
            self._summaries[key] = self._review(body)
        return self._summaries[key]

    def _review(self, body: Any) -> Summary:
        ports = {getattr(port, "internalSymbol", None): port for port in body.portList}
        if None in ports:
            raise self._refusal((ports[None].location, "this port is not one plain signal"))
        every = list(self._processes(body))
        if any(process.effects.is_unreadable for process in every):
            error = self.source.first_error(self.view.compilation.getAllDiagnostics())
            raise UnsupportedError(*error or (body.name, "it assigns to what is not a signal"))

        def is_foreign(signal: Any) -> bool:
            return signal.declaringDefinition is not body.definition

        shown = {signal for signal, port in ports.items() if port.direction.name != "In"}
        shown |= {signal for process in every for signal in process.writes if is_foreign(signal)}
        live = _spread(shown, [(process.writes, process.reads) for process in every])
        processes = [process for process in every if process.writes & live]
        logic = [(each.reads, each.writes) for each in processes if each.kind == "logic"]
        clocked = [process for process in processes if process.kind == "clocked"]
        for process in processes:
            effects = process.effects
            self.seen.append(effects)
            for signal in filter(is_foreign, process.reads | process.writes):
                effects.fault(f"{signal.name} is in another scope, where synthesis may not follow")
            unseen = self._unsynthesized(process, processes, live)
            for fault in (*unseen, *_races(process, clocked, logic), *effects.faults):
                raise self._refusal(fault)

        def ports_reached(kind: str, links: list[tuple[set, set]]) -> set[str]:
            reached = _spread((s for each in processes for s in getattr(each, kind)), links)
            return {port.name for signal, port in ports.items() if signal in reached}

        edges = ports_reached("edges", [(writes, reads) for reads, writes in logic])
        return Summary(edges, ports_reached("early", logic), ports_reached("late", logic))

    def _processes(self, scope: Any) -> Iterator[Process]:
        for member in scope:
            if member.kind in _SCOPES:
                if not getattr(member, "isUninstantiated", False):
                    yield from self._processes(member)
            elif member.kind == SymbolKind.Instance:
                yield self._instance(member)
            elif member.kind == SymbolKind.SpecifyBlock:
                for path in (each for each in member if each.kind == SymbolKind.TimingPath):
                    reason = "a simulator may delay this path, and synthesis does not"
                    raise self._refusal((path.location, reason))
            elif process := process_of(member):
                yield process

    def _instance(self, instance: Any) -> Process:
        summary, effects = self.module(instance.body), Effects(instance)
        pins = {pin.port.name: pin.expression for pin in instance.portConnections}
        for name, expression in pins.items():
            effects.evaluate(expression)
            if expression is not None and is_widened(expression):
                reason = f"tools differ on the width at which they work out the value of {name}"
                effects.fault(reason)
        check_calls(effects)
        edges, early, late = (
            signals_in(*(pins[name] for name in names if pins.get(name) is not None))
            for names in summary
        )
        effects.blocking.clear()  # it drives its outputs in no order
        return Process(effects, "clocked" if edges else "logic", edges, early, late)

    def _unsynthesized(self, process: Process, others: list[Process], live: set) -> Iterator[Fault]:
        """Assignments that only a simulator sees. A register's only initial value may be one."""
        for signal, location in process.effects.writes if self.view.hidden else ():
            if signal in live and self.source.spot(location) in self.view.hidden:
                kinds = sorted(other.kind for other in others if signal in other.writes)
                if process.kind != "initial" or kinds != ["clocked", "initial"]:
                    yield location, f"only a simulator sees this assignment to {signal.name}"

    def _refusal(self, fault: Fault) -> UnsupportedError:
        return UnsupportedError(self.source.place(fault[0]), fault[1])


def _races(
    writer: Process, clocked: list[Process], logic: list[tuple[set, set]]
) -> Iterator[Fault]:
    """On a clock edge, data must not change before the clock has reached every register."""
    order = list(writer.effects.blocking)
    for signal, location in dict(reversed(writer.effects.writes)).items():
        reached = _spread({signal}, logic) if signal in writer.early else set()
        for reader in clocked if reached else ():
            reads = reader.reads
            if reader is writer and order:  # only a wire that it reads afterwards is in doubt
                later = (r for r in reader.effects.reads if r.after > order.index(signal))
                reads = {read.signal for read in later} - {signal}
            if reads & reached:
                reason = "is assigned with = on a clock edge, and races its readers: use <="
                yield location, f"{signal.name} {reason}"
    reached = _spread(writer.late, logic) if writer.late else set()
    if reached and any(reached & process.edges for process in clocked):
        yield writer.effects.location, "with <= on its way, a clock comes after its data"


def _spread(signals: Iterable[Any], links: list[tuple[set, set]]) -> set[Any]:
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
