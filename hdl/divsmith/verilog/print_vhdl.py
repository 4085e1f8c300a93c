"""Writes a listing as VHDL that is valid in the editions of 1993 and 2008.

Inside, a bit is a `std_logic` and a word is `unsigned`. Wide ports are `std_logic_vector`.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence

from .layout import annotated, headed, indented, paragraphs
from .listing import (
    Assignment,
    Constant,
    Entry,
    Expression,
    Listing,
    Memory,
    Operation,
    Process,
    Register,
    Slice,
    Statement,
)

_LOGIC = {"&": "and", "|": "or", "^": "xor"}
_ON_ONE_BIT = {"+": "xor", "-": "xor", "*": "and", "s*": "and"}
_RELATIONS = {"==": "=", "!=": "/="} | {
    sign + order: order for sign in "us" for order in ("<", ">", "<=", ">=")
}
_SHIFTS = {"<<": "shift_left", "u>>": "shift_right", "s>>": "shift_right"}
_DIGITS_IN_A_PIECE = 64

_MUX = """\
function mux(choice : std_logic; one, zero : {0}) return {0} is
begin
  if choice = '1' then return one; else return zero; end if;
end function;"""
# Declared where they are used. VHDL-93 has no choice inside an expression, and no reduction.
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
  variable odd : std_logic := '0';
begin
  for position in bits'range loop odd := odd xor bits(position); end loop;
  return odd;
end function;""",
    "low_bit": """\
-- Ends those wide constants that GHDL 2.0 would otherwise synthesize as zero.
signal low_bit : std_logic := '0';""",
}


def print_vhdl(listing: Listing) -> str:
    writer = _Body(listing)
    body = list(paragraphs(writer.sections()))
    lines = [
        *("library ieee;", "use ieee.std_logic_1164.all;", "use ieee.numeric_std.all;", ""),
        *_entity(listing),
        "",
        f"architecture rtl of {listing.name} is",
        *list(paragraphs(_declarations(listing, writer.helpers)))[1:],
        "begin",
        *body[1:],
        "end architecture;",
    ]
    return "\n".join([*lines, ""])


def literal(value: int, width: int) -> str:
    """Bits for any vector type. A long value comes in pieces, so that its line can be broken."""
    bits, odd = f"{value:0{width}b}", width if width <= 8 else width % 4
    digits = f"{int(bits[odd:], 2):0{width // 4}x}" if odd < width else ""
    starts = range(0, len(digits), _DIGITS_IN_A_PIECE)
    pieces = [f'x"{digits[start : start + _DIGITS_IN_A_PIECE]}"' for start in starts]
    return " & ".join([f'"{bits[:odd]}"'] * bool(odd) + pieces)


def trips_ghdl(value: int, width: int) -> bool:
    """GHDL 2.0 synthesizes a constant of whole 32-bit words as 0 if all but the top one are."""
    return width > 32 and width % 32 == 0 and value > 0 and value % (1 << width - 32) == 0


def type_of(width: int, vector: str = "unsigned") -> str:
    return f"{vector}({width - 1} downto 0)" if width > 1 else "std_logic"


def _entity(listing: Listing) -> Iterator[str]:
    yield from (f"entity {listing.name} is", "  port (")
    column = max(len(port.name) for port in listing.ports)
    for port in listing.ports:
        mode, shape = port.direction.removesuffix("put"), type_of(port.width, "std_logic_vector")
        yield f"    {port.name:{column}} : {mode:3} {shape}{';' * (port is not listing.ports[-1])}"
    yield from ("  );", "end entity;")


