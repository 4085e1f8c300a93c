"""The words of Yosys's RTLIL text format: its tokens, options and constants."""

import re
from collections.abc import Iterator

Net = int
"""One bit of a wire, by its number. The first three nets are the constants."""
ZERO, ONE, X = range(3)

_TOKEN = re.compile(r'"(?:\\.|[^"\\])*"|\S+')


def tokenize(rtlil: str) -> Iterator[list[str]]:
    """The tokens of each line that is not empty."""
    for line in rtlil.split("\n"):
        tokens = _TOKEN.findall(line) if '"' in line else line.split()  # `split` is much faster
        if tokens:
            yield tokens


def option(tokens: list[str], name: str, default: int) -> int:
    """The number after a keyword, as in `wire width 8`."""
    return int(tokens[tokens.index(name) + 1]) if name in tokens else default


def constant(text: str) -> list[Net]:
    """The bits of a constant, least significant first. Z and don't-care bits become X."""
    if "'" not in text:  # a 32-bit integer
        return [(int(text) >> index) & 1 for index in range(32)]
    width, digits = text.split("'")
    bits = [{"0": ZERO, "1": ONE}.get(digit, X) for digit in reversed(digits.lstrip("s"))]
    return (bits + [X] * int(width))[: int(width)]


def unquote(string: str) -> str:
    return re.sub(r"\\(.)", r"\1", string[1:-1])
