"""A Verilog module to measure, generated or the user's, with the text of all its files."""

import re
import threading
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

from divsmith import Design, UsageError
from divsmith.design import TARGETS
from divsmith.errors import require_choice, require_integer
from divsmith.verilog import default_name, to_hdl
from divsmith.verilog.names import check_identifier
from divsmith_host.sources import Module, module_from_text, reads_as_vhdl
from divsmith_host.sources.conversion import converted_to_verilog
from divsmith_host.sources.copies import flat_copies
from divsmith_host.sources.module import SourceFiles
from divsmith_host.sources.reader import File, Files, Values, find_module, read_files
from divsmith_host.sources.wrapper import has_interface, has_plain_name, wrapped

__all__ = ["File", "Subject", "Verilog", "require_subject", "verilog_of"]

_MAX_PARAMETER = 2**31 - 1
_YOSYS_MACROS = {"SYNTHESIS": "1", "YOSYS": "1"}
_amaranth_lock = threading.Lock()  # Amaranth is not thread-safe


@dataclass(frozen=True)
class Verilog:
    """A module, with the text of its files. Make one with `read`, `from_text` or `from_design`.

    Parameters
    ----------
    sources, included
        Text by file name. Yosys is given `sources`, which include or load the others.
    origins
        The user's name for each file.
    parameters
        Values for the parameters of `top`.
    interval
        Clock cycles from one division to the next. The time per division follows from it.
    """

    top: str
    sources: Mapping[str, str] = field(repr=False)
    included: Mapping[str, str] = field(default_factory=dict, repr=False)
    origins: Mapping[str, str] = field(default_factory=dict)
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
            require_integer("parameter", value, 0, _MAX_PARAMETER)

    @classmethod
    def read(
        cls,
        files: Files = (),
        top: str | None = None,
        *,
        target: str = "ice40",
        parameters: Values | None = None,
        interval: int | None = None,
        defines: Values | None = None,
        include: Files = (),
        file_lists: Files = (),
    ) -> Self:
        """Read Verilog, SystemVerilog or VHDL files.

        Parameters
        ----------
        top
            By default, the one module that no other instantiates. A testbench does not count.
        defines, include, file_lists
            Macros, include folders and file lists, as for `--define`, `--include` and `-f`.
        """
        sources = read_files(files, defines=defines, include=include, file_lists=file_lists)
        tables = {}
        try:
            module = _module_for_yosys(sources, top, parameters)
        except UsageError:
            if top is None or sources.is_vhdl or not _fit_a_script(parameters or {}):
                raise
            # Yosys has the last word. If it fails too, `compare` still measures the other designs.
        else:
            sources, top, parameters, tables = (
                module,
                module.name,
                module.parameters,
                module.tables(),
            )
        copies = flat_copies(sources, _numbered_name, tables)
        numbers = {name: int(value) for name, value in (parameters or {}).items()}
        return cls(top, copies.sources, copies.included, copies.origins, target, numbers, interval)

    @classmethod
    def from_text(
        cls,
        text: str,
        top: str | None = None,
        *,
        target: str = "ice40",
        interval: int | None = None,
    ) -> Self:
        """One text in Verilog or VHDL."""
        if reads_as_vhdl(text):
            module = converted_to_verilog(module_from_text(text, top))
            text, top = module.text, module.name
        top = top or module_from_text(text).name
        return cls(top, {"source1.v": text}, target=target, interval=interval)

    @classmethod
    def from_design(cls, design: Design, name: str | None = None) -> Self:
        with _amaranth_lock:
            divider = design.build()
            text, interval, latency = to_hdl(design, name), divider.interval, divider.latency
        top = name or default_name(design)
        verilog = cls.from_text(text, top, target=design.target, interval=interval)
        return replace(verilog, latency=latency)

    def with_origins(self, message: str) -> str:
        """A tool's message, with the user's file names in place of those of the copies."""
        return re.sub(r"source\d+\.\w+", lambda name: self.origins.get(name[0], name[0]), message)


Subject = Design | Verilog
"""Anything that can be measured."""


def require_subject(subject: object) -> Subject:
    if not isinstance(subject, Subject):
        raise UsageError(f"expected a Design or a Verilog, not {subject!r}")
    return subject


def verilog_of(subject: Subject, name: str | None = None) -> Verilog:
    subject = require_subject(subject)
    return Verilog.from_design(subject, name) if isinstance(subject, Design) else subject


def _module_for_yosys(sources: SourceFiles, top: str | None, parameters: Values | None) -> Module:
    """The module in Verilog, with a name and parameters that can stand in a Yosys script."""
    if sources.is_vhdl:
        return converted_to_verilog(find_module(sources, top, parameters))
    as_yosys_sees_it = replace(sources, defines={**_YOSYS_MACROS, **sources.defines})
    module = replace(find_module(as_yosys_sees_it, top, parameters), defines=sources.defines)
    if has_plain_name(module) and _fit_a_script(module.parameters) and not has_interface(module):
        return module
    return wrapped(module)


def _fit_a_script(parameters: Values) -> bool:
    """A script has no safe way to write a string, a negative number or a very large one."""
    return all(isinstance(v, int) and 0 <= v <= _MAX_PARAMETER for v in parameters.values())


def _numbered_name(path: Path, number: int) -> str:
    """Yosys names cells after their file, so the user's file names could change the figures."""
    suffix = ".sv" if path.suffix.lower() in (".sv", ".svh") else ".v"
    return f"source{number}{suffix}"
