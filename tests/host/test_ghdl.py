"""VHDL as Verilog: what GHDL 2.0 gets wrong must not pass in silence."""

import pytest

from divsmith import ToolError, UsageError
from divsmith_host.ghdl import complaint, doubt_about, vhdl_to_verilog
from divsmith_host.ghdl_verilog import repaired

TOP_BIT = "1" + "0" * 63


def constant(value):
    return (
        "entity one is port (word : out bit_vector(63 downto 0)); end;\n"
        f"architecture rtl of one is begin word <= {value}; end;"
    )


@pytest.mark.parametrize("literal", ['x"8000_0000_0000_0000"', f'"{TOP_BIT}"'])
def test_a_wide_literal_is_kept_or_refused(literal):
    try:
        assert TOP_BIT in vhdl_to_verilog(constant(literal))
    except ToolError as error:
        assert "line 2" in str(error)


def test_a_computed_constant_is_kept_or_doubted():
    verilog = vhdl_to_verilog(constant("(63 => '1', others => '0')"))
    assert (TOP_BIT in verilog) != bool(doubt_about(verilog))
    assert not doubt_about(vhdl_to_verilog(constant('x"8000000000000001"')))


def test_a_syntax_error_is_shown_with_its_line():
    with pytest.raises(UsageError, match="line 2"):
        vhdl_to_verilog(constant("+"))


def test_the_reason_is_not_the_source_line_of_a_warning():
    log = "a.vhd:3:1:warning: hidden\nuse std.textio.all;\n^\na.vhd:9:9: no library\nlibrary x;"
    assert complaint(log) == "a.vhd:9:9: no library"


def test_a_signed_operator_with_an_escaped_name_is_repaired():
    assert "$signed(\\input ) % $signed(d)" in repaired("assign n = \\input  % d; // srem\n", "")


def test_a_signed_operator_that_the_repair_misses_is_an_error():
    with pytest.raises(ToolError, match="cannot repair"):
        repaired("assign n = a[3:0] / d; // sdiv\n", "")
