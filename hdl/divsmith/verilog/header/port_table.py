"""The table of ports in the header of a generated file."""

from collections.abc import Sequence

from ...design import Design
from ...division import Division
from ..ports import Field, Port

_NUMBERS = ("dividend", "divisor", "quotient", "remainder")
_MEANINGS = {
    "clk": "clock, rising edge",
    "ce": "clock enable",
    "flush": "1: discard all operations in progress",
    "in_valid": "1: the operands are valid",
    "in_ready": "1: the divider can accept operands",
    "in_digit": "one digit of the operands",
    "is_signed": "1: signed division, in two's complement; 0: unsigned",
    "is_word": "1: divide only the low halves of the operands",
    "in_tag": "sideband: comes out unchanged with the result",
    "in_last": "sideband: comes out unchanged with the result",
    "out_valid": "1: the result is valid",
    "out_ready": "1: the receiver can accept the result",
    "out_digit": "one digit of the results",
    "div_by_zero": "1: the divisor was 0",
    "overflow": "1: the quotient does not fit",
    "out_tag": "sideband: the value that came in with the operands",
    "out_last": "1: the end of a packet",
}
_RESETS = {
    "sync": "synchronous reset, active {level}; one cycle is enough",
    "async": "asynchronous reset, active {level}; release it synchronously",
}
_PADDING = (
    "Each field of tdata is padded to whole bytes. Input padding is ignored.",
    "Output padding is the sign bit if the field is always signed, and 0 otherwise.",
)


def port_table(ports: Sequence[Port], design: Design) -> list[str]:
    """One line for each port, and below an AXI `tdata` port one line for each of its fields."""
    lines = []
    for port in ports:
        start = f"{port.direction:6} {port.width:4}  {port.name:13}"
        if port.name.endswith("tdata"):
            lines.append(start)
            for field in port.fields:
                lines.append(f"{_bit_range(field):>15}  {field.name:11}  {meaning(field, design)}")
        else:
            lines.append(f"{start}  {meaning(port.fields[0], design)}")
    if design.interface == "axis":
        lines += _PADDING
    return lines


def meaning(field: Field, design: Design) -> str:
    if field.name == "rst":
        return _RESETS[design.reset].format(level=design.reset_active)
    if field.name == "digits":
        bits = design.division.digit_bits
        return f"{bits} bits per digit; the least significant digit is in [{bits - 1}:0]"
    if field.name in _NUMBERS:
        return _number_type(field, design.division)
    return _MEANINGS[field.name]


def _number_type(field: Field, division: Division) -> str:
    # The results of a division by a constant have one signedness, whatever `is_signed` is.
    follows_is_signed = field.name in division.operands or division.by is None
    if field.shape.signed:
        text = "signed"
    elif division.signedness == "runtime" and follows_is_signed:
        text = "signed if is_signed is 1"
    else:
        text = "unsigned"
    if field.name in division.formats:
        return f"{text}, {division.formats[field.name]}"
    return text


def _bit_range(field: Field) -> str:
    if field.shape.width == 1:
        return f"[{field.offset}]"
    return f"[{field.offset + field.shape.width - 1}:{field.offset}]"
