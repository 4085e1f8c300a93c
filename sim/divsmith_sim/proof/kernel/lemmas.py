"""Lemmas about long division. Z3 proves them for all integers, and the SAT checks assume them.

Each statement is one function, which is called on Z3's integers for the proof and on gates for the
assumption. So the two cannot differ. Throughout, n / d gives the quotient q and the remainder r.
"""

from collections.abc import Iterator

from .formulas import Number
from .integers import Integer
from .obligation_log import ObligationLog
from .specification import is_division


def division_step(
    radix: int, shifted: Number, d: Number, digit: Number, remainder: Number
) -> Iterator[Number]:
    """One step of long division, which gives a quotient digit and the next partial remainder.

    `shifted` is the previous partial remainder, with the next digit of n shifted in.
    """
    for multiple in range(1, radix):
        yield (digit >= multiple) == (shifted >= multiple * d)
    for multiple in range(radix):
        yield (digit != multiple) | (remainder == shifted - multiple * d)


def bounds(n: Number, d: Number, q: Number, r: Number) -> Iterator[Number]:
    """Bounds on the results of an unsigned division. `q + (r != 0)` is the quotient rounded up."""
    yield r < d
    yield r <= n
    yield q + (r != 0) <= n
    yield (d == 1) | (2 * (q + (r != 0)) <= n + 1)


def leading_zeros(n: Number, d: Number, q: Number, r: Number) -> Iterator[Number]:
    """While n is less than d, the quotient is 0 and the remainder is n. Early exit uses this."""
    yield (n < d) == (q == 0)
    yield (n >= d) | (r == n)


def signed_results(
    rounding: str, n_negative: Number, d_negative: Number, d: Number, q: Number, r: Number
) -> tuple[Number, Number]:
    """The signed and rounded quotient and remainder. d, q and r are from the unsigned division."""
    signs_differ, inexact = n_negative != d_negative, r != 0
    increments = {
        "trunc": inexact & 0,
        "floor": inexact & signs_differ,
        "ceil": inexact & (signs_differ == 0),
        "euclid": inexact & n_negative,
        # The term that is added to 2 r decides a tie.
        "nearest": (r << 1) + q % 2 > d,
        "nearest-away": (r << 1) + 1 > d,
        "nearest-up": (r << 1) + (signs_differ == 0) > d,
    }
    if rounding not in increments:
        raise ValueError(f"unknown rounding mode: {rounding!r}")
    increment = increments[rounding]
    q, r = q + increment, increment.mux(r - d, r)
    return signs_differ.mux(-q, q), n_negative.mux(-r, r)


def prove_step(obligation_log: ObligationLog, radix: int) -> None:
    n, d, q, r, n_digit, q_digit, next_r = map(Integer.variable, "ndqrbxy")
    next_division = _is_unsigned_division(radix * n + n_digit, d, radix * q + q_digit, next_r)
    digits_in_range = [(digit >= 0) & (digit < radix) for digit in (n_digit, q_digit)]
    obligation_log.require_lemma(
        "lemma: each step of long division",
        goals=division_step(radix, radix * r + n_digit, d, q_digit, next_r),
        assumptions=[*_is_unsigned_division(n, d, q, r), *next_division, *digits_in_range],
    )


def prove_bounds_and_rounding(obligation_log: ObligationLog, rounding: str) -> None:
    """Prove `bounds` and `leading_zeros`, and that `signed_results` meets the specification."""
    n, d, q, r = map(Integer.variable, "ndqr")
    assumptions = _is_unsigned_division(n, d, q, r)
    goals = [*bounds(n, d, q, r), *leading_zeros(n, d, q, r)]
    obligation_log.require_lemma("lemma: bounds of long division", goals, assumptions)

    n_negative, d_negative = (Integer.variable(name) != 0 for name in "xy")
    operands = n_negative.mux(-n, n), d_negative.mux(-d, d)
    results = signed_results(rounding, n_negative, d_negative, d, q, r)
    goals = [*is_division(rounding, *operands, *results)]
    obligation_log.require_lemma("lemma: signs and rounding", goals, assumptions)


def prove_scaling(obligation_log: ObligationLog) -> None:
    """Scaling both operands keeps the quotient, and scales the remainder."""
    n, d, q, r, scale = map(Integer.variable, "ndqrs")
    obligation_log.require_lemma(
        "lemma: scaling both operands",
        goals=[r == (n - q * d) * scale, *_is_unsigned_division(n, d, q, n - q * d)],
        assumptions=[scale > 0, *_is_unsigned_division(n * scale, d * scale, q, r)],
    )


def prove_divisor_shift(obligation_log: ObligationLog, scale: int) -> None:
    """If the divisor's low bits are zeros, the same bits of n go straight to the remainder."""
    n, d, q, r, low = map(Integer.variable, "ndqrb")
    obligation_log.require_lemma(
        "lemma: trailing zeros of the divisor",
        goals=_is_unsigned_division(scale * n + low, scale * d, q, scale * r + low),
        assumptions=[*_is_unsigned_division(n, d, q, r), low >= 0, low < scale],
    )


def _is_unsigned_division(n: Number, d: Number, q: Number, r: Number) -> list[Number]:
    return [n == q * d + r, r >= 0, r < d, q >= 0]
