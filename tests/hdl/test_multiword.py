# amaranth: UnusedElaboratable=no
import csv
import random
import re
from collections import Counter

import pytest
from amaranth.hdl import Shape
from hypothesis import given, settings
from hypothesis import strategies as st

from divsmith import Design, Division, MultiwordDivider, UsageError, describe, to_verilog
from divsmith_host import process
from divsmith_sim import Vector, simulate
from divsmith_sim.model.golden import wrap
from divsmith_sim.simulators import verilator
from divsmith_synth import synthesize

# Logs each time that a guess is lowered: C when it is cut down to a digit, 1 and 2 for the first
# and second failed trial, and A for an add-back.
MONITOR = """
  integer log;
  reg [1:0] corrections;
  initial log = $fopen("{path}", "a");
  always @(posedge clk) if (core_estimate && core_mac_top_valid && !rst)
    if (core_mac_work_digit == core_mac_multiplicand) $fwrite(log, "C");
  always @(posedge clk) if (core_phase_done && !rst) begin
    if (core_estimate) corrections <= 0;
    if (core_trial && core_mac_total[{digit_width}]) begin
      corrections <= corrections + 1;
      $fwrite(log, "%0d", corrections + 1);
    end
    if (core_add_back) $fwrite(log, "A");
    if (core_send_remainder) $fflush(log);
  end
endmodule
"""


def multiword(**options):
    return Design.from_options(algorithm="multiword", **options)


def passing(design, **how):
    report = simulate(design, **how)
    assert report.passed, report
    return report


def monitored(design, tmp_path, **how):
    """The report, and how often each way of lowering a guess was taken."""
    path = tmp_path / "events"
    monitor = MONITOR.format(path=path, digit_width=design.build().digit_width)
    report = passing(design, verilog=to_verilog(design).replace("endmodule", monitor), **how)
    return report, Counter(path.read_text())


def always_adding_back(dividend_width, divisor_width, digit_width):
    """Each quotient digit is base - 2, and seems one more until the divisor's low digits count."""
    base = 1 << digit_width
    divisor = (1 << divisor_width - 1) + (1 << divisor_width - 2 * digit_width) - 1
    return (divisor << dividend_width - divisor_width) * (base - 2) // (base - 1), divisor


@pytest.mark.slow
@pytest.mark.parametrize(
    ("digit_width", "dividend_width", "divisor_width", "reached"),
    [
        (3, 10, 7, 0.85),
        pytest.param(2, 8, 6, 0.85, marks=pytest.mark.slow),
        pytest.param(2, 12, 8, 0.84, marks=pytest.mark.slow),  # 222 of the stated 262 cycles
        pytest.param(3, 12, 9, 0.85, marks=pytest.mark.slow),
    ],
)
def test_every_pair_and_every_correction(
    digit_width, dividend_width, divisor_width, reached, tmp_path
):
    design = multiword(
        digit_width=digit_width, dividend_width=dividend_width, divisor_width=divisor_width
    )
    report, events = monitored(design, tmp_path, exhaustive=True)
    assert report.vectors == 1 << dividend_width + divisor_width
    # In base 4, a guess that fits a digit is never 2 too high.
    assert set(events) == set("C1A" if digit_width == 2 else "C12A")
    assert reached * design.build().latency < report.latency[1] <= design.build().latency


SMALL = {"digit_width": 2, "dividend_width": 6, "divisor_width": 5}


@pytest.mark.parametrize(
    "options",
    [
        SMALL | {"signedness": "runtime", "quotient_width": 3, "fraction_bits": 1},
        *(
            pytest.param(SMALL | {"signedness": signedness} | more, marks=pytest.mark.slow)
            for signedness in ("unsigned", "signed", "mixed", "runtime")
            for more in (
                {"dividend_width": 8},
                {"digit_width": 3, "dividend_width": 7, "divisor_width": 8},
                {"dividend_width": 10, "quotient_width": 2, "outputs": "remainder"},
                {"quotient_width": 1, "fraction_bits": 3, "outputs": "quotient"},
            )
        ),
    ],
    ids=str,
)
def test_every_pair_with_options(options):
    passing(multiword(**options), exhaustive=True)


