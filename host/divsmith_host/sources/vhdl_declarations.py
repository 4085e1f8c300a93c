"""Reads the ports, generics and types that VHDL files declare, from their tokens."""

from collections.abc import Iterable, Iterator
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from .module import Direction
from .vhdl_tokens import Tokens

_MODES: dict[str, Direction] = {
    "in": "input",
    "out": "output",
    "buffer": "output",
    "inout": "inout",
    "linkage": "inout",
}


class Declaration(NamedTuple):
    """A port, a generic, or a field of a record. The texts are as in the source."""

    name: str
    direction: Direction
    subtype: str
    default: str


class Kind(Enum):
    LOGIC = auto()
    BIT = auto()
    BOOLEAN = auto()
    INTEGER = auto()
    ENUMERATION = auto()
    ARRAY = auto()
    RECORD = auto()
    OTHER = auto()


class Type(NamedTuple):
    kind: Kind
    signed: bool = False
    element: str = ""
    """For an array, the subtype of its elements."""
    fields: tuple[Declaration, ...] = ()


_LOGIC_VECTOR = Type(Kind.ARRAY, element="std_ulogic")
_SIGNED_VECTOR = _LOGIC_VECTOR._replace(signed=True)
_PREFIXES = ("", "u_", "unresolved_")
_STANDARD_TYPES = {
    **dict.fromkeys(("std_logic", "std_ulogic", "x01", "x01z", "ux01", "ux01z"), Type(Kind.LOGIC)),
    **dict.fromkeys(("std_logic_vector", "std_ulogic_vector"), _LOGIC_VECTOR),
    **{prefix + name: _LOGIC_VECTOR for prefix in _PREFIXES for name in ("unsigned", "ufixed")},
    **{prefix + name: _SIGNED_VECTOR for prefix in _PREFIXES for name in ("signed", "sfixed")},
    "bit": Type(Kind.BIT),
    "bit_vector": Type(Kind.ARRAY, element="bit"),
    "boolean": Type(Kind.BOOLEAN),
    "boolean_vector": Type(Kind.ARRAY, element="boolean"),
    "integer": Type(Kind.INTEGER, signed=True),
    "integer_vector": Type(Kind.ARRAY, element="integer"),
    "natural": Type(Kind.INTEGER),
    "positive": Type(Kind.INTEGER),
    "string": Type(Kind.ARRAY, element="character"),
}


class Entity(NamedTuple):
    tokens: Tokens
    start: int
    """The position of the word `entity`."""

    @property
    def name(self) -> str:
        return self.tokens.spelled[self.start + 1]

    @property
    def context(self) -> str:
        """The `library`, `use` and `context` clauses before it."""
        first = self.start
        while first > 0:
            previous = first - 1
            while previous > 0 and self.tokens.at(previous - 1) != ";":
                previous -= 1
            if self.tokens.at(previous) not in ("library", "use", "context"):
                break
            first = previous
        return self.tokens.text(first, self.start)

    def declarations(self, clause: str) -> list[Declaration]:
        """The `port` or the `generic` clause."""
        keyword = self.tokens.until(self.start, clause, "begin", "end")
        if self.tokens.at(keyword) != clause:
            return []
        return list(_declarations(self.tokens, keyword + 2, self.tokens.until(keyword + 2, ")")))


def entities_in(files: Iterable[Tokens]) -> dict[str, Entity]:
    """By their names in lower case."""
    return {
        tokens.words[start + 1]: Entity(tokens, start)
        for tokens in files
        for start in tokens.find("entity", None, "is")
    }


class Types:
    """The types that packages declare. A port can have no other."""

    def __init__(self, files: Iterable[Tokens]) -> None:
        self._definitions: dict[str, tuple[Tokens, int]] = {}
        for tokens in files:
            is_in_package = False
            for position, word in enumerate(tokens.words):
                if word in ("package", "architecture") and tokens.at(position - 1) != "end":
                    is_in_package = word == "package" and tokens.at(position + 1) != "body"
                is_type = word in ("type", "subtype", "alias") and tokens.at(position + 2) == "is"
                if is_type and is_in_package:
                    self._definitions[tokens.words[position + 1]] = tokens, position + 3

    def of(self, subtype: str, seen: tuple[str, ...] = ()) -> Type:
        """`subtype` is a text such as `signed(7 downto 0)`. `seen` stops a circular definition."""
        words = Tokens(subtype).words
        while words[1:2] == ["."]:  # as in ieee.numeric_std.signed
            words = words[2:]
        if not words:
            return Type(Kind.OTHER)
        name = words[0]
        if name == "range":
            found = Type(Kind.INTEGER)
        elif name in self._definitions and name not in seen:
            found = self._defined(name, (*seen, name))
        else:
            found = _STANDARD_TYPES.get(name, Type(Kind.OTHER))
        if found.kind is Kind.INTEGER and "range" in words[:2]:
            return found._replace(signed=_has_negative_bound(words))
        return found

    def _defined(self, name: str, seen: tuple[str, ...]) -> Type:
        tokens, start = self._definitions[name]
        end = tokens.until(start, ";")
        match tokens.at(start):
            case "record":
                fields = _declarations(tokens, start + 1, tokens.until(start, "end"))
                return Type(Kind.RECORD, fields=tuple(fields))
            case "array":
                has_one_dimension = tokens.at(tokens.until(start + 2, ",", ")")) == ")"
                if not has_one_dimension:
                    return Type(Kind.OTHER)
                return Type(Kind.ARRAY, element=tokens.text(tokens.until(start, "of") + 1, end))
            case "(":
                return Type(Kind.ENUMERATION)
        return self.of(tokens.text(start, end), seen)


def _declarations(tokens: Tokens, start: int, end: int) -> Iterator[Declaration]:
    """Each has the form `a, b : in signed(7 downto 0) := ...;`."""
    while start < end:
        last = tokens.until(start, ";", ")")
        colon = tokens.until(start, ":", ";", ")")
        equals = tokens.until(start, ":=", ";", ")")
        has_mode = tokens.at(colon + 1) in _MODES
        direction = _MODES.get(tokens.at(colon + 1), "input")
        subtype = tokens.text(colon + 2 if has_mode else colon + 1, equals)
        for name in tokens.spelled[start:colon]:
            if name.lower() not in (",", "signal", "constant"):
                yield Declaration(name, direction, subtype, tokens.text(equals + 1, last))
        start = last + 1


def _has_negative_bound(words: list[str]) -> bool:
    return any(
        word == "-" and before in ("range", "to", "downto", "(") for before, word in pairwise(words)
    )
