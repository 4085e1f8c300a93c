"""Port shapes, and the options that are refused."""

import pickle

import pytest
from amaranth.back import verilog
from amaranth.hdl import signed, unsigned

from divsmith import Design, Division, RestoringDivider, UsageError, describe, to_verilog
from divsmith.verilog.names import check_identifier, default_name
from support.designs import CHOICES, FITTING, design_of, label, pairwise


@pytest.mark.parametrize(
    ("options", "quotient", "remainder", "flags"),
    [
        ({}, unsigned(32), unsigned(32), ["div_by_zero"]),
        ({"long": True}, unsigned(32), unsigned(32), ["div_by_zero", "overflow"]),
        ({"dividend_width": 64, "flags": False}, unsigned(64), unsigned(32), []),
        ({"signedness": "signed"}, signed(32), signed(32), ["div_by_zero", "overflow"]),
        ({"signedness": "mixed", "divisor_width": 8}, signed(32), signed(9), ["div_by_zero"]),
        ({"rounding": "ceil", "flags": False}, unsigned(32), signed(33), []),
        ({"rounding": "nearest", "flags": False}, unsigned(32), signed(32), []),
        ({"fraction_bits": 16, "flags": False}, unsigned(48), unsigned(32), []),
        ({"by": 10}, unsigned(29), unsigned(4), []),
        ({"by": -1, "signedness": "signed"}, signed(32), unsigned(1), ["overflow"]),
    ],
    ids=str,
)
def test_result_shapes(options, quotient, remainder, flags):
    wanted = {"quotient": quotient, "remainder": remainder} | dict.fromkeys(flags, unsigned(1))
    assert Division(**options).results == wanted


@pytest.mark.parametrize(
    ("options", "names"),
    [
        ({"form": "combinational"}, "dividend divisor quotient remainder div_by_zero"),
        (
            {"signedness": "runtime", "flush": True, "tag_width": 2},
            "clk rst flush in_valid in_ready dividend divisor is_signed in_tag "
            "out_valid out_ready quotient remainder div_by_zero overflow out_tag",
        ),
        (
            {"by": 3, "form": "pipelined", "backpressure": False, "outputs": "remainder"},
            "clk rst in_valid dividend out_valid remainder",
        ),
        (
            {"by": 3, "form": "pipelined", "clock_enable": True, "reset_active": "low"},
            "clk rst_n ce in_valid in_ready dividend out_valid out_ready quotient remainder",
        ),
    ],
    ids=str,
)
def test_ports_and_their_order(options, names):
    assert list(describe(Design.from_options(**options))["ports"]) == names.split()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"width": 0}, "--width"),
        ({"width": True}, "--width"),
        ({"width": 8.0}, "--width"),
        ({"width": 4097}, "multiword"),
        ({"width": 257, "form": "pipelined"}, "--form iterative"),
        ({"quotient_width": 33}, "--quotient-width"),
        ({"long": True, "divisor_width": 8}, "--long"),
        ({"by": 0}, "other than 0"),
        ({"by": 3, "divisor_width": 8}, "no port"),
        ({"by": 3, "algorithm": "restoring"}, "drop --by"),
        ({"algorithm": "table"}, "give --by"),
        ({"rounding": "up"}, "trunc"),
        ({"widht": 8}, "did you mean 'width'"),
        ({"form": "pipelined", "early_exit": True}, "no iterations"),
        ({"form": "combinational", "flush": True}, "needs a clock"),
        ({"form": "combinational", "bits_per_cycle": 2}, "needs a clock"),
        ({"form": "pipelined", "algorithm": "srt"}, "needs --form iterative"),
        ({"stages": 2, "form": "iterative"}, "--form pipelined"),
        ({"interval": 2, "form": "combinational"}, "--form pipelined"),
        ({"stages": 2, "bits_per_cycle": 2}, "drop one"),
        ({"stages": 0}, "from 1 to 4096"),
        ({"interval": 4097}, "from 1 to 4096"),
        ({"digit_width": 8}, "multiword"),
        ({"by": 3, "clock_enable": True}, "needs a clock"),
        ({"form": "combinational", "reset": "async"}, "needs a clock"),
        ({"by": 3, "reset_all": True}, "--reset-all needs a clock"),
        ({"initial": "no"}, "true or false"),
        ({"reset": "none"}, "async"),
        ({"interface": "axis", "reset_active": "high"}, "always active low"),
        ({"language": "vhdl", "timescale": "1ns/1ps"}, "directive of Verilog"),
        ({"timescale": "1ns/1ps\nmodule"}, "like 1ns/1ps"),
        ({"timescale": "5ns/1ps"}, "like 1ns/1ps"),
        ({"timescale": "1ns/10ns"}, "swap"),
    ],
    ids=str,
)
def test_refusals_name_the_cure(options, message):
    with pytest.raises(UsageError, match=message):
        Design.from_options(**options)


def test_a_design_is_a_value():
    for design in pairwise(0, CHOICES | FITTING):
        assert Design.from_options(**design.options()) == design, label(design)
        assert eval(repr(design)) == pickle.loads(pickle.dumps(design)) == design


def test_no_two_designs_share_a_default_name():
    bases = [Design(), Design.from_options(long=True), Design.from_options(dividend_width=64)]
    bases += [Design.from_options(by=by) for by in (7, -7, 10**90, 10**90 + 1)]
    choices = CHOICES | FITTING
    changes = [{name: value} for name in choices.keys() - {"widths"} for value in choices[name]]
    variants = (design_of(**base.options() | change) for base in bases for change in changes)
    designs = {*filter(None, variants), *pairwise()}
    assert len({check_identifier(default_name(design)) for design in designs}) == len(designs)
    q16 = Design.from_options(signedness="signed", fraction_bits=16, quotient_width=32)
    assert default_name(q16) == "divide_32_restoring_q32_signed_f16"


def test_the_long_dividers_have_one_33_bit_step():
    for algorithm in "restoring", "nonrestoring":
        text = to_verilog(Design.from_options(long=True, algorithm=algorithm))
        assert "wire [32:0] step_shifted = " in text


@pytest.mark.slow
def test_amaranths_own_back_end_takes_a_divider():
    assert "module top(" in verilog.convert(RestoringDivider(Division(width=4)))
