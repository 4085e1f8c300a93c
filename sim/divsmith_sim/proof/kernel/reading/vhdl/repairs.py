"""Replaces the IEEE functions that GHDL synthesizes wrongly by functions that it reads rightly.

GHDL cuts an integer to the width of the vector beside it, so that a 4-bit `count = 16` becomes
`count = 0`. It extends a negative constant with zeros above 32 bits. A signed `resize` that narrows
loses its sign bit. The new functions leave it no signed operand to extend, and no integer to cut.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from divsmith_host.sources import Module
from divsmith_host.sources.vhdl_overloads import NUMERIC, with_functions

from .tree import Node, Tree, kind

_COMPARISONS = ("=", "/=", "<", "<=", ">", ">=")
_WRAPPING = ("+", "-", "*")
_DIVISIONS = ("/", "rem", "mod")
_WITHOUT_REPAIR = ("minimum", "maximum", "?=", "?/=", "?<", "?<=", "?>", "?>=")
_FROM_INTEGER = ("to_signed", "conv_signed", "conv_unsigned", "conv_std_logic_vector")
_SYNOPSYS = ("std_logic_arith", "std_logic_unsigned", "std_logic_signed")
_PACKAGES = ("numeric_std", "numeric_std_unsigned", "numeric_bit", *_SYNOPSYS)
_INTEGERS = ("integer", "natural")
_SIGNED = f"{NUMERIC}.signed"
_MARK = "repaired_by_divsmith"  # each new function declares a constant of this name


class _Function(NamedTuple):
    """A function of an IEEE package."""

    package: str
    name: str
    parameters: tuple[tuple[str, str], ...]
    """The name and the type of each."""
    result: str

    def is_signed(self, type_name: str) -> bool:
        """Whether it takes a vector of this type as a signed number."""
        is_vector = type_name not in _INTEGERS
        return type_name == "signed" or (is_vector and self.package == "std_logic_signed")

    @property
    def is_misread(self) -> bool:
        is_integer = [type_name in _INTEGERS for _, type_name in self.parameters]
        if self.name in (*_COMPARISONS, *_WRAPPING, *_DIVISIONS, *_WITHOUT_REPAIR):
            has_sign = any(self.is_signed(type_name) for _, type_name in self.parameters)
            has_bit = any(type_name in ("std_ulogic", "bit") for _, type_name in self.parameters)
            return len(self.parameters) == 2 and not has_bit and (any(is_integer) or has_sign)
        if self.name == "resize":
            return self.result == "signed"
        return self.name in _FROM_INTEGER and is_integer[0]


def repaired(entity: Module, tree: Tree) -> Module:
    """Raises `UnsupportedError` for a call that is still misread afterwards."""
    functions: dict[str, dict[str, dict[str, None]]] = defaultdict(lambda: defaultdict(dict))
    for call, function in _misread_calls(tree):
        unit = tree.unit_of(call)
        if function.name in _WITHOUT_REPAIR or function.package == "numeric_bit":
            raise tree.unsupported(call, _reason(function, "use a plain operator of numeric_std"))
        functions[unit.attrib["file"]][unit.attrib["identifier"]][_declaration(function)] = None
    if not functions:
        return entity

    texts = [with_functions(text, functions[file]) for file, text in tree.texts.items()]
    entity = replace(entity, texts=dict(zip(entity.texts, texts, strict=True)))
    tree = Tree(entity)
    for call, function in _misread_calls(tree):
        advice = "call it by its simple name, inside an architecture or a package body"
        raise tree.unsupported(call, _reason(function, advice))
    return entity


def _reason(function: _Function, advice: str) -> str:
    return f'GHDL may synthesize "{function.name}" of {function.package} wrongly here: {advice}'


def _misread_calls(tree: Tree) -> Iterator[tuple[Node, _Function]]:
    for node in tree.nodes:
        declaration = tree.field(node, "implementation")
        if declaration is None or kind(declaration) != "function_declaration":
            continue
        package = tree.unit_of(declaration).get("identifier", "")
        if tree.is_users(declaration) or package not in _PACKAGES:
            continue
        function = _described(tree, package, declaration)
        if function.is_misread and not _is_small_conversion(tree, node, function):
            chains = (tree.members(each, "declaration_chain") for each in tree.ancestors(node))
            if all(each.get("identifier") != _MARK for chain in chains for each in chain):
                yield node, function


def _is_small_conversion(tree: Tree, call: Node, function: _Function) -> bool:
    """GHDL converts an integer rightly to at most 32 bits, and a literal to any width."""
    if function.name not in _FROM_INTEGER:
        return False
    given = {formal.get("identifier"): actual for formal, actual in tree.associations(call)}
    number, size = (given.get(name) for name, _ in function.parameters)
    if kind(number) == "integer_literal":  # a literal has no sign
        return True
    return size is not None and kind(size) == "integer_literal" and int(size.attrib["value"]) <= 32


def _described(tree: Tree, package: str, declaration: Node) -> _Function:
    def type_name(mark: Node | None) -> str:
        name = "" if mark is None else mark.get("identifier", "")
        return name.removeprefix("unresolved_")

    parameters = []
    name_of_type = ""
    for parameter in tree.members(declaration, "interface_declaration_chain"):
        # In `l, r : signed`, only the first has the type's name.
        name_of_type = type_name(tree.field(parameter, "subtype_indication")) or name_of_type
        parameters.append((parameter.attrib["identifier"], name_of_type))
    result = type_name(tree.field(declaration, "return_type_mark"))
    return _Function(package, declaration.attrib["identifier"], tuple(parameters), result)


def _declaration(function: _Function) -> str:
    """The new function, in VHDL. It has the same name, parameters and types."""

    def full_name(type_name: str) -> str:
        return f"ieee.{function.package}.{type_name}" if "signed" in type_name else type_name

    if function.name == "resize":
        declarations, statements = _resize(function)
    elif function.name in _FROM_INTEGER:
        (number, _), (size, _) = function.parameters
        declarations = _sized("bits", _as_word(number), "32", size)
        statements = f"return {full_name(function.result)}(bits);"
    else:
        declarations, statements = _operator(function, full_name(function.result))
    designator = (
        function.name if function.name in ("resize", *_FROM_INTEGER) else f'"{function.name}"'
    )
    parameters = "; ".join(f"{name} : {full_name(each)}" for name, each in function.parameters)
    return (
        f"function {designator} ({parameters}) return {full_name(function.result)} is "
        f"constant {_MARK} : boolean := true; {declarations} begin {statements} end;"
    )


def _as_word(integer: str) -> str:
    return f"{NUMERIC}.to_signed({integer}, 32)"


def _sized(name: str, value: str, length: str, width: str) -> str:
    """Declare `name`: a signed value of `length` bits, extended or cut to `width` bits."""
    return f"""
        constant {name}_own : {_SIGNED}({length} - 1 downto 0) := {value};
        constant {name}_sign : {_SIGNED}({width} downto 0) := (others => {name}_own({length} - 1));
        constant {name}_long : {_SIGNED}({width} + {length} downto 0) :=
          {NUMERIC}."&"({name}_sign, {name}_own);
        constant {name} : {_SIGNED}({width} - 1 downto 0) := {name}_long({width} - 1 downto 0);"""


def _resize(function: _Function) -> tuple[str, str]:
    (vector, _), (size, size_type) = function.parameters
    width = size if size_type in _INTEGERS else f"{size}'length"
    declarations = f"""
        constant word : {NUMERIC}.signed({vector}'length - 1 downto 0) := {vector};
        variable result : {NUMERIC}.signed({width} - 1 downto 0);"""
    statements = """
        for i in result'range loop
          if i < word'left and i < result'left then result(i) := word(i);
          else result(i) := word(word'left);
          end if;
        end loop;
        return result;"""
    return declarations, statements


def _operator(function: _Function, result_type: str) -> tuple[str, str]:
    """Make both operands vectors, of one width if they are signed, and use `numeric_std`."""
    types = dict(function.parameters)
    vectors = [name for name in types if types[name] not in _INTEGERS]
    has_sign = any(function.is_signed(types[name]) for name in vectors)
    is_comparison = function.name in _COMPARISONS
    # The Synopsys packages compare an unsigned vector and an integer as signed numbers.
    is_signed = has_sign or (is_comparison and function.package in _SYNOPSYS)
    numeric = _SIGNED if is_signed else f"{NUMERIC}.unsigned"

    values, lengths = {}, {}
    for name in vectors:
        values[name], lengths[name] = f"{numeric}({name})", f"{name}'length"
        if is_signed and not function.is_signed(types[name]):
            values[name] = f"""{NUMERIC}."&"('0', {values[name]})"""
            lengths[name] = f"({name}'length + 1)"
    declarations, guard = "", ""
    for number in types.keys() - vectors:
        is_exact = is_comparison and function.package not in _SYNOPSYS
        length = lengths[number] = "32" if is_exact else lengths[vectors[0]]
        declarations += _sized("cut", _as_word(number), "32", length)
        values[number] = f"{numeric}(cut)"
        if function.name in _DIVISIONS:
            # The standard's results for an integer that does not fit are odd, so they are X here.
            declarations += f" constant x : {numeric}({length} - 1 downto 0) := (others => 'X');"
            declarations += _sized("kept", "cut", length, "32")
            kept = "kept" if is_signed else f"{NUMERIC}.resize({numeric}(cut), 32)"
            words = ", ".join(f"std_ulogic_vector({each})" for each in (kept, "cut_own"))
            is_cut = f'ieee.std_logic_1164."/="({words})'
            guard = f"if {is_cut} then return {result_type}(x); end if;"

    left, right = types
    if not is_signed:
        result = f'{NUMERIC}."{function.name}"({values[left]}, {values[right]})'
        return declarations, f"{guard} return {result_type}({result});"

    m, n = lengths[left], lengths[right]
    width = f"{m} + {n}" if function.name == "*" else f"{m} + ({n} - {m}) * boolean'pos({n} > {m})"
    declarations += f" constant width : natural := {width};"
    declarations += _sized("a", values[left], m, "width") + _sized("b", values[right], n, "width")
    result = f'{NUMERIC}."{function.name}"(a, b)'
    if is_comparison:
        return declarations, f"return {result};"
    full_width = "2 * width" if function.name == "*" else "width"
    declarations += f" constant full : {_SIGNED}({full_width} - 1 downto 0) := {result};"
    result_width = {"/": m, "rem": n, "mod": n}.get(function.name, "width")
    return declarations, f"{guard} return {result_type}(full({result_width} - 1 downto 0));"
