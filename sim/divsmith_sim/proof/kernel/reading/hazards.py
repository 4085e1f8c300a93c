"""Refuses code whose simulation and synthesis may differ, if an output depends on that code.

Such a mismatch is called a hazard here. A proof about the synthesized logic would say nothing about
the simulation, or the other way round. This file finds those between processes, such as races.
"""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from pyslang.ast import SymbolKind

from .effects import Effects, Hazard
from .errors import UnsupportedError
from .processes import (
    HdlProcess,
    ProcessKind,
    check_function_reads,
    has_ambiguous_width,
    process_of,
    signals_in,
)
from .source import Source, View

_SCOPES = (SymbolKind.GenerateBlock, SymbolKind.GenerateBlockArray, SymbolKind.InstanceArray)
_NO_PLAIN_PORT = "this port is not one plain input or output"


class SourceTraits(NamedTuple):
    """What the later steps must know about a source that has no hazard."""

    assumptions: list[str]
    has_interface: bool
    index_may_wrap: bool
    """Whether an array index is so wide that Yosys's own front end might truncate it."""
    function_has_side_effect: bool
    """Whether a function has a side effect: it assigns to a signal outside itself."""
    stale_static_reads: list[Hazard]
    """Reads of a static variable that may hold its value from the previous call.

    Yosys's own front end gives X for these, which is safe. With slang they are hazards.
    """


class _PortTiming(NamedTuple):
    """The port names that let an instance act as one `HdlProcess`, with the same fields."""

    edges: set[str]
    clocked_blocking: set[str]
    combinational_nonblocking: set[str]


class _Link(NamedTuple):
    """In a graph of signals, each of the sources leads to all of the targets."""

    sources: set[Any]
    targets: set[Any]


def refuse_hazards(source: Source) -> SourceTraits:
    """Raise `UnsupportedError` for the first hazard."""
    all_effects: list[Effects] = []
    has_interface = False
    for view in source.views:
        checker = _HazardChecker(source, view)
        checker.check_module(view.top.body)
        all_effects += checker.live_effects
        has_interface |= checker.has_interface
    assumptions = []
    if any(effects.has_unit_delay for effects in all_effects):
        assumptions.append("a delay of #1 is shorter than half a clock cycle")
    return SourceTraits(
        assumptions,
        has_interface,
        any(effects.index_may_wrap for effects in all_effects),
        any(effects.function_has_side_effect for effects in all_effects),
        [hazard for effects in all_effects for hazard in effects.stale_static_reads],
    )


