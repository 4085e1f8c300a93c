"""Finds a module in the user's files, and a simulator that can compile it."""

import logging
import re
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from divsmith import ToolError, UsageError
from divsmith.errors import require_choice
from divsmith.verilog.names import check_identifier
from divsmith_host import ghdl
from divsmith_host.files import read_bytes, scratch, write_text

from ..simulators import CompileError, Interface, Sources, module_names, telling_line
from ..simulators.cocotb import COMPILERS
from . import arrays, declarations

log = logging.getLogger("divsmith")

_OPTIONS = {"icarus": ["-grelative-include"], "verilator": ["--relative-includes", "--no-assert"]}
_PLAIN_VERILOG = {"icarus": ["-g2005"], "verilator": ["+1364-2005ext+v"]}


class Verilog(NamedTuple):
    """What a tool must read. VHDL has been converted, and array ports have been wrapped."""

    files: Sequence[Path]
    """Absolute paths, in order."""
    top: str
    parameters: Mapping[str, str]
    """Of `top`, as Verilog literals."""
    defines: Mapping[str, str]
    include: Sequence[Path]
    """Where to look for the files that it includes or loads."""


class Compiled(NamedTuple):
    simulator: str
    sources: Sources
    interface: Interface
    verilog: Verilog


@dataclass(frozen=True)
class Module:
    name: str
    texts: Mapping[Path, str]
    folders: Sequence[Path]
    """Where to look for the files that it includes or loads."""
    files: Sequence[Path] = ()
    """As the user gave them."""

    @classmethod
    def find(cls, files: Sequence[Path], top: str | None, include: Sequence[Path]) -> "Module":
        if not files:
            raise UsageError("give the Verilog or VHDL files that hold the divider")
        for folder in (folder for folder in include if not folder.is_dir()):
            raise UsageError(f"--include takes a folder, and {folder} is none")
        texts = {path.absolute(): read_bytes(path).decode(errors="replace") for path in files}
        vhdl = [path for path in texts if ghdl.is_vhdl(path)]
        if vhdl and len(vhdl) < len(texts):
            raise UsageError(
                "VHDL and Verilog cannot be mixed: convert the VHDL with ghdl --synth --out=verilog"
            )
        find = ghdl.entity_names if vhdl else module_names
        names = [name for text in texts.values() for name in find(text)]
        includes = any("`include" in text for text in texts.values())
        if not names and not includes:
            kind = "VHDL entity" if vhdl else "Verilog module"
            raise UsageError(f"there is no {kind} in {', '.join(map(str, files))}")
        if vhdl and top:
            top = next((name for name in names if name.lower() == top.lower()), top)
        if top is None and len(names) > 1 and not includes:
            tops = declarations.outermost(names, "\n".join(texts.values()), bool(vhdl))
            top = tops[0] if len(tops) == 1 else None
        found = f"the files have the modules {', '.join(names) or 'that they include'}"
        if top is None and len(names) != 1:
            raise UsageError(f"{found}: name the divider with --top")
        if top and top not in names and not includes:
            raise UsageError(f"there is no module {top}: {found}")
        folders = [*include, *(path.parent for path in texts), Path()]
        unique = list(dict.fromkeys(folder.absolute() for folder in folders))
        return cls(
            (top or names[0]) if vhdl else check_identifier(top or names[0]), texts, unique, files
        )

    @property
    def is_vhdl(self) -> bool:
        return any(map(ghdl.is_vhdl, self.texts))

    @property
    def text(self) -> str:
        return "\n".join(self.texts.values())

    def compile(
        self,
        simulator: str | None,
        parameters: Mapping[str, int | str],
        defines: Mapping[str, int | str],
        folder: Path,
    ) -> Compiled:
        """What must be converted or wrapped first is written into `folder`."""
        if self.is_vhdl:
            if defines:
                raise UsageError("VHDL has no macros: set a generic with --parameter")
            generics = {name: str(value) for name, value in parameters.items()}
            text = ghdl.vhdl_to_verilog(list(self.texts), self.name, generics)
            write_text(path := folder / "converted.v", text)
            module = Module(module_names(text)[-1], {path: text}, self.folders)
            return module._compile(simulator, {}, {})
        if not (unpacked := declarations.array_ports(self.text, self.name)):
            return self._compile(simulator, parameters, defines)
        inner = self._compile("verilator", parameters, defines)
        signed = declarations.signed_ports(self.text, self.name, is_vhdl=False)
        name, text = arrays.wrapper(inner.sources, inner.verilog.parameters, unpacked, signed)
        write_text(path := folder / f"{name}.sv", text)
        return Module(name, {**self.texts, path: text}, self.folders)._compile(
            simulator or "verilator", {}, defines
        )

    def _compile(
        self,
        simulator: str | None,
        parameters: Mapping[str, int | str],
        defines: Mapping[str, int | str],
    ) -> Compiled:
        """Icarus is tried first, as it knows X; Verilator knows far more SystemVerilog."""
        names = [require_choice("simulator", simulator, COMPILERS)] if simulator else COMPILERS
        values = {check_identifier(n, "parameter"): _literal(v) for n, v in parameters.items()}
        common = [f"-I{folder}" for folder in self.folders]
        common += [f"-D{check_identifier(name, 'macro')}={text}" for name, text in defines.items()]
        refusal: CompileError | None = None
        for name in names:
            tool = COMPILERS[name]
            words = [*_OPTIONS[name], *common, *tool.parameter_options(self.name, values)]
            for dialect in self._dialects(name):
                sources = Sources(list(self.texts), self.name, [*words, *dialect])
                try:
                    with scratch() as folder:
                        interface = tool.interface(sources, folder)
                except CompileError as error:
                    refusal = refusal if dialect and refusal else error
                except ToolError as missing:
                    if simulator or (name == "verilator" and not refusal):
                        raise ToolError(str(missing).partition(", or use")[0]) from None
                else:
                    if refusal and name == "verilator" and not dialect:
                        log.info("using Verilator, as Icarus says: %s", _reason(refusal))
                    macros = {macro: str(text) for macro, text in defines.items()}
                    verilog = Verilog(sources.files, self.name, values, macros, self.folders)
                    return Compiled(name, sources, interface, verilog)
        assert refusal
        raise UsageError(f"{self.name} does not compile: {_reason(refusal)}")

    def copy_tables(self, folder: Path) -> None:
        """Put the files that `$readmemh` may name where the simulator will look for them."""
        texts = [text for text in self.texts.values() if "$readmem" in text] and self.texts.values()
        for name in {name for text in texts for name in re.findall(r'"([^"\n]+)"', text)}:
            with suppress(OSError, ValueError):  # most strings are no file's name
                if (copy := (folder / name).resolve()).is_relative_to(folder.resolve()):
                    for table in [f / name for f in self.folders if (f / name).is_file()][:1]:
                        copy.parent.mkdir(parents=True, exist_ok=True)
                        shutil.copyfile(table, copy)

    def declared_options(self) -> dict[str, Any]:
        """The design options in the header of a file that divsmith generated."""
        pattern = rf"(?m)^(?://|--)\s+divsmith generate (.*) --name {self.name}\s*$"
        header = re.search(pattern, self.text)
        words = re.findall(r"--(no-)?([\w-]+)(?: (?!--)(\S+))?", header[1] if header else "")
        return {n.replace("-", "_"): _value(n, text) if text else not no for no, n, text in words}

    def _dialects(self, simulator: str) -> Iterator[list[str]]:
        """A .v file may be either language, and may use SystemVerilog's keywords as names."""
        plain = [_PLAIN_VERILOG[simulator]] * all(path.suffix == ".v" for path in self.texts)
        # As SystemVerilog, Icarus does not wake `always @*` for an initial value, and shows X.
        yield from [*plain, []] if simulator == "icarus" else [[], *plain]


def _value(option: str, text: str) -> int | float | str:
    """Of the fractions, all but a clock rate are exact, and so stay text."""
    return int(text) if text.lstrip("-").isdigit() else float(text) if option == "mhz" else text


def _reason(refusal: CompileError) -> str:
    return re.sub(r"^%Error\S*: ", "", telling_line(refusal.log)).replace(f"{Path.cwd()}/", "")


def _literal(value: int | str) -> str:
    if isinstance(value, int):
        bits = value.bit_length() + 1
        return f"{value:d}" if bits <= 32 else f"{bits}'sh{value % (1 << bits):x}"
    if not isinstance(value, str) or re.search(r'["\\\n]', value):
        raise UsageError(f"a parameter must be a whole number or plain text, not {value!r}")
    return f'"{value}"'
