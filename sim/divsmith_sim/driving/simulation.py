"""`simulate`: tests a design, in the simulator and with the stimulus that the user chooses."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from divsmith import Design, UsageError
from divsmith.errors import require_choice
from divsmith.verilog import ports
from divsmith_host.files import check_writable
from divsmith_host.progress import Progress
from divsmith_host.sources import reads_as_vhdl

from ..dut import Operation, describe
from ..model.stimulus import Vector, all_vectors, operand_bits
from ..simulators.amaranth import amaranth_bench
from ..simulators.bench import Bench
from ..simulators.cocotb import Pinout, cocotb_bench
from ..simulators.selection import default_simulator
from .adapters import PinAdapter, as_stream
from .driver import Driver
from .exhaustive import MAX_OPERAND_BITS, can_compile, run_compiled
from .failure import Statistics
from .hdl_text import HdlText
from .plan import MAX_BENCH_BITS, require_stimulus, run_plan, run_vectors, vector_budget
from .report import Report

SIMULATORS = ("verilator", "icarus", "ghdl", "amaranth")


class OpenDesign(NamedTuple):
    bench: Bench
    """The design in a simulator, as a valid/ready stream."""
    operation: Operation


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
        `verilator` and `icarus` run the Verilog under cocotb, `ghdl` runs the VHDL, and `amaranth`
        runs the component. The default is the first of these that suits and works on this machine.
    count
        Random operations, after the corner cases. By default, a few seconds' worth.
    vectors
        Operations to run instead, or first if there is a `count`. They are read as they are needed.
    exhaustive
        Run every possible operand instead.
    vcd
        Where to write a waveform, which ends at the failure if there is one.
    verilog, top
        Verilog or VHDL to test in place of the design's own, and its module if it has several.
    """
    require_stimulus(count, 10**12, seed, vectors, exhaustive)
    waveform = None if vcd is None else Path(vcd)
    could_compile = exhaustive and not waveform and can_compile(design)
    if simulator is None:
        is_vhdl = design.language == "vhdl" if verilog is None else reads_as_vhdl(verilog)
        simulator = default_simulator(
            "vhdl" if is_vhdl else "verilog",
            has_source=verilog is not None,
            compiled_harness=could_compile,
        )
    require_choice("simulator", simulator, SIMULATORS)
    if simulator == "amaranth" and verilog is not None:
        raise UsageError("Amaranth cannot simulate Verilog or VHDL: choose another --simulator")
    if top is not None and verilog is None:
        raise UsageError("--top needs --verilog")
    if waveform:
        check_writable(waveform)
    is_compiled = could_compile and simulator == "verilator"
    if exhaustive:
        _require_few_bits(design, is_compiled)
        vectors = all_vectors(design.division)

    statistics, random = Statistics(exhaustive=exhaustive), Random(seed)
    if is_compiled:
        hdl = HdlText.of(design, simulator, verilog, top)
        with hdl.sources(simulator) as sources, statistics.until_failure():
            run_compiled(design, sources, statistics)
    else:
        opened = open_design(design, simulator, waveform, verilog, top, seed)
        with opened as (bench, operation), statistics.until_failure():
            progress = Progress(1 << operand_bits(design.division) if exhaustive else None)
            driver = Driver(bench, operation, random, statistics, progress)
            if vectors is not None:
                run_vectors(driver, map(Vector.of, vectors))
            if vectors is None or count:
                run_plan(driver, count, vector_budget(operation, simulator), random)

    words = []
    if exhaustive:
        words.append("--exhaustive")
    if count:
        words += ["--count", str(count)]
    return Report.of(design, simulator, seed, statistics, words)


@contextmanager
def open_design(
    design: Design,
    simulator: str,
    vcd: Path | None = None,
    verilog: str | None = None,
    top: str | None = None,
    seed: int = 0,
) -> Iterator[OpenDesign]:
    if simulator == "amaranth":
        # The component has the signals of the stream interface, and a plain synchronous reset.
        operation = describe(design)
        guarantees = replace(
            operation.protocol.guarantees, ready_low_in_reset=False, valid_low_in_reset=False
        )
        operation = operation.with_protocol(guarantees=guarantees)
        with amaranth_bench(design.build(), vcd) as component:
            yield OpenDesign(as_stream(component, operation, seed), operation)
    else:
        hdl = HdlText.of(design, simulator, verilog, top)
        operation = describe(design, hdl.header)
        pinout = Pinout.of(ports(design))
        with hdl.sources(simulator) as sources:
            with cocotb_bench(simulator, sources, pinout, vcd) as module:
                pins = PinAdapter(module, operation.wiring)
                yield OpenDesign(as_stream(pins, operation, seed), operation)


def _require_few_bits(design: Design, is_compiled: bool) -> None:
    bits = operand_bits(design.division)
    if bits > MAX_OPERAND_BITS:
        raise UsageError(
            f"--exhaustive takes up to {MAX_OPERAND_BITS} operand bits, not {bits}: "
            "use `divsmith prove`, which covers all inputs at any width"
        )
    if bits > MAX_BENCH_BITS and not is_compiled:
        other = "--simulator verilator without --vcd" if can_compile(design) else "`divsmith prove`"
        raise UsageError(
            f"outside the compiled harness, --exhaustive takes up to {MAX_BENCH_BITS} bits, "
            f"not {bits}: use {other}"
        )