class _HazardChecker:
    """Checks the design as one tool sees it, after its `ifdef`s are resolved."""

    def __init__(self, source: Source, view: View) -> None:
        self._source = source
        self._view = view
        self._checked_modules: dict[Any, _PortTiming] = {}
        self.live_effects: list[Effects] = []
        """The effects of each process that an output depends on."""
        self.has_interface = False

    def check_module(self, body: Any) -> _PortTiming:
        """A module is checked once for each set of parameter values."""
        # Type parameters are not compared: `object()` makes the key differ from every other.
        values = (f"{p.type} {p.value}" if p.isValue else object() for p in body.parameters)
        key = (body.definition, *values)
        if key not in self._checked_modules:
            self._checked_modules[key] = self._check_new_module(body)
        return self._checked_modules[key]

    def _check_new_module(self, body: Any) -> _PortTiming:
        ports = {getattr(port, "internalSymbol", None): port for port in body.portList}
        if None in ports:
            raise self._unsupported(Hazard(ports[None].location, _NO_PLAIN_PORT))
        inlined = [body]
        all_processes = list(self._processes(body, inlined))
        if any(process.effects.has_error for process in all_processes):
            error = self._source.first_error(self._view.compilation.getAllDiagnostics())
            place, reason = error or (body.name, "the target of an assignment is not a signal")
            raise UnsupportedError(place, reason)

        def is_external(signal: Any) -> bool:
            instance = signal.parentScope.containingInstance
            return not any(instance is each for each in inlined)

        # A signal is live if an output depends on it, or a write through a hierarchical name does.
        visible = {signal for signal, port in ports.items() if port.direction.name != "In"}
        for process in all_processes:
            visible.update(filter(is_external, process.writes))
        live = _reachable(visible, [_Link(each.writes, each.reads) for each in all_processes])
        processes = [process for process in all_processes if process.writes & live]
        clocked = [each for each in processes if each.kind is ProcessKind.CLOCKED]
        combinational = [each for each in processes if each.kind is ProcessKind.COMBINATIONAL]
        fanout = [_Link(each.reads, each.writes) for each in combinational]
        fanin = [_Link(each.writes, each.reads) for each in combinational]

        for process in processes:
            self.live_effects.append(process.effects)
            for signal in filter(is_external, process.reads | process.writes):
                reason = f"{signal.name} is in another scope, which synthesis may not support"
                process.effects.add_hazard(reason)
            hazards = [
                *self._hidden_writes(process, processes, live),
                *_blocking_races(process, clocked, fanout),
                *_delayed_clocks(process, clocked, fanout),
                *process.effects.hazards,
            ]
            if hazards:
                raise self._unsupported(hazards[0])

        def ports_reached(groups: Iterable[set[Any]], links: list[_Link]) -> set[str]:
            reached = _reachable(set().union(*groups), links)
            return {port.name for signal, port in ports.items() if signal in reached}

        return _PortTiming(
            ports_reached((each.edges for each in processes), fanin),
            ports_reached((each.clocked_blocking for each in processes), fanout),
            ports_reached((each.combinational_nonblocking for each in processes), fanout),
        )

    def _processes(self, scope: Any, inlined: list[Any]) -> Iterator[HdlProcess]:
        """The bodies of the instances that count as a part of this module are added to `inlined`.

        Those are interfaces and their users, because they share signals that pass through no port.
        """
        for member in scope:
            if member.kind in _SCOPES:
                if not getattr(member, "isUninstantiated", False):
                    yield from self._processes(member, inlined)
            elif member.kind == SymbolKind.Instance and _shares_signals(member):
                self.has_interface = True
                inlined.append(member.body)
                yield from self._processes(member.body, inlined)
                yield from self._connections_as_processes(member)
            elif member.kind == SymbolKind.Instance:
                yield self._instance_as_process(member)
            elif member.kind == SymbolKind.SpecifyBlock:
                paths = [each for each in member if each.kind == SymbolKind.TimingPath]
                if paths:
                    reason = "this specify path may have a delay, which synthesis ignores"
                    raise self._unsupported(Hazard(paths[0].location, reason))
            elif process := process_of(member):
                yield process

    def _connections_as_processes(self, instance: Any) -> Iterator[HdlProcess]:
        """Each port of an inlined instance is like a continuous assignment."""
        for connection in instance.portConnections:
            port = connection.port
            if port.kind == SymbolKind.InterfacePort or connection.expression is None:
                continue
            inside = getattr(port, "internalSymbol", None)
            if inside is None or port.direction.name not in ("In", "Out"):
                raise self._unsupported(Hazard(port.location, _NO_PLAIN_PORT))
            effects = Effects(instance)
            _evaluate_connection(effects, port.name, connection.expression)
            process = HdlProcess(effects)
            if port.direction.name == "In":
                process.writes.add(inside)
            else:
                process.reads.add(inside)
            yield process

    def _instance_as_process(self, instance: Any) -> HdlProcess:
        timing = self.check_module(instance.body)
        effects = Effects(instance)
        connections = {
            connection.port.name: connection.expression
            for connection in instance.portConnections
            if connection.expression is not None
        }
        for name, expression in connections.items():
            _evaluate_connection(effects, name, expression)
        effects.blocking.clear()  # an instance drives its outputs in no particular order

        def signals_on(names: set[str]) -> set[Any]:
            return signals_in(*(connections[name] for name in names if name in connections))

        edges = signals_on(timing.edges)
        return HdlProcess(
            effects,
            ProcessKind.CLOCKED if edges else ProcessKind.COMBINATIONAL,
            edges,
            signals_on(timing.clocked_blocking),
            signals_on(timing.combinational_nonblocking),
        )

    def _hidden_writes(
        self, process: HdlProcess, processes: list[HdlProcess], live: set[Any]
    ) -> Iterator[Hazard]:
        """Assignments that synthesis skips. A register's only initial value may be one."""
        if not self._view.hidden:
            return
        for variable, location in process.effects.local_writes:
            if self._is_hidden(location) and not self._is_hidden(variable.location):
                yield _hidden_write(variable, location)
        for signal, location in process.effects.writes:
            if signal not in live or not self._is_hidden(location):
                continue
            others = [p.kind for p in processes if p is not process and signal in p.writes]
            if process.kind is not ProcessKind.INITIAL or others != [ProcessKind.CLOCKED]:
                yield _hidden_write(signal, location)

    def _is_hidden(self, location: Any) -> bool:
        return self._source.spot(location) in self._view.hidden

    def _unsupported(self, hazard: Hazard) -> UnsupportedError:
        return UnsupportedError(self._source.place(hazard.location), hazard.reason)


