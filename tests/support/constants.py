"""Dividers by a constant, to test and to prove."""

from random import Random

from tests.support.designs import TARGETS, design_of

from divsmith import ConstantDivider
from divsmith.design import FORMS
from divsmith.division import OUTPUTS, ROUNDINGS, SIGNEDNESSES

ALGORITHMS = [name for name in ConstantDivider.algorithms if name != "auto"]
BUILDS = [
    {"algorithm": algorithm, "form": form}
    for algorithm in ALGORITHMS
    for form in FORMS
    if design_of(by=3, algorithm=algorithm, form=form)
]


def drawn(random: Random, width, **fixed):
    """A design with the fixed options, a divisor of any kind, and a random choice of the rest."""
    while True:
        magnitudes = (
            random.randint(3, 30),
            random.randint(31, 1000),
            random.getrandbits(random.randint(1, width + 2)) + 1,
            (1 << random.randint(1, width)) + random.choice((-1, 0, 1)),
        )
        options = {
            "by": random.choice(magnitudes) * random.choice((1, 1, -1)),
            "quotient_width": random.choice((None, None, None, random.randint(1, width))),
            "signedness": random.choice(SIGNEDNESSES),
            "rounding": random.choice(ROUNDINGS),
            "fraction_bits": random.choice((0, 0, 1, 8)),
            "outputs": random.choice(("both", *OUTPUTS)),
            "flags": random.random() < 0.8,
            "target": random.choice(TARGETS),
        } | fixed
        form = options.get("form", "combinational")
        if form != "combinational":
            depth = "stages" if form == "pipelined" else "bits_per_cycle"
            options = {
                depth: random.choice((1, 2, 3, 7)),
                "flush": random.random() < 0.3,
                "backpressure": random.random() < 0.7,
                "tag_width": random.choice((0, 2)),
                "interface": random.choice(("stream", "stream", "axis")),
            } | options
        if design := design_of(width=width, **options):
            return design


def sample(width, seed, each=1):
    """So many designs for each algorithm in each of its forms."""
    random = Random(seed)
    return [drawn(random, width, **build) for _ in range(each) for build in BUILDS]
