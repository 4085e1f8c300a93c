"""Algorithm D as a list of phases, each with one MAC command. D1 to D8 are Knuth's step numbers."""

from enum import StrEnum, auto

from amaranth.hdl import Const, Mux, Value

from ...division import Division
from ...recurrence.rounding import tie_rounds_up, truncates
from ...terms import NEAREST
from .digits import DigitLayout
from .mac import MAC_STAGES, MacCommand
from .status import StatusRegisters, signed_operands


class Phase(StrEnum):
    """The states of the control FSM, in order. A design has only those that it needs."""

    LOAD_DIVIDEND = auto()
    LOAD_DIVISOR = auto()
    ABS_DIVIDEND = auto()
    ABS_DIVISOR = auto()
    NORMALISE_DIVISOR = auto()
    NORMALISE_DIVIDEND = auto()
    ESTIMATE = auto()
    TRIAL = auto()
    SUBTRACT = auto()
    ADD_BACK = auto()
    ROUND_SUBTRACT = auto()
    ROUND_NEGATE = auto()
    ROUND_COMPARE = auto()
    CHECK_OVERFLOW = auto()
    SEND_QUOTIENT = auto()
    SEND_REMAINDER = auto()


PHASE_NOTES = {
    Phase.LOAD_DIVIDEND: "write the dividend to the work RAM",
    Phase.LOAD_DIVISOR: "write the divisor to the divisor RAM",
    Phase.ABS_DIVIDEND: "negate the dividend if it is negative",
    Phase.ABS_DIVISOR: "negate the divisor if it is negative",
    Phase.NORMALISE_DIVISOR: "shift the divisor left until its top digit starts with a 1",
    Phase.NORMALISE_DIVIDEND: "shift the dividend left by the same amount",
    Phase.ESTIMATE: "estimate a quotient digit: divide the remainder's top two digits by the "
    "divisor's top digit",
    Phase.TRIAL: "test the digit on the top three digits; if it is too large, lower it and repeat",
    Phase.SUBTRACT: "subtract digit times divisor from the partial remainder",
    Phase.ADD_BACK: "the result was negative, so add the divisor back",
    Phase.ROUND_SUBTRACT: "write remainder - divisor to the divisor RAM",
    Phase.ROUND_NEGATE: "negate that, which gives the remainder for a quotient that is rounded up",
    Phase.ROUND_COMPARE: "decide from the remainder whether to round up",
    Phase.CHECK_OVERFLOW: "read the whole quotient, to see whether it fits",
    Phase.SEND_QUOTIENT: "send the quotient",
    Phase.SEND_REMAINDER: "undo the normalisation, and send the remainder",
}
"""What each phase does. These are the comments on the state bits in the generated file."""

ITERATION_PHASES = (Phase.ESTIMATE, Phase.TRIAL, Phase.SUBTRACT, Phase.ADD_BACK)
"""The phases that repeat for each quotient digit. The others run once each, in order."""

_Commands = dict[Phase, MacCommand]


def phase_commands(digits: DigitLayout, status: StatusRegisters) -> _Commands:
    """The phases that this division needs, in order, each with its command."""
    commands = _operand_commands(digits, status) | _iteration_commands(status)
    if not truncates(digits.division):
        commands |= _rounding_commands(digits.division, status)
    return commands | _result_commands(digits, status)


def _operand_commands(digits: DigitLayout, status: StatusRegisters) -> _Commands:
    dividend = MacCommand(last=digits.dividend - 1, length=digits.dividend, to_work=True)
    divisor = MacCommand(last=digits.divisor - 1, length=digits.divisor, to_divisor=True)
    commands = {
        Phase.LOAD_DIVIDEND: dividend._replace(from_input=True),
        Phase.LOAD_DIVISOR: divisor._replace(from_input=True),
    }
    divisor = divisor._replace(from_divisor=True)
    if "dividend" in signed_operands(digits.division):
        commands[Phase.ABS_DIVIDEND] = dividend._replace(subtract=status.dividend_negative)
    if "divisor" in signed_operands(digits.division):
        commands[Phase.ABS_DIVISOR] = divisor._replace(subtract=status.divisor_negative)
    # D1. Multiplying by a power of two saves a shifter.
    factor = status.normalisation_factor
    commands[Phase.NORMALISE_DIVISOR] = divisor._replace(factor=factor)
    commands[Phase.NORMALISE_DIVIDEND] = dividend._replace(factor=factor, last=digits.work_ram - 1)
    return commands


