"""Converts VHDL to Verilog with GHDL, and repairs what GHDL prints wrongly."""

import re
import shutil
from collections.abc import Mapping
from functools import cache

from divsmith.errors import ToolError, UsageError
from divsmith.verilog.names import KEYWORDS
from divsmith.verilog.print_vhdl import ghdl_drops_constant

from . import process
from .files import scratch

_DIALECTS = (("--std=08", "-fsynopsys", "-frelaxed"), ("--std=93c", "-fsynopsys", "-frelaxed"))
_PROBE = """
entity probe is port (word : out bit_vector(63 downto 0)); end;
architecture rtl of probe is begin word <= x"8000000000000000"; end;
"""


def find_ghdl() -> str:
    if path := shutil.which("ghdl"):
        return path
    raise ToolError(
        "VHDL needs GHDL: apt install ghdl, or get it from https://github.com/ghdl/ghdl/releases"
    )


def vhdl_to_verilog(
    sources: str | Mapping[str, str],
    top: str | None = None,
    generics: Mapping[str, str] | None = None,
) -> str:
    """Synthesize VHDL into Verilog with the same ports. The top module comes last.

    `sources` is one text, or texts by their file names in any order. Without `top`, GHDL takes
    the one entity that no other instantiates.
    """
    if isinstance(sources, str):
        sources = {"design.vhd": sources}
    verilog = _converted(sources, top, generics or {})
    may_have_lost_constant = bool(doubt_about(verilog))
    for name, text in sources.items():
        code = re.sub("--.*", "", text)
        if may_have_lost_constant:
            _refuse_lost_constant(name, code)
        verilog = _with_attributes(verilog, code)
    return verilog


def doubt_about(verilog: str) -> str | None:
    """The assumption that a proof of this converted text needs, if it needs one.

    Some versions of GHDL turn certain wide constants into zero. So a zero of such a width may not
    have been a zero in the VHDL.
    """
    widths = re.findall(r"\b(\d+)'b0+\b", verilog)
    if (
        any(ghdl_drops_constant(1 << int(width) - 1, int(width)) for width in widths)
        and _loses_constants()
    ):
        return (
            "the VHDL computes no constant of 64, 96, 128... bits that is zero in all but its top "
            "32: this GHDL would read it as 0"
        )
    return None


@cache
def _loses_constants() -> bool:
    """Whether the installed GHDL has that fault."""
    return "64'b" + "0" * 64 in _converted({"probe.vhd": _PROBE}, None, {})


def _with_attributes(verilog: str, code: str) -> str:
    """Restore the attributes that tell synthesis how to build a memory. GHDL drops them."""
    given = r'(?i)attribute (ram_?style|no_rw_check) of (\w+) ?: ?signal is ("[\w ,]*")'
    for key, memory, value in re.findall(given, " ".join(code.split())):
        declaration = rf"(?i)reg (\[\d+:\d+\] )?{memory}\[\d+:\d+\] ; // memory"
        verilog = re.sub(declaration, rf"(* {key.lower()} = {value} *) \g<0>", verilog)
    return verilog


