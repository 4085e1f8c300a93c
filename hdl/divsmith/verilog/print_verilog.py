"""Prints a listing as Verilog-2005.

Combinational logic uses continuous assignments, because `always @*` can stay X in Icarus.
"""

from collections.abc import Iterable, Iterator, Sequence

from .formatting import LINE_WIDTH, indented, paragraphs, under_comment, with_comment
from .listing import (
    Assignment,
    Block,
    Constant,
    Expression,
    If,
    Listing,
    Lookup,
    Operation,
    Process,
    Ram,
    Register,
    Rom,
    Slice,
    Statement,
    Storage,
    if_else,
)

_UNARY = {"~": "~", "neg": "-", "r|": "|", "r&": "&", "r^": "^"}
_LARGEST_DECIMAL = 1023
_BODY_WIDTH = LINE_WIDTH - 6  # inside a module, a process or function, and an `if` or `case`


def print_verilog(listing: Listing) -> str:
    body = paragraphs(_VerilogPrinter(listing).sections())
    return "\n".join([*_module_header(listing), *body, "endmodule", ""])


def _module_header(listing: Listing) -> Iterator[str]:
    yield "/* verilator lint_off DECLFILENAME */  // the file may have any name"
    yield f"module {listing.name} ("
    yield "/* verilator lint_on DECLFILENAME */"
    declarations = []
    for port in listing.ports:
        signed = "signed " if port.signed else ""
        declarations.append(f"  {port.direction:6} wire {signed}{_range(port.width)}{port.name}")
    yield ",\n".join(declarations)
    yield ");"


class _VerilogPrinter:
    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        self._signed_ports = {port.name for port in listing.ports if port.signed}

    def sections(self) -> Iterator[Sequence[str]]:
        listing = self._listing
        yield self._truth_tables()
        for block in listing.blocks:
            lines = [line for item in block.state for line in self._declaration(item)]
            yield under_comment("//", block.note, lines)
        for block in listing.blocks:
            yield under_comment("//", f"---- {block.note}", self._logic(block))
        outputs = [f"assign {name} = {self._text(x)};" for name, x in listing.outputs.items()]
        yield under_comment("//", "---- Outputs", outputs)
        if listing.initial_values:
            yield self._initial_block()
        for name, parts in listing.unused.items():
            yield [
                "// Unused bits. Linters do not warn about a signal with this name.",
                f"wire {name} = &{{1'b0, {', '.join(map(self._text, parts))}}};",
            ]
        for rom in listing.roms:  # last, because they are long
            yield [
                f"// ---- ROM: {listing.notes[rom.name]}",
                "// A case statement is used because some tools ignore an array's power-up values.",
                *_rom_function(rom),
            ]

    def _truth_tables(self) -> list[str]:
        tables = self._listing.truth_tables.items()
        return under_comment(
            "//",
            "Truth tables. The `& 1'b1` after each lookup adds no logic: it speeds up Icarus.",
            [f"localparam {_range(table.width)}{name} = {_hex(table)};" for name, table in tables],
        )

    def _declaration(self, item: Register | Ram) -> list[str]:
        note = self._listing.notes.get(item.name)
        if isinstance(item, Register):
            return with_comment("//", note, f"reg {_range(item.initial.width)}{item.name};")
        return [
            *(f'(* {key} = "{text}" *)' for key, text in item.attributes.items()),
            *with_comment("//", note, f"reg {_range(item.width)}{item.name} [0:{item.depth - 1}];"),
        ]

    def _logic(self, block: Block) -> list[str]:
        lines = []
        for name, value in block.wires.items():
            wire, note = f"wire {_range(value.width)}{name}", self._listing.notes.get(name)
            if name in self._listing.kept:  # two statements, or Icarus warns about the attribute
                lines += with_comment("//", note, f"(* keep *) {wire};")
                lines.append(f"assign {name} = {self._text(value)};")
            else:
                lines += with_comment("//", note, f"{wire} = {self._text(value)};")
        for process in block.processes:
            lines += self._process(process)
        return lines

    def _initial_block(self) -> list[str]:
        registers = [item for item in self._listing.state if isinstance(item, Register)]
        registers = [each for each in registers if not each.in_ram]
        if not registers:
            return []
        return [
            "// Power-up values keep X off idle outputs in simulation. No result depends on them.",
            "initial begin",
            *indented(f"{each.name} = {self._text(each.initial)};" for each in registers),
            "end",
        ]

    def _process(self, process: Process) -> list[str]:
        events, statements = f"posedge {process.clock}", process.statements
        reset = process.reset
        if reset:
            active: Expression = Slice(reset.port, 0, 1, whole=True)
            if reset.active_level:
                events += f" or posedge {reset.port}"
            else:
                events += f" or negedge {reset.port}"
                active = Operation("~", (active,), 1)
            statements = [if_else(active, reset.assignments, statements)]
        return [f"always @({events}) begin", *indented(self._statements(statements)), "end"]

    def _statements(self, statements: Iterable[Statement]) -> Iterator[str]:
        for statement in statements:
            if isinstance(statement, Assignment):
                yield f"{self._text(statement.target)} <= {self._text(statement.value)};"
            else:
                yield from self._if(statement)

    def _if(self, statement: If) -> Iterator[str]:
        for index, (condition, body) in enumerate(statement.branches):
            if condition is None:
                guard = "else"
            else:
                keyword = "else if" if index else "if"
                guard = f"{keyword} ({self._text(condition)})"
            lines = list(self._statements(body))
            if len(body) != 1 or isinstance(body[0], If):
                yield from [f"{guard} begin", *indented(lines), "end"]
            elif len(f"{guard} {lines[0]}") > _BODY_WIDTH + 2:
                yield from [guard, *indented(lines)]
            else:
                yield f"{guard} {lines[0]}"

    def _text(self, expression: Expression) -> str:
        match expression:
            case Constant(value, width=1):
                return f"1'b{value}"
            case Constant(value, width):
                return f"{width}'d{value}" if value <= _LARGEST_DECIMAL else _hex(expression)
            case Slice(name, whole=True):
                return f"$unsigned({name})" if name in self._signed_ports else name
            case Slice(name, start, width=1):
                return f"{name}[{start}]"
            case Slice(name, start, width):
                return f"{name}[{start + width - 1}:{start}]"
            case Lookup(name, index, storage=Storage.ROM):
                return f"{name}({self._text(index)})"
            case Lookup(name, index, storage=Storage.TRUTH_TABLE):
                # Icarus passes on every glitch of a bare lookup, so a chain takes exponential time.
                return f"{name}[{self._text(index)}] & 1'b1"
            case Lookup(name, index):
                return f"{name}[{self._text(index)}]"
            case Operation("join", parts):
                return "{" + ", ".join(map(self._text, reversed(parts))) + "}"
            case Operation("repeat", (bit,), count):
                return f"{{{count}{{{self._text(bit)}}}}}"
        return _operation(expression.kind, *map(self._operand, expression.operands))

    def _operand(self, expression: Expression) -> str:
        """The text, in parentheses if it needs them next to an operator."""
        match expression:
            case Operation("join" | "repeat"):
                pass
            case Operation() | Lookup(storage=Storage.TRUTH_TABLE):
                return f"({self._text(expression)})"
        return self._text(expression)


