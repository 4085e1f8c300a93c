"""Indentation, comments and line breaks, for both languages."""

import re
from collections.abc import Iterable, Iterator, Sequence
from textwrap import wrap

_PAGE = 100


def indented(lines: Iterable[str]) -> list[str]:
    return [f"  {line}" for line in lines]


def headed(marker: str, note: str, lines: list[str]) -> list[str]:
    """The lines, if there are any, under a comment."""
    return lines and [f"{marker} {note}", *lines]


def annotated(marker: str, note: str | None, line: str) -> list[str]:
    """A comment goes after its line if there is room, and else above it."""
    if not note:
        return [line]
    both = f"{line}  {marker} {note}"
    return [both] if len(both) <= _PAGE - 2 else headed(marker, note, [line])


def paragraphs(sections: Iterable[Sequence[str]]) -> Iterator[str]:
    """Each section that has any lines, after a blank one, indented and broken to the page."""
    for section in filter(None, sections):
        yield ""
        for line in indented(section):
            comment = re.match(" *(//|--) ", line)
            indent = comment[0] if comment else " " * (len(line) - len(line.lstrip()) + 4)
            yield from wrap(line, _PAGE, subsequent_indent=indent, break_long_words=False)
