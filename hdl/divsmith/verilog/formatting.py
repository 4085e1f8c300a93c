"""Indentation, comments and line breaks, for both languages."""

import re
from collections.abc import Iterable, Iterator, Sequence
from textwrap import wrap

LINE_WIDTH = 100


def indented(lines: Iterable[str]) -> list[str]:
    return [f"  {line}" for line in lines]


def under_comment(marker: str, comment: str, lines: list[str]) -> list[str]:
    """The lines below a comment. With no lines, there is no comment either."""
    if not lines:
        return []
    return [f"{marker} {comment}", *lines]


def with_comment(marker: str, comment: str | None, line: str) -> list[str]:
    """The comment goes after its line if there is room, and above it otherwise."""
    if not comment:
        return [line]
    both = f"{line}  {marker} {comment}"
    if len(both) <= LINE_WIDTH - 2:
        return [both]
    return under_comment(marker, comment, [line])


def paragraphs(sections: Iterable[Sequence[str]]) -> Iterator[str]:
    """Each section that is not empty, indented and wrapped, after a blank line."""
    for section in sections:
        if section:
            yield ""
            for line in indented(section):
                yield from _wrapped(line)


def _wrapped(line: str) -> list[str]:
    comment = re.match(" *(//|--) ", line)
    indent = len(line) - len(line.lstrip())
    continuation = comment[0] if comment else " " * (indent + 4)
    return wrap(line, LINE_WIDTH, subsequent_indent=continuation, break_long_words=False)
