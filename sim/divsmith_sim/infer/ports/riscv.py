"""Inputs that take a RISC-V instruction, or its fields."""

from . import names

DIV_INSTRUCTION = 0x02004033
FUNCT3_OFFSET = 12
WORD_BIT = 3
"""The bit of an instruction that tells DIVW from DIV."""

_OTHER_FIELDS = {"opcode": (0, 7), "funct7": (25, 7), "funct12": (20, 12)}
"""The offset and the width of each."""


def funct3_offset(name: str, width: int) -> int | None:
    """Where a port has the field that chooses among DIV, DIVU, REM and REMU, if it has one."""
    if width == 32 and names.has_word(name, names.INSTRUCTION):
        return FUNCT3_OFFSET
    if width == 3 and names.has_word(name, names.FUNCT3):
        return 0
    return None


def field_of_division(name: str, width: int) -> int | None:
    """For a port that takes another field of the instruction: its value in every division."""
    for word, (offset, field_width) in _OTHER_FIELDS.items():
        if width == field_width and names.has_word(name, word):
            return (DIV_INSTRUCTION >> offset) % (1 << width)
    return None


def instruction(is_signed: bool, is_remainder: bool) -> int:
    return DIV_INSTRUCTION | (is_remainder << 1 | (not is_signed)) << FUNCT3_OFFSET
