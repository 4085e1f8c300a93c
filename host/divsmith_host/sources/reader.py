"""From the user's files and options to a `Module`."""

import re
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from divsmith.errors import UsageError
from divsmith.integration import LANGUAGE_OF_SUFFIX
from divsmith.verilog.names import check_identifier

from .file_lists import expand_file_lists
from .hierarchy import choose_top, needed_files
from .module import Module, SourceFiles
from .text import decode, read_text
from .vhdl import VhdlFrontEnd, reads_as_vhdl
from .vhdl_libraries import in_work_library

if TYPE_CHECKING:
    from .verilog import VerilogFrontEnd

File = str | PathLike[str]
Files = File | Iterable[File]
Values = Mapping[str, int | str]


def read_module(
    files: Files = (),
    top: str | None = None,
    *,
    parameters: Values | None = None,
    defines: Values | None = None,
    include: Files = (),
    file_lists: Files = (),
) -> Module:
    """Read a Verilog or SystemVerilog module, or a VHDL entity. Raises `UsageError`.

    Parameters
    ----------
    top
        By default, the one module with ports that no other module with ports instantiates.
    parameters
        Whole numbers or plain text, for the parameters or generics of `top`. A struct takes a
        constant of a package, `chip::SMALL`, or a literal, `'{xlen: 8}`.
    defines
        Macros. They override those of the file lists.
    include
        Folders in which to look for included files.
    file_lists
        Files that name more files, include folders and macros. Their files come before `files`.
    """
    sources = read_files(files, defines=defines, include=include, file_lists=file_lists)
    return find_module(sources, top, parameters)


def module_from_text(text: str | bytes, top: str | None = None) -> Module:
    """Like `read_module`, for one text in either language."""
    return find_module(sources_from_text(text), top)


def module_names(text: str | bytes) -> list[str]:
    """The modules or entities that a text defines, in their order."""
    return [definition.name for definition in _front_end(sources_from_text(text)).definitions()]


def read_files(
    files: Files = (), *, defines: Values | None = None, include: Files = (), file_lists: Files = ()
) -> SourceFiles:
    """The first half of `read_module`: expand the file lists, and decode the files."""
    listed = expand_file_lists(as_paths(file_lists))
    unique: dict[Path, Path] = {}  # a file that is named twice is read once
    for path in (*listed.files, *as_paths(files)):
        unique.setdefault(path.resolve(), path)
    paths = tuple(unique.values())
    if not paths:
        raise UsageError("give the Verilog or VHDL files that hold the module")

    folders = (*as_paths(include), *listed.include)
    for folder in folders:
        if not folder.is_dir():
            raise UsageError(f"--include takes a folder, and {folder} is not a folder")
    for path in paths:
        if path.suffix.lower() == ".f":
            raise UsageError(f"{path} is a file list: put -f before it")
    # slang names an included file by its resolved folder. These keys must match that.
    texts = {path.parent.resolve() / path.name: read_text(path) for path in paths}

    languages = {LANGUAGE_OF_SUFFIX.get(path.suffix.lower()) == "vhdl" for path in paths}
    if len(languages) > 1:
        raise UsageError(
            "VHDL and Verilog cannot be mixed: convert the VHDL with ghdl --synth --out=verilog"
        )
    is_vhdl = languages.pop()
    macros = _checked_defines({**listed.defines, **(defines or {})})
    if is_vhdl and macros:
        raise UsageError("VHDL has no macros: set a generic with --parameter")
    text = "\n".join(texts.values())
    return SourceFiles(
        files=paths, text=text, texts=texts, is_vhdl=is_vhdl, include=folders, defines=macros
    )


def sources_from_text(content: str | bytes, stem: str = "design") -> SourceFiles:
    """`stem` is the file name that messages use for this text."""
    text = decode(content)
    is_vhdl = reads_as_vhdl(text)
    path = Path(f"{stem}.vhd" if is_vhdl else f"{stem}.v").absolute()
    return SourceFiles(files=(), text=text, texts={path: text}, is_vhdl=is_vhdl)


def find_module(sources: SourceFiles, top: str | None, parameters: Values | None = None) -> Module:
    """The second half of `read_module`: find the module, its ports and the files that it needs."""
    values = _checked_parameters(parameters or {})
    front_end = _front_end(sources)
    definitions = front_end.definitions()
    if not definitions:
        raise _no_module(sources, front_end.syntax_error())
    try:
        name = choose_top(definitions, front_end.declared_name(top) if top else None)
        ports = front_end.ports(name, values)
    except UsageError as error:
        # Otherwise a syntax error is left to the tools, one of which may accept the text.
        if syntax_error := front_end.syntax_error():
            raise UsageError(f"{error} (perhaps because of {syntax_error})") from None
        raise
    # A parameter's value may name a package that the module itself does not use.
    named = re.findall(r"(\w+)(?:::|\.)", " ".join(map(str, values.values())))
    needed = needed_files(front_end.summaries(), [name, *named])
    texts = {path: sources.texts[path] for path in needed}
    if sources.is_vhdl:
        texts = in_work_library(texts)
    edge_signals, condition_signals = front_end.clock_hints(needed)
    return Module(
        files=sources.files,
        text=sources.text,
        texts=texts,
        headers=front_end.headers(needed),
        is_vhdl=sources.is_vhdl,
        include=sources.include,
        defines=sources.defines,
        name=name,
        parameters=values,
        ports=ports,
        edge_signals=frozenset(edge_signals),
        condition_signals=frozenset(condition_signals),
    )


def as_paths(files: Files) -> list[Path]:
    if isinstance(files, str | PathLike):
        return [Path(files)]
    return [Path(file) for file in files]


def _front_end(sources: SourceFiles) -> "VerilogFrontEnd | VhdlFrontEnd":
    if sources.is_vhdl:
        return VhdlFrontEnd(sources)
    from .verilog import VerilogFrontEnd  # imports pyslang

    return VerilogFrontEnd(sources)


def _no_module(sources: SourceFiles, syntax_error: str | None) -> UsageError:
    message = "the text has no module"
    if sources.files:
        kind = "VHDL entity" if sources.is_vhdl else "Verilog module"
        message = f"there is no {kind} in {', '.join(map(str, sources.files))}"
    if syntax_error:
        message += f" ({syntax_error})"
    return UsageError(message)


def _checked_parameters(parameters: Values) -> dict[str, int | str]:
    for name, value in parameters.items():
        if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z_][\w$]*", name, re.ASCII):
            raise UsageError(f"{name!r} is not a legal parameter name: use letters, digits and _")
        is_plain_text = isinstance(value, str) and not re.search(r'["\\\r\n]', value)
        if not (isinstance(value, int) or is_plain_text):
            raise UsageError(
                f"parameter {name} must be a whole number or plain text, not {value!r}"
            )
    return dict(parameters)


def _checked_defines(defines: Values) -> dict[str, str]:
    macros = {check_identifier(name, "macro name"): str(text) for name, text in defines.items()}
    for name, text in macros.items():
        if re.search(r"[\r\n]|\\$", text):
            raise UsageError(f"the text of macro {name} must be one line, not {text!r}")
    return macros
