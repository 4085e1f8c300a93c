"""Splits VHDL into tokens, and finds patterns in them."""

import re
from collections.abc import Iterator

_TOKEN = re.compile(
    r"""
      --[^\n]* | /\*.*?\*/      # comments
    | ( "[^"\n]*"               # a string
      | (?<![\w)])'.'           # a character; after a name, the tick starts an attribute
      | \\[^\\\n]*\\ | \w+ | := | => | \S )
    """,
    re.VERBOSE | re.DOTALL,
)


class Tokens:
    """The tokens of one text, without comments. `words` are in lower case."""

    def __init__(self, text: str) -> None:
        self._text = text
        found = [token for token in _TOKEN.finditer(text) if token[1]]
        self.spans = [token.span() for token in found]
        self.spelled = [token[1] for token in found]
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
        return self.words[position] if 0 <= position < len(self.words) else ""

    def text(self, start: int, end: int) -> str:
        """The source text from the token at `start` to the one before `end`."""
        end = min(end, len(self.spans))
        if start >= end:
            return ""
        return self._text[self.spans[start][0] : self.spans[end - 1][1]]


def comments_in(text: str) -> list[re.Match[str]]:
    return [token for token in _TOKEN.finditer(text) if not token[1]]