def _rom_function(rom: Rom) -> list[str]:
    """Yosys maps this to block RAM if a register follows it."""
    address_width = (len(rom.words) - 1).bit_length()
    items = [
        f"{_padded_hex(address, address_width)}: {rom.name} = {_padded_hex(word, rom.width)};"
        for address, word in enumerate(rom.words)
    ]
    per_row = max(_BODY_WIDTH // (len(items[0]) + 2), 1)
    rows = ["  ".join(items[start : start + per_row]) for start in range(0, len(items), per_row)]
    rows.append(f"default: {rom.name} = {rom.width}'d0;")
    return [
        f"function {_range(rom.width)}{rom.name}(input {_range(address_width)}{rom.address_name});",
        *indented([f"case ({rom.address_name})", *indented(rows), "endcase"]),
        "endfunction",
    ]


def _operation(kind: str, *operands: str) -> str:
    if kind in _UNARY:
        return _UNARY[kind] + operands[0]
    if kind == "mux":
        select, if_one, if_zero = operands
        return f"{select} ? {if_one} : {if_zero}"
    left, right = operands
    if kind == "s>>":
        return f"$unsigned($signed({left}) >>> {right})"
    if kind == "s*":
        return f"$unsigned($signed({left}) * $signed({right}))"
    if kind.startswith("s"):
        return f"$signed({left}) {kind.removeprefix('s')} $signed({right})"
    return f"{left} {kind.removeprefix('u')} {right}"


def _range(width: int) -> str:
    return f"[{width - 1}:0] " if width > 1 else ""


def _hex(constant: Constant) -> str:
    return f"{constant.width}'h{constant.value:x}"


def _padded_hex(value: int, width: int) -> str:
    return f"{width}'h{value:0{(width + 3) // 4}x}"
