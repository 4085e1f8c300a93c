"""Reads a contract file. Nothing is guessed: what the file leaves out has its default."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, get_origin

from divsmith import Division, UsageError
from divsmith.design import DIVISION_OPTIONS
from divsmith.errors import require_boolean, shown
from divsmith_host.files import FileKind
from divsmith_host.toml import check_version, error_context, read_toml

from ..dut import Arithmetic, Dut, Operation, Protocol, Rules, Wiring
from ..dut.protocol import RULES
from ..dut.roles import ROLES
from ..simulators import Interface
from .checks import check_operation, check_operations_agree
from .keys import ARITHMETIC_KEYS, FORMAT_VERSION, PROTOCOL_KEYS, TABLES, Key
from .ports import not_among, parse_pin, tie_bits

_TOP_KEYS = ("version", "module", "left_out", *TABLES, "operations")

Tables = dict[str, dict[str, Any]]


def read_contract(path: Path, name: str, module: Interface) -> Dut:
    """The description in this file, for the module with this name and these ports."""
    document = read_toml(path, FileKind.CONTRACT)
    with error_context(str(path)):
        check_version(document, FORMAT_VERSION)
        _require_known(document, _TOP_KEYS)
        if document.get("module", name) != name:
            raise UsageError(
                f"this is the contract of the module {shown(document['module'])}, not of "
                f"{name!r}: change that line, or give --top"
            )
        left_out = _texts("left_out", document.get("left_out", []))
        shared = _tables(document, module)

        entries = document.get("operations", [{}])
        if not entries or not _is_list_of(dict, entries):
            raise UsageError("start each operation with a line [[operations]]")
        operations = []
        for number, entry in enumerate(entries, 1):
            with error_context(f"operation {number}" if "operations" in document else ""):
                default_name = f"operation {number}" if len(entries) > 1 else ""
                operations.append(_operation(entry, shared, module, default_name))
        check_operations_agree(operations)
    return Dut(name, tuple(operations), left_out)


def _operation(
    entry: Mapping[str, Any], shared: Tables, module: Interface, default_name: str
) -> Operation:
    _require_known(entry, ("name", *TABLES))
    name = entry.get("name", default_name)
    if not isinstance(name, str):
        raise UsageError(f"name must be text in quotes, not {shown(name)}")
    own = _tables(entry, module)
    tables = {table: shared[table] | own[table] for table in TABLES}

    pins = {role: tables["ports"][role] for role in ROLES if tables["ports"].get(role)}
    used = {pin.port for pin in pins.values()}
    wiring = Wiring(pins, tables["ties"], tuple(p for p in module.outputs if p not in used))

    if "handshake" not in tables["protocol"]:
        choices = ", ".join(PROTOCOL_KEYS["handshake"].choices)
        raise UsageError(f"[protocol] needs a handshake: one of {choices}")
    protocol = Protocol(**tables["protocol"], rules=Rules(**tables["rules"]))

    options = tables["arithmetic"]
    levels = {key: options.pop(key) for key in ARITHMETIC_KEYS if key in options}
    with error_context("[arithmetic]"):
        arithmetic = Arithmetic(Division(**options), wiring.results, **levels)

    operation = Operation(wiring, protocol, arithmetic, name)
    check_operation(operation, module)
    return operation


def _tables(parent: Mapping[str, Any], module: Interface) -> Tables:
    """Each table, with its values checked and converted."""
    tables = {}
    for table in TABLES:
        entries = parent.get(table, {})
        with error_context(f"[{table}]"):
            if not isinstance(entries, dict):
                raise UsageError("this must be a table, with lines of the form KEY = VALUE")
            if table == "ties":
                entries = _with_dotted_keys(entries)
            tables[table] = {key: _value(table, key, entries[key], module) for key in entries}
    return tables


def _with_dotted_keys(entries: Mapping[str, Any]) -> dict[str, Any]:
    """Without quotes, TOML reads the name of a struct's field as a table inside a table."""
    flat: dict[str, Any] = {}
    for key, value in entries.items():
        if isinstance(value, dict):
            flat |= {f"{key}.{field}": each for field, each in _with_dotted_keys(value).items()}
        else:
            flat[key] = value
    return flat


def _value(table: str, key: str, value: Any, module: Interface) -> Any:
    match table:
        case "ports":
            _require_known([key], ROLES, "role")
            if not isinstance(value, str):
                raise UsageError(f"{key} must be a port's name in quotes, not {shown(value)}")
            return parse_pin(module, key, value) if value else None
        case "ties":
            return tie_bits(module, key, value)
        case "rules":
            _require_known([key], RULES, "rule")
            return require_boolean(key, value)
        case "protocol":
            _require_known([key], PROTOCOL_KEYS)
            return _field_value(key, value, PROTOCOL_KEYS[key])
    _require_known([key], (*DIVISION_OPTIONS, *ARITHMETIC_KEYS))
    # `Division` checks its own options.
    return _field_value(key, value, ARITHMETIC_KEYS[key]) if key in ARITHMETIC_KEYS else value


def _field_value(name: str, value: Any, key: Key) -> Any:
    if key.type is bool:
        return require_boolean(name, value)
    if key.type is str:
        return _choice(name, value, key)
    if get_origin(key.type) is tuple:
        return tuple(_choice(name, each, key) for each in _texts(name, value))
    if type(value) is not int or not key.least <= value <= key.most:
        raise UsageError(
            f"{name} must be a whole number from {key.least} to {key.most}, not {shown(value)}"
        )
    return value


def _choice(name: str, value: object, key: Key) -> object:
    if not isinstance(value, str) or value not in key.choices:
        raise UsageError(f"{name} must be one of {', '.join(key.choices)}, not {shown(value)}")
    return value


def _texts(name: str, value: Any) -> tuple[str, ...]:
    if not _is_list_of(str, value):
        raise UsageError(f'{name} must be a list such as ["a", "b"], not {shown(value)}')
    return tuple(value)


def _is_list_of(kind: type, value: object) -> bool:
    return isinstance(value, list) and all(isinstance(each, kind) for each in value)


def _require_known(keys: Collection[str], known: Collection[str], kind: str = "key") -> None:
    for key in keys:
        if key not in known:
            raise UsageError(not_among(key, kind, known))
