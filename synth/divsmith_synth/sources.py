"""Verilog to measure, ours or anyone's, as a set of files that needs nothing else."""

import re
import threading
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Self

from divsmith import Design, UsageError
from divsmith.design import TARGETS
from divsmith.errors import require_choice, require_integer
from divsmith.verilog import default_name, to_hdl
from divsmith.verilog.names import check_identifier
from divsmith_host.files import read_bytes
from divsmith_host.ghdl import is_vhdl, reads_as_vhdl, vhdl_to_verilog

File = str | PathLike[str]

_FILE_NAME = re.compile(r'"([^"\n]+\.\w+)"')  # as after `include, or in $readmemh
_amaranth = threading.Lock()  # it is not made for threads


@dataclass(frozen=True)
class Verilog:
    """A module, with the text of its files. Make one with `read`, `from_text` or `from_design`.

    Parameters
    ----------
    sources, included
        Text by file name; Yosys is given `sources`, and those refer to `included`.
    parameters
        Values for the parameters of `top`.
    interval
        Clock cycles for each division, from which the time per division follows.
    """

    top: str
    sources: Mapping[str, str] = field(repr=False)
    included: Mapping[str, str] = field(default_factory=dict, repr=False)
    origins: Mapping[str, str] = field(default_factory=dict)
    """The user's name for each file."""
    target: str = "ice40"
    parameters: Mapping[str, int] = field(default_factory=dict)
    interval: int | None = None
    latency: int | None = None

    def __post_init__(self) -> None:
        check_identifier(self.top)
        require_choice("target", self.target, TARGETS)
        if not self.sources:
            raise UsageError(f"give the Verilog files that hold module {self.top}")
        if self.interval is not None:
            require_integer("interval", self.interval, 1, 10**9)
        for name, value in self.parameters.items():
            check_identifier(name, "parameter name")
            require_integer("parameter", value, 0, 2**31 - 1)

    @classmethod
    def read(
        cls,
        files: File | Iterable[File],
        top: str,
        *,
        target: str = "ice40",
        parameters: Mapping[str, int] | None = None,
        interval: int | None = None,
    ) -> Self:
        """Verilog or SystemVerilog files, with the files that they include or load; or VHDL."""
        paths = [Path(files)] if isinstance(files, str | PathLike) else list(map(Path, files))
        if any(map(is_vhdl, paths)):
            if not all(map(is_vhdl, paths)):
                raise UsageError("VHDL and Verilog cannot be measured together: give one language")
            generics = {name: str(value) for name, value in (parameters or {}).items()}
            text = vhdl_to_verilog(paths, top, generics)
            return cls.from_text(text, _last_module(text), target=target, interval=interval)
        copies = _Copies([path.parent for path in paths])
        names = [copies.add(path) for path in paths]
        sources = {name: copies.texts.pop(name) for name in dict.fromkeys(names)}
        return cls(top, sources, copies.texts, copies.origins, target, parameters or {}, interval)

    @classmethod
    def from_text(
        cls, text: str, top: str, *, target: str = "ice40", interval: int | None = None
    ) -> Self:
        if reads_as_vhdl(text):
            text = vhdl_to_verilog(text, top)
            top = _last_module(text)
        return cls(top, {"source1.v": text}, target=target, interval=interval)

    @classmethod
    def from_design(cls, design: Design, name: str | None = None) -> Self:
        with _amaranth:
            divider = design.build()
            text, interval, latency = to_hdl(design, name), divider.interval, divider.latency
        top = name or default_name(design)
        verilog = cls.from_text(text, top, target=design.target, interval=interval)
        return replace(verilog, latency=latency)

    def with_origins(self, message: str) -> str:
        """A tool's message, with the files under the user's names."""
        return re.sub(r"source\d+\.\w+", lambda name: self.origins.get(name[0], name[0]), message)


def _last_module(converted: str) -> str:
    """The top entity, in the case of its declaration."""
    return str(re.findall(r"(?m)^module (\w+)", converted)[-1])


class _Copies:
    """Renames files into one flat folder, so that no name of the user's reaches a tool."""

    def __init__(self, folders: list[Path]) -> None:
        self.texts: dict[str, str] = {}
        self.origins: dict[str, str] = {}
        self._names: dict[Path, str] = {}
        self._folders = [*folders, Path()]

    def add(self, path: Path) -> str:
        if (name := self._names.get(path.resolve())) is None:
            suffix = ".sv" if path.suffix.lower() in (".sv", ".svh") else ".v"
            name = self._names[path.resolve()] = f"source{len(self._names) + 1}{suffix}"
            self.origins[name] = str(path)
            text = read_bytes(path).decode("utf-8-sig", "replace")
            self.texts[name] = _FILE_NAME.sub(lambda found: self._follow(found, path.parent), text)
        return name

    def _follow(self, mention: re.Match[str], beside: Path) -> str:
        for folder in (beside, *self._folders):
            with suppress(OSError):  # a string too long to be a file name
                if (folder / mention[1]).is_file():
                    return f'"{self.add(folder / mention[1])}"'
        return mention[0]


Subject = Design | Verilog


def require_subject(subject: object) -> Subject:
    if not isinstance(subject, Subject):
        raise UsageError(f"expected a Design or a Verilog, not {subject!r}")
    return subject


def verilog_of(subject: Subject, name: str | None = None) -> Verilog:
    subject = require_subject(subject)
    return Verilog.from_design(subject, name) if isinstance(subject, Design) else subject
