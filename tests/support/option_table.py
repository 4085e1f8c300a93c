"""Draws random designs from the table of all design options.

The values of an option come from its command-line declaration, so a new option is drawn too.
"""

from argparse import ArgumentParser
from fractions import Fraction
from functools import cache
from itertools import count
from random import Random

from divsmith import Design, UsageError
from divsmith.algorithms import divider_classes
from divsmith.design import OPTIONS
from divsmith_cli.options import add_design_options, constant, integer


def any_design(random, widest):
    return {}


def constant_divisor(random, widest):
    return {"by": _constant(random, widest)}


def constant_numerator(random, widest):
    return {"numerator": _constant(random, widest), "fraction_bits": 2}


def one_bit(random, widest):
    return {random.choice(("width", "dividend_width", "divisor_width", "quotient_width")): 1}


def quotient_wider_than_the_numerator(random, widest):
    return {
        "numerator": random.randint(1, 3),
        "quotient_width": widest + 1,
        "signedness": draw_value("signedness", random, widest),
    }


def quotient_format_wider_than_the_operands(random, widest):
    return {"format": _format(random, widest // 2), "quotient_format": _format(random, 2 * widest)}


def fixed_point_reciprocal(random, widest):
    """The partial remainders of a power of two have many equal bits."""
    return {
        "format": f"Q{widest // 2}.{widest // 2}",
        "numerator": random.choice((1, -1)),
        "form": random.choice(("pipelined", "pipelined", "combinational")),
    }


def constant_bits_in_a_pipeline(random, widest):
    return {"fraction_bits": widest, "form": "pipelined"}


# Chance seldom reaches these corners. Each gives the options with which a draw starts.
CORNERS = (
    any_design,
    constant_divisor,
    constant_numerator,
    one_bit,
    quotient_wider_than_the_numerator,
    quotient_format_wider_than_the_operands,
    fixed_point_reciprocal,
    constant_bits_in_a_pipeline,
)

_USUAL_CHANCE = 0.3
# Options that rule out many others are drawn less often, and those that shape the circuit more.
_CHANCES = {
    "width": 0.9,
    "signedness": 0.8,
    "form": 0.7,
    "reset": 0.7,
    "rounding": 0.6,
    "numerator": 0.2,
    "format": 0.2,
    "latency": 0.2,
    "stages": 0.15,
    "interval": 0.15,
    "mhz": 0.15,
    "dividend_format": 0.1,
    "divisor_format": 0.1,
    "quotient_format": 0.1,
    "long": 0.1,
    "preset": 0.1,
}


def draw_design(seed, widest):
    """The design of this seed, and the errors with which other options were refused on the way.

    Consecutive seeds take the corners in turn, and each corner takes the algorithms in turn.
    No operand has more than `widest` bits, and no result much more than twice as many.
    """
    turn, corner = divmod(seed, len(CORNERS))
    refusals = []
    for attempt in count():
        name = f"{seed} {attempt}"
        start = CORNERS[corner](Random(name), widest)
        choices = [start | {"algorithm": algorithm} for algorithm in sorted(divider_classes())]
        legal = [options for options in choices if _is_legal(options, refusals)]
        if legal:
            design = _with_random_options(legal[turn % len(legal)], name, widest, refusals)
            if _fits(design.division, widest):
                return design, refusals


def draw_value(name, random, widest):
    """A value for one option. It may be illegal, alone or together with others."""
    declaration = _declarations()[name]
    if declaration.nargs == 0:  # a switch
        return declaration.const
    if name == "algorithm":
        return random.choice(sorted(divider_classes()))
    if declaration.choices:
        return random.choice(list(declaration.choices))
    if declaration.type is integer:
        return _size(random, widest)
    if declaration.type is constant:
        return _constant(random, widest)
    if declaration.metavar == "Qm.n":
        return _format(random, widest)
    if name == "mhz":
        return random.randint(20, 160)
    if name == "timescale":
        return "1ns/1ps"
    raise NotImplementedError(f"add the values of the option {name!r} to draw_value")


@cache
def _declarations():
    parser = ArgumentParser()
    add_design_options(parser)
    return {action.dest: action for action in parser._actions}


def _with_random_options(options, seed, widest, refusals):
    """Add options one at a time, and leave out each one that is refused."""
    wanted = []
    for name in OPTIONS:
        # Each option has its own generator, so that a new option changes no other's value.
        random = Random(f"{seed} {name}")
        if random.random() < _CHANCES.get(name, _USUAL_CHANCE):
            wanted.append((random.random(), name, draw_value(name, random, widest)))

    # An option that was refused may become legal through a later one, so there are two rounds.
    for _, name, value in sorted(wanted) * 2:
        if name not in options and _is_legal(options | {name: value}, refusals):
            options = options | {name: value}
    return Design.from_options(**options)


def _is_legal(options, refusals):
    try:
        Design.from_options(**options)
    except UsageError as error:
        refusals.append(error)
        return False
    return True


def _fits(division, widest):
    operand_bits = max(division.dividend_width, division.divisor_width)
    result_bits = max(division.numerator_width, division.quotient_width)
    return operand_bits <= widest and result_bits <= 2 * widest + 2


def _size(random, widest):
    if random.random() < 0.3:
        return random.randint(1, min(widest, 3))
    return random.randint(widest // 2, widest)


def _constant(random, widest):
    power = 1 << random.randrange(widest)
    whole = random.randint(1, 1 << widest)
    ratio = Fraction(whole, random.choice((2, 4, 7, 100)))
    return random.choice((1, -1)) * random.choice((1, 1, power, whole, whole, ratio))


def _format(random, widest):
    width = _size(random, widest)
    signed = random.random() < 0.5
    whole = random.randint(int(signed), width)
    return f"{'Q' if signed else 'UQ'}{whole}.{width - whole}"
