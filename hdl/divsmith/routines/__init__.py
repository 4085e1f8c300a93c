"""Firmware routines that build the division that software needs from the one that a CPU has.

The methods are those of H. S. Warren, *Hacker's Delight*, chapter 9. N is the word size, so 2N/N
means a two-word dividend and a one-word divisor.

Each routine returns the quotient and the remainder. Its argument `divide` stands for the CPU's
divide instruction, and is never called with a zero divisor or a quotient that would overflow. A
routine with that argument bound can be the `divide` of another routine.
"""

from .double import signed_double_from_long, unsigned_double_from_long
from .long import shift_and_subtract, signed_long_from_unsigned, unsigned_long_from_short
from .short import unsigned_from_signed, unsigned_from_signed_long
from .word import Double, Word

__all__ = [
    "Double",
    "Word",
    "shift_and_subtract",
    "signed_double_from_long",
    "signed_long_from_unsigned",
    "unsigned_double_from_long",
    "unsigned_from_signed",
    "unsigned_from_signed_long",
    "unsigned_long_from_short",
]
