"""An instantiation of a generated divider, for the user to paste into their own design."""

from ..design import Design
from .export import module_name
from .ports import Port, ports
from .print_vhdl import type_of


def instantiation(design: Design, name: str | None = None) -> str:
    """A signal for each port, and an instance that connects them, in the design's language."""
    name, table = module_name(design, name), ports(design)
    lines = _vhdl(name, table) if design.language == "vhdl" else _verilog(name, table)
    return "\n".join(lines) + "\n"


def _verilog(name: str, table: list[Port]) -> list[str]:
    declarations = []
    for port in _with_own_signal(table):
        sign = "signed " if port.signed else ""
        bits = f"[{port.width - 1}:0] " if port.width > 1 else ""
        declarations.append(f"wire {sign}{bits}{_signal(port)};  // {_advice(port)}")
    connections = ",\n".join(f"  .{port.name}({_signal(port)})" for port in table)
    return [*declarations, "", f"{name} {name}_inst (", connections, ");"]


def _vhdl(name: str, table: list[Port]) -> list[str]:
    declarations = [
        f"signal {_signal(port)} : {type_of(port.width, 'std_logic_vector')};  -- {_advice(port)}"
        for port in _with_own_signal(table)
    ]
    connections = ",\n".join(f"    {port.name} => {_signal(port)}" for port in table)
    return [
        "-- Before the `begin` of your architecture:",
        *declarations,
        "",
        "-- After it:",
        f"{name}_inst : entity work.{name}",
        "  port map (",
        connections,
        "  );",
    ]


def _with_own_signal(table: list[Port]) -> list[Port]:
    return [port for port in table if not _is_clock_or_reset(port)]


def _is_clock_or_reset(port: Port) -> bool:
    """The user's design has these signals already."""
    return port.fields[0].name in ("clk", "rst")


def _signal(port: Port) -> str:
    return port.name if _is_clock_or_reset(port) else f"div_{port.name}"


def _advice(port: Port) -> str:
    return "drive this" if port.direction == "input" else "the divider drives this"
