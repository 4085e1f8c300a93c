"""`--interface axis` between cocotbext-axi's source and sink.

The simulator imports this file too, for `packets_survive_random_pauses`. The layout of `tdata` is
worked out here from the rule in docs/axi-stream.md, not read from the port table.
"""

import json
import os
from pathlib import Path
from random import Random

import cocotb
import pytest
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles
from cocotb_tools.runner import get_results, get_runner
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource

from divsmith import Design, describe, to_verilog
from divsmith_sim import evaluate
from divsmith_sim.model.golden import wrap
from divsmith_sim.model.stimulus import random_vectors

DESIGNS = [
    {"width": 12, "signedness": "signed", "tag_width": 5},
    {"width": 9, "signedness": "runtime", "form": "pipelined", "tag_width": 8},
    {"dividend_width": 16, "divisor_width": 5, "early_exit": True, "rounding": "nearest"},
    {"width": 10, "by": -7, "signedness": "signed", "form": "pipelined", "backpressure": False},
    {"width": 8, "algorithm": "multiword", "digit_width": 4, "tag_width": 2},
]


def size(shape):
    return (shape.width + 7) // 8


def packed(values, shapes, random=None):
    """Each field in whole bytes, the first lowest. With `random`, the padding is noise."""
    data = b""
    for name, shape in shapes.items():
        noise = random.getrandbits(8) << shape.width if random else 0
        bits = wrap(values[name], shape) ^ noise
        data += (bits % 256 ** size(shape)).to_bytes(size(shape), "little")
    return data


def pauses(random):
    while True:
        yield from [False] * random.randint(1, 30) + [True] * random.choice((0, 1, 2, 40))


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def packets_survive_random_pauses(dut):
    design, random = Design.from_options(**json.loads(os.environ["OPTIONS"])), Random(0)
    operands, results = design.division.operands, design.division.results
    source, sink = (
        kind(AxiStreamBus.from_prefix(dut, bus), dut.aclk, dut.aresetn, reset_active_level=False)
        for kind, bus in ((AxiStreamSource, "s_axis"), (AxiStreamSink, "m_axis"))
    )
    source.set_pause_generator(pauses(random))
    if design.backpressure:
        sink.set_pause_generator(pauses(random))
    dut.aresetn.value = 0
    Clock(dut.aclk, 10, "ns").start(start_high=False)
    await ClockCycles(dut.aclk, 1)
    dut.aresetn.value = 1

    vectors, wanted = random_vectors(design.division, random), []
    for _ in range(15):
        data, users, beats = b"", [], []
        for _ in range(random.randint(1, 6)):
            vector, user = next(vectors), random.getrandbits(max(design.tag_width, 1))
            beat = packed(vector._asdict(), operands, random)
            data, users = data + beat, users + [user] * len(beat)
            right = evaluate(design, vector.dividend, vector.divisor, vector.is_signed)
            beats += [(byte, user) for byte in packed(right, results)]
        await source.send(AxiStreamFrame(data, tuser=users))
        wanted.append(beats)
    for beats in wanted:
        frame = await sink.recv(compact=False)
        assert list(zip(frame.tdata, frame.tuser, strict=True)) == beats
    await ClockCycles(dut.aclk, 200)
    assert sink.empty() and sink.idle()


@pytest.mark.parametrize("options", DESIGNS, ids=str)
@pytest.mark.icarus
def test_with_cocotbext_axi(options, tmp_path, monkeypatch):
    design = Design.from_options(interface="axis", **options)
    (tmp_path / "dut.v").write_text(to_verilog(design, "dut"))
    monkeypatch.syspath_prepend(Path(__file__).parent)
    runner = get_runner("icarus")
    shared = {"hdl_toplevel": "dut", "build_dir": tmp_path}
    runner.build(sources=[tmp_path / "dut.v"], timescale=("1ns", "1ps"), **shared)
    environment = {"OPTIONS": json.dumps(design.options()), "COCOTB_REWRITE_ASSERTION_FILES": ""}
    results = runner.test(test_module=Path(__file__).stem, extra_env=environment, **shared)
    assert get_results(results) == (1, 0)  # tests, and failures


def test_the_ports_have_the_names_that_vendor_tools_recognize():
    design = Design.from_options(interface="axis", **DESIGNS[0])
    signals = {"tvalid": 1, "tready": 1, "tuser": 5, "tlast": 1}
    assert {name: port["width"] for name, port in describe(design)["ports"].items()} == {
        **{"aclk": 1, "aresetn": 1, "s_axis_tdata": 32, "m_axis_tdata": 48},
        **{f"{side}_axis_{name}": width for side in "sm" for name, width in signals.items()},
    }
    header = " ".join(to_verilog(design).split())
    fields = (
        "[11:0] quotient signed",
        "[27:16] remainder signed",
        "[32] div_by_zero",
        "[40] overflow",
    )
    assert all(field in header for field in fields)
