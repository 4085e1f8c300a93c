"""Ceilings on the area of the usual designs. They hold for the tools in constraints.txt.

The ceilings are written here, and not read from docs/results.md: `make bench` rewrites that page,
and would raise a ceiling without anyone noticing.
"""

import pytest
from bench.classes import CLASSES
from bench.tools import design

from divsmith_synth import synthesize

TARGETS = ("ice40", "ecp5")

# For each class of bench/classes.py: (cells, flip-flops) on iCE40, and then on ECP5.
# Flip-flops have their own ceiling because ECP5's cells do not include them.
CLASS_CEILINGS = {
    "Restoring": ((112, 104), (110, 104)),
    "Nonrestoring": ((146, 106), (113, 106)),
    "Two bits per cycle": ((145, 103), (180, 103)),
    "SRT, radix 4": ((1088, 531), (1091, 531)),
    "Parallel, 2 bits": ((362, 235), (339, 235)),
    "Parallel, 3 bits": ((744, 433), (700, 433)),
    "Fastest iterative": ((1616, 827), (1643, 828)),
    "Early exit": ((1759, 826), (1913, 827)),
    "Signed or unsigned": ((132, 114), (192, 114)),
    "Signed or unsigned, fast": ((535, 336), (616, 336)),
    "Interval of 8": ((387, 278), (316, 388)),
    "Interval of 4": ((835, 648), (537, 721)),
    "Pipeline": ((2554, 2408), (1340, 2431)),
    "Delay lines in RAM": ((1598, 1438), (1360, 1517)),
    "34 stages": ((3335, 3104), (1334, 2839)),
    "64 stages": ((6123, 5964), (1354, 5908)),
    "Reciprocal": ((5250, 895), (680, 576)),
    "Combinational": ((695, 0), (1376, 0)),
}
QUICK_CLASSES = ("Restoring", "Nonrestoring", "Two bits per cycle", "Signed or unsigned")

always_in_ci = pytest.mark.slow(ci_share=1)


def class_cases():
    for divider_class in CLASSES:
        marks = [] if divider_class.title in QUICK_CLASSES else [always_in_ci]
        yield pytest.param(divider_class, marks=marks, id=divider_class.title)


def measured(options):
    result = synthesize(design(options), seeds=0)
    assert "noabc" not in result.script
    return result


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("divider_class", list(class_cases()))
def test_the_area_of_each_class(divider_class, target):
    ceilings = dict(zip(TARGETS, CLASS_CEILINGS[divider_class.title], strict=True))
    max_cells, max_flip_flops = ceilings[target]
    result = measured(f"{divider_class.options} --no-flags --target {target}")
    assert 0 < result.cells <= max_cells
    assert result.flip_flops <= max_flip_flops


@pytest.mark.parametrize(
    ("options", "max_cells"),
    [
        ("--by 10", 95),
        ("--width 16 --by 1.36", 105),
        ("--format Q16.16 --on-overflow saturate", 293),
        ("--format Q16.16 --numerator 1", 197),
        ("--format Q16.16 --latency 36", 169),
        pytest.param("--format Q16.16 --latency 36 --target ecp5", 212, marks=always_in_ci),
        pytest.param("--format Q16.16 --latency 36 --target xilinx7", 150, marks=always_in_ci),
        pytest.param("--no-flags --signedness runtime --target xilinx7", 124, marks=always_in_ci),
        pytest.param("--preset rv64", 302, marks=always_in_ci),
    ],
)
def test_the_area_of_other_designs(options, max_cells):
    assert 0 < measured(options).cells <= max_cells
