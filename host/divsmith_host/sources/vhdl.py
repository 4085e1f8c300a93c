"""The front end for VHDL. It reads only declarations, from tokens; GHDL reads the logic."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from pathlib import Path

from .hierarchy import Definition, FileSummary
from .module import Direction, Port, SourceFiles

_TOKEN = re.compile(
    r"""
      --[^\n]* | /\*.*?\*/      # comments
    | "[^"\n]*"                 # a string
    | (?<![\w)])'.'             # a character; after a name, the tick starts an attribute
    | ( \\[^\\\n]*\\ | \w+ | := | => | \S )
    """,
    re.VERBOSE | re.DOTALL,
)
_MODES: dict[str, Direction] = {
    "in": "input",
    "out": "output",
    "buffer": "output",
    "inout": "inout",
    "linkage": "inout",
}
_SIGNED_TYPES = {
    "signed",
    "u_signed",
    "unresolved_signed",
    "sfixed",
    "u_sfixed",
    "unresolved_sfixed",
}


class _Tokens:
    """The tokens of one file, without comments and strings. `words` are in lower case."""

    def __init__(self, text: str) -> None:
        self.spelled = [token for token in _TOKEN.findall(text) if token]
        self.words = [token.lower() for token in self.spelled]

    def find(self, *pattern: str | None) -> Iterator[int]:
        """Where these words follow each other. None matches any word, but cannot be the first."""
        for start, word in enumerate(self.words):
            if word == pattern[0]:
                found = self.words[start : start + len(pattern)]
                if len(found) == len(pattern) and all(
                    wanted in (None, actual) for wanted, actual in zip(pattern, found, strict=True)
                ):
                    yield start

    def until(self, start: int, *stops: str) -> int:
        """The position of the next of `stops` that is not inside further parentheses."""
        depth = 0
        for position in range(start, len(self.words)):
            word = self.words[position]
            if depth == 0 and word in stops:
                return position
            if word == "(":
                depth += 1
            elif word == ")":
                depth -= 1
        return len(self.words)

    def at(self, position: int) -> str:
        return self.words[position] if position < len(self.words) else ""


def reads_as_vhdl(text: str) -> bool:
    """For a text that has no file name to tell its language."""
    if not re.search(r"(?i)\bentity\b", text):
        return False
    tokens = _Tokens(text)
    return bool(list(tokens.find("entity", None, "is"))) and "endmodule" not in tokens.words


class VhdlFrontEnd:
    def __init__(self, sources: SourceFiles) -> None:
        self._files = {path: _Tokens(text) for path, text in sources.texts.items()}
        self._entities = {
            tokens.words[start + 1]: (tokens, start)
            for tokens in self._files.values()
            for start in tokens.find("entity", None, "is")
        }

    def syntax_error(self) -> str | None:
        return None  # GHDL finds those

    def definitions(self) -> list[Definition]:
        definitions = {
            key: Definition(self.declared_name(key), _port_list(tokens, start) is not None)
            for key, (tokens, start) in self._entities.items()
        }
        for tokens in self._files.values():
            for entity, instantiated in _instantiations(tokens):
                if entity in definitions:
                    definitions[entity].instantiates.add(self.declared_name(instantiated))
        return list(definitions.values())

    def declared_name(self, name: str) -> str:
        """VHDL ignores case. This is the spelling in the entity's declaration."""
        if name.lower() not in self._entities:
            return name
        tokens, start = self._entities[name.lower()]
        return tokens.spelled[start + 1]

    def summaries(self) -> dict[Path, FileSummary]:
        # The position of the unit's name in each header. An architecture belongs to its entity.
        headers = {
            ("entity", None, "is"): 1,
            ("architecture", None, "of", None, "is"): 3,
            ("package", None, "is"): 1,
            ("package", "body", None, "is"): 2,
            ("configuration", None, "of"): 1,
            ("context", None, "is"): 1,
        }
        summaries = {}
        for path, tokens in self._files.items():
            declares = {
                self.declared_name(tokens.words[start + offset])
                for header, offset in headers.items()
                for start in tokens.find(*header)
            }
            mentions = set(map(self.declared_name, set(tokens.words)))
            summaries[path] = FileSummary(declares, mentions=mentions)
        return summaries

    def headers(self, files: list[Path]) -> dict[Path, str]:
        return {}

    def ports(self, top: str, parameters: Mapping[str, int | str]) -> tuple[Port, ...]:
        tokens, entity = self._entities[top.lower()]
        start = _port_list(tokens, entity)
        if start is None:
            return ()
        subtypes = self._subtypes()
        ports = []
        end = tokens.until(start, ")")
        while start < end:  # one declaration: `a, b : in signed(7 downto 0) := ...;`
            colon = tokens.until(start, ":")
            names = [name for name in tokens.spelled[start:colon] if name.lower() != "signal"]
            type_words = tokens.words[colon + 1 : tokens.until(colon, ":=", ";", ")")]
            mode = type_words.pop(0) if tokens.at(colon + 1) in _MODES else "in"
            signed = _is_signed(type_words, subtypes)
            ports += [Port(name, _MODES[mode], signed) for name in names if name != ","]
            start = tokens.until(colon, ";", ")") + 1
        return tuple(ports)

    def clock_hints(self, files: list[Path]) -> tuple[set[str], set[str]]:
        """The signals whose edge is used. A reset has no edge in VHDL, so no `if` matters."""
        edges = set()
        for tokens in (self._files[path] for path in files):
            for function in ("rising_edge", "falling_edge"):
                edges |= {tokens.words[start + 2] for start in tokens.find(function, "(", None)}
            edges |= {tokens.words[start - 1] for start in tokens.find("'", "event")}
            edges |= {tokens.words[start + 2] for start in tokens.find("wait", "until", None, "=")}
        return edges, set()

    def _subtypes(self) -> dict[str, list[str]]:
        """The words that define each subtype, alias and integer type, by its name."""
        return {
            tokens.words[start + 1]: tokens.words[start + 3 : tokens.until(start, ";")]
            for tokens in self._files.values()
            for keyword in ("type", "subtype", "alias")
            for start in tokens.find(keyword, None, "is")
        }


