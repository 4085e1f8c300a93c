"""`simulate`: picks a bench and the stimulus, and reports."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from os import PathLike
from pathlib import Path
from random import Random
from typing import Any

from divsmith import Design, UsageError
from divsmith.errors import require_choice
from divsmith.verilog import ports
from divsmith_host.files import check_writable
from divsmith_host.progress import Progress

from ..model.stimulus import Vector, all_vectors, operand_bits
from ..simulators.amaranth import amaranth_bench
from ..simulators.bench import Bench
from ..simulators.cocotb import Pinout, cocotb_bench
from .driver import Driver
from .exhaustive import MAX_OPERAND_BITS, can_compile, run_compiled
from .fields import FieldBench
from .fitting import EnableBench, ResetBench, low_in_reset
from .plan import MAX_BENCH_BITS, affordable, require_stimulus, run_ordeal, run_plan, run_vectors
from .report import Failure, Report, Tally
from .scoreboard import Contract
from .serial import SerialBench
from .subject import sources_for, text_for, usual_simulator

SIMULATORS = ("verilator", "icarus", "ghdl", "amaranth")


def simulate(
    design: Design,
    *,
    simulator: str | None = None,
    count: int | None = None,
    seed: int = 0,
    vectors: Iterable[Vector | Sequence[Any]] | None = None,
    exhaustive: bool = False,
    vcd: str | PathLike[str] | None = None,
    verilog: str | None = None,
    top: str | None = None,
) -> Report:
    """Test a divider against the golden model. A fault is reported, not raised.

    Parameters
    ----------
    simulator
        `verilator` (the default) or `icarus` runs the Verilog under cocotb, and `ghdl` (the default
        for VHDL) the VHDL; `amaranth` runs the component.
    count
        Random operations, beside the corner cases and resets. By default, a few seconds' worth.
    vectors
        Operations to run instead, or first if there is a `count`. They are read as they are needed.
    exhaustive
        Run every possible operand instead.
    vcd
        Where to write a waveform, which ends at the failure if there is one.
    verilog, top
        Verilog or VHDL to test in place of the design's own, and its module if it has several.
    """
    simulator = usual_simulator(design, verilog) if simulator is None else simulator
    require_choice("simulator", simulator, SIMULATORS)
    require_stimulus(count, 10**12, seed, vectors, exhaustive)
    if simulator == "amaranth" and verilog is not None:
        raise UsageError("Amaranth cannot simulate Verilog or VHDL: choose another --simulator")
    if top is not None and verilog is None:
        raise UsageError("--top needs --verilog")
    waveform = None if vcd is None else Path(vcd)
    if waveform:
        check_writable(waveform)
    compiled = exhaustive and simulator == "verilator" and not waveform and can_compile(design)
    if exhaustive:
        _check_exhaustive(design, compiled)
        vectors = all_vectors(design.division)

    tally, random = Tally(exhaustive=exhaustive), Random(seed)
    if compiled:
        text = text_for(design, simulator, verilog)
        with sources_for(design, simulator, text, top) as sources, tally.until_failure():
            run_compiled(design, sources, tally)
    else:
        contract = Contract.of(design)
        opened = open_bench(design, simulator, waveform, verilog, top, seed)
        with opened as bench, tally.until_failure():
            progress = Progress(1 << operand_bits(design.division) if exhaustive else None)
            driver = Driver(bench, contract, random, tally, progress)
            if vectors is not None:
                run_vectors(driver, map(Vector.of, vectors))
            if vectors is None or count:
                run_plan(driver, contract, count, affordable(contract, simulator), random)
    words = ["--exhaustive"] * exhaustive + ["--count", str(count)] * bool(count)
    return Report.of(design, simulator, seed, tally, words)


def ordeal(
    design: Design,
    simulator: str,
    suspects: Sequence[Vector],
    text: str,
    top: str,
    vcd: Path | None,
) -> Failure | None:
    tally, random, contract = Tally(), Random(0), Contract.of(design)
    with open_bench(design, simulator, vcd, text, top) as bench, tally.until_failure():
        driver = Driver(bench, contract, random, tally)
        run_ordeal(driver, contract, suspects, affordable(contract, simulator), random)
    return tally.failure


@contextmanager
def open_bench(
    design: Design,
    simulator: str,
    vcd: Path | None = None,
    verilog: str | None = None,
    top: str | None = None,
    seed: int = 0,
) -> Iterator[Bench]:
    """The design in a simulator, with the signal names of the stream interface."""
    with ExitStack() as stack:
        bench: Bench
        if simulator == "amaranth":
            bench = stack.enter_context(amaranth_bench(design.build(), vcd))
        else:
            table, text = ports(design), text_for(design, simulator, verilog)
            sources = stack.enter_context(sources_for(design, simulator, text, top))
            bench = stack.enter_context(cocotb_bench(simulator, sources, Pinout.of(table), vcd))
            bench = FieldBench(bench, table, Random(0))
            if low := low_in_reset(design, text):
                bench = ResetBench(bench, low)
        if design.clock_enable:
            bench = EnableBench(bench, Random(seed))
        serial = design.interface == "serial"
        yield SerialBench(bench, design.division, Random(0)) if serial else bench


def _check_exhaustive(design: Design, compiled: bool) -> None:
    bits = operand_bits(design.division)
    if bits > MAX_OPERAND_BITS:
        raise UsageError(
            f"--exhaustive takes up to {MAX_OPERAND_BITS} operand bits, not {bits}: "
            "use `divsmith prove`, which covers all inputs at any width"
        )
    if bits > MAX_BENCH_BITS and not compiled:
        cure = "--simulator verilator without --vcd" if can_compile(design) else "`divsmith prove`"
        raise UsageError(
            f"outside the compiled harness, --exhaustive takes up to {MAX_BENCH_BITS} bits, "
            f"not {bits}: use {cure}"
        )
