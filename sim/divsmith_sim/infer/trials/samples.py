"""The operands of a trial."""

from collections.abc import Mapping
from math import isqrt
from random import Random
from typing import Any

from ...dut import Pin
from ...dut.roles import OPERANDS
from ...simulators.bench import Inputs
from ..options import Scale

POSITIVE_SAMPLES = 12
"""So many of the first samples are positive, so that every kind of divider gets them right."""


def first_operand(pins: Mapping[str, Pin]) -> Pin:
    return pins.get("dividend") or pins["divisor"]


def samples(pins: Mapping[str, Pin], options: Mapping[str, Any]) -> list[Inputs]:
    """Operands that tell the signednesses and the roundings apart.

    The quotients are small, because some dividers subtract and count.
    """
    scale, random = Scale.of(options), Random(0)
    widths = {role: pins[role].width for role in OPERANDS if role in pins}
    top_n, top_d = (max(2 ** (widths.get(role, 1) - 1) - 1, 1) for role in OPERANDS)

    def pair(below_one: bool) -> tuple[int, int]:
        if scale.divisor:
            return random.randint(top_n // 4, top_n), scale.divisor
        if scale.numerator:
            d = abs(scale.numerator) // random.randint(2, 30) >> scale.shift
            d = d or random.randint(2, 30)
            return 0, min(d, random.randint(top_d // 8 + 1, top_d))
        if below_one and not scale.shift:  # this quotient fits with any number of fraction bits
            d = random.randint(min(top_n, top_d) // 2 + 1, min(top_n, top_d))
            return random.randint(d // 8, d // 2), d
        q = random.randint(2, min(isqrt(top_n) + 1, 30)) << scale.shift
        largest = max(min(top_n // q, top_d), 1)
        d = random.randint(largest // 2 + 1, largest)
        return min(q * d + random.randrange(d), top_n), d

    pairs = [pair(below_one=index % 3 == 1) for index in range(POSITIVE_SAMPLES)]
    # Negative operands.
    for index, (n_sign, d_sign) in enumerate([(-1, 1), (1, -1), (-1, -1)] * 3):
        n, d = pair(below_one=index > 5)
        pairs.append((n * n_sign, scale.divisor or d * d_sign))
    # Exact divisions.
    for _ in range(3):
        n, d = pair(below_one=False)
        pairs.append((n - n % d, d))
    # Quotients that are exactly halfway between two integers.
    even = scale.divisor or 2 << max(min(top_n, top_d).bit_length() - 4, 0)
    halves = [(1, 1), (3, 1), (5, 1), (-1, 1), (-3, 1), (-5, 1), (-4, 1), (1, -1), (-3, -1)]
    pairs += [(n * even // 2, scale.divisor or d * even) for n, d in halves]

    signedness = options.get("signedness", "runtime")

    def as_inputs(index: int, n: int, d: int) -> Inputs:
        numbers = {"dividend": n, "divisor": d}
        inputs = {role: numbers[role] % (1 << width) for role, width in widths.items()}
        inputs["divisor"] = inputs.get("divisor") or 1
        if signedness == "runtime":
            inputs["is_signed"] = int(index >= POSITIVE_SAMPLES)
        else:
            inputs["is_signed"] = int(signedness != "unsigned")
        return inputs

    return [as_inputs(index, n, d) for index, (n, d) in enumerate(pairs)]
