"""The lines of `bench.v` that depend on the divider and its vectors.

Signals have the names of the stream interface.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from divsmith.verilog import Port

from ..model.golden import RESULTS
from .table import Row, Table

TEMPLATE = "bench.v"
BOOLEANS = ("1'b0", "1'b1")


def blanks(table: Table, rows: Sequence[Row]) -> dict[str, object]:
    outputs = table.outputs
    given, wanted = _prefixed("given_", table.operands), _prefixed("wanted_", table.results)
    stand_ins = {"in_ready": "1'b1", "out_valid": "in_valid"}  # for outputs that the divider lacks
    pins = [*_slices("offer", table.operands, table), *(f"{_wire(*o)};" for o in outputs.items())]
    pins += [f"assign {name} = {stand_ins[name]};" for name in stand_ins if name not in table.pins]
    expectations = [*_slices("oldest", given | wanted | table.checks, table)]
    if "in_digit" in table.pins:
        pins += _digit("in_digit", table.digits_in, "IN_BEATS", "sent", table.pins["in_digit"])
        expectations += _serial_expectations(table.digits_out, table.pins["out_digit"])
    return {
        "rows": "\n".join(_row(index, row, table) for index, row in enumerate(rows)),
        "row_top": sum(table.columns.values()) - 1,
        "columns": ", ".join(table.columns),
        "pins": "\n".join(pins),
        "expectations": "\n".join(expectations),
        "connections": ",\n".join(map(_connection, table.ports)),
        "outputs": ", ".join(outputs),
        "wrong": "\n  || ".join(map(_differs, outputs)),
        "displays": "\n".join(_display(*line) for line in table.shown("given_")),
    }


def _row(index: int, row: Row, table: Table) -> str:
    values = ", ".join(f"{w}'h{row.bits[name]:0{-(-w // 4)}x}" for name, w in table.columns.items())
    return f"vectors[{index}] = {{{values}}};" + f"  // {row.note}" * bool(row.note)


def _prefixed(prefix: str, widths: Mapping[str, int]) -> dict[str, int]:
    return {prefix + name: width for name, width in widths.items()}


def _wire(name: str, width: int) -> str:
    return f"wire [{width - 1}:0] {name}" if width > 1 else f"wire {name}"


def _slices(row: str, widths: Mapping[str, int], table: Table) -> Iterator[str]:
    """Wires for the first columns of a row."""
    top = sum(table.columns.values())
    for name, width in widths.items():
        yield f"{_wire(name, width)} = {row}[{top - 1}:{top - width}];"
        top -= width


def _connection(port: Port) -> str:
    return f".{port.name}({_joined('~' * field.inverted + field.name for field in port.fields)})"


def _joined(lowest_first: Iterable[str]) -> str:
    parts = list(lowest_first)
    return parts[0] if len(parts) == 1 else "{" + ", ".join(reversed(parts)) + "}"


def _differs(name: str) -> str:
    return f"check_{name} && " * (name in (*RESULTS, "out_digit")) + f"{name} != wanted_{name}"


def _display(label: str, prefix: str, names: Iterable[str]) -> str:
    formats = ", ".join(f"{name}=0x%h" for name in names)
    return f'$display("  {label:9}{formats}",\n  {", ".join(prefix + name for name in names)});'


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