@st.composite
def designs(draw):
    interface = draw(st.sampled_from(["stream", "serial", "axis"]))
    digit_width = draw(st.sampled_from([2, 3, 5, 8, 16, 32]))
    dividend_width, divisor_width = (draw(st.integers(1, 4 * digit_width)) for _ in range(2))
    fraction_bits = 0 if interface == "serial" else draw(st.sampled_from([0, 0, 1, 5]))
    return multiword(
        interface=interface,
        digit_width=digit_width,
        dividend_width=dividend_width,
        divisor_width=divisor_width,
        fraction_bits=fraction_bits,
        quotient_width=draw(st.none() | st.integers(1, dividend_width + fraction_bits)),
        signedness=draw(st.sampled_from(["unsigned", "signed", "mixed", "runtime"])),
        outputs=draw(st.sampled_from(["both", "quotient", "remainder"])),
        flags=draw(st.booleans()),
        flush=draw(st.booleans()),
        backpressure=draw(st.booleans()),
        tag_width=draw(st.sampled_from([0, 3])),
        target=draw(st.sampled_from(["ice40", "ecp5"])),
    )


def lint(design, folder):
    (folder / "divider.v").write_text(to_verilog(design))
    tools = verilator._tools()
    command = [tools.verilator, "--lint-only", "-Wall", "divider.v"]
    done = process.run(command, cwd=folder, env={"VERILATOR_ROOT": str(tools.root)})
    assert done.returncode == 0, done.stderr


@settings(max_examples=12)
@given(designs())
def test_lints_clean(tmp_path_factory, design):
    lint(design, tmp_path_factory.mktemp("lint"))


@pytest.mark.slow
@settings(max_examples=40)
@given(designs())
def test_drawn_designs(design):
    passing(design, simulator="icarus", count=40)


@pytest.mark.parametrize(
    "options",
    [
        {"interface": "serial", "signedness": "runtime", "tag_width": 2, "digit_width": 6},
        {"interface": "axis", "signedness": "mixed"},
    ],
    ids=str,
)
def test_handshakes_and_no_x(options):
    design = multiword(**options, dividend_width=11, divisor_width=7, flush=True)
    passing(design, simulator="icarus", count=10)


def test_component_in_amaranth():
    design = multiword(width=12, digit_width=4, signedness="signed")
    vectors = [(-2048, -1, -2048, 0), (-17, 0, -1, -17), (5, -1000, 0, 5), (-2047, 3, -682, -1)]
    passing(design, simulator="amaranth", vectors=vectors)


def test_no_result_depends_on_start_values():
    """Verilator starts what has no initial value, the RAMs too, with random bits."""
    design = multiword(width=21, digit_width=4, signedness="signed", interface="serial")
    verilog, count = re.subn(r"initial begin.*?\n  end\n", "", to_verilog(design), flags=re.DOTALL)
    assert count <= 1 and "initial" not in verilog
    passing(design, verilog=verilog, vectors=[(5, -(2**20)), (-99, 0), (-(2**20), 77)])


def test_add_back_with_16_bit_digits(tmp_path):
    vector = Vector(0x7FFF800000000000, 0x800000000001, 0xFFFE, 0x7FFFFFFF0002)
    _, events = monitored(multiword(width=64), tmp_path, simulator="icarus", vectors=[vector])
    assert events["A"] == 1


@pytest.mark.slow
def test_8192_bits():
    draw = random.Random(0)
    sizes = [(8192, 7900), (8192, 16), (100, 8000), (8192, 0)]
    vectors = [(draw.getrandbits(n), draw.getrandbits(d)) for n, d in sizes]
    passing(multiword(width=8192, interface="serial"), vectors=vectors)


@pytest.mark.parametrize("width", [1024, pytest.param(8192, marks=pytest.mark.slow)])
def test_worst_case_is_nearly_reached(width, tmp_path):
    design, divisor_width = multiword(width=width), width // 2 - 128
    vector = always_adding_back(width, divisor_width, 16)
    report, events = monitored(design, tmp_path, vectors=[vector])
    assert events["A"] >= (width - divisor_width) // 16
    assert report.latency[1] > 0.9 * design.build().latency


