"""Indentation and line breaks, for both languages."""

from collections.abc import Iterable, Iterator, Sequence
from textwrap import wrap


def indented(lines: Iterable[str]) -> list[str]:
    return [f"  {line}" for line in lines]


def paragraphs(sections: Iterable[Sequence[str]]) -> Iterator[str]:
    """Each section that has any lines, after a blank one, indented and broken to the page."""
    for section in filter(None, sections):
        yield ""
        for line in indented(section):
            indent = " " * (len(line) - len(line.lstrip()) + 4)
            yield from wrap(line, 100, subsequent_indent=indent, break_long_words=False)
