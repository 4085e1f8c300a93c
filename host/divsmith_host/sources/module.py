"""What the reader returns: plain data, with no object of a parser in it."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

Direction = Literal["input", "output", "inout", "interface"]

# A constant of a package, or a literal of a struct or an array. Neither can end a statement.
_EXPRESSION = re.compile(r"[A-Za-z_]\w*::\w+|'\{[\w '{}:,+-]*\}", re.ASCII)


@dataclass(frozen=True)
class Port:
    """A port of a module. For an array, `signed` and `width` describe one element."""

    name: str
    """An escaped name is given without its backslash."""
    direction: Direction
    signed: bool = False
    width: int | None = None
    """None for a port that is not a vector of bits, and in VHDL until the entity is wrapped."""
    dimensions: tuple[tuple[int, int], ...] = ()
    """The left and right bound of each unpacked dimension."""
    two_state: bool = False
    """Whether its type has no X and Z, like `bit` and `int`."""
    fields: tuple["Port", ...] = ()
    """The fields of a struct, or the signals of an interface."""
    type_name: str = ""
    """The name of an interface, or of the type of an unpacked struct."""
    is_pin: bool = False
    """Whether this signal of an interface is an input port of the interface itself."""
    source_name: str = field(default="", compare=False)
    """For a port of a wrapper: what the user's source calls it, as in `request.valid`."""

    def member(self, part: "Port") -> "Port":
        """One of `fields`, under its full name."""
        source_name = f"{self.source_name}.{part.name}"
        return replace(part, name=f"{self.name}_{part.name}", source_name=source_name)


@dataclass(frozen=True, kw_only=True)
class SourceFiles:
    """Decoded source files of one language, with the options for their preprocessing."""

    files: tuple[Path, ...]
    """As the user named them, with the file lists expanded. Empty for a text from memory."""
    text: str = field(repr=False)
    """The text of all those files."""
    texts: Mapping[Path, str] = field(repr=False)
    """What a tool must read, in order, by absolute path. Converted text is not on the disk."""
    headers: Mapping[Path, str] = field(default_factory=dict, repr=False)
    """The files that `texts` include."""
    is_vhdl: bool
    include: tuple[Path, ...] = ()
    """The include folders that the user named."""
    defines: Mapping[str, str] = field(default_factory=dict)

    @property
    def search_folders(self) -> list[Path]:
        """Where included files and `$readmemh` tables are looked for, in order."""
        folders = [*self.include, *(path.parent for path in (*self.files, *self.texts)), Path()]
        return list(dict.fromkeys(folder.absolute() for folder in folders))

    @property
    def named_texts(self) -> dict[str, str]:
        """`texts`, by the file names that the user knows."""
        names = {path.resolve(): str(path) for path in self.files}
        return {names.get(path.resolve(), path.name): text for path, text in self.texts.items()}

    @property
    def define_lines(self) -> str:
        """`defines` as Verilog. Tools disagree on their own `-D` if a file defines it again."""
        return "".join(f"`define {name} {text}\n" for name, text in self.defines.items())


@dataclass(frozen=True, kw_only=True)
class Module(SourceFiles):
    """A Verilog module or VHDL entity. Its `texts` are only the files that it needs."""

    name: str
    parameters: Mapping[str, int | str]
    """The values that the user gave."""
    ports: tuple[Port, ...]
    """Empty if slang cannot elaborate the module. Another tool may still accept it."""
    edge_signals: frozenset[str] = field(repr=False)
    """In lower case, the signals whose edge is used."""
    condition_signals: frozenset[str] = field(repr=False)
    """In lower case, the signals that the condition of an `if` starts with."""

    @property
    def parameter_literals(self) -> dict[str, str]:
        return {name: verilog_literal(value) for name, value in self.parameters.items()}

    def clock_candidates(self, names: Sequence[str]) -> list[str | None]:
        """These ports, from the most likely clock to the least. The last is None, for no clock."""
        if not self.edge_signals:
            return [None]
        with_edge = [name for name in names if name.lower() in self.edge_signals]
        # An asynchronous reset has an edge too, but unlike a clock it is tested by an `if`.
        with_edge.sort(key=lambda name: name.lower() in self.condition_signals)
        # Any other port may reach a clock under another name, inside a submodule.
        others = [name for name in names if name not in with_edge]
        return [*with_edge, *others, None]

    def tables(self) -> dict[str, Path]:
        """The files that `$readmemh` may load, by the name that the source uses.

        The name may reach `$readmemh` through parameters, so every string counts.
        """
        texts = [*self.texts.values(), *self.headers.values(), self.define_lines]
        if not any("$readmem" in text for text in texts):
            return {}
        names = [name for text in texts for name in re.findall(r'"([^"\n]+)"', text)]
        names += [value for value in self.parameters.values() if isinstance(value, str)]
        folders = self.search_folders
        found = {name: find_file(name, folders) for name in dict.fromkeys(names)}
        return {name: path for name, path in found.items() if path and path.is_file()}


def find_file(name: str, folders: Sequence[Path]) -> Path | None:
    """The first of these folders that has a file of this name, joined with the name."""
    for folder in folders:
        # Unlike `Path`, `os.path` does not raise on a string that is too long for a file name.
        if os.path.exists(folder / name) and not os.path.isdir(folder / name):  # noqa: PTH110, PTH112
            return folder / name
    return None


def is_expression(value: int | str) -> bool:
    """Whether a parameter's value is SystemVerilog, such as `chip::SMALL`, and not a string."""
    return isinstance(value, str) and bool(_EXPRESSION.fullmatch(value))


def verilog_literal(value: int | str) -> str:
    if isinstance(value, str):
        return value if is_expression(value) else f'"{value}"'
    bits = value.bit_length() + 1
    if bits <= 32:
        return f"{value:d}"
    return f"{bits}'sh{value % (1 << bits):x}"  # a number with no size has only 32 bits
