"""Inputs that take a RISC-V instruction, or its `funct3` field."""

from . import names

DIV_INSTRUCTION = 0x02004033
FUNCT3_OFFSET = 12
WORD_BIT = 3
"""The bit of an instruction that tells DIVW from DIV."""


def funct3_offset(name: str, width: int) -> int | None:
    """Where a port has the field that chooses among DIV, DIVU, REM and REMU, if it has one."""
    if width == 32 and names.has_word(name, names.INSTRUCTION):
        return FUNCT3_OFFSET
    if width == 3 and names.has_word(name, names.FUNCT3):
        return 0
    return None


def instruction(is_signed: bool, is_remainder: bool) -> int:
    return DIV_INSTRUCTION | (is_remainder << 1 | (not is_signed)) << FUNCT3_OFFSET
