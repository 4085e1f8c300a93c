"""The front end for VHDL. It reads only declarations, from tokens; GHDL reads the logic."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from .hierarchy import Definition, FileSummary
from .module import Port, SourceFiles
from .vhdl_declarations import Types, entities_in
from .vhdl_tokens import Tokens


def reads_as_vhdl(text: str) -> bool:
    """For a text that has no file name to tell its language."""
    if not re.search(r"(?i)\bentity\b", text):
        return False
    tokens = Tokens(text)
    return bool(list(tokens.find("entity", None, "is"))) and "endmodule" not in tokens.words


class VhdlFrontEnd:
    def __init__(self, sources: SourceFiles) -> None:
        self._files = {path: Tokens(text) for path, text in sources.texts.items()}
        self._entities = entities_in(self._files.values())

    def syntax_error(self) -> str | None:
        return None  # GHDL finds those

    def definitions(self) -> list[Definition]:
        definitions = {
            key: Definition(entity.name, bool(entity.declarations("port")))
            for key, entity in self._entities.items()
        }
        for tokens in self._files.values():
            for parent, instantiated in _instantiations(tokens):
                if parent in definitions:
                    definitions[parent].instantiates.add(self.declared_name(instantiated))
        return list(definitions.values())

    def declared_name(self, name: str) -> str:
        """VHDL ignores case. This is the spelling in the entity's declaration."""
        if name.lower() not in self._entities:
            return name
        return self._entities[name.lower()].name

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
        types = Types(self._files.values())
        return tuple(
            Port(port.name, port.direction, types.of(port.subtype).signed)
            for port in self._entities[top.lower()].declarations("port")
        )

    def clock_hints(self, files: list[Path]) -> tuple[set[str], set[str]]:
        """The signals whose edge is used. A reset has no edge in VHDL, so no `if` matters."""
        edges = set()
        for tokens in (self._files[path] for path in files):
            for function in ("rising_edge", "falling_edge"):
                edges |= {tokens.words[start + 2] for start in tokens.find(function, "(", None)}
            edges |= {tokens.words[start - 1] for start in tokens.find("'", "event")}
            edges |= {tokens.words[start + 2] for start in tokens.find("wait", "until", None, "=")}
        return edges, set()


def _instantiations(tokens: Tokens) -> Iterator[tuple[str, str]]:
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
