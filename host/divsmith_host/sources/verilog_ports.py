"""Describes the ports of a module that slang has elaborated, with the fields of each."""

from dataclasses import replace
from typing import Any

from pyslang.ast import EvalContext, ExpressionKind, SymbolKind, ValuePath

from .module import Direction, Port

_DIRECTIONS: dict[str, Direction] = {"In": "input", "Out": "output"}
_STRUCTS = (SymbolKind.PackedStructType, SymbolKind.UnpackedStructType)
_SIGNALS = (SymbolKind.Net, SymbolKind.Variable)


def ports_of(instance: Any) -> tuple[Port, ...]:
    ports = []
    for symbol in instance.body.portList:
        if symbol.kind == SymbolKind.InterfacePort:
            ports.append(_interface_port(symbol, instance))
        elif symbol.name:
            ports.append(_data_port(symbol.name, _direction(symbol), symbol.type))
    return tuple(ports)


def _direction(symbol: Any) -> Direction:
    return _DIRECTIONS.get(symbol.direction.name, "inout")


def _data_port(name: str, direction: Direction, data_type: Any) -> Port:
    dimensions = []
    while data_type.canonicalType.kind == SymbolKind.FixedSizeUnpackedArrayType:
        array = data_type.canonicalType
        dimensions.append((array.range.left, array.range.right))
        data_type = array.elementType
    element = data_type.canonicalType
    fields: tuple[Port, ...] = ()
    if element.kind in _STRUCTS:
        members = [each for each in element if each.kind == SymbolKind.Field]
        fields = tuple(_data_port(each.name, direction, each.type) for each in members)
    is_named_unpacked_struct = element.kind == SymbolKind.UnpackedStructType and data_type.isAlias
    return Port(
        name,
        direction,
        signed=element.isSigned,
        width=element.bitWidth if element.isIntegral else None,
        dimensions=tuple(dimensions),
        two_state=element.isIntegral and not element.isFourState,
        fields=fields,
        type_name=data_type.lexicalPath if is_named_unpacked_struct else "",
    )


def _interface_port(symbol: Any, module: Any) -> Port:
    """Its fields are the signals that the module drives, and those that its caller must drive."""
    port = Port(symbol.name, "interface")
    interface, modport = symbol.connection
    if interface is None or interface.kind != SymbolKind.Instance:
        return port  # a generic interface, or an array of interfaces

    own_ports = {each.internalSymbol: _direction(each) for each in interface.body.portList}
    driven_inside, driven_by_module = _assigned_in(interface), _assigned_in(module)
    visible = set(interface.body)
    if modport is not None:
        members = [each for each in modport if each.kind == SymbolKind.ModportPort]
        visible = {each.internalSymbol for each in members} | _named_in(interface) | set(own_ports)
        driven_by_module |= {
            each.internalSymbol for each in members if _direction(each) == "output"
        }

    fields = []
    for signal in interface.body:
        if signal.kind not in _SIGNALS or signal not in visible:
            continue
        if own_ports.get(signal) == "input":
            fields.append(replace(_data_port(signal.name, "input", signal.type), is_pin=True))
        elif signal in driven_by_module or own_ports.get(signal) == "output":
            fields.append(_data_port(signal.name, "output", signal.type))
        elif signal not in driven_inside and signal.initializer is None:
            fields.append(_data_port(signal.name, "input", signal.type))
    return replace(port, fields=tuple(fields), type_name=interface.definition.name)


def _assigned_in(instance: Any) -> set[Any]:
    """The signals that the code in an instance assigns to, also through a submodule's output."""
    signals: set[Any] = set()

    def add(target: Any) -> None:
        if target.kind == ExpressionKind.Concatenation:
            for part in target.operands:
                add(part)
        else:
            signals.add(signal_behind(ValuePath(target, EvalContext(instance)).rootSymbol))

    instance.body.visit(lookup_table={ExpressionKind.Assignment: lambda each: add(each.left)})
    return signals


def _named_in(instance: Any) -> set[Any]:
    """The signals that the logic of an interface uses. A modport's list does not count."""
    signals: set[Any] = set()
    for member in instance.body:
        if member.kind != SymbolKind.Modport:
            member.visit(lookup_table={ExpressionKind.NamedValue: lambda e: signals.add(e.symbol)})
    return signals


def signal_behind(symbol: Any) -> Any:
    """For a member of a modport, the signal of the interface. Any other symbol is itself."""
    if symbol is not None and symbol.kind == SymbolKind.ModportPort:
        return symbol.internalSymbol
    return symbol