def _port_list(tokens: _Tokens, entity: int) -> int | None:
    """The position of an entity's first port."""
    position = tokens.until(entity, "port", "begin", "end")
    return position + 2 if tokens.at(position) == "port" else None


def _instantiations(tokens: _Tokens) -> Iterator[tuple[str, str]]:
    """Pairs of an entity and a unit that its architecture instantiates."""
    entity = ""
    for position, word in enumerate(tokens.words):
        if word == "architecture" and tokens.at(position + 2) == "of":
            entity = tokens.at(position + 3)
        elif word == ":":  # as in `label : entity work.name(rtl) port map`
            name = position + 1
            if tokens.at(name) in ("entity", "component", "configuration"):
                name += 1
            while tokens.at(name + 1) == ".":
                name += 2
            after = name + 4 if tokens.at(name + 1) == "(" else name + 1
            if tokens.at(after) in ("port", "generic") and tokens.at(after + 1) == "map":
                yield entity, tokens.at(name)


def _is_signed(words: Sequence[str], subtypes: Mapping[str, list[str]]) -> bool:
    """Whether a port of this type carries two's complement numbers."""
    while words[1:2] == ["."]:  # as in ieee.numeric_std.signed
        words = words[2:]
    if not words:
        return False
    if "range" in words[:2]:  # an integer is signed if one of its bounds is negative
        bounds = words[words.index("range") :]
        return any(
            word == "-" and before in ("range", "to", "downto", "(")
            for before, word in pairwise(bounds)
        )
    if words[0] in subtypes:
        others = {name: subtypes[name] for name in subtypes if name != words[0]}
        return _is_signed(subtypes[words[0]], others)
    return words[0] in _SIGNED_TYPES or words[0] == "integer"
