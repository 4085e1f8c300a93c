"""Copies Verilog files into one flat folder, in a form that every tool can read.

The copies are UTF-8 and have plain names, so no encoding and no path of the user's reaches a tool.
Each mention of a copied file is rewritten to its new name. Line numbers stay the same.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from .module import SourceFiles, find_file
from .text import read_text

_DEFINES_FILE = "divsmith_defines.v"
# Strings are matched in the raw text, because a tool may take an `ifdef branch that slang did not.
_STRING = re.compile(r'(`include\s*)?"([^"\n]+)"')


@dataclass
class Copies:
    """Texts by their new file names."""

    sources: dict[str, str] = field(default_factory=dict)
    """The files to give to a tool, in order."""
    included: dict[str, str] = field(default_factory=dict)
    """The files that those include or load."""
    origins: dict[str, str] = field(default_factory=dict)
    """The user's name for each file."""


def flat_copies(
    sources: SourceFiles,
    new_name: Callable[[Path, int], str],
    tables: Mapping[str, Path] | None = None,
) -> Copies:
    """`new_name` is given a file and its number, from 1. `tables` are copied and renamed too."""
    copies = Copies()
    names: dict[Path, str] = {}
    texts: dict[str, str] = {}
    known = {path.resolve(): text for path, text in {**sources.headers, **sources.texts}.items()}
    headers = {path.resolve() for path in sources.headers}
    given = {path.resolve(): path for path in sources.files}
    folders = sources.search_folders

    def add(path: Path) -> str:
        real = path.resolve()
        if real not in names:
            name = names[real] = new_name(path, len(names) + 1)
            copies.origins[name] = str(given.get(real) or _shortened(path))
            text = known[real] if real in known else read_text(path)
            texts[name] = with_new_names(text, path.parent)
        return names[real]

    def with_new_names(text: str, folder: Path) -> str:
        def rewrite(string: re.Match[str]) -> str:
            directive, name = string[1] or "", string[2]
            path = find_file(name.replace("\\", "/"), [folder, *folders])
            # A header's name may also reach `include through a macro.
            if path and (directive or path.resolve() in headers or name in (tables or {})):
                return f'{directive}"{add(path.resolve())}"'
            return string[0]

        return _STRING.sub(rewrite, text)

    if sources.defines:
        copies.sources[_DEFINES_FILE] = with_new_names(sources.define_lines, Path())
        copies.origins[_DEFINES_FILE] = "--define"
    for path in sources.texts:
        name = add(path)
        copies.sources[name] = texts[name]
    copies.included = {name: text for name, text in texts.items() if name not in copies.sources}
    return copies


def _shortened(path: Path) -> Path:
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
