"""The binary digits of a constant."""


def signed_digits(value: int) -> list[tuple[int, int]]:
    """The canonical signed digit (CSD) form, which has the fewest nonzero digits.

    It returns pairs (position, 1 or -1), with the lowest position first.
    """
    # value = (3 * value - value) / 2, and subtracting bit by bit gives the digits of that form.
    triple = 3 * value
    nonzero = (triple ^ value) >> 1
    return [
        (position, 1 if (triple >> (position + 1)) & 1 else -1)
        for position in range(nonzero.bit_length())
        if (nonzero >> position) & 1
    ]


def trailing_zeros(value: int) -> int:
    """The number of factors of two in `value`, which must not be 0."""
    return (value & -value).bit_length() - 1


def odd_part(value: int) -> int:
    """`value` without its factors of two."""
    return value >> trailing_zeros(value)


def roundest_between(low: int, high: int) -> int:
    """The number from `low` to `high`, inclusive, that has the most trailing zeros."""
    if low == 0:
        return 0
    free_bits = ((low - 1) ^ high).bit_length() - 1
    return (high >> free_bits) << free_bits