@pytest.mark.slow
@pytest.mark.parametrize("digit_width", [7, 32])
def test_8192_bits_on_wide_ports(digit_width, tmp_path):
    design = multiword(width=8192, digit_width=digit_width, signedness="signed")
    lint(design, tmp_path)
    least, draw = -(1 << 8191), random.Random(0)
    vectors = [(least, -1), (least, 0), (-draw.getrandbits(8190), draw.getrandbits(5000))]
    passing(design, vectors=vectors)


def rows(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.slow
@pytest.mark.parametrize("interface", ["stream", "serial"])
def test_long_division_vectors(vectors, interface):
    columns = ("dividend", "divisor", "quotient", "remainder")
    table = [[int(row[c], 16) for c in columns] for row in rows(vectors / "long-division.csv")]
    design = multiword(dividend_width=128, divisor_width=64, interface=interface)
    assert passing(design, vectors=table).vectors == len(table)


@pytest.mark.parametrize("width", [32, 64])
def test_riscv_vectors(vectors, width):
    table = []
    for row in rows(vectors / "riscv-tests.csv"):
        if int(row["width"]) == width:
            shape = Shape(width, signed="u" not in row["op"])
            n, d, wanted = (
                wrap(int(row[c], 16), shape) for c in ("dividend", "divisor", "expected")
            )
            result = "quotient" if row["op"].startswith("div") else "remainder"
            table.append(Vector(n, d, **{result: wanted}, is_signed=shape.signed))
    passing(multiword(width=width, signedness="runtime"), simulator="amaranth", vectors=table)


def test_serial_ports_and_header():
    design = multiword(dividend_width=2048, divisor_width=1000, interface="serial", digit_width=32)
    widths = {name: port["width"] for name, port in describe(design)["ports"].items()}
    assert [*widths] == [
        *("clk", "rst", "in_valid", "in_ready", "in_digit"),
        *("out_valid", "out_ready", "out_digit", "div_by_zero", "out_last"),
    ]
    assert widths["in_digit"] == widths["out_digit"] == 32
    header = to_verilog(design).replace("\n//", "")
    assert "64 of the dividend (2048 bits), then 32 of the divisor (1000 bits)" in header


@pytest.mark.slow
def test_logic_stays_flat_on_an_ice40():
    small, large = (
        synthesize(multiword(dividend_width=n, divisor_width=n // 2, interface="serial"), seeds=1)
        for n in (2048, 8192)
    )
    assert small.fmax_mhz and large.fmax_mhz  # both were placed and routed
    assert small.block_rams == 2
    assert large.cells < 1.15 * small.cells


@pytest.mark.slow
@pytest.mark.parametrize("target", ["ecp5", "xilinx7"])
def test_one_dsp_block_and_two_rams(target):
    area = synthesize(multiword(width=2048, interface="serial", target=target), seeds=0)
    assert (area.dsps, area.block_rams) == (1, 2)


def test_estimator_is_the_long_divider():
    estimator = MultiwordDivider(Division(width=100), digit_width=9).estimator
    assert estimator.textbook and estimator.division.divisor_width == 9


def test_narrow_quotient_takes_fewer_steps():
    full, narrow = (multiword(width=1024, quotient_width=q).build() for q in (1024, 64))
    assert narrow.latency < full.latency / 2


@pytest.mark.parametrize(
    ("options", "cure"),
    [
        ({"digit_width": 1}, "from 2 to 32"),
        ({"digit_width": 33}, "from 2 to 32"),
        ({"digit_width": 0}, "from 2 to 32"),
        ({"form": "pipelined"}, "--form iterative"),
        ({"form": "combinational"}, "--form iterative"),
        ({"bits_per_cycle": 2}, "--digit-width"),
        ({"early_exit": True}, "drop --early-exit"),
        ({"interface": "serial", "fraction_bits": 4}, "widen the dividend"),
    ],
    ids=str,
)
def test_refusals(options, cure):
    with pytest.raises(UsageError, match=cure):
        multiword(**options)
