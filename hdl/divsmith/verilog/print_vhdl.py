"""Prints a listing as VHDL that is valid as both VHDL-93 and VHDL-2008.

Internal signals are `std_logic` or `unsigned`. Ports are `std_logic` or `std_logic_vector`.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence

from .formatting import indented, paragraphs, under_comment, with_comment
from .listing import (
    Assignment,
    Block,
    Constant,
    Expression,
    Listing,
    Lookup,
    Operation,
    Process,
    Ram,
    Rom,
    Slice,
    Statement,
)

_LOGIC = {"&": "and", "|": "or", "^": "xor"}
_ON_ONE_BIT = {"+": "xor", "-": "xor", "*": "and", "s*": "and"}
_COMPARISONS = {"==": "=", "!=": "/="} | {
    sign + order: order for sign in "us" for order in ("<", ">", "<=", ">=")
}
_SHIFTS = {"<<": "shift_left", "u>>": "shift_right", "s>>": "shift_right"}
_HEX_DIGITS_PER_PIECE = 64
_LARGEST_DECIMAL = 1023

_MUX = """\
function mux(sel : std_logic; if_one, if_zero : {0}) return {0} is
begin
  if sel = '1' then return if_one; else return if_zero; end if;
end function;"""
# VHDL-93 has no conditional expression and no reduction. A file declares only the helpers it uses.
_HELPERS = {
    "mux of bits": _MUX.format("std_logic"),
    "mux of words": _MUX.format("unsigned"),
    "one_if": """\
function one_if(condition : boolean) return std_logic is
begin
  if condition then return '1'; else return '0'; end if;
end function;""",
    "parity": """\
function parity(bits : unsigned) return std_logic is
  variable odd : std_logic;
begin
  odd := '0';
  for position in bits'range loop odd := odd xor bits(position); end loop;
  return odd;
