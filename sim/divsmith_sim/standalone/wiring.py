"""The lines of a testbench that depend on the divider's ports."""

from collections.abc import Iterable, Iterator, Mapping

from divsmith import Design
from divsmith.verilog import Port, ports

from ..simulators.bench import CONTROLS, HANDSHAKE
from .table import NUMBERS, Table

_CONTROLS = ("clk", *CONTROLS, *HANDSHAKE)


def wiring(design: Design, table: Table) -> dict[str, object]:
    """Text for the blanks of `bench.v`. All signals have the names of the stream interface."""
    connected = ports(design)
    outputs = {
        field.name: table.pins[field.name]
        for port in connected
        for field in port.fields
        if port.direction == "output" and field.name not in _CONTROLS
    }
    given, wanted = _prefixed("given_", table.operands), _prefixed("wanted_", table.results)
    pins = [*_slices("offer", table.operands, table), *_wires(outputs), *_stand_ins(table)]
    expectations = [*_slices("oldest", given | wanted | table.checks, table)]
    sent, received = _digits(table, ("dividend", "divisor")), _digits(table, NUMBERS)
    if design.interface == "serial":
        pins += _digit("in_digit", sent, "IN_BEATS", "sent", table.pins["in_digit"])
        expectations += _serial_expectations(received, table.pins["out_digit"])
    shown = (
        ("operands", "given_", table.operands),
        ("got", "", outputs),
        ("wanted", "wanted_", outputs),
    )
    return {
        **{f"has_{name}": f"1'b{name in table.pins:d}" for name in _CONTROLS},
        "in_beats": sum(sent.values()) or 1,
        "out_beats": sum(received.values()) or 1,
        "row_top": sum(table.columns.values()) - 1,
        "columns": ", ".join(table.columns),
        "pins": "\n".join(pins),
        "expectations": "\n".join(expectations),
        "connections": ",\n".join(map(_connection, connected)),
        "outputs": ", ".join(outputs),
        "wrong": "\n  || ".join(map(_differs, outputs)),
        "displays": "\n".join(_display(*line) for line in shown),
    }


def _prefixed(prefix: str, widths: Mapping[str, int]) -> dict[str, int]:
    return {prefix + name: width for name, width in widths.items()}


def _wire(name: str, width: int) -> str:
    return f"wire [{width - 1}:0] {name}" if width > 1 else f"wire {name}"


def _wires(widths: Mapping[str, int]) -> list[str]:
    return [f"{_wire(name, width)};" for name, width in widths.items()]


def _slices(row: str, widths: Mapping[str, int], table: Table) -> Iterator[str]:
    """Wires for the first columns of a row."""
    top = sum(table.columns.values())
    for name, width in widths.items():
        yield f"{_wire(name, width)} = {row}[{top - 1}:{top - width}];"
        top -= width


def _stand_ins(table: Table) -> list[str]:
    """Drivers for the handshake outputs that the divider lacks."""
    drivers = {"in_ready": "1'b1", "out_valid": "in_valid"}
    return [f"assign {name} = {drivers[name]};" for name in drivers if name not in table.pins]


def _connection(port: Port) -> str:
    return f".{port.name}({_joined('~' * field.inverted + field.name for field in port.fields)})"


def _joined(lowest_first: Iterable[str]) -> str:
    parts = list(lowest_first)
    return parts[0] if len(parts) == 1 else "{" + ", ".join(reversed(parts)) + "}"


def _differs(name: str) -> str:
    return f"check_{name} && " * (name in (*NUMBERS, "out_digit")) + f"{name} != wanted_{name}"


def _display(label: str, prefix: str, names: Iterable[str]) -> str:
    formats = ", ".join(f"{name}=0x%h" for name in names)
    return f'$display("  {label:9}{formats}",\n  {", ".join(prefix + name for name in names)});'


def _digits(table: Table, names: Iterable[str]) -> dict[str, int]:
    """The length of each of these numbers that travels as digits."""
    serial = (name for name in names if name in table.columns and name not in table.pins)
    return {name: table.columns[name] // table.pins["in_digit"] for name in serial}


def _digit(name: str, parts: Iterable[str], beats: str, index: str, size: int) -> list[str]:
    return [
        f"wire [{beats} * {size} - 1:0] {name}s = {_joined(parts)};",
        f"{_wire(name, size)} = {name}s[{index} % {beats} * {size} +: {size}];",
    ]


def _serial_expectations(lengths: Mapping[str, int], size: int) -> list[str]:
    checks = [f"{{{length}{{check_{name}}}}}" for name, length in lengths.items()]
    return [
        *_digit("wanted_out_digit", _prefixed("wanted_", lengths), "OUT_BEATS", "received", size),
        *_digit("check_out_digit", checks, "OUT_BEATS", "received", 1),
        "wire wanted_out_last = (received + 1) % OUT_BEATS == 0;",
    ]
