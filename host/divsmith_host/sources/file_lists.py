"""Expands the file lists that simulators take with `-f`."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from divsmith.errors import UsageError

from ..files import FileKind
from .text import read_text

_MAX_NESTING = 32
# A comment starts at the start of a word, so that `rtl//alu.v` and "a #1.v" stay file names.
_STRING_OR_COMMENT = re.compile(r'("[^"\n]*")|(?<!\S)(?:/\*(?s:.*?)\*/|(?://|#).*)')
_WORD = re.compile(r'(?:"[^"]*"|\S)+')
_VARIABLE = re.compile(r"\$(?:\{(\w+)\}|\((\w+)\)|([A-Za-z_]\w*))")
# These options of other tools do not change the logic.
_IGNORED = re.compile(r"--?sv|-sverilog|\+v2k|\+libext\+.*|[-+]timescale[=+].*|-W.*")
_OPTIONS_WITH_VALUE = ("-f", "-F", "-v", "-I", "-incdir", "-D")


@dataclass
class FileList:
    """What some file lists name, in their order."""

    files: list[Path] = field(default_factory=list)
    include: list[Path] = field(default_factory=list)
    defines: dict[str, str] = field(default_factory=dict)


def expand_file_lists(paths: Iterable[Path]) -> FileList:
    result = FileList()
    for path in paths:
        _expand(path, [Path(), path.parent], result, depth=1)
    return result


def _expand(path: Path, bases: list[Path], result: FileList, depth: int) -> None:
    """Add one list to `result`. Its relative paths are looked up in `bases`, in that order."""
    if depth > _MAX_NESTING:
        raise UsageError(f"the file list {path} names itself, directly or through other lists")
    for place, option, value in _entries(path, bases):
        if option == "-D":
            name, equals, text = value.partition("=")
            result.defines[name] = text if equals else "1"
            continue
        found = _find(value, bases)
        if found is None:
            raise UsageError(f"{place}: cannot find {value} in this folder or beside the list")
        if option == "-f":
            _expand(found, [Path(), found.parent], result, depth + 1)
        elif option == "-F":
            _expand(found, [found.parent, Path()], result, depth + 1)
        elif option in ("-I", "-incdir"):
            result.include.append(found)
        else:
            result.files.append(found)


def _entries(path: Path, bases: list[Path]) -> Iterator[tuple[str, str, str]]:
    """The place, option and value of each entry. A plain file name has the option `-v`."""
    words = _words(path, bases)
    for place, word in words:
        if word in _OPTIONS_WITH_VALUE:
            _, value = next(words, (place, ""))
            if not value:
                raise UsageError(f"{place}: {word} needs a value")
            yield place, word, value
        elif word.startswith(("+incdir+", "+define+")):
            option = "-I" if word.startswith("+incdir+") else "-D"
            for value in re.findall(r'(?:"[^"]*"|[^+])+', word)[1:]:
                yield place, option, value
        elif word.startswith(("-I", "-D")):
            yield place, word[:2], word[2:]
        elif not word.startswith(("-", "+")):
            yield place, "-v", word
        elif not _IGNORED.fullmatch(word):
            raise UsageError(
                f"{place}: the option {word} is not supported. A file list may hold file names, "
                "+incdir+, +define+, -I, -D, -v, -f and -F"
            )


def _words(path: Path, bases: list[Path]) -> Iterator[tuple[str, str]]:
    """Each word with its place, without comments, and with environment variables replaced."""

    def without_comment(found: re.Match[str]) -> str:
        return found[1] or "\n" * found[0].count("\n")

    text = _STRING_OR_COMMENT.sub(without_comment, read_text(path, FileKind.FILE_LIST))
    for number, line in enumerate(text.split("\n"), 1):
        place, line = f"{path}, line {number}", line.strip().removesuffix("\\")
        if line and _find(line, bases):  # one file name, which may have spaces and no quotes
            yield place, line
            continue
        for word in _WORD.findall(line):
            yield place, _with_variables(word, place)


def _with_variables(word: str, place: str) -> str:
    def value(found: re.Match[str]) -> str:
        name = found[1] or found[2] or found[3]
        if name not in os.environ:
            raise UsageError(f"{place}: the environment variable {name} is not set")
        return os.environ[name]

    if word.startswith('"') and word.endswith('"'):
        word = word[1:-1]
    return _VARIABLE.sub(value, word)


def _find(name: str, bases: list[Path]) -> Path | None:
    """A list that was written on Windows has backslashes in its paths."""
    for spelling in (name, name.replace('"', "").replace("\\", "/")):
        for base in bases:
            if os.path.exists(base / spelling):  # noqa: PTH110, as Path raises on a very long name
                return base / spelling
    return None