def _declarations(listing: Listing, helpers: Collection[str]) -> Iterator[Sequence[str]]:
    yield from (text.splitlines() for name, text in _HELPERS.items() if name in helpers)
    yield [_table(name, table) for name, table in listing.tables.items()]
    if any(block.state or block.wires for block in listing.blocks):
        yield ["-- Initial values only keep U out of simulation: no result depends on them."]
    memories = [item for item in listing.state if isinstance(item, Memory)]
    attributes = dict.fromkeys(key for memory in memories for key in memory.attributes)
    yield [f"attribute {key} : string;" for key in (*attributes, *["keep"] * bool(listing.kept))]
    for block in listing.blocks:
        wires = [Register(name, Constant(0, value.width)) for name, value in block.wires.items()]
        lines = []
        for item in (*block.state, *wires):
            first, *rest = _memory(item) if isinstance(item, Memory) else [_signal(item)]
            if item.name in listing.kept:
                rest.append(f'attribute keep of {item.name} : signal is "true";')
            lines += [*annotated("--", listing.notes.get(item.name), first), *rest]
        yield headed("--", block.note, lines)


def _table(name: str, table: Constant) -> str:
    width = table.width + trips_ghdl(table.value, table.width)  # one more row, which is never read
    return f"constant {name} : {type_of(width)} := {literal(table.value, width)};"


def _signal(item: Register) -> str:
    shape, initial = type_of(item.initial.width), _assigned_constant(item.initial)
    return f"signal {item.name} : {shape} := {initial};"


def _memory(memory: Memory) -> list[str]:
    # An idle port may point past the last word, which in VHDL would end the simulation.
    last = (1 << (memory.depth - 1).bit_length()) - 1
    empty = _assigned_constant(Constant(0, memory.width))
    array = f"type {memory.type_name} is array (0 to {last}) of {type_of(memory.width)};"
    if memory.contents:
        words = ", ".join(f'"{word:0{memory.width}b}"' for word in memory.contents)
        return [array, f"constant {memory.name} : {memory.type_name} := ({words});"]
    name, given = memory.name, memory.attributes.items()
    attributes = (f'attribute {key} of {name} : signal is "{text}";' for key, text in given)
    return [array, f"signal {name} : {memory.type_name} := (others => {empty});", *attributes]


def _assigned_constant(constant: Constant) -> str:
    """Where the target gives the width."""
    value, width = constant.value, constant.width
    if width > 1 and value in (0, (1 << width) - 1):
        return f"(others => '{value & 1}')"
    return _constant(constant)


def _constant(constant: Constant) -> str:
    value, width = constant.value, constant.width
    if width == 1:
        return f"'{value}'"
    return f"to_unsigned({value}, {width})" if width > 8 and value < 1024 else literal(value, width)


def _few_bits(operation: Operation) -> tuple[Expression, ...]:
    """The operands of a reduction over single bits, which reads best as a chain of gates."""
    match operation:
        case Operation("r|" | "r&" | "r^", (Operation("join", parts, width),)):
            return parts if len(parts) == width else ()
    return ()