def _refuse_lost_constant(name: str, code: str) -> None:
    """Raise an error if the VHDL has a literal that this GHDL would turn into zero."""
    for found in re.finditer(r'(?i)(&\s*)?(x?)"([0-9a-f_]+)"(\s*&)?', code):
        joined_left, is_hex, digits, joined_right = found.groups()
        digits = digits.replace("_", "")
        if joined_left or joined_right:  # a part of a concatenation, whose width is not known here
            continue
        if not re.fullmatch(".+" if is_hex else "[01]+", digits):
            continue
        digit_bits = 4 if is_hex else 1
        if ghdl_drops_constant(int(digits, 2**digit_bits), digit_bits * len(digits)):
            line = code.count("\n", 0, found.start()) + 1
            raise ToolError(
                f"this GHDL would synthesize the constant in line {line} of {name} as 0: "
                "install a newer GHDL"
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
    """The line of a log that says why GHDL failed."""
    lines = [line for line in log.splitlines() if line[:1].strip()]
    errors = [line for line in lines if not re.search(":(warning|note):", line)]
    # GHDL repeats the source line after a message, so a line with a place is the best choice.
    placed = [line for line in errors if re.search(r":\d+:\d+:", line)]
    return (placed or errors or lines or ["it gave no reason"])[0].replace("design.vhd:", "line ")


def _repaired(verilog: str, netlist: str) -> str:
    """GHDL 2.0 prints some cells wrongly in Verilog. `netlist` has them right, in VHDL."""
    verilog = re.sub(r"(?m)^ */\*.*\*/\n", "", verilog)  # comments with source line numbers
    verilog = _sized(verilog)
    for wrong, right in _MISPRINTS:
        verilog = re.sub(wrong, right, verilog)
    selection = r"with \S+ select (\w+) <=[^;]*?^ *([^\n]+) when others;"
    defaults = dict(re.findall(selection, netlist, re.MULTILINE))
    modules = re.split(r"(?m)^(?=module )", verilog)
    return "".join(_escaped(_continuous(module, defaults)) for module in modules)


_OPERAND = r"([\w']+)"
# Each pair is a wrong spelling of a signed operator, and the right one.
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
    """Rewrite constants in VHDL's notation as binary numbers. Verilog would read strings."""
    text = re.sub(r"\((\d+) downto 0 => '(.)'\)", lambda m: f'"{m[2] * (int(m[1]) + 1)}"', text)
    text = re.sub(r"(?<!\w)'([01XZ])'", r'"\1"', text)
    return re.sub(r'"([01XZ]+)"', lambda m: f"{len(m[1])}'b{m[1]}", text)


def _continuous(module: str, defaults: Mapping[str, str]) -> str:
    """Rewrite `always @*` as `assign`, and add the `when others` choices that GHDL leaves out."""
    wires = set()

    def signal(found: re.Match[str]) -> str:
        wires.add(found[1])
        return f"assign {found[1]} = {found[2]};"

    def mux(found: re.Match[str]) -> str:
        arms = re.findall(r"(\S+): (\w+) <?= (.*);", found[2])
        labels = [label for label, _, _ in arms]
        _, target, _ = arms[0]
        wires.add(target)
        select_width = int(labels[0].split("'")[0]) if labels[0] != "default" else 0
        complete = "default" in labels or len(arms) == 2**select_width
        if not complete and target not in defaults:
            raise ToolError("GHDL left a `when others` out of its Verilog: try a newer GHDL")
        last = arms.pop()[2] if complete else _sized(defaults[target])
        chain = "".join(f"{found[1]} == {code} ? {value} : " for code, _, value in arms)
        return f"assign {target} = {chain}{last};"

    module = re.sub(r"always @\*\s+(\w+) = (.*); // \(isignal\)\s+initial\s+.*;", signal, module)
    module = re.sub(r"(?s)always @\*\s+case \(([^\n]*)\)\n(.*?)endcase", mux, module)
    declaration = r"\breg( \[\d+:\d+\])? (\w+);"
    return re.sub(declaration, lambda m: f"wire{m[0][3:]}" if m[2] in wires else m[0], module)


def _escaped(module: str) -> str:
    """Escape VHDL names that are Verilog keywords. A real keyword is the first word of a line."""
    declared = r"(?m)^[ (]*(?:input|output|inout|wire|reg) +(?:\[\d+:\d+\] )?(\w+)|^ *\.(\w+)\("
    clashes = KEYWORDS & {name for pair in re.findall(declared, module) for name in pair}
    if not clashes:
        return module
    use = rf"(^[ (]*\w+\b(?!(?:\[\w+\])? <?= ))|(?<![$'])\b({'|'.join(sorted(clashes))})\b"
    return re.sub(use, lambda m: m[1] or f"\\{m[2]} ", module, flags=re.MULTILINE)
