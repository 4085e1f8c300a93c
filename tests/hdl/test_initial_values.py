"""No result depends on an initial value; and the options --no-initial and --reset-all."""

import re
from random import Random

import pytest

from divsmith import Design, to_verilog, to_vhdl
from divsmith_host import yowasp
from divsmith_sim import prove, simulate
from support.designs import CONSTANT, VARIABLE, label

SMALL = [
    *(
        Design.from_options(algorithm=name, width=5, signedness="runtime", tag_width=1)
        for name in VARIABLE
    ),
    *(Design.from_options(algorithm=name, width=7, by=5, form="pipelined") for name in CONSTANT),
    Design.from_options(width=7, by=5, form="iterative"),
    Design.from_options(width=5, rounding="nearest", early_exit=True, flush=True),
    Design.from_options(width=3, long=True, form="pipelined", interface="axis"),
    Design.from_options(width=6, interval=3, clock_enable=True),
    Design.from_options(algorithm="multiword", width=9, digit_width=4, interface="serial"),
]
PROVABLE = [design for design in SMALL if design.algorithm != "multiword"]
BLOCK_RAM = Design.from_options(algorithm="reciprocal", width=20, target="ecp5")
INITIAL_BLOCK = re.compile(r"\binitial begin.*?\bend\n", re.DOTALL)
ASIC = {"initial": False, "reset_all": True, "reset": "async"}


def quick_only(designs, *algorithms):
    """The designs of other algorithms are left to the slow suite."""
    return [
        pytest.param(each, marks=[] if each.algorithm in algorithms else pytest.mark.slow)
        for each in designs
    ]


def some_slow(designs):
    first = next(each for each in designs if each.algorithm == "restoring")
    return [pytest.param(each, marks=[] if each is first else pytest.mark.slow) for each in designs]


def without_comments(text):
    return re.sub(r"(//|--).*", "", text)


def randomized(block):
    random = Random(0)
    return re.sub(
        r"= (\d+)'\w+;", lambda m: f"= {m[1]}'d{random.getrandbits(int(m[1]))};", block[0]
    )


def yosys(folder, verilog, script):
    (folder / "dut.v").write_text(verilog)
    return yowasp.run("yosys", ["-q", "-p", f"read_verilog dut.v; {script}"], cwd=folder)


def assert_simulates(design, simulator="icarus", **options):
    report = simulate(design, simulator=simulator, count=20, **options)
    assert report.passed, report


@pytest.mark.parametrize("design", SMALL, ids=label)
def test_no_initial_removes_only_the_initial_block(design):
    stripped = INITIAL_BLOCK.sub("", to_verilog(design, "dut"))
    assert not re.search(r"\binitial\b", stripped)
    plain = to_verilog(design.replace(initial=False), "dut")
    assert without_comments(plain).split() == without_comments(stripped).split()
    vhdl = without_comments(to_vhdl(design.replace(initial=False)))
    assert not re.search(r"\b(signal|variable) [^;]*:=", vhdl)


@pytest.mark.parametrize("design", quick_only(SMALL, "reciprocal", "srt", "table"), ids=label)
@pytest.mark.parametrize("replacement", ["", randomized], ids=["unknown", "random"])
def test_no_result_depends_on_an_initial_block(design, replacement):
    verilog, count = INITIAL_BLOCK.subn(replacement, to_verilog(design))
    assert count == 1
    assert_simulates(design, verilog=verilog)


@pytest.mark.parametrize("design", some_slow(SMALL), ids=label)
@pytest.mark.parametrize("options", [{"initial": False}, ASIC], ids=["no-initial", "asic"])
def test_the_vhdl_simulates_without_initial_values(design, options):
    assert_simulates(design.replace(language="vhdl", **options), "ghdl")


@pytest.mark.parametrize("design", quick_only(SMALL, "restoring", "reciprocal"), ids=label)
def test_reset_all_resets_every_register(design):
    design = design.replace(**ASIC)
    verilog = to_verilog(design)
    registers = re.findall(r"(?m)^  reg (?:\[\d+:0\] )?(\w+);", verilog)
    branches = re.findall(r"if \(~?(?:rst|aresetn)\)( begin.*?\bend\n|.*?;)", verilog, re.DOTALL)
    assert sorted(re.findall(r"(\w+) <=", "".join(branches))) == sorted(registers)
    assert_simulates(design)


@pytest.mark.parametrize("design", some_slow(PROVABLE), ids=label)
@pytest.mark.parametrize(
    "options", [{"initial": False}, {"reset_all": True}, ASIC], ids=["no-initial", "all", "asic"]
)
def test_it_is_proved(design, options):
    proof = prove(design.replace(**options))
    assert proof.proved, proof


def test_a_flow_that_refuses_initial_values_accepts_no_initial(tmp_path):
    design = Design.from_options(algorithm="reciprocal", width=5)
    assert "initial" in yosys(tmp_path, to_verilog(design), "synth_sf2").stderr
    done = yosys(tmp_path, to_verilog(design.replace(initial=False)), "synth_sf2")
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("initial", [True, False])
def test_the_reciprocal_table_is_in_block_ram(initial, tmp_path):
    script = "synth_ecp5 -run :map_ffram; select -assert-min 1 t:DP16KD t:PDPW16KD"
    done = yosys(tmp_path, to_verilog(BLOCK_RAM.replace(initial=initial)), script)
    assert done.returncode == 0, done.stderr
