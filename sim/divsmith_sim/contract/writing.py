"""Writes a description as a contract file."""

import json
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ..dut import Arithmetic, Dut, Operation, Protocol
from ..dut.protocol import RULES
from ..dut.roles import ROLES
from .keys import ARITHMETIC_KEYS, FORMAT_VERSION, PROTOCOL_KEYS, TABLES, Key, field_descriptions

Tables = dict[str, dict[str, Any]]

_LINE_WIDTH = 100
_ALWAYS_WRITTEN = ("handshake", "hold", "zero_divisor", "overflow")
_INTRODUCTION = (
    "What this divider must do, and what its caller must do. With --contract, `divsmith check` and "
    "`divsmith prove` use this file and infer nothing. docs/contract.md explains each key."
)
_TABLE_COMMENTS = {
    "ports": "The port of each role. ~ inverts it, and [7:0] takes some of its bits.",
    "ties": "The inputs, or the other bits of inputs, that stay at a constant.",
    "protocol": "All times are in clock cycles.",
    "rules": "true: the caller may do this. false: the verdict assumes that it never does.",
    "arithmetic": "The options of the division. A special case has the level skip, flag or exact.",
}


def contract_text(dut: Dut, doubt: str = "") -> str:
    """With a `doubt`, the file says that it is only a draft, and why."""
    lines = _comment(_INTRODUCTION)
    if doubt:
        lines += ["#", *_comment(f"DRAFT: correct it before you use it. Inference said: {doubt}")]
    lines += [f"version = {FORMAT_VERSION}", f"module = {_value(dut.name)}"]
    if dut.left_out:
        lines += _comment("The settings of the inputs that are not tested. A verdict lists them.")
        lines.append(f"left_out = {_value(dut.left_out)}")

    each_tables = [_tables(operation) for operation in dut.operations]
    shared = _shared(each_tables)
    unused = [p for p in dut.operations[0].wiring.unused if _is_always_unused(p, dut)]
    for table, entries in shared.items():
        if entries or table == "ports":
            lines += ["", f"[{table}]  # {_TABLE_COMMENTS[table]}"]
        for key, value in entries.items():
            lines += _entry(_key(key), value, _explanation(dut, table, key, value))
        if table == "ports" and doubt:
            others = [role for role in ROLES if role not in entries]
            lines += _comment(f"Other roles: {', '.join(others)}")
        if table == "ports" and unused:
            lines += _comment(f"Outputs that are not checked: {', '.join(unused)}")

    if len(dut.operations) > 1 or dut.operations[0].name:
        lines += ["", *_comment("Each operation adds its own keys to the tables above.")]
        for operation, tables in zip(dut.operations, each_tables, strict=True):
            lines += ["[[operations]]", f"name = {_value(operation.name)}"]
            lines += [*_own_entries(dut, tables, shared), ""]
    return "\n".join(lines).rstrip() + "\n"


def _tables(operation: Operation) -> Tables:
    division, protocol = operation.division, operation.protocol
    if "out_ready" not in operation.wiring.pins:  # the key would only puzzle a reader
        protocol = protocol._replace(acknowledged=False)

    def stated(owner: object, keys: Mapping[str, Key]) -> dict[str, Any]:
        return {
            name: getattr(owner, name)
            for name, key in keys.items()
            if protocol.handshake in key.handshakes
            if name in _ALWAYS_WRITTEN or getattr(owner, name) != key.default
        }

    return {
        "ports": {role: str(pin) for role, pin in operation.wiring.pins.items()},
        "ties": dict(operation.wiring.ties),
        "protocol": stated(protocol, PROTOCOL_KEYS),
        "rules": {name: getattr(protocol.rules, name) for name in operation.applicable_rules},
        "arithmetic": {
            **division.options(),
            "signedness": division.signedness,
            **stated(operation.arithmetic, ARITHMETIC_KEYS),
        },
    }


def _shared(each_tables: Sequence[Tables]) -> Tables:
    """The entries that all operations have in common."""
    return {
        table: {
            key: value
            for key, value in each_tables[0][table].items()
            if all(tables[table].get(key) == value for tables in each_tables)
        }
        for table in TABLES
    }


def _own_entries(dut: Dut, tables: Tables, shared: Tables) -> Iterator[str]:
    for table, entries in tables.items():
        for key, value in entries.items():
            if key not in shared[table]:
                yield from _entry(
                    f"{table}.{_key(key)}", value, _explanation(dut, table, key, value)
                )


def _is_always_unused(port: str, dut: Dut) -> bool:
    return all(port in operation.wiring.unused for operation in dut.operations)


def _explanation(dut: Dut, table: str, key: str, value: object) -> str:
    if table == "protocol":
        return field_descriptions(Protocol).get(key, "")
    if table == "arithmetic" and key in ARITHMETIC_KEYS:
        return field_descriptions(Arithmetic).get(key, "")
    if table == "rules" and not value:
        return f"Assumed: {RULES[key].assumption}."
    return ""


def _entry(key: str, value: object, explanation: str) -> list[str]:
    line = f"{key} = {_value(value)}"
    if not explanation:
        return [line]
    commented = f"{line}  # {explanation}"
    return [commented] if len(commented) <= _LINE_WIDTH else [*_comment(explanation), line]


def _comment(text: str) -> list[str]:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    lines = textwrap.wrap(printable, _LINE_WIDTH - 2, break_on_hyphens=False)
    return [f"# {line}" for line in lines]


def _key(name: str) -> str:
    return name if re.fullmatch(r"\w+", name, re.ASCII) else _value(name)


def _value(value: object) -> str:
    if type(value) is int and value >= 1 << 16:
        return hex(value)
    # JSON writes text, numbers, booleans and lists in the same way as TOML.
    return json.dumps(value, ensure_ascii=False)