end function;""",
}


def print_vhdl(listing: Listing) -> str:
    printer = _VhdlPrinter(listing)
    body = list(paragraphs(printer.sections()))
    lines = [
        *("library ieee;", "use ieee.std_logic_1164.all;", "use ieee.numeric_std.all;", ""),
        *_entity(listing),
        "",
        f"architecture rtl of {listing.name} is",
        *list(paragraphs(_declarations(listing, printer.helpers)))[1:],
        "begin",
        *body[1:],
        "end architecture;",
    ]
    return "\n".join([*lines, ""])


def literal(value: int, width: int) -> str:
    """A literal for any vector type. A long one is split into pieces, so that its line can wrap."""
    bits = f"{value:0{width}b}"
    if width <= 8:
        return f'"{bits}"'
    leading = width % 4  # these bits do not fill a hex digit
    digits = f"{int(bits[leading:], 2):0{width // 4}x}"
    starts = range(0, len(digits), _HEX_DIGITS_PER_PIECE)
    pieces = [f'x"{digits[start : start + _HEX_DIGITS_PER_PIECE]}"' for start in starts]
    if leading:
        pieces.insert(0, f'"{bits[:leading]}"')
    return " & ".join(pieces)


def ghdl_drops_constant(value: int, width: int) -> bool:
    """Whether GHDL 2.0 would wrongly synthesize this constant as 0.

    That happens if it has 64, 96, 128... bits, and only its top 32 bits are not all zero.
    """
    return width > 32 and width % 32 == 0 and value > 0 and value % (1 << width - 32) == 0


def type_of(width: int, vector: str = "unsigned") -> str:
    return f"{vector}({width - 1} downto 0)" if width > 1 else "std_logic"


def _entity(listing: Listing) -> Iterator[str]:
    yield from (f"entity {listing.name} is", "  port (")
    column = max(len(port.name) for port in listing.ports)
    declarations = []
    for port in listing.ports:
        mode, shape = port.direction.removesuffix("put"), type_of(port.width, "std_logic_vector")
        declarations.append(f"    {port.name:{column}} : {mode:3} {shape}")
    yield ";\n".join(declarations)
    yield from ("  );", "end entity;")


def _declarations(listing: Listing, helpers: Collection[str]) -> Iterator[Sequence[str]]:
    yield from (text.splitlines() for name, text in _HELPERS.items() if name in helpers)
    if "low_bit" in helpers:
        yield [
            "-- Always 0. GHDL 2.0 gets some wide constants wrong, unless one bit is a signal.",
            _signal(listing, "low_bit", Constant(0, 1)),
        ]
    tables = [_truth_table(name, table) for name, table in listing.truth_tables.items()]
    yield under_comment("--", "Truth tables", tables)
    for rom in listing.roms:
        yield under_comment("--", f"ROM: {listing.notes[rom.name]}", _rom(rom))
    if listing.initial_values and any(block.state or block.wires for block in listing.blocks):
        yield ["-- The initial values keep U out of simulation. No result depends on them."]
    rams = [item for item in listing.state if isinstance(item, Ram)]
    attributes = list(dict.fromkeys(key for ram in rams for key in ram.attributes))
    if listing.kept:
        attributes.append("keep")
    yield [f"attribute {key} : string;" for key in attributes]
    for block in listing.blocks:
        yield under_comment("--", block.note, list(_block_declarations(listing, block)))


def _block_declarations(listing: Listing, block: Block) -> Iterator[str]:
    def declare(name: str, initial: Constant) -> Iterator[str]:
        yield from with_comment("--", listing.notes.get(name), _signal(listing, name, initial))
        if name in listing.kept:
            yield f'attribute keep of {name} : signal is "true";'

    for item in block.state:
        if isinstance(item, Ram):
            yield from _ram(listing, item)
        else:
            yield from declare(item.name, item.initial)
    for name, value in block.wires.items():
        yield from declare(name, Constant(0, value.width))


def _truth_table(name: str, table: Constant) -> str:
    width = table.width
    if ghdl_drops_constant(table.value, width):
        width += 1  # an extra row, which is never read
    return f"constant {name} : {type_of(width)} := {literal(table.value, width)};"


def _signal(listing: Listing, name: str, initial: Constant) -> str:
    default = f" := {_assigned_constant(initial)}" if listing.initial_values else ""
    return f"signal {name} : {type_of(initial.width)}{default};"


def _array_type(name: str, depth: int, width: int) -> str:
    return f"type {name} is array (0 to {depth - 1}) of {type_of(width)};"


def _rom(rom: Rom) -> list[str]:
    words = ", ".join(f'"{word:0{rom.width}b}"' for word in rom.words)
    return [
        _array_type(rom.type_name, len(rom.words), rom.width),
        f"constant {rom.name} : {rom.type_name} := ({words});",
    ]


def _ram(listing: Listing, ram: Ram) -> Iterator[str]:
    # The depth is rounded up to a power of two. An idle port may address a word beyond the last,
    # which in VHDL would stop the simulation.
    array = _array_type(ram.type_name, 1 << (ram.depth - 1).bit_length(), ram.width)
    yield from with_comment("--", listing.notes.get(ram.name), array)
    zero = _assigned_constant(Constant(0, ram.width))
    default = f" := (others => {zero})" if listing.initial_values else ""
    yield f"signal {ram.name} : {ram.type_name}{default};"
    for key, text in ram.attributes.items():
        yield f'attribute {key} of {ram.name} : signal is "{text}";'


def _assigned_constant(constant: Constant) -> str:
    """A constant on the right side of an assignment, where the target gives the width."""
    value, width = constant.value, constant.width
    if width > 1 and value in (0, (1 << width) - 1):
        return f"(others => '{value & 1}')"
    return _constant(constant)


def _constant(constant: Constant) -> str:
    value, width = constant.value, constant.width
    if width == 1:
        return f"'{value}'"
    if width > 8 and value <= _LARGEST_DECIMAL:
        return f"to_unsigned({value}, {width})"
    return literal(value, width)


def _reduced_bits(operation: Operation) -> tuple[Expression, ...]:
    """The bits, if this reduces a list of single bits. That is printed as `a or b or c`."""
    match operation:
        case Operation("r|" | "r&" | "r^", (Operation("join", parts, width),)):
            return parts if len(parts) == width else ()
    return ()


class _VhdlPrinter:
    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        self._ports = {port.name for port in listing.ports}
        self.helpers: set[str] = set()
        """The helpers that the statements have used so far."""

    def sections(self) -> Iterator[Sequence[str]]:
        listing = self._listing
        for block in listing.blocks:
            lines = [f"{name} <= {self._concurrent(value)};" for name, value in block.wires.items()]
            lines += [line for process in block.processes for line in self._process(process)]
            yield under_comment("--", block.note, lines)
        outputs = [f"{name} <= {self._output(value)};" for name, value in listing.outputs.items()]
        yield under_comment("--", "Outputs", outputs)
        if "low_bit" in self.helpers:
            yield ["low_bit <= '0';"]

    def _process(self, process: Process) -> list[str]:
        clock, reset = process.clock, process.reset
        if reset:
            events = f"{clock}, {reset.port}"
            lines = [
                f"if {reset.port} = '{reset.active_level}' then",
                *indented(self._statements(reset.assignments)),
                f"elsif rising_edge({clock}) then",
            ]
        else:
            events, lines = clock, [f"if rising_edge({clock}) then"]
        lines += [*indented(self._statements(process.statements)), "end if;"]
        return [f"process ({events})", "begin", *indented(lines), "end process;"]

    def _statements(self, statements: Iterable[Statement]) -> Iterator[str]:
        for statement in statements:
            if isinstance(statement, Assignment):
                yield f"{self._text(statement.target)} <= {self._assigned(statement.value)};"
                continue
            for index, (condition, body) in enumerate(statement.branches):
                word = "elsif" if index else "if"
                yield f"{word} {self._condition(condition)} then" if condition else "else"
                yield from indented(self._statements(body))
            yield "end if;"

    def _output(self, value: Expression) -> str:
        if value.width == 1:
            return self._concurrent(value)
        return f"std_logic_vector({self._typed(value)})"

    def _concurrent(self, value: Expression) -> str:
        """The right side of a concurrent assignment."""
        match value:
            case Operation("mux", (select_bit, one, zero)):
                when = f"{self._assigned(one)} when {self._condition(select_bit)}"
                return f"{when} else {self._concurrent(zero)}"
            case Operation(kind) if kind in (*_COMPARISONS, "r|", "r&") and not _reduced_bits(
                value
            ):
                return f"'1' when {self._condition(value)} else '0'"
        return self._assigned(value)

    def _assigned(self, value: Expression) -> str:
        if isinstance(value, Constant) and not ghdl_drops_constant(value.value, value.width):
            return _assigned_constant(value)
        return self._text(value)

    def _condition(self, bit: Expression) -> str:
        """The bit as a `boolean`."""
        match bit:
            case Constant(value):
                return "true" if value else "false"
            case Operation("~", (inner,)):
                return f"{self._operand(inner)} = '0'"
            case Operation() if _reduced_bits(bit):
                pass
            case Operation("r|", (word,)):
                return f"{self._word(word)} /= 0"
            case Operation("r&", (word,)):
                return f"(not {self._word(word)}) = 0"
            case Operation("==" | "!=" as kind, (left, Constant(value, 1))):
                return f"{self._operand(left)} {_COMPARISONS[kind]} '{value}'"
            case Operation(kind, (left, right)) if kind in _COMPARISONS:
                if kind[0] == "s":
                    sides = [f"signed({self._word(side)})" for side in (left, right)]
                elif isinstance(right, Constant) and right.value <= _LARGEST_DECIMAL:
                    sides = [self._word(left), str(right.value)]
                else:
                    sides = [self._word(left), self._word(right)]
                return f" {_COMPARISONS[kind]} ".join(sides)
        return f"{self._operand(bit)} = '1'"

    def _text(self, expression: Expression) -> str:
        match expression:
            case Constant(value, width) if ghdl_drops_constant(value, width):
                self.helpers.add("low_bit")
                return f"unsigned'({literal(value >> 1, width - 1)} & low_bit)"
            case Constant():
                return _constant(expression)
            case Slice(name, start, 1, whole):
                return name if whole else f"{name}({start})"
            case Slice(name, start, width, whole):
                text = name if whole else f"{name}({start + width - 1} downto {start})"
                return f"unsigned({text})" if name in self._ports else text
            case Lookup(name, index):
                return f"{name}({self._integer(index)})"
        return self._operation(expression)

    def _operation(self, operation: Operation) -> str:
        kind, operands, width = operation.kind, operation.operands, operation.width
        first, last = operands[0], operands[-1]
        if bits := _reduced_bits(operation):
            return f" {_LOGIC[kind[1]]} ".join(map(self._operand, reversed(bits)))
        if kind in (*_COMPARISONS, "r|", "r&"):
            self.helpers.add("one_if")
            return f"one_if({self._condition(operation)})"
        gates = _LOGIC | _ON_ONE_BIT if width == 1 else _LOGIC
        if kind in gates:
            return f"{self._operand(first)} {gates[kind]} {self._operand(last)}"
        match kind:
            case "join":
                return " & ".join(map(self._concatenated, reversed(operands)))
            case "repeat":
                return f"({width - 1} downto 0 => {self._text(first)})"
            case "mux":
                self.helpers.add("mux of words" if width > 1 else "mux of bits")
                return f"mux({', '.join(map(self._text, operands))})"
            case "r^":
                self.helpers.add("parity")
                return f"parity({self._word(first)})"
            case "~":
                return f"not {self._operand(first)}"
            case "neg" | "s>>" if width == 1:
                return self._text(first)
            case "neg":
                return f"0 - {self._operand(first)}"
            case "+" | "-" if isinstance(last, Constant) and last.value <= _LARGEST_DECIMAL:
                return f"{self._operand(first)} {kind} {last.value}"
            case "+" | "-":
                return f"{self._operand(first)} {kind} {self._operand(last)}"
            case "*":
                return f"resize({self._operand(first)} * {self._operand(last)}, {width})"
            case "s*":
                product = " * ".join(f"signed({self._typed(factor)})" for factor in operands)
                return f"resize(unsigned({product}), {width})"
        word, places = self._word(first), self._integer(last)
        if kind == "s>>":
            return f"unsigned({_SHIFTS[kind]}(signed({word}), {places}))"
        shifted = f"{_SHIFTS[kind]}({word}, {places})"
        return f"{shifted}(0)" if width == 1 else shifted

    def _typed(self, expression: Expression) -> str:
        """The text, as a qualified expression if its type would be ambiguous."""
        text = self._text(expression)
        match expression:
            case Operation("repeat"):
                return f"unsigned'{text}"
            case Operation("join"):
                return f"unsigned'({text})"
            case Constant(width=width) if width > 1 and text.endswith('"'):
                return f"unsigned'({text})"
        return text

    def _operand(self, expression: Expression) -> str:
        """The text, in parentheses if it needs them next to an operator."""
        infix = {*_LOGIC, "+", "-", "~", "neg"}
        if expression.width == 1:
            infix |= {"*", "s*", "s>>"}  # on wider operands these are function calls
        match expression:
            case Operation(kind) if kind in infix or _reduced_bits(expression):
                return f"({self._text(expression)})"
        return self._typed(expression)

    def _concatenated(self, expression: Expression) -> str:
        """One part of a concatenation. A constant gets its type from the concatenation."""
        plain = isinstance(expression, Constant)
        return self._text(expression) if plain else self._operand(expression)

    def _integer(self, expression: Expression) -> str:
        word = self._word(expression) if expression.width == 1 else self._typed(expression)
        return f"to_integer({word})"

    def _word(self, expression: Expression) -> str:
        """The text as an `unsigned` operand, even if it has only one bit."""
        if expression.width == 1:
            return f"unsigned'(0 => {self._text(expression)})"
        return self._operand(expression)
