"""The parallel divider for standard cells, with one radix and with two."""

import pytest
from bench.tools import design

from divsmith import to_verilog
from divsmith_sim import prove, simulate

# Each case says whether the divider has two radices.
MIXES = {
    "--width 7 --bits-per-cycle 2 --signedness runtime --flush": False,
    "--width 8 --bits-per-cycle 3 --signedness runtime": True,
}
MORE_MIXES = {
    "--width 7 --bits-per-cycle 1 --signedness signed": False,
    "--width 8 --bits-per-cycle 4 --signedness runtime --no-flags": True,
    "--width 9 --bits-per-cycle 4 --signedness signed --rounding nearest": True,
    "--width 8 --bits-per-cycle 4 --signedness signed --early-exit": False,
    "--width 5 --long --bits-per-cycle 3 --signedness signed": False,
    "--width 1 --bits-per-cycle 4 --signedness signed": False,
    "--width 3 --bits-per-cycle 4 --signedness signed": True,
    "--width 10 --bits-per-cycle 3 --signedness mixed --rounding floor": True,
    "--width 12 --bits-per-cycle 6 --signedness signed --on-zero mips": True,
    "--width 12 --bits-per-cycle 8 --signedness runtime --rounding euclid": True,
    "--width 12 --bits-per-cycle 4 --signedness runtime --word-ops --outputs quotient": True,
    "--dividend-width 8 --divisor-width 13 --bits-per-cycle 4 --signedness signed": True,
    "--dividend-width 12 --divisor-width 8 --bits-per-cycle 4 --signedness signed": True,
    "--dividend-width 16 --divisor-width 5 --bits-per-cycle 4 --signedness signed": False,
    "--width 8 --fraction-bits 4 --bits-per-cycle 3 --reset-all --clock-enable": True,
    "--format Q4.4 --bits-per-cycle 4 --on-overflow saturate": False,
    "--width 12 --latency 4 --signedness signed": True,
}
CASES = [*MIXES, *(pytest.param(options, marks=pytest.mark.slow) for options in MORE_MIXES)]


def parallel(options):
    return design(f"--algorithm parallel --target asic {options}")


@pytest.mark.parametrize("options", CASES)
def test_it_divides(options):
    divider = parallel(options)
    assert ("long_divisor" in to_verilog(divider)) == (MIXES | MORE_MIXES)[options]
    report = simulate(divider, simulator="amaranth", count=100)
    assert report.passed, report


@pytest.mark.slow
@pytest.mark.parametrize("simulator", ["icarus", "ghdl"])
def test_both_languages(simulator):
    divider = parallel("--width 16 --bits-per-cycle 4 --signedness runtime")
    language = "vhdl" if simulator == "ghdl" else "verilog"
    report = simulate(divider.written_in(language), simulator=simulator, count=100)
    assert report.passed, report


@pytest.mark.slow
@pytest.mark.parametrize("options", [*MIXES, *MORE_MIXES])
def test_it_is_proved(options):
    proof = prove(parallel(options))
    assert proof.proved, proof


@pytest.mark.slow
@pytest.mark.parametrize("bits", [2, 3, 4])
def test_it_is_proved_at_32_bits(bits):
    proof = prove(parallel(f"--bits-per-cycle {bits} --signedness runtime --no-flags"))
    assert proof.proved, proof


@pytest.mark.parametrize(("bits", "latency"), [(2, 16), (3, 11), (4, 9)])
@pytest.mark.parametrize("flags", ["", "--no-flags"])
def test_signs_take_no_cycle(bits, latency, flags):
    divider = parallel(f"--bits-per-cycle {bits} --signedness runtime {flags}").build()
    assert divider.latency == latency
