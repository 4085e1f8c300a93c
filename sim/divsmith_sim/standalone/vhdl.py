"""The lines of `bench.vhd` that depend on the divider and its vectors.

Signals have the names of the stream interface. All but the controls are vectors, however narrow.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from divsmith.verilog import Port
from divsmith.verilog.print_vhdl import literal

from ..model.golden import RESULTS
from .table import HANDSHAKING, Row, Table

TEMPLATE = "bench.vhd"
BOOLEANS = ("false", "true")


def blanks(table: Table, rows: Sequence[Row]) -> dict[str, object]:
    inputs, outputs = table.inputs, table.outputs
    variables = {f"wanted_{name}": width for name, width in outputs.items()}
    assignments = [f"{name} <= {_offered(name, table)};" for name in inputs]
    assignments += [f"wanted_{name} := {_wanted(name, table)};" for name in outputs]
    stand_ins = {"in_ready": "'1'", "out_valid": "in_valid"}
    drivers = [f"{name} <= {value};" for name, value in stand_ins.items() if name not in table.pins]
    return {
        "columns": "\n".join(f"{name} : {_vector(w)};" for name, w in table.columns.items()),
        "rows": "\n".join(_row(index, row, table, rows) for index, row in enumerate(rows)),
        "pins": "\n".join(
            f"signal {name} : {_vector(width)} := (others => '0');"
            for name, width in (inputs | outputs).items()
        ),
        "connections": ",\n".join(line for port in table.ports for line in _connections(port)),
        "stand_ins": "\n".join(["rst_n <= not rst;", *drivers]),
        "variables": "\n".join(f"variable {n} : {_vector(w)};" for n, w in variables.items()),
        "inversions": "\n".join(f"offer.{name} := not offer.{name};" for name in table.operands),
        "assignments": "\n".join(assignments),
        "unknown": "\n    or ".join(f"is_x({name})" for name in outputs),
        "wrong": "\n    or ".join(_differs(name, table) for name in outputs),
        "displays": "\n".join(_display(*line) for line in table.shown("oldest.")),
    }


def _vector(width: int) -> str:
    return f"std_logic_vector({width - 1} downto 0)"


def _row(index: int, row: Row, table: Table, rows: Sequence[Row]) -> str:
    values = ", ".join(_literal(row.bits[name], width) for name, width in table.columns.items())
    comma = "," * (index < len(rows) - 1)
    return f"{index} => ({values}){comma}" + f"  -- {row.note}" * bool(row.note)


def _literal(bits: int, width: int) -> str:
    return literal(bits, width) if width % 4 else f'x"{bits:0{width // 4}x}"'


def _connections(port: Port) -> Iterator[str]:
    for field in port.fields:
        signal = field.name + "_n" * field.inverted
        if len(port.fields) > 1:
            top = field.offset + field.shape.width + field.padding - 1
            yield f"{port.name}({top} downto {field.offset}) => {signal}"
        else:
            one_bit_vector = port.width == 1 and field.name not in HANDSHAKING
            yield f"{port.name} => {signal}{'(0)' * one_bit_vector}"


def _digit(row: str, numbers: Iterable[str], beat: str, table: Table) -> str:
    joined = " & ".join(f"{row}.{name}" for name in reversed(list(numbers)))
    return f"digit({joined}, {beat}, {table.pins['in_digit']})"


def _offered(name: str, table: Table) -> str:
    if name == "in_digit":
        return _digit("offer", table.digits_in, "sent mod IN_BEATS", table)
    return f"offer.{name}"


def _wanted(name: str, table: Table) -> str:
    if name == "out_digit":
        return _digit("oldest", table.digits_out, "received mod OUT_BEATS", table)
    if name not in table.results:
        return "(0 => one_if((received + 1) mod OUT_BEATS = 0))"  # the serial out_last
    return f"oldest.{name}"


def _differs(name: str, table: Table) -> str:
    differs = f"{name} /= wanted_{name}"
    if name == "out_digit":
        return f"({differs} and ({' or '.join(_checked_digits(table.digits_out))}))"
    return f'({differs} and oldest.check_{name} = "1")' if name in RESULTS else differs


def _checked_digits(lengths: Mapping[str, int]) -> Iterator[str]:
    start, beat = 0, "received mod OUT_BEATS"
    for name, length in lengths.items():
        within = f"{beat} >= {start}" if start else f"{beat} < {length}"
        yield f'\n      ({within} and oldest.check_{name} = "1")'
        start += length


def _display(label: str, prefix: str, names: Iterable[str]) -> str:
    values = '\n  & ", '.join(f'{name}=" & hex({prefix}{name})' for name in names)
    return f'print("  {label:9}{values});'
