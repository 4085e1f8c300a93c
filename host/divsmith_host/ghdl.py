"""GHDL, the optional tool that runs VHDL, and turns it into Verilog for all the others."""

import re
import shutil
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

from divsmith.errors import ToolError, UsageError
from divsmith.fitting import LANGUAGE_OF_SUFFIX
from divsmith.verilog.names import KEYWORDS
from divsmith.verilog.print_vhdl import trips_ghdl

from . import process
from .files import read_bytes, scratch

_DIALECTS = (("--std=08", "-fsynopsys", "-frelaxed"), ("--std=93c", "-fsynopsys", "-frelaxed"))
_PROBE = """
entity probe is port (word : out bit_vector(63 downto 0)); end;
architecture rtl of probe is begin word <= x"8000000000000000"; end;
"""


def is_vhdl(path: Path) -> bool:
    return LANGUAGE_OF_SUFFIX.get(path.suffix.lower()) == "vhdl"


def find_ghdl() -> str:
    if path := shutil.which("ghdl"):
        return path
    raise ToolError(
        "VHDL needs GHDL: apt install ghdl, or get it from https://github.com/ghdl/ghdl/releases"
    )


def entity_names(vhdl: str) -> list[str]:
    return re.findall(r"(?i)\bentity\s+(\w+)\s+is\b", re.sub("--.*", "", vhdl))


def reads_as_vhdl(text: str) -> bool:
    return bool(entity_names(text)) and "endmodule" not in re.sub("--.*", "", text)


def vhdl_to_verilog(
    sources: str | Mapping[str, str] | Sequence[Path],
    top: str | None = None,
    generics: Mapping[str, str] | None = None,
) -> str:
    """Synthesize VHDL into Verilog with the same ports. The top module comes last.

    `sources` is one text, or texts by their file names in any order. Without `top`, GHDL takes
    the one entity that no other instantiates.
    """
    if isinstance(sources, str):
        sources = {"design.vhd": sources}
    elif not isinstance(sources, Mapping):
        sources = {str(path): read_bytes(path).decode("latin-1") for path in sources}
    verilog = _converted(sources, top, generics or {})
    may_have_lost_constant = bool(doubt_about(verilog))
    for name, text in sources.items():
        code = re.sub("--.*", "", text)
        if may_have_lost_constant:
            _refuse_lost_constant(name, code)
        verilog = _with_attributes(verilog, code)
    return verilog


def doubt_about(verilog: str) -> str | None:
    """What must be assumed of a converted text, if it has a zero that may be a lost constant."""
    widths = re.findall(r"\b(\d+)'b0+\b", verilog)
    if any(trips_ghdl(1 << int(width) - 1, int(width)) for width in widths) and _loses_constants():
        return (
            "the VHDL computes no constant of 64, 96, 128... bits that is zero in all but its top "
            "32: this GHDL would read it as 0"
        )
    return None


@cache
def _loses_constants() -> bool:
    return "64'b" + "0" * 64 in _converted({"probe.vhd": _PROBE}, None, {})


def _with_attributes(verilog: str, code: str) -> str:
    """GHDL drops those that tell synthesis how to build a memory."""
    given = r'(?i)attribute (ram_?style|no_rw_check) of (\w+) ?: ?signal is ("[\w ,]*")'
    for key, memory, value in re.findall(given, " ".join(code.split())):
        declaration = rf"(?i)reg (\[\d+:\d+\] )?{memory}\[\d+:\d+\] ; // memory"
        verilog = re.sub(declaration, rf"(* {key.lower()} = {value} *) \g<0>", verilog)
    return verilog


def _refuse_lost_constant(name: str, code: str) -> None:
    for found in re.finditer(r'(?i)(&\s*)?(x?)"([0-9a-f_]+)"(\s*&)?', code):
        digits, size = found[3].replace("_", ""), 4 if found[2] else 1
        whole = not (found[1] or found[4]) and re.fullmatch(".+" if found[2] else "[01]+", digits)
        if whole and trips_ghdl(int(digits, 1 << size), size * len(digits)):
            line = code.count("\n", 0, found.start()) + 1
            raise ToolError(
                f"this GHDL would synthesize the constant in line {line} of {name} as 0: "
                "install a newer one"
            )


def _converted(sources: Mapping[str, str], top: str | None, generics: Mapping[str, str]) -> str:
    if top is not None and not re.fullmatch(r"[A-Za-z]\w*", top):
        raise UsageError(f"{top!r} is not the name of a VHDL entity")
    origins = {f"source{number}.vhd": name for number, name in enumerate(sources, 1)}
    arguments = [*(f"-g{generic}={value}" for generic, value in generics.items()), *origins, "-e"]
    if top:
        arguments.append(top)
    complaints = []
    with scratch() as folder:
        for copy, name in origins.items():
            # VHDL is Latin-1. Other characters can only be in comments.
            (folder / copy).write_bytes(sources[name].encode("latin-1", errors="replace"))
        for dialect in _DIALECTS:
            command = [find_ghdl(), "--synth", *dialect, "--no-formal"]
            done = process.run([*command, "--out=verilog", *arguments], cwd=folder)
            if done.returncode == 0:
                netlist = ""
                if "endcase" in done.stdout:
                    raw = process.run([*command, "--out=raw-vhdl", *arguments], cwd=folder)
                    netlist = raw.stdout
                return _repaired(done.stdout, netlist)
            log = done.stderr + done.stdout
            complaints.append(complaint(re.sub(r"source\d+\.vhd", lambda c: origins[c[0]], log)))
    raise UsageError(f"GHDL cannot read the VHDL: {complaints[0]}")