def _iteration_commands(status: StatusRegisters) -> _Commands:
    # The partial remainder is one digit longer than the divisor, and starts at `digit_index`.
    length = status.divisor_length
    add_divisor = MacCommand(
        last=length, length=length, offset=status.digit_index, from_divisor=True, accumulate=True
    )
    subtract_multiple = add_divisor._replace(factor=status.quotient_digit, subtract=1)
    return {
        # D3. This command only reads the top digits, for the estimator.
        Phase.ESTIMATE: add_divisor._replace(first=length - 1),
        # Knuth's test of the estimate is the sign of the subtraction on the top three digits.
        Phase.TRIAL: subtract_multiple._replace(first=Mux(length == 1, 0, length - 2)),
        # D4 to D6. The top digit becomes 0, so its RAM word can hold the quotient digit.
        Phase.SUBTRACT: subtract_multiple._replace(to_work=True),
        Phase.ADD_BACK: add_divisor._replace(to_work=True),
    }


def _rounding_commands(division: Division, status: StatusRegisters) -> _Commands:
    """Replace the divisor d by d - r, which is the remainder's magnitude after rounding up.

    The comparison then borrows unless the quotient may be rounded up. To round to nearest, it
    compares r with d - r. To round in one direction, it compares r with 0.
    """
    length, nearest = status.divisor_length, division.rounding in NEAREST
    last = Mux(status.div_by_zero, 0, length - 1)
    subtract_divisor = MacCommand(last, length, from_divisor=True, subtract=1)
    commands = {}
    if nearest or "remainder" in division.results:
        commands[Phase.ROUND_SUBTRACT] = subtract_divisor._replace(accumulate=True, to_divisor=True)
        commands[Phase.ROUND_NEGATE] = subtract_divisor._replace(to_divisor=True)
    up_if_equal: Value = Const(0)
    if nearest:
        up_if_equal = tie_rounds_up(division.rounding, status.quotient_is_odd, status.signs_differ)
    commands[Phase.ROUND_COMPARE] = subtract_divisor._replace(
        accumulate=True, factor=1 if nearest else 0, carry_in=~up_if_equal
    )
    return commands


def _result_commands(digits: DigitLayout, status: StatusRegisters) -> _Commands:
    division = digits.division
    quotient = MacCommand(
        last=digits.quotient - 1,
        length=status.iterations,
        offset=status.divisor_length,
        subtract=status.signs_differ,
    )
    # D8. After a zero divisor, the work RAM still holds the dividend, which is then the remainder.
    remainder = MacCommand(
        last=Mux(status.was_shifted, digits.remainder, digits.remainder - 1),
        length=Mux(status.div_by_zero, digits.remainder, status.divisor_length),
        factor=status.denormalisation_factor,
        subtract=status.dividend_negative,
    )
    if not truncates(division):
        # After rounding up, the remainder is in the divisor RAM, and has the opposite sign.
        up = status.round_up
        quotient = quotient._replace(carry_in=up)
        remainder = remainder._replace(from_divisor=up, subtract=status.dividend_negative ^ up)

    commands = {}
    if digits.checks_overflow:
        commands[Phase.CHECK_OVERFLOW] = quotient._replace(last=digits.dividend - 1)
    if "quotient" in division.results:
        commands[Phase.SEND_QUOTIENT] = quotient
    if "remainder" in division.results:
        commands[Phase.SEND_REMAINDER] = remainder
    return commands


def worst_case_cycles(digits: DigitLayout, estimator_latency: int) -> int:
    """An upper bound on the cycles of one division, through all of its phases."""

    def command_cycles(digit_count: int) -> int:
        return digit_count + len(MAC_STAGES)

    def iteration_cycles(divisor_length: int) -> int:
        # The estimator starts when the second digit is read, in the fourth cycle of the command.
        estimate = max(3 + estimator_latency, command_cycles(2)) + 1
        trial = command_cycles(min(divisor_length + 1, 3))
        subtract = add_back = command_cycles(divisor_length + 1)
        if divisor_length == 1:  # the estimate is exact
            return estimate + trial + subtract
        # The digit is lowered at most twice: by a trial, and then by a trial or an add-back.
        return estimate + 2 * trial + subtract + add_back

    def max_digits(phase: Phase, command: MacCommand) -> int:
        if isinstance(command.last, int):
            return command.last + 1
        if phase is Phase.SEND_REMAINDER:
            return digits.remainder + 1
        return digits.divisor  # a rounding phase

    def iterations(divisor_length: int) -> int:
        return min(digits.dividend - divisor_length + 1, digits.max_iterations)

    other_cycles = sum(
        command_cycles(max_digits(phase, command))
        for phase, command in phase_commands(digits, StatusRegisters(digits)).items()
        if phase not in ITERATION_PHASES
    )
    lengths = range(1, min(digits.dividend, digits.divisor) + 1)
    return other_cycles + max(iterations(length) * iteration_cycles(length) for length in lengths)
