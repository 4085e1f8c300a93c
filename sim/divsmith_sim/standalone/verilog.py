"""The text for the placeholders in `bench.v` that depend on the divider's ports and its vectors.

The testbench names its signals as the stream interface does, whatever the ports are called.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from divsmith.verilog import Port

from ..model.golden import RESULTS
from .table import ReportLine, VectorRow, VectorTable

TEMPLATE = "bench.v"
SIMULATOR = "icarus"
"""The default number of vectors suits the speed of this simulator."""
BOOLEANS = {False: "1'b0", True: "1'b1"}

_TIE_OFFS = {"in_ready": "1'b1", "out_valid": "in_valid"}  # for outputs that the divider lacks


def placeholders(table: VectorTable, rows: Sequence[VectorRow]) -> dict[str, object]:
    return {
        "rows": "\n".join(_row(index, row, table) for index, row in enumerate(rows)),
        "row_top": sum(table.columns.values()) - 1,
        "columns": ", ".join(table.columns),
        "signals": "\n".join(_signals(table)),
        "expectations": "\n".join(_expectations(table)),
        "connections": ",\n".join(map(_connection, table.ports)),
        "outputs": ", ".join(table.outputs),
        "mismatch": "\n  || ".join(map(_mismatch, table.outputs)),
        "displays": "\n".join(map(_display, table.report_lines("sent_"))),
    }


def _row(index: int, row: VectorRow, table: VectorTable) -> str:
    values = ", ".join(_literal(row.bits[name], width) for name, width in table.columns.items())
    line = f"vectors[{index}] = {{{values}}};"
    return f"{line}  // {row.comment}" if row.comment else line


def _signals(table: VectorTable) -> Iterator[str]:
    """The wires on the divider's ports."""
    yield from _column_wires("in_vector", table.operands, table)
    for name, width in table.outputs.items():
        yield f"{_wire(name, width)};"
    for name, value in _TIE_OFFS.items():
        if name not in table.signal_widths:
            yield f"assign {name} = {value};"
    if table.digits_in:
        width = table.signal_widths["in_digit"]
        yield from _digit_mux("in_digit", table.digits_in, "IN_BEATS", "sent", width)


def _expectations(table: VectorTable) -> Iterator[str]:
    """The wires for the operands and the expected results of the next output."""
    columns = _prefixed("sent_", table.operands) | _prefixed("expected_", table.results)
    yield from _column_wires("out_vector", columns | table.checks, table)
    if table.digits_out:
        width = table.signal_widths["out_digit"]
        numbers = _prefixed("expected_", table.digits_out)
        checks = [f"{{{digits}{{check_{name}}}}}" for name, digits in table.digits_out.items()]
        yield from _digit_mux("expected_out_digit", numbers, "OUT_BEATS", "received", width)
        yield from _digit_mux("check_out_digit", checks, "OUT_BEATS", "received", 1)
        yield "wire expected_out_last = (received + 1) % OUT_BEATS == 0;"


def _column_wires(vector: str, widths: Mapping[str, int], table: VectorTable) -> Iterator[str]:
    """A wire for each of the first columns. The first column is in the most significant bits."""
    top = sum(table.columns.values())
    for name, width in widths.items():
        yield f"{_wire(name, width)} = {vector}[{top - 1}:{top - width}];"
        top -= width


def _digit_mux(name: str, numbers: Iterable[str], beats: str, index: str, width: int) -> list[str]:
    """A wire with the digit of the current transfer, out of all the digits of these numbers."""
    return [
        f"wire [{beats} * {width} - 1:0] {name}s = {_concatenation(numbers)};",
        f"{_wire(name, width)} = {name}s[{index} % {beats} * {width} +: {width}];",
    ]


def _connection(port: Port) -> str:
    signals = (f"~{field.name}" if field.inverted else field.name for field in port.fields)
    return f".{port.name}({_concatenation(signals)})"


def _mismatch(name: str) -> str:
    differs = f"{name} != expected_{name}"
    has_check_bit = name in (*RESULTS, "out_digit")
    return f"(check_{name} && {differs})" if has_check_bit else differs


def _display(line: ReportLine) -> str:
    formats = ", ".join(f"{name}=0x%h" for name in line.names)
    signals = ", ".join(line.prefix + name for name in line.names)
    return f'$display("  {line.label:9}{formats}",\n  {signals});'


def _prefixed(prefix: str, widths: Mapping[str, int]) -> dict[str, int]:
    return {prefix + name: width for name, width in widths.items()}


def _wire(name: str, width: int) -> str:
    return f"wire [{width - 1}:0] {name}" if width > 1 else f"wire {name}"


def _literal(bits: int, width: int) -> str:
    digits = (width + 3) // 4
    return f"{width}'h{bits:0{digits}x}"


def _concatenation(least_significant_first: Iterable[str]) -> str:
    parts = list(least_significant_first)
    return parts[0] if len(parts) == 1 else "{" + ", ".join(reversed(parts)) + "}"
