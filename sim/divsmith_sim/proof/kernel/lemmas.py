"""Facts about school long division. Z3 proves them for all integers; the SAT checks use them."""

from collections.abc import Iterator

from .formulas import Number
from .integers import Integer
from .ledger import Ledger
from .specification import is_division


def step(radix: int, shifted: Number, d: Number, digit: Number, rest: Number) -> Iterator[Number]:
    """How a quotient digit and the rest follow from a remainder with one digit brought down."""
    for m in range(1, radix):
        yield (digit >= m) == (shifted >= m * d)
    for m in range(radix):
        yield (digit != m) | (rest == shifted - m * d)


def bounds(n: Number, d: Number, q: Number, r: Number) -> Iterator[Number]:
    """What follows from q and r being the quotient and remainder of naturals n and d."""
    yield r < d
    yield r <= n
    yield q + (r != 0) <= n
    yield (d == 1) | (2 * (q + (r != 0)) <= n + 1)


def beginning(n: Number, d: Number, q: Number, r: Number) -> Iterator[Number]:
    """Until the digits brought down reach the divisor, nothing has been taken from them."""
    yield (n < d) == (q == 0)
    yield (n >= d) | (r == n)


def with_signs(
    rounding: str, n_negative: Number, d_negative: Number, d: Number, q: Number, r: Number
) -> tuple[Number, Number]:
    """The rounded, signed results, from the magnitudes of the divisor and the truncated results."""
    opposite, inexact = n_negative != d_negative, r != 0
    up = {
        "trunc": inexact & 0,
        "floor": inexact & opposite,
        "ceil": inexact & (opposite == 0),
        "euclid": inexact & n_negative,
        "nearest": (r << 1) + q % 2 > d,
        "nearest-away": (r << 1) + 1 > d,
        "nearest-up": (r << 1) + (opposite == 0) > d,
    }[rounding]
    q, r = q + up, up.choose(r - d, r)
    return opposite.choose(-q, q), n_negative.choose(-r, r)


def prove_step(ledger: Ledger, radix: int) -> None:
    n, d, q, r, brought, digit, rest = map(Integer.unknown, "ndqrbxy")
    longer = _divides(radix * n + brought, d, radix * q + digit, rest)
    digits = [(value >= 0) & (value < radix) for value in (brought, digit)]
    ledger.require_of_integers(
        "lemma: each step of long division",
        step(radix, radix * r + brought, d, digit, rest),
        [*_divides(n, d, q, r), *longer, *digits],
    )


def prove_ends(ledger: Ledger, rounding: str) -> None:
    n, d, q, r = map(Integer.unknown, "ndqr")
    known, goals = _divides(n, d, q, r), [*bounds(n, d, q, r), *beginning(n, d, q, r)]
    ledger.require_of_integers("lemma: bounds of long division", goals, known)
    n_negative, d_negative = (Integer.unknown(name) != 0 for name in "xy")
    operands = n_negative.choose(-n, n), d_negative.choose(-d, d)
    results = with_signs(rounding, n_negative, d_negative, d, q, r)
    goals = [*is_division(rounding, *operands, *results)]
    ledger.require_of_integers("lemma: signs and rounding", goals, known)


def prove_scaling(ledger: Ledger) -> None:
    n, d, q, r, scale = map(Integer.unknown, "ndqrs")
    ledger.require_of_integers(
        "lemma: scaling both operands",
        [r == (n - q * d) * scale, *_divides(n, d, q, n - q * d)],
        [scale > 0, *_divides(n * scale, d * scale, q, r)],
    )


def prove_shift(ledger: Ledger, unit: int) -> None:
    n, d, q, r, low = map(Integer.unknown, "ndqrb")
    ledger.require_of_integers(
        "lemma: zeros under the divisor",
        _divides(unit * n + low, unit * d, q, unit * r + low),
        [*_divides(n, d, q, r), low >= 0, low < unit],
    )


def _divides(n: Number, d: Number, q: Number, r: Number) -> list[Number]:
    return [n == q * d + r, r >= 0, r < d, q >= 0]
