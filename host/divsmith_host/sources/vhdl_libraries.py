"""Moves the user's VHDL into the library `work`, whichever libraries it names.

A file does not say which library it belongs to, so all files are taken to be in one.
"""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from divsmith.errors import UsageError

from .vhdl_tokens import Tokens

_BUILT_IN = {"std", "ieee", "work"}
_UNIT_HEADERS = (
    ("entity", None, "is"),
    ("package", None, "is"),
    ("context", None, "is"),
    ("configuration", None, "of"),
)


def in_work_library(texts: Mapping[Path, str]) -> dict[Path, str]:
    """The texts, with `work` for each library that holds one of their units. Lines do not move."""
    files = {path: Tokens(text) for path, text in texts.items()}
    units = Counter(
        tokens.words[start + 1]
        for tokens in files.values()
        for header in _UNIT_HEADERS
        for start in tokens.find(*header)
    )
    named = {tokens.words[position] for tokens in files.values() for position in _clauses(tokens)}
    own = {
        library
        for library in named - _BUILT_IN
        for tokens in files.values()
        for start in tokens.find(library, ".", None)
        if tokens.words[start + 2] in units or tokens.words[start + 2] == "all"
    }
    if not own:
        return dict(texts)
    for unit, count in units.items():
        if count > 1:
            raise UsageError(
                f"the files define {unit} {count} times, and divsmith puts all VHDL into one "
                "library: give only the file that the top entity needs"
            )
    return {path: _renamed(text, files[path], own) for path, text in texts.items()}


def _clauses(tokens: Tokens) -> set[int]:
    """The position of each name in a `library` clause."""
    return {
        position
        for start in tokens.find("library")
        for position in range(start + 1, tokens.until(start, ";"), 2)
    }


def _renamed(text: str, tokens: Tokens, libraries: set[str]) -> str:
    clauses = _clauses(tokens)
    for position in reversed(range(len(tokens.words))):
        is_prefix = tokens.at(position + 1) == "." and tokens.at(position - 1) != "."
        if tokens.words[position] in libraries and (is_prefix or position in clauses):
            start, end = tokens.spans[position]
            text = f"{text[:start]}work{text[end:]}"
    return text