class _Body:
    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        self._ports = {port.name for port in listing.ports}
        self.helpers: set[str] = set()
        """Those that the statements have used so far."""

    def sections(self) -> Iterator[Sequence[str]]:
        listing = self._listing
        for block in listing.blocks:
            lines = [f"{name} <= {self._waveform(value)};" for name, value in block.wires.items()]
            lines += [line for process in block.processes for line in self._process(process)]
            yield headed("--", block.note, lines)
        outputs = [f"{name} <= {self._output(value)};" for name, value in listing.outputs.items()]
        yield headed("--", "Outputs", outputs)
        yield ["low_bit <= '0';"] * ("low_bit" in self.helpers)

    def _process(self, process: Process) -> list[str]:
        events, lines = process.clock, []
        if reset := process.reset:
            events += f", {reset.port}"
            lines = [f"if {reset.port} = '{reset.level}' then"]
            lines += indented(self._statements(reset.assignments))
        lines.append(f"{'elsif' if reset else 'if'} rising_edge({process.clock}) then")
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
            return self._waveform(value)
        return f"std_logic_vector({self._typed(value)})"

    def _waveform(self, value: Expression) -> str:
        """The right side of a concurrent assignment."""
        match value:
            case Operation("mux", (choice, one, zero)):
                when = f"{self._assigned(one)} when {self._condition(choice)}"
                return f"{when} else {self._waveform(zero)}"
            case Operation(kind) if kind in (*_RELATIONS, "r|", "r&") and not _few_bits(value):
                return f"'1' when {self._condition(value)} else '0'"
        return self._assigned(value)

    def _assigned(self, value: Expression) -> str:
        if isinstance(value, Constant) and not trips_ghdl(value.value, value.width):
            return _assigned_constant(value)
        return self._text(value)

    def _condition(self, bit: Expression) -> str:
        match bit:
            case Constant(value):
                return "true" if value else "false"
            case Operation("~", (inner,)):
                return f"{self._operand(inner)} = '0'"
            case Operation() if _few_bits(bit):
                pass
            case Operation("r|", (word,)):
                return f"{self._word(word)} /= 0"
            case Operation("r&", (word,)):
                return f"(not {self._word(word)}) = 0"
            case Operation("==" | "!=" as kind, (left, Constant(value, 1))):
                return f"{self._operand(left)} {_RELATIONS[kind]} '{value}'"
            case Operation(kind, (left, right)) if kind in _RELATIONS:
                if kind[0] == "s":
                    sides = [f"signed({self._word(side)})" for side in (left, right)]
                elif isinstance(right, Constant) and right.value < 1024:
                    sides = [self._word(left), str(right.value)]
                else:
                    sides = [self._word(left), self._word(right)]
                return f" {_RELATIONS[kind]} ".join(sides)
        return f"{self._operand(bit)} = '1'"

    def _text(self, expression: Expression) -> str:
        match expression:
            case Constant(value, width) if trips_ghdl(value, width):
                self.helpers.add("low_bit")
                return f"unsigned'({literal(value >> 1, width - 1)} & low_bit)"
            case Constant():
                return _constant(expression)
            case Slice(name, start, width, whole):
                span = f"{start + width - 1} downto " * (width > 1)
                text = name if whole else f"{name}({span}{start})"
                return f"unsigned({text})" if name in self._ports and width > 1 else text
            case Entry(name, index):
                return f"{name}({self._integer(index)})"
        return self._operation(expression)

    def _operation(self, operation: Operation) -> str:
        kind, operands, width = operation.kind, operation.operands, operation.width
        first, last = operands[0], operands[-1]
        if bits := _few_bits(operation):
            return f" {_LOGIC[kind[1]]} ".join(map(self._operand, reversed(bits)))
        if kind in (*_RELATIONS, "r|", "r&"):
            self.helpers.add("one_if")
            return f"one_if({self._condition(operation)})"
        if operator := _LOGIC.get(kind) or (width == 1 and _ON_ONE_BIT.get(kind)):
            return f"{self._operand(first)} {operator} {self._operand(last)}"
        match kind:
            case "join":
                return " & ".join(map(self._part, reversed(operands)))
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
            case "+" | "-" if isinstance(last, Constant) and last.value < 1024:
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
        return f"{_SHIFTS[kind]}({word}, {places})" + "(0)" * (width == 1)

    def _typed(self, expression: Expression) -> str:
        """With its type said, where the text alone would fit several."""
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
        """As it can stand beside any operator."""
        infix = (*_LOGIC, "+", "-", "~", "neg", *(("*", "s*", "s>>") * (expression.width == 1)))
        match expression:
            case Operation(kind) if kind in infix or _few_bits(expression):
                return f"({self._text(expression)})"
        return self._typed(expression)

    def _part(self, expression: Expression) -> str:
        """Of a concatenation, which gives it its type."""
        plain = isinstance(expression, Constant)
        return self._text(expression) if plain else self._operand(expression)

    def _integer(self, expression: Expression) -> str:
        word = self._word(expression) if expression.width == 1 else self._typed(expression)
        return f"to_integer({word})"

    def _word(self, expression: Expression) -> str:
        """As an `unsigned` operand, even if it has one bit."""
        if expression.width == 1:
            return f"unsigned'(0 => {self._text(expression)})"
        return self._operand(expression)
