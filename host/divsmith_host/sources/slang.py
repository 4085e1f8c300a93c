"""Sets up slang, the SystemVerilog front end, so that the reader and the prover parse alike."""

import re
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from pyslang import Bag, DiagnosticEngine, LanguageVersion, SourceManager
from pyslang.ast import Compilation, CompilationFlags, CompilationOptions
from pyslang.parsing import LexerOptions, ParserOptions, PreprocessorOptions
from pyslang.syntax import SyntaxTree

from ..files import read_bytes
from .module import SourceFiles, find_file
from .text import decode, read_text

# By default slang is stricter than the tools that people wrote their code for.
_LENIENT = (
    CompilationFlags.AllowUseBeforeDeclare
    | CompilationFlags.AllowHierarchicalConst
    | CompilationFlags.AllowMergingAnsiPorts
    | CompilationFlags.AllowTopLevelIfacePorts
    | CompilationFlags.IgnoreUnknownModules
    | CompilationFlags.RelaxEnumConversions
    | CompilationFlags.RelaxStringConversions
)


class SourceError(NamedTuple):
    place: str
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


class Parser:
    """The files, parsed as one compilation unit. Syntax errors are in `tree.diagnostics`."""

    def __init__(self, sources: SourceFiles) -> None:
        self._sources = sources
        self._trees: list[Any] = []  # a token does not keep its tree alive
        self.headers: dict[Path, str] = dict(sources.headers)
        """The text of each included file."""
        self.is_system_verilog = True
        self._written_includes = _written_includes(sources)
        self._load()
        self.tree = self.parse()
        while self._decode_new_headers():
            self._load()
            self.tree = self.parse()
        if errors := _errors(self.tree.diagnostics):
            # Plain Verilog may use the keywords of SystemVerilog as names.
            self.is_system_verilog = False
            plain = self.parse()
            if len(_errors(plain.diagnostics)) < len(errors):
                self.tree = plain
            else:
                self.is_system_verilog = True

    def parse(self, *macros: str) -> Any:
        """A new syntax tree, as a tool sees it that defines these macros by itself."""
        preprocessor = PreprocessorOptions()
        preprocessor.predefines = list(macros)
        preprocessor.undefines = ["__slang__"]
        preprocessor.additionalIncludePaths = self._sources.search_folders
        options: list[Any] = [preprocessor, LexerOptions(), ParserOptions()]
        if not self.is_system_verilog:
            for each in options:
                each.languageVersion = LanguageVersion.v1364_2005
        self._trees.append(SyntaxTree.fromBuffers(self._buffers, self.manager, Bag(options)))
        return self._trees[-1]

    def place(self, location: Any) -> str:
        """As `file.v:12`. Text from a macro is placed where the macro is used."""
        location = self.manager.getFullyExpandedLoc(location)
        name = Path(self.manager.getFileName(location)).name
        return f"{name}:{self.manager.getLineNumber(location)}"

    def source_file(self, location: Any) -> Path | None:
        """The source file that holds this location, or that includes the file which does."""
        while location.buffer:
            buffer = self.manager.getFullyExpandedLoc(location).buffer
            if path := self._source_files.get(str(self.manager.getFullPath(buffer))):
                return path
            location = self.manager.getIncludedFrom(buffer)
        return None

    def includes(self) -> dict[Path, set[Path]]:
        """For each source file or header, the files that it includes directly."""
        included: defaultdict[Path, set[Path]] = defaultdict(set)
        for include in self.tree.getIncludeDirectives():
            if include.buffer:
                including = self.manager.getFullyExpandedLoc(include.syntax.directive.location)
                path = Path(self.manager.getFullPath(including.buffer))
                included[path].add(Path(self.manager.getFullPath(include.buffer.id)))
        # slang does not report an `include that an include guard makes empty.
        parsed = {*self._sources.texts, *set().union(*included.values())}
        for path in parsed:
            included[path] |= self._written_includes.get(path, set()) & parsed
        return included

    def first_error(self, diagnostics: Any) -> SourceError | None:
        errors = _errors(diagnostics)
        if not errors:
            return None
        message = DiagnosticEngine(self.manager).formatMessage(errors[0])
        return SourceError(self.place(errors[0].location), message)

    def _load(self) -> None:
        """Hand the decoded texts to slang, which then does not read those files itself."""
        self.manager: Any = SourceManager()
        self._buffers = [self.manager.assignText("--define", self._sources.define_lines)]
        self._source_files: dict[str, Path] = {}
        for path, text in {**self._sources.texts, **self.headers}.items():
            name = str(path).encode(errors="replace").decode()
            buffer = self.manager.assignText(name, text)
            if path in self._sources.texts:
                self._buffers.append(buffer)
                self._source_files[name] = path

    def _decode_new_headers(self) -> bool:
        """Read the newly found headers. Return whether slang misread one, as it does UTF-16."""
        misread = False
        for path in sorted(set().union(*self.includes().values())):
            if path not in self.headers and path not in self._sources.texts:
                self.headers[path] = read_text(path)
                misread |= self.headers[path].encode() != read_bytes(path)
        return misread


def elaborate(tree: Any, top: str, parameters: Mapping[str, str]) -> tuple[Any, Any | None]:
    """The compilation, and its instance of `top` if there is one. `parameters` are literals.

    The instance is valid only while the compilation is alive.
    """
    options = CompilationOptions()
    options.flags = CompilationFlags(_LENIENT)
    options.paramOverrides = [f"{name}={text}" for name, text in parameters.items()]
    options.topModules = {top}
    compilation = Compilation(Bag([options]))
    compilation.addSyntaxTree(tree)
    return compilation, next(iter(compilation.getRoot().topInstances), None)


def _written_includes(sources: SourceFiles) -> dict[Path, set[Path]]:
    """The files that each `include in the raw text names, through all levels of headers.

    This also refuses a header that is too large. slang would read it with no limit.
    """
    folders = sources.search_folders
    included: dict[Path, set[Path]] = {}
    pending = dict(sources.texts)
    while pending:
        path, text = pending.popitem()
        included[path] = set()
        for name in re.findall(r'`include\s*"([^"\n]+)"', text):
            if header := find_file(name, [path.parent, *folders]):
                header = header.resolve()
                included[path].add(header)
                if header not in included and header not in pending:
                    pending[header] = decode(read_bytes(header))
    return included


def _errors(diagnostics: Any) -> list[Any]:
    return [diagnostic for diagnostic in diagnostics if diagnostic.isError()]
