"""Algorithm D as a list of sweeps. D1 to D8 are the numbers of Knuth's steps."""

from amaranth.hdl import Const, Mux

from ...division import Division
from ...recurrence.rounding import tips_a_tie, truncates
from ...terms import NEAREST
from .digits import Digits
from .state import State
from .sweeper import STAGES, Sweep

LOOP = ("estimate", "trial", "subtract", "add_back")
"""The phases that repeat for each quotient digit. The others run once each, in order."""


def program(digits: Digits, state: State) -> dict[str, Sweep]:
    """The sweep of each phase."""
    division, length = digits.division, state.divisor_length
    dividend = Sweep(last=digits.dividend - 1, length=digits.dividend, to_work=True)
    divisor = Sweep(last=digits.divisor - 1, length=digits.divisor, to_divisor=True)
    phases = {
        "load_dividend": dividend._replace(from_input=True),
        "load_divisor": divisor._replace(from_input=True),
    }
    divisor = divisor._replace(from_divisor=True)
    if division.signedness != "unsigned":
        phases["abs_dividend"] = dividend._replace(subtract=state.dividend_negative)
    if division.signedness in ("signed", "runtime"):
        phases["abs_divisor"] = divisor._replace(subtract=state.divisor_negative)

    # D1. The multiplier does the shifting.
    phases["scale_divisor"] = divisor._replace(factor=state.scale)
    phases["scale_dividend"] = dividend._replace(factor=state.scale, last=digits.work - 1)

    # The divisor against the partial remainder, which is one digit longer.
    step = Sweep(last=length, length=length, offset=state.place, from_divisor=True, accumulate=True)
    lessen = step._replace(factor=state.guess, subtract=1)
    # D3. Fetch the top digits for the estimator. Knuth's test of the guess is then the sign of
    # the subtraction D4 on the top three digits alone.
    phases["estimate"] = step._replace(first=length - 1)
    phases["trial"] = lessen._replace(first=Mux(length == 1, 0, length - 2))
    # D4 to D6. The top digit becomes free, and takes the quotient digit.
    phases["subtract"] = lessen._replace(to_work=True)
    phases["add_back"] = step._replace(to_work=True)

    quotient = Sweep(
        last=digits.quotient - 1, length=state.steps, offset=length, subtract=state.opposite
    )
    remainder = Sweep(
        last=Mux(state.scaled, digits.remainder, digits.remainder - 1),
        length=Mux(state.div_by_zero, digits.remainder, length),
        factor=state.unscale,
        subtract=state.dividend_negative,
    )
    if not truncates(division):
        phases |= _rounding(division, state)
        up = state.round_up
        quotient = quotient._replace(carry_in=up)
        remainder = remainder._replace(from_divisor=up, subtract=state.dividend_negative ^ up)
    if digits.checks_overflow:
        phases["check"] = quotient._replace(last=digits.dividend - 1)
    if "quotient" in division.results:
        phases["send_quotient"] = quotient
    if "remainder" in division.results:
        # D8. A zero divisor has left the dividend as it was, which is then the remainder.
        phases["send_remainder"] = remainder
    return phases


def _rounding(division: Division, state: State) -> dict[str, Sweep]:
    """The divisor d gives way to d - r, the remainder of the next quotient up.

    Then `weigh` borrows unless r outweighs that, or for a rounding in one direction, is above 0.
    """
    length, nearest = state.divisor_length, division.rounding in NEAREST
    whole = Sweep(Mux(state.div_by_zero, 0, length - 1), length, from_divisor=True, subtract=1)
    phases = {}
    if nearest or "remainder" in division.results:
        phases["overshoot"] = whole._replace(accumulate=True, to_divisor=True)
        phases["negate"] = whole._replace(to_divisor=True)
    tips = tips_a_tie(division.rounding, state.odd, state.opposite) if nearest else Const(0)
    phases["weigh"] = whole._replace(accumulate=True, factor=int(nearest), carry_in=~tips)
    return phases


def worst_cycles(digits: Digits, estimator_latency: int) -> int:
    """The most cycles that all phases can take together."""

    def sweep(count: int) -> int:
        return count + len(STAGES)

    def step(length: int) -> int:
        # The estimator starts as the second digit is read, in the sweep's fourth cycle.
        estimate = max(3 + estimator_latency, sweep(2)) + 1
        trial, subtract = sweep(min(length + 1, 3)), sweep(length + 1)
        # A guess is lowered twice at most: by a trial, then by a trial or an add-back. Against a
        # divisor of one digit it is exact.
        return estimate + trial + subtract + (trial + subtract) * (length > 1)

    def longest(name: str, phase: Sweep) -> int:
        if isinstance(phase.last, int):
            return phase.last + 1
        return digits.remainder + 1 if name == "send_remainder" else digits.divisor

    once = sum(
        sweep(longest(name, phase))
        for name, phase in program(digits, State(digits)).items()
        if name not in LOOP
    )
    return once + max(
        min(digits.dividend - length + 1, digits.most_steps) * step(length)
        for length in range(1, min(digits.dividend, digits.divisor) + 1)
    )
