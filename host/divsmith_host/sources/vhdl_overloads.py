"""Puts other functions in the place of those of the IEEE packages, and moves no line.

A function that an architecture or a package body declares hides one with the same name and types
from a `use` clause. So no call needs to be rewritten.
"""

from collections.abc import Iterable, Mapping
from pathlib import Path

from .vhdl_tokens import Tokens

NUMERIC = "ieee.numeric_std"
_CONTEXT = "library ieee; use ieee.std_logic_1164.all;"

# The types of the dividend and the divisor. The result has the type of the divisor.
_DIVISIONS = (
    (f"{NUMERIC}.unsigned", f"{NUMERIC}.unsigned"),
    (f"{NUMERIC}.signed", f"{NUMERIC}.signed"),
    ("natural", f"{NUMERIC}.unsigned"),
    ("integer", f"{NUMERIC}.signed"),
)


def with_functions(text: str, functions: Mapping[str, Iterable[str]]) -> str:
    """Declare functions in each architecture or package body. The keys are the units' names."""
    tokens = Tokens(text)
    for start, name, end in reversed(_unit_headers(tokens)):
        if declarations := " ".join(" ".join(functions.get(name, ())).split()):
            before, after = tokens.spans[start][0], tokens.spans[end][1]
            text = f"{text[:before]}{_CONTEXT} {text[before:after]} {declarations}{text[after:]}"
    return text


def with_x_for_zero_divisors(texts: Mapping[Path, str]) -> dict[Path, str]:
    """Make `x / 0` give X, as in Verilog. The code of `numeric_std` would stop the simulator."""
    files = {path: Tokens(text) for path, text in texts.items()}
    all_words = {word for tokens in files.values() for word in tokens.words}
    changed = {}
    for path, tokens in files.items():
        operators = {word for n, word in enumerate(tokens.words) if tokens.at(n + 1) != "="}
        functions = [
            _guarded_division(operator, dividend, divisor)
            for operator in ("/", "rem", "mod")
            if operator in operators and f'"{operator}"' not in all_words  # the user's own stays
            for dividend, divisor in _DIVISIONS
        ]
        units = {name: functions for _, name, _ in _unit_headers(tokens)}
        changed[path] = with_functions(texts[path], units)
    return changed


def _guarded_division(operator: str, dividend: str, divisor: str) -> str:
    width = "l'length" if operator == "/" and dividend == divisor else "r'length"
    return f"""
        function "{operator}" (l : {dividend}; r : {divisor}) return {divisor} is
          constant unknown : {divisor}({width} - 1 downto 0) := (others => 'X');
        begin
          if {NUMERIC}."="(r, 0) then return unknown; end if;
          return {NUMERIC}."{operator}"(l, r);
        end;"""


def _unit_headers(tokens: Tokens) -> list[tuple[int, str, int]]:
    """For each architecture and package body: where its header starts, its name, and its `is`."""
    headers = [
        (start, tokens.words[start + 1], start + 4)
        for start in tokens.find("architecture", None, "of", None, "is")
    ]
    headers += [
        (start, tokens.words[start + 2], start + 3)
        for start in tokens.find("package", "body", None, "is")
    ]
    return sorted(headers)
