"""The text for the placeholders in `bench.vhd` that depend on the divider's ports and its vectors.

The testbench names its signals as the stream interface does, whatever the ports are called. Every
data signal is a `std_logic_vector`, even if it has only one bit.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from divsmith.verilog import Port
from divsmith.verilog.print_vhdl import literal

from ..model.golden import RESULTS
from .table import CONTROL_SIGNALS, ReportLine, VectorRow, VectorTable

TEMPLATE = "bench.vhd"
SIMULATOR = "ghdl"
"""The default number of vectors suits the speed of this simulator."""
BOOLEANS = {False: "false", True: "true"}

_TIE_OFFS = {"in_ready": "'1'", "out_valid": "in_valid"}  # for outputs that the divider lacks
_IN_BEAT = "sent mod IN_BEATS"
_OUT_BEAT = "received mod OUT_BEATS"


def placeholders(table: VectorTable, rows: Sequence[VectorRow]) -> dict[str, object]:
    inputs, outputs = table.inputs, table.outputs
    assignments = [f"{name} <= {_input_value(name, table)};" for name in inputs]
    assignments += [f"expected_{name} := {_expected_value(name, table)};" for name in outputs]
    return {
        "columns": "\n".join(f"{name} : {_type(width)};" for name, width in table.columns.items()),
        "rows": "\n".join(_rows(table, rows)),
        "signals": "\n".join(
            f"signal {name} : {_type(width)} := (others => '0');"
            for name, width in (inputs | outputs).items()
        ),
        "connections": ",\n".join(line for port in table.ports for line in _connections(port)),
        "tie_offs": "\n".join(_tie_offs(table)),
        "variables": "\n".join(
            f"variable expected_{name} : {_type(width)};" for name, width in outputs.items()
        ),
        "inversions": "\n".join(
            f"in_vector.{name} := not in_vector.{name};" for name in table.operands
        ),
        "assignments": "\n".join(assignments),
        "has_x": "\n    or ".join(f"is_x({name})" for name in outputs),
        "mismatch": "\n    or ".join(_mismatch(name, table) for name in outputs),
        "displays": "\n".join(map(_display, table.report_lines("out_vector."))),
    }


def _rows(table: VectorTable, rows: Sequence[VectorRow]) -> Iterator[str]:
    for index, row in enumerate(rows):
        values = ", ".join(_literal(row.bits[name], width) for name, width in table.columns.items())
        line = f"{index} => ({values})"
        if index < len(rows) - 1:
            line += ","
        if row.comment:
            line += f"  -- {row.comment}"
        yield line


def _connections(port: Port) -> Iterator[str]:
    for field in port.fields:
        signal = f"{field.name}_n" if field.inverted else field.name
        if len(port.fields) > 1:
            top = field.offset + field.shape.width + field.padding - 1
            yield f"{port.name}({top} downto {field.offset}) => {signal}"
        elif port.width == 1 and field.name not in CONTROL_SIGNALS:
            yield f"{port.name} => {signal}(0)"  # the port is a std_logic, and the signal a vector
        else:
            yield f"{port.name} => {signal}"


def _tie_offs(table: VectorTable) -> Iterator[str]:
    yield "rst_n <= not rst;"
    for name, value in _TIE_OFFS.items():
        if name not in table.signal_widths:
            yield f"{name} <= {value};"


def _input_value(name: str, table: VectorTable) -> str:
    if name == "in_digit":
        return _digit("in_vector", table.digits_in, _IN_BEAT, table)
    return f"in_vector.{name}"


def _expected_value(name: str, table: VectorTable) -> str:
    if name == "out_digit":
        return _digit("out_vector", table.digits_out, _OUT_BEAT, table)
    if name == "out_last" and table.digits_out:  # it marks the last digit
        return "(0 => one_if((received + 1) mod OUT_BEATS = 0))"
    return f"out_vector.{name}"


def _digit(vector: str, numbers: Iterable[str], beat: str, table: VectorTable) -> str:
    """The digit of the current transfer, out of all the digits of these numbers."""
    concatenation = " & ".join(f"{vector}.{name}" for name in reversed(list(numbers)))
    return f"digit({concatenation}, {beat}, {table.signal_widths['in_digit']})"


def _mismatch(name: str, table: VectorTable) -> str:
    differs = f"{name} /= expected_{name}"
    if name == "out_digit":
        return f"({differs} and ({' or '.join(_digit_checks(table.digits_out))}))"
    if name in RESULTS:
        return f'({differs} and out_vector.check_{name} = "1")'
    return differs


def _digit_checks(digit_counts: Mapping[str, int]) -> Iterator[str]:
    """For each result, the condition that the current digit belongs to it and must be checked."""
    start = 0
    for name, digits in digit_counts.items():
        # There are at most two results, so one bound is enough for each.
        belongs = f"{_OUT_BEAT} >= {start}" if start else f"{_OUT_BEAT} < {digits}"
        yield f'\n      ({belongs} and out_vector.check_{name} = "1")'
        start += digits


def _display(line: ReportLine) -> str:
    values = '\n  & ", '.join(f'{name}=" & hex({line.prefix}{name})' for name in line.names)
    return f'print("  {line.label:9}{values});'


def _type(width: int) -> str:
    return f"std_logic_vector({width - 1} downto 0)"


def _literal(bits: int, width: int) -> str:
    """VHDL-93 allows a hexadecimal literal only if the width is a multiple of 4."""
    return literal(bits, width) if width % 4 else f'x"{bits:0{width // 4}x}"'
