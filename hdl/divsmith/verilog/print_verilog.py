"""Writes a listing as Verilog-2005.

Logic is continuous assignments, because `always @*` can stay X in Icarus.
"""

from collections.abc import Iterable, Iterator, Sequence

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
    otherwise,
)

_PREFIXES = {"~": "~", "neg": "-", "r|": "|", "r&": "&", "r^": "^"}


def print_verilog(listing: Listing) -> str:
    return "\n".join([*_opening(listing), *paragraphs(_Body(listing).sections()), "endmodule", ""])


def _opening(listing: Listing) -> Iterator[str]:
    yield "/* verilator lint_off DECLFILENAME */  // the file may have any name"
    yield f"module {listing.name} ("
    yield "/* verilator lint_on DECLFILENAME */"
    for port in listing.ports:
        shape = f"{'signed ' * port.signed}{_range(port.width)}"
        yield f"  {port.direction:6} wire {shape}{port.name}{',' * (port is not listing.ports[-1])}"
    yield ");"


class _Body:
    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        self._signed = {port.name for port in listing.ports if port.signed}

    def sections(self) -> Iterator[Sequence[str]]:
        listing, text = self._listing, self._text
        yield headed(
            "//",
            "The `& 1'b1` after a look-up only keeps simulation in Icarus quick.",
            [f"localparam {_range(t.width)}{n} = {_hex(t)};" for n, t in listing.tables.items()],
        )
        for block in listing.blocks:
            lines = [line for item in block.state for line in self._declaration(item)]
            yield headed("//", block.note, lines)
        for block in listing.blocks:
            lines = []
            for name, value in block.wires.items():
                wire, note = f"wire {_range(value.width)}{name}", listing.notes.get(name)
                if name in listing.kept:  # Icarus warns of an attribute on an assignment
                    lines += annotated("//", note, f"(* keep *) {wire};")
                    wire, note = f"assign {name}", None
                lines += annotated("//", note, f"{wire} = {text(value)};")
            lines += [line for process in block.processes for line in self._process(process)]
            yield headed("//", f"---- {block.note}", lines)
        for table in (m for m in listing.state if isinstance(m, Memory) and m.contents):
            yield headed("//", f"---- The contents of {table.name}", _contents(table))
        outputs = [f"assign {name} = {text(value)};" for name, value in listing.outputs.items()]
        yield headed("//", "---- Outputs", outputs)
        starts = [f"{r.name} = {text(r.initial)};" for r in listing.state if type(r) is Register]
        yield headed(
            "//",
            "Only keeps idle outputs free of X in simulation: no result depends on it.",
            ["initial begin", *indented(starts), "end"]
            if starts and listing.initial_values
            else [],
        )
        for name, parts in listing.unused.items():
            yield headed(
                "//",
                "Bits that nothing needs, gathered under a name that linters pass over.",
                [f"wire {name} = &{{1'b0, {', '.join(map(text, parts))}}};"],
            )

    def _declaration(self, item: Register | Memory) -> list[str]:
        note = self._listing.notes.get(item.name)
        if isinstance(item, Register):
            return annotated("//", note, f"reg {_range(item.initial.width)}{item.name};")
        return [
            *(f'(* {key} = "{text}" *)' for key, text in item.attributes.items()),
            *annotated("//", note, f"reg {_range(item.width)}{item.name} [0:{item.depth - 1}];"),
        ]

    def _process(self, process: Process) -> list[str]:
        events, statements = f"posedge {process.clock}", process.statements
        if reset := process.reset:
            events += f" or {'posedge' if reset.level else 'negedge'} {reset.port}"
            pin = Slice(reset.port, 0, 1, whole=True)
            active = pin if reset.level else Operation("~", (pin,), 1)
            statements = [otherwise(active, reset.assignments, statements)]
        return [f"always @({events}) begin", *indented(self._statements(statements)), "end"]

    def _statements(self, statements: Iterable[Statement]) -> Iterator[str]:
        for statement in statements:
            if isinstance(statement, Assignment):
                yield f"{self._text(statement.target)} <= {self._text(statement.value)};"
                continue
            for index, (condition, body) in enumerate(statement.branches):
                words = ["else"] * bool(index)
                words += [f"if ({self._text(condition)})"] if condition else []
                guard, lines = " ".join(words), list(self._statements(body))
                if len(body) == 1 and isinstance(body[0], Assignment):
                    yield f"{guard} {lines[0]}"
                else:
                    yield from [f"{guard} begin", *indented(lines), "end"]

    def _text(self, expression: Expression) -> str:
        match expression:
            case Constant(value, 1):
                return f"1'b{value}"
            case Constant(value, width):
                return f"{width}'d{value}" if value < 1024 else _hex(expression)
            case Slice(name, whole=True):
                return f"$unsigned({name})" if name in self._signed else name
            case Slice(name, start, width):
                return f"{name}[{start}]" if width == 1 else f"{name}[{start + width - 1}:{start}]"
            case Entry(name, index, of_table=of_table):
                # Icarus hands on each glitch of a bare look-up, so a chain takes exponential time.
                return f"{name}[{self._text(index)}]" + " & 1'b1" * of_table
            case Operation("join", parts):
                return "{" + ", ".join(map(self._text, reversed(parts))) + "}"
            case Operation("repeat", (bit,), count):
                return f"{{{count}{{{self._text(bit)}}}}}"
        return _operation(expression.kind, *map(self._operand, expression.operands))

    def _operand(self, expression: Expression) -> str:
        match expression:
            case Operation("join" | "repeat"):
                pass
            case Operation() | Entry(of_table=True):
                return f"({self._text(expression)})"
        return self._text(expression)


def _contents(table: Memory) -> list[str]:
    size, places = -(-table.width // 4), len(str(table.depth - 1))
    words = [
        f"{table.name}[{index:{places}}] = {table.width}'h{word:0{size}x};"
        for index, word in enumerate(table.contents)
    ]
    across = max(96 // (len(words[0]) + 1), 1)
    rows = (" ".join(words[start : start + across]) for start in range(0, len(words), across))
    return ["initial begin", *indented(rows), "end"]


def _operation(kind: str, *operands: str) -> str:
    if kind in _PREFIXES:
        return _PREFIXES[kind] + operands[0]
    if kind == "mux":
        return "{} ? {} : {}".format(*operands)
    left, right = operands
    if kind == "s>>":
        return f"$unsigned($signed({left}) >>> {right})"
    if kind == "s*":
        return f"$unsigned($signed({left}) * $signed({right}))"
    if kind[0] == "s":
        return f"$signed({left}) {kind[1:]} $signed({right})"
    return f"{left} {kind.removeprefix('u')} {right}"


def _range(width: int) -> str:
    return f"[{width - 1}:0] " if width > 1 else ""


def _hex(constant: Constant) -> str:
    return f"{constant.width}'h{constant.value:x}"
