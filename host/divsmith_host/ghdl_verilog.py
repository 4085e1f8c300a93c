"""Repairs the Verilog that GHDL prints. GHDL 2.0 prints some cells wrongly."""

import re
from collections.abc import Mapping

from divsmith.errors import ToolError
from divsmith.verilog.names import KEYWORDS


def repaired(verilog: str, netlist: str) -> str:
    """`netlist` is the same logic in VHDL, which has the `when others` that the Verilog lacks."""
    verilog = re.sub(r"(?m)^ */\*.*\*/\n", "", verilog)  # comments with source line numbers
    verilog = _sized(verilog)
    for wrong, right in _MISPRINTS:
        verilog = re.sub(wrong, right, verilog)
    if missed := _UNREPAIRED.search(verilog):
        raise ToolError(
            "this GHDL prints a signed operator in a form that divsmith cannot repair "
            f"(GHDL 2.0 is tested): {missed[0].strip()}"
        )
    selection = r"with \S+ select (\w+) <=[^;]*?^ *([^\n]+) when others;"
    defaults = dict(re.findall(selection, netlist, re.MULTILINE))
    modules = re.split(r"(?m)^(?=module )", verilog)
    return "".join(_escaped(_continuous(module, defaults)) for module in modules)


# A name, a constant, or an escaped name with the space that ends it.
_OPERAND = r"([\w']+|\\\S+ )"
_SIGNED = r"\$signed\([^()\n]+\)"
# Each pair is a wrong spelling of an operator, and the right one.
_MISPRINTS = (
    (rf"(= {_SIGNED}) >> ", r"\1 >>> "),
    (rf"{_OPERAND} <= std_logic_vector\(abs ({_SIGNED})\);", r"assign \1 = \2 < 0 ? -\2 : \2;"),
    (rf"= {_OPERAND} ([/%]) {_OPERAND}; // s(?:div|rem)", r"= $signed(\1) \2 $signed(\3);"),
    (rf"= ({_SIGNED} [/%] {_SIGNED}); // s(?:div|rem)", r"= \1;"),
    (
        rf"= (?:\$signed\()?{_OPERAND}\)? % (?:\$signed\()?{_OPERAND}\)?; // smod",
        r"= $signed(\1) % $signed(\2) + ($signed(\1) % $signed(\2) != 0"
        r" && ($signed(\1) < 0) != ($signed(\2) < 0) ? $signed(\2) : 0);",
    ),
    # The sign bit of a constant. Verilog cannot select a bit of a literal.
    (r"\d+'b([01XZ])[01XZ]*\[\d+\](\}\}, .*// sext)", r"1'b\1\2"),
    # A clock edge is not a value. It is read as one only in code that describes no flip-flop.
    (r"= 1'b0; // (?:pos|neg)edge", "= 1'bX;"),
)
_UNREPAIRED = re.compile(r"(?m)^.*(?:// s(?:div|rem|mod)\b|\babs \$|\$signed\(.*\) +>> ).*")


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
