"""From the user's files and options to a `Scan`."""

from pathlib import Path

from divsmith import Design, UsageError
from divsmith.errors import require_choice
from divsmith.integration import LANGUAGES
from divsmith_host.progress import waiting
from divsmith_host.sources.reader import File, Files, Values, as_paths, find_module, read_files

from ..sources import Verilog
from .elaboration import Elaborated, elaborate_verilog, elaborate_vhdl
from .finding import Finding, WrittenFile
from .operators import find_operators
from .replacements import with_figures, with_replacements
from .report import Scan
from .vendor import div_gen, lpm_divide
from .vendor.files import write_replacements


def scan(
    files: Files = (),
    top: str | None = None,
    *,
    parameters: Values | None = None,
    defines: Values | None = None,
    include: Files = (),
    file_lists: Files = (),
    target: str = "ice40",
    mhz: float | None = None,
    measure: bool = False,
    write: File | None = None,
    language: str | None = None,
) -> Scan:
    """List each division that becomes hardware, and the generated dividers that can replace it.

    `files` may include AMD's `.xci` files. The other source options are those of `Verilog.read`.

    Parameters
    ----------
    mhz
        The clock frequency that the pipelined replacements must reach.
    measure
        Synthesize each division and each replacement on `target`.
    write, language
        A folder for modules that replace the vendor cores, and their language. By default, that
        is the language of the sources.
    """
    Design(target=target)  # checks the name before any tool runs
    if mhz is not None and not 0 < mhz <= 10_000:
        raise UsageError(f"--mhz must be a number above 0 and up to 10000, not {mhz}")
    xci_files = [path for path in as_paths(files) if path.suffix.lower() == ".xci"]
    hdl_files = [path for path in as_paths(files) if path not in xci_files]
    amd_cores, notes = div_gen.read_cores(xci_files)
    findings = [core.finding(target) for core in amd_cores]
    intel_cores: list[lpm_divide.Configuration] = []
    is_vhdl = False

    if hdl_files or file_lists or not xci_files:
        sources = read_files(hdl_files, defines=defines, include=include, file_lists=file_lists)
        is_vhdl = sources.is_vhdl
        with waiting("elaborating the design"):
            if is_vhdl:
                design = elaborate_vhdl(find_module(sources, top, parameters))
            else:
                verilog = Verilog.read(
                    hdl_files,
                    top,
                    parameters=parameters,
                    defines=defines,
                    include=include,
                    file_lists=file_lists,
                )
                design = elaborate_verilog(verilog)
        findings += [with_replacements(each, target, mhz) for each in find_operators(design)]
        for name, cell in design.module.get("cells", {}).items():
            if cell["type"].lower() == "lpm_divide":
                place = design.place(name, cell)
                intel_cores.append(lpm_divide.Configuration.of(cell["parameters"], place))
                findings.append(intel_cores[-1].finding(place, target))
        notes += _missing_modules(design, ["lpm_divide", *(core.name for core in amd_cores)])

    written: list[WrittenFile] = []
    if write is not None:
        language = language or ("vhdl" if is_vhdl else "verilog")
        require_choice("language", language, LANGUAGES)
        written = write_replacements(Path(write), intel_cores, amd_cores, target, language)
        if not written:
            notes.append("there is no vendor core to replace, so no file was written")
    elif any(map(_has_stand_in, findings)):
        notes.append("--write FOLDER writes modules that replace the vendor cores")
    findings.sort(key=lambda finding: finding.place)
    if measure:
        findings = with_figures(findings, target)
    return Scan(tuple(findings), tuple(notes), target, mhz, tuple(written))


def _has_stand_in(finding: Finding) -> bool:
    return finding.kind in ("lpm_divide", "div_gen") and bool(finding.replacements)


def _missing_modules(design: Elaborated, known: list[str]) -> list[str]:
    """After flattening, every cell that is not one of Yosys's own is a module with no source."""
    types = {cell["type"] for cell in design.module.get("cells", {}).values()}
    known = [name.lower() for name in known]
    missing = [name for name in types if not name.startswith("$") and name.lower() not in known]
    return [f"module {name} has no source, so it was not scanned" for name in sorted(missing)]