def _hidden_write(signal: Any, location: Any) -> Hazard:
    reason = f"by `ifdef or translate_off, only some tools see this assignment to {signal.name}"
    return Hazard(location, reason)


def _shares_signals(instance: Any) -> bool:
    ports = instance.body.portList
    return instance.isInterface or any(port.kind == SymbolKind.InterfacePort for port in ports)


def _evaluate_connection(effects: Effects, port: str, expression: Any) -> None:
    effects.evaluate(expression)
    if has_ambiguous_width(expression):
        effects.add_hazard(
            f"the expression on port {port} is narrower than the port, and tools differ on "
            "the width at which they compute it: assign it to a wire first"
        )
    check_function_reads(effects)


def _blocking_races(
    writer: HdlProcess, clocked: list[HdlProcess], fanout: list[_Link]
) -> Iterator[Hazard]:
    """A signal that is assigned with `=` on a clock edge must not reach another clocked process."""
    write_order = list(writer.effects.blocking)
    first_writes = dict(reversed(writer.effects.writes))
    for signal, location in first_writes.items():
        if signal not in writer.clocked_blocking:
            continue
        affected = _reachable({signal}, fanout)
        for reader in clocked:
            reads = reader.reads
            if reader is writer and write_order:
                # Within one block, the race is only with dependent wires that are read afterwards.
                position = write_order.index(signal)
                later = (read for read in reader.effects.reads if read.writes_before > position)
                reads = {read.signal for read in later} - {signal}
            if reads & affected:
                yield Hazard(
                    location,
                    f"{signal.name} is assigned with = on a clock edge, "
                    "so it races with the logic that reads it: use <=",
                )


def _delayed_clocks(
    writer: HdlProcess, clocked: list[HdlProcess], fanout: list[_Link]
) -> Iterator[Hazard]:
    """A clock must not pass through a `<=`, or it arrives after other registers have changed."""
    if not writer.combinational_nonblocking:
        return
    affected = _reachable(writer.combinational_nonblocking, fanout)
    if any(affected & process.edges for process in clocked):
        reason = (
            "a clock passes through a <= here, so in simulation it arrives after the data: use ="
        )
        yield Hazard(writer.effects.location, reason)


def _reachable(signals: Iterable[Any], links: list[_Link]) -> set[Any]:
    """These signals, and all those that the links lead to from them."""
    successors: dict[Any, list[set[Any]]] = {}
    for link in links:
        for source in link.sources:
            successors.setdefault(source, []).append(link.targets)
    reached: set[Any] = set()
    pending = list(signals)
    while pending:
        signal = pending.pop()
        if signal not in reached:
            reached.add(signal)
            for targets in successors.get(signal, ()):
                pending += targets - reached
    return reached
