"""The keys of a contract. They are the fields of the description, so a new field is a new key."""

import ast
import inspect
from collections.abc import Collection
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple, get_type_hints

from ..dut import CHECK_LEVELS, HANDSHAKES, HOLDS, Arithmetic, Protocol

FORMAT_VERSION = 1

TABLES = ("ports", "ties", "protocol", "rules", "arithmetic")
"""At the top of the file they apply to every operation. An operation may override their keys."""

_NOT_KEYS = {
    "rules",  # these have a table of their own
    "division",  # its options are keys
    "widths",  # the ports have them
    "usual_latency",  # a test measures it
    # These three fields apply only to generated dividers, so a contract has no keys for them.
    "guarantees",
    "textbook",
    "fully_specified",
}
_CHOICES = {
    "handshake": HANDSHAKES,
    "hold": HOLDS,
    "done": ("pulse", "level"),
    "zero_divisor": CHECK_LEVELS,
    "overflow": CHECK_LEVELS,
    "refused": ("dividend", "divisor", "quotient"),
}
_START_DONE = ("start-done",)
_WITH_STATUS = ("valid-ready", "start-done")
_ONE_AT_A_TIME = ("start-done", "fixed-latency")
_HANDSHAKES_OF_KEY = {
    "hold": _ONE_AT_A_TIME,
    "interval": _ONE_AT_A_TIME,
    "latency": ("valid-ready", *_ONE_AT_A_TIME),
    "done": _START_DONE,
    "lag": _START_DONE,
    "lead": _START_DONE,
    "rest": _START_DONE,
    "result_delay": _WITH_STATUS,
    "immediate": _WITH_STATUS,
    "pipelined": ("valid-ready",),
}
_LEAST = {"interval": 1, "reset_cycles": 1, "timeout": 1}
_MOST = {"reset_cycles": 1000, "result_delay": 8, "lag": 1000, "lead": 1000, "rest": 1000}
MOST_CYCLES = 10**9


class Key(NamedTuple):
    type: Any
    default: object
    choices: Collection[str]
    least: int
    most: int
    handshakes: Collection[str]
    """Those for which the key has a meaning."""


def _keys(owner: type[Protocol] | type[Arithmetic]) -> dict[str, Key]:
    return {
        name: Key(
            type=hint,
            default=owner._field_defaults.get(name),
            choices=_CHOICES.get(name, ()),
            least=_LEAST.get(name, 0),
            most=_MOST.get(name, MOST_CYCLES),
            handshakes=_HANDSHAKES_OF_KEY.get(name, HANDSHAKES),
        )
        for name, hint in get_type_hints(owner).items()
        if name not in _NOT_KEYS
    }


PROTOCOL_KEYS = _keys(Protocol)
ARITHMETIC_KEYS = _keys(Arithmetic)
"""The table `arithmetic` also takes the options of `Division`."""


@cache
def field_descriptions(owner: type) -> dict[str, str]:
    """The text under each field of a class. Python keeps it only in the source."""
    [definition] = ast.parse(inspect.getsource(owner)).body
    assert isinstance(definition, ast.ClassDef)
    descriptions = {}
    for field, following in pairwise(definition.body):
        match field, following:
            case ast.AnnAssign(target=ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                descriptions[name] = " ".join(text.replace("`", "").split())
    return descriptions
