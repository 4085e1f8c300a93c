"""The comment at the top of a generated file."""

from collections.abc import Iterator
from textwrap import wrap

from ...design import Design
from ...divider import Divider
from ...division import Division
from ...formats import real_text
from ..ports import Field, Port, ports

_ROUNDING = {
    "trunc": "toward zero",
    "floor": "down",
    "euclid": "so that the remainder is never negative",
    "ceil": "up",
    "nearest": "to nearest, ties to even",
    "nearest-away": "to nearest, ties away from zero",
    "nearest-up": "to nearest, ties upward",
}
_ON_ZERO = {
    "ones": "all ones",
    "saturate": "the least value if the dividend is negative and otherwise the greatest",
    "zero": "0",
    "mips": "1 if the dividend is negative and otherwise all ones",
}
_ON_OVERFLOW = {"saturate": "the nearest value that its port holds", "zero": "0"}
_WORD_OPS = (
    "With is_word, the operands are their low halves, and results and special cases are those of "
    "that width. Both results are then sign-extended, even unsigned ones."
)
_MEANING = {
    "clk": "rising edge",
    "ce": "clock enable",
    "flush": "drops all work in flight",
    "in_valid": "operands are offered",
    "in_ready": "operands are taken on this edge if offered",
    "is_signed": "1: this operation's operands and results are two's complement",
    "is_word": "1: this operation divides the operands' low halves",
    "in_tag": "comes out with the result",
    "in_last": "comes out with the result",
    "out_valid": "a result is shown",
    "out_ready": "the result is taken on this edge if shown",
    "div_by_zero": "the divisor was 0",
    "overflow": "the quotient does not fit",
    "out_tag": "as it came in with the operands",
    "in_digit": "of the operands",
    "out_digit": "of the results",
    "out_last": "ends a packet",
}
_RESET = {
    "sync": "synchronous reset; one cycle is enough",
    "async": "asynchronous reset; release it in step with the clock",
}
_CLOCK_ENABLE = (
    "A rising edge with the clock enable low changes nothing and transfers nothing, whatever valid "
    "and ready show, and is not counted as a cycle. Reset still works."
)
_NOT_READY_IN_RESET = "s_axis_tready is low while aresetn is low."
_PADDING = (
    "Each field of tdata is padded to whole bytes. Padding is ignored going in; coming out it is "
    "the sign of a field marked signed, and otherwise zeros."
)


def header(divider: Divider, name: str) -> str:
    design, table = divider.design, ports(divider.design)
    command = " ".join(["divsmith generate", *design.arguments(), "--name", name])
    paragraphs = [[f"{name}: {divider.summary}"], ["Made by:", f"  {command}"]]
    paragraphs += [wrap(_function(design), 96), ["Ports:", *_port_table(table, design)]]
    paragraphs += _formats(design.division)
    notes = [_PADDING] if design.interface == "axis" else []
    notes += [_NOT_READY_IN_RESET] * any(port.name == "s_axis_tready" for port in table)
    notes += [_CLOCK_ENABLE] * design.clock_enable
    notes += [*divider._protocol(), _timing(divider), *_edge_cases(design)]
    paragraphs += [wrap(text, 96) for text in notes]
    lines = [line for paragraph in paragraphs for line in ("", *paragraph)][1:]
    mark = "--" if design.language == "vhdl" else "//"
    return "".join(f"{mark} {line}".rstrip() + "\n" for line in lines)


def _function(design: Design) -> str:
    division = design.division
    n, d = (
        name if constant is None else real_text(constant)
        for name, constant in (("dividend", division.numerator), ("divisor", division.by))
    )
    if division.fraction_bits and not division.formats:
        n += f" * 2^{division.fraction_bits}"
    quotient = f"quotient = {n} over {f'({d})' if '/' in d else d}"
    remainder = f"; remainder = {n} - quotient times {d}" * isinstance(division.by or 0, int)
    return f"{quotient}, rounded {_ROUNDING[division.rounding]}{remainder}."


def _port_table(table: list[Port], design: Design) -> Iterator[str]:
    meanings = _MEANING | {"rst": _RESET[design.reset]}
    for port in table:
        first = port.fields[0]
        meaning = meanings.get(first.name, "signed" * port.signed)
        if port.name.endswith("tdata"):
            meaning = ", ".join(map(_place, port.fields))
        meaning += "; active low" * first.inverted
        yield f"  {port.direction:6} {port.width:4}  {port.name:13} {meaning}"


def _place(field: Field) -> str:
    top = f"{field.offset + field.shape.width - 1}:" * (field.shape.width > 1)
    return f"[{top}{field.offset}] {field.name}" + " (signed)" * field.shape.signed


def _timing(divider: Divider) -> str:
    design = divider.design
    if design.form == "combinational":
        return "Latency 0: there is no clock."
    fixed, holds, mhz = divider.fixed_latency, design.backpressure, design.mhz
    bound = "whatever the operands" if fixed else "at most; they vary with the operands"
    laid = f" Laid out for {mhz} MHz by a model of {design.target}: check your timing report."
    return (
        f"Latency {divider.latency} and interval {divider.interval} cycles, {bound}. "
        "Operands need not be held once taken. "
        f"A result {'stays until it is taken' if holds else 'lasts one cycle'}."
    ) + laid * bool(mhz)


def _formats(division: Division) -> list[list[str]]:
    ports = division.operands | division.results
    lines = [
        f"  {name:10} {format!s:8} {format.range}"
        for name, format in division.formats.items()
        if name in ports
    ]
    return [["Formats (Qm.n has m + n bits, the sign among the m):", *lines]] if lines else []


def _edge_cases(design: Design) -> Iterator[str]:
    division = design.division
    if division.word_ops:
        yield _WORD_OPS
    if division.can_overflow:
        yield _overflow(division)
    if division.by is not None:
        return
    if division.on_zero or not division.narrow:
        quotient = _ON_ZERO[division.on_zero or "ones"]
        yield f"Zero divisor: quotient = {quotient}, remainder = the numerator's low bits."
    elif design.textbook:
        yield "Zero divisor: quotient = ~(the dividend's high word), remainder = its low word."
    else:
        yield "Zero divisor: the results have no meaning."


def _overflow(division: Division) -> str:
    case = "Most negative dividend over -1"
    if division.narrow:
        case = f"A quotient wider than {division.quotient_width} bits"
    if division.quotient_format:
        case = f"A quotient outside {division.quotient_format}"
    if division.on_overflow:
        return f"{case}: the quotient is {_ON_OVERFLOW[division.on_overflow]}, and the remainder 0."
    if division.narrow:
        return f"{case}: the results have no meaning."
    return f"{case}: the quotient wraps, and the remainder is 0."
