"""Numbers as text, for the summary and the comments of a generated file."""

_MAX_WRITTEN_BITS = 64


def number_text(number: int) -> str:
    """The number in decimal, or only its size if it is too long to read."""
    if number.bit_length() > _MAX_WRITTEN_BITS:
        return f"a {number.bit_length()}-bit constant"
    return str(number)


def count_text(count: int, noun: str) -> str:
    """Such as "1 step" or "3 steps"."""
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"
