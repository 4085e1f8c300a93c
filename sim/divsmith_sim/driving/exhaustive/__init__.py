"""Runs every possible operand through the Verilog, in a compiled C++ harness on all cores."""

import shutil
import subprocess
from collections.abc import Iterable
from pathlib import Path

from divsmith import Design, ToolError
from divsmith.verilog import ports
from divsmith_host import process
from divsmith_host.files import scratch
from divsmith_host.progress import Progress

from ...dut import Operation, describe
from ...model.golden import number_shapes, wrap
from ...model.stimulus import operand_bits, vector_of_bits
from ...simulators import Sources, verilator
from ...simulators.cocotb import Pinout
from ..expected import Expected
from ..failure import Failure, Mismatch, Statistics
from ..scoreboard import timing_fault
from .description import MAX_NUMBER_BITS, RESULTS, description, number_bits

MAX_OPERAND_BITS = 32
_WORTH_OPTIMIZING = 1 << 22  # cycles
_REASONS = {"handshake": "out_valid is high with no operation in flight", "hang": "no result came"}


def can_compile(design: Design) -> bool:
    return design.interface != "serial" and number_bits(design) <= MAX_NUMBER_BITS


def run_compiled(design: Design, sources: Sources, statistics: Statistics) -> None:
    """Raises `Mismatch` for the lowest operands that fail."""
    operation, total = describe(design), 1 << operand_bits(design.division)
    with scratch() as folder:
        here = Path(__file__).parent
        for header in here.glob("*.h"):
            shutil.copy(header, folder)
        (folder / "design.h").write_text(description(design), encoding="utf-8")
        fast = total * operation.protocol.interval > _WORTH_OPTIMIZING
        found = verilator.interface(sources, folder)
        Pinout.of(ports(design)).check(sources.top, found.inputs | found.outputs)
        program = verilator.build(folder, here / "harness.cpp", fast=fast)[0]
        command = [program, str(process.cores())]
        with process.started(command, cwd=folder, stderr=subprocess.STDOUT) as child:
            faults = _follow(child.stdout or (), statistics, total)
            status = child.wait()
    if faults:
        raise Mismatch(_failure(operation, *min(faults)))
    if status or statistics.vectors != total:
        raise ToolError(
            f"the harness ended with status {status} after {statistics.vectors} vectors"
        )
    for time, seen in (("latency", statistics.latencies), ("interval", statistics.intervals)):
        for cycles in sorted(seen, reverse=True):
            fault = timing_fault(operation.protocol, time, cycles, is_undelayed=True)
            if fault:
                raise Mismatch(Failure("timing", fault))


def _follow(
    lines: Iterable[str], statistics: Statistics, total: int
) -> list[tuple[int, str, list[int]]]:
    """Add up the harness's blocks, and return its faults: index, kind and the results."""
    faults, progress = [], Progress(total)
    for line in lines:
        match line.split():
            case ["done", *words]:
                vectors, cycles, *times = map(int, words)
                statistics.vectors += vectors
                statistics.cycles += cycles
                statistics.latencies.update(times[:2])
                statistics.intervals.update(times[2:])
                progress.show(statistics.vectors)
            case ["fail", kind, index, *got]:
                faults.append((int(index, 16), kind, [int(bits, 16) for bits in got]))
    return faults


def _failure(operation: Operation, index: int, kind: str, results: list[int]) -> Failure:
    division = operation.division
    ports = {}
    for name, shape in division.operands.items():
        index, ports[name] = divmod(index, 1 << shape.width)
    vector = vector_of_bits(division, ports)
    shapes = number_shapes(division, vector.is_signed)
    expected = Expected(operation.arithmetic)
    operands, wanted = expected.operands(vector), expected.results(vector)
    if kind != "wrong":
        return Failure(kind, _REASONS[kind], operands=operands)
    got = {
        name: wrap(bits, shapes[name]) if name in shapes else bits
        for name, bits in zip(RESULTS, results, strict=True)
        if name in wanted
    }
    culprit = next((name for name in got if wanted[name] not in (None, got[name])), "a result")
    return Failure(kind, f"{culprit} is wrong", None, operands, got, wanted)
