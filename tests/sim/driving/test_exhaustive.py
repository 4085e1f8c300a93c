import pytest

from divsmith import Design, UsageError, to_verilog
from divsmith_sim import simulate
from divsmith_sim.model.stimulus import operand_bits
from support.designs import CHOICES, label, pairwise
from support.verilog import driving

QUICK = [
    {"width": 4, "long": True},
    {"width": 6, "signedness": "runtime", "rounding": "euclid", "early_exit": True},
    {
        "width": 5,
        "signedness": "signed",
        "rounding": "ceil",
        "form": "pipelined",
        "interface": "axis",
    },
    {
        "width": 4,
        "signedness": "mixed",
        "rounding": "nearest",
        "fraction_bits": 70,
        "tag_width": 70,
    },
    {"width": 19, "by": -10, "signedness": "runtime", "rounding": "floor"},
]
WIDER = CHOICES | {"widths": [(7, 7, None), (10, 4, None), (4, 9, None), (10, 5, 5), (9, 6, 3)]}


@pytest.mark.parametrize(
    "design",
    [
        *(Design.from_options(**options) for options in QUICK),
        *(pytest.param(design, marks=pytest.mark.slow) for design in pairwise(1, WIDER)),
    ],
    ids=label,
)
def test_the_compiled_reference_agrees_with_right_dividers(design):
    report = simulate(design, exhaustive=True)
    assert report.passed, report
    assert report.exhaustive
    assert report.vectors == 2 ** operand_bits(design.division)
    assert report.latency[1] == design.build().latency


def test_the_lowest_of_a_few_wrong_operands_is_found():
    design = Design.from_options(width=10, signedness="signed", form="combinational")
    rare = "dividend == 10'd77 && (divisor == 10'd700 || divisor == 10'd900)"
    verilog = driving(to_verilog(design), "remainder", f"old ^ ({rare})")
    report = simulate(design, exhaustive=True, verilog=verilog)
    assert not report.exhaustive
    assert report.failure.operands == {"dividend": 77, "divisor": 700 - 1024}
    assert (report.failure.got["remainder"], report.failure.wanted["remainder"]) == (76, 77)


def test_a_hang_is_found():
    design = Design.from_options(width=4)
    verilog = driving(to_verilog(design), "out_valid", "0")
    assert simulate(design, exhaustive=True, verilog=verilog).failure.kind == "hang"


def test_another_latency_is_found():
    design = Design.from_options(width=4)
    verilog = to_verilog(design.replace(bits_per_cycle=2))
    assert simulate(design, exhaustive=True, verilog=verilog).failure.kind == "timing"


@pytest.mark.parametrize(
    "design, options, message",
    [
        ({"width": 16, "signedness": "runtime"}, {}, "divsmith prove"),
        ({"width": 16}, {"simulator": "icarus"}, "--simulator verilator"),
        ({"width": 16}, {"vcd": "wave.vcd"}, "without --vcd"),
        ({"width": 4}, {"count": 5}, "cannot be used with --count"),
        ({"width": 4}, {"verilog": to_verilog(Design.from_options(width=5))}, "no 4-bit port"),
    ],
)
def test_refusals(design, options, message):
    with pytest.raises(UsageError, match=message):
        simulate(Design.from_options(**design), exhaustive=True, **options)