def complaint(log: str) -> str:
    """The line that says why GHDL failed."""
    lines = [line for line in log.splitlines() if line[:1].strip()]
    errors = [line for line in lines if not re.search(":(warning|note):", line)]
    return (errors or lines or ["it gave no reason"])[0].replace("design.vhd:", "line ")


def _repaired(verilog: str, netlist: str) -> str:
    """GHDL 2.0 prints some cells wrongly. `netlist` is the same cells as VHDL, which is right."""
    verilog = re.sub(r"(?m)^ */\*.*\*/\n", "", verilog)  # places in the source
    verilog = _sized(verilog)
    for wrong, right in _MISPRINTS:
        verilog = re.sub(wrong, right, verilog)
    selection = r"with \S+ select (\w+) <=[^;]*?^ *([^\n]+) when others;"
    defaults = dict(re.findall(selection, netlist, re.MULTILINE))
    modules = re.split(r"(?m)^(?=module )", verilog)
    return "".join(_escaped(_continuous(module, defaults)) for module in modules)


_OPERAND = r"([\w']+)"
_MISPRINTS = (
    (r"(= \$signed\(\S+\)) >> ", r"\1 >>> "),
    (r"(\w+) <= std_logic_vector\(abs (\S+)\);", r"assign \1 = \2 < 0 ? -\2 : \2;"),
    (rf"= {_OPERAND} ([/%]) {_OPERAND}; // s(?:div|rem)", r"= $signed(\1) \2 $signed(\3);"),
    (
        rf"= {_OPERAND} % {_OPERAND}; // smod",
        r"= $signed(\1) % $signed(\2) + ($signed(\1) % $signed(\2) != 0"
        r" && ($signed(\1) < 0) != ($signed(\2) < 0) ? $signed(\2) : 0);",
    ),
)


def _sized(text: str) -> str:
    """Constants in VHDL's notation, which Verilog would take for strings, as binary numbers."""
    text = re.sub(r"\((\d+) downto 0 => '(.)'\)", lambda m: f'"{m[2] * (int(m[1]) + 1)}"', text)
    text = re.sub(r"(?<!\w)'([01XZ])'", r'"\1"', text)
    return re.sub(r'"([01XZ]+)"', lambda m: f"{len(m[1])}'b{m[1]}", text)


def _continuous(module: str, defaults: Mapping[str, str]) -> str:
    """Logic as `assign`, with the `when others` choices that GHDL leaves out."""
    wires = set()

    def signal(found: re.Match[str]) -> str:
        wires.add(found[1])
        return f"assign {found[1]} = {found[2]};"

    def choice(found: re.Match[str]) -> str:
        arms = re.findall(r"(\S+): (\w+) <?= (.*);", found[2])
        wires.add(target := arms[0][1])
        complete = arms[-1][0] == "default" or len(arms) == 1 << int(arms[0][0].split("'")[0])
        if not complete and target not in defaults:
            raise ToolError("GHDL left a choice out of its Verilog: try a newer GHDL")
        last = arms.pop()[2] if complete else _sized(defaults[target])
        chain = "".join(f"{found[1]} == {code} ? {value} : " for code, _, value in arms)
        return f"assign {target} = {chain}{last};"

    module = re.sub(r"always @\*\s+(\w+) = (.*); // \(isignal\)\s+initial\s+.*;", signal, module)
    module = re.sub(r"(?s)always @\*\s+case \(([^\n]*)\)\n(.*?)endcase", choice, module)
    declaration = r"\breg( \[\d+:\d+\])? (\w+);"
    return re.sub(declaration, lambda m: f"wire{m[0][3:]}" if m[2] in wires else m[0], module)


def _escaped(module: str) -> str:
    """A VHDL name may be a keyword of Verilog. GHDL's own keywords start their lines."""
    declared = r"(?m)^[ (]*(?:input|output|inout|wire|reg) +(?:\[\d+:\d+\] )?(\w+)|^ *\.(\w+)\("
    clashes = KEYWORDS & {name for pair in re.findall(declared, module) for name in pair}
    if not clashes:
        return module
    use = rf"(^[ (]*\w+\b(?!(?:\[\w+\])? <?= ))|(?<![$'])\b({'|'.join(sorted(clashes))})\b"
    return re.sub(use, lambda m: m[1] or f"\\{m[2]} ", module, flags=re.MULTILINE)
