"""Designs to test: samples of the cross of all options, and strategies that draw them."""

from itertools import combinations, product
from random import Random

from hypothesis import assume
from hypothesis import strategies as st

from divsmith import Design, UsageError
from divsmith.algorithms import divider_classes
from divsmith.design import FORMS
from divsmith.division import OUTPUTS, ROUNDINGS, SIGNEDNESSES
from divsmith.integration import RESETS
from divsmith_sim import Vector
from divsmith_sim.model.golden import limits, number_shapes, sign_modes

VARIABLE = [name for name, kind in divider_classes().items() if not kind.constant_divisor]
CONSTANT = [name for name, kind in divider_classes().items() if kind.constant_divisor]
# The multiword divider needs several digits to do anything, and has small-width tests of its own.
RECURRENCES = [name for name in VARIABLE if name != "multiword"]

# The other targets only combine the rules of these, with other delays and DSP blocks.
TARGETS = ("ice40", "asic", "ecp5", "generic", "xilinx7")

# Dividend, divisor and quotient, small enough to try every operand. None is a full quotient.
SMALL_WIDTHS = [
    (1, 1, None),
    (3, 3, None),
    (4, 2, None),
    (2, 4, None),
    (4, 2, 2),
    (5, 2, 1),
    (3, 3, 2),
]

CHOICES = {
    "algorithm": RECURRENCES,
    "widths": SMALL_WIDTHS,
    "signedness": SIGNEDNESSES,
    "rounding": ROUNDINGS,
    "fraction_bits": (0, 2),
    "outputs": OUTPUTS,
    "flags": (True, False),
    "form": FORMS,
    "bits_per_cycle": (1, 2, 3, 4),
    "early_exit": (False, True),
    "flush": (False, True),
    "backpressure": (True, False),
    "tag_width": (0, 3),
    "interface": ("stream", "axis"),
    "target": TARGETS,
}

FITTING = {
    "clock_enable": (False, True),
    "reset": RESETS,
    "reset_active": ("", "low"),  # the first is the interface's own
    "reset_all": (False, True),
    "initial": (True, False),
}


def design_of(widths=None, **options):
    """The design, or None if it is refused."""
    if widths:
        names = ("dividend_width", "divisor_width", "quotient_width")
        options |= dict(zip(names, widths, strict=True))
    try:
        return Design.from_options(**options)
    except UsageError:
        return None


def label(design):
    """A test's name."""
    return " ".join(design.arguments()).replace("--", "") if isinstance(design, Design) else None


def completed(fixed, random, choices=CHOICES):
    """Legal options: the fixed ones and a random choice of the rest. None if there are none."""
    options = dict(fixed)
    if not design_of(**options):
        return None
    for name in random.sample(list(choices), len(choices)):
        values = [options[name]] if name in options else choices[name]
        trials = (options | {name: value} for value in random.sample(values, len(values)))
        options = next(trial for trial in trials if design_of(**trial))
    return options


def pairwise(seed=0, choices=CHOICES):
    """Designs among which any two option values that can meet do meet."""
    random, designs = Random(seed), []
    values = [(name, value) for name in choices for value in choices[name]]
    unmet = [pair for pair in combinations(values, 2) if pair[0][0] != pair[1][0]]
    unmet = [pair for pair in unmet if design_of(**dict(pair))]
    while unmet:
        random.shuffle(unmet)
        options = {}
        for pair in unmet:
            new = {name: value for name, value in pair if name not in options}
            agrees = all(options.get(name, value) == value for name, value in pair)
            if new and agrees and design_of(**options | new):
                options |= new
        options = completed(options, random, choices)
        designs.append(design_of(**options))
        unmet = [pair for pair in unmet if any(options[name] != value for name, value in pair)]
    return designs


def crossed(*names, seed=0):
    """Every legal combination of the named options, each with a random choice of the others."""
    random = Random(seed)
    rows = (dict(zip(names, row, strict=True)) for row in product(*(CHOICES[n] for n in names)))
    return [design_of(**options) for row in rows if (options := completed(row, random))]


@st.composite
def large_designs(draw, algorithm, widest=96):
    width = st.integers(1, widest // 2).map(lambda n: widest // 2 + n) | st.integers(1, widest)
    dividend, divisor = draw(width), draw(width)
    widths = dividend, divisor, draw(st.none() | st.integers(1, dividend))
    choices = CHOICES | {"fraction_bits": (0, 0, 1, 16), "bits_per_cycle": (1, 1, 2, 3, 4, 7)}
    random = Random(draw(st.integers(0, 2**32)))
    options = completed({"algorithm": algorithm, "widths": widths}, random, choices)
    assume(options)
    return design_of(**options)


@st.composite
def vectors_of(draw, division):
    is_signed = draw(st.sampled_from(sign_modes(division)))
    shapes = number_shapes(division, is_signed)
    numbers = {
        name: draw(st.integers(*limits(shapes[name])))
        >> draw(st.integers(0, shapes[name].width - 1))
        for name in ("dividend", "divisor")
        if name in shapes
    }
    return Vector(**numbers, is_signed=is_signed)
