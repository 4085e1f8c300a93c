"""`check`: describes a divider, tests it, and reports."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from divsmith import UsageError
from divsmith_host.files import check_distinct, check_writable
from divsmith_host.sources.reader import File, Files

from ..contract.keys import MOST_CYCLES
from ..driving.plan import MAX_BENCH_BITS, require_stimulus
from ..dut import Dut
from ..dut.arithmetic import OPTION_OF_FLAG
from ..infer.special_cases import special_case_notes
from ..model.stimulus import Vector, operand_bits
from ..vectors import read_vectors
from .diagnosis import hold_notes
from .report import CheckReport
from .run import Stimulus, default_waveform, run_test
from .session import described_session, read_sources


def check(
    files: Files = (),
    top: str | None = None,
    *,
    count: int | None = None,
    seed: int = 0,
    vectors: File | Iterable[Vector | Sequence[Any]] | None = None,
    columns: str | Sequence[str] | None = None,
    expected: File | None = None,
    base: int | str | None = None,
    exhaustive: bool = False,
    vcd: File | None = None,
    save_contract: File | None = None,
    **options: Any,
) -> CheckReport:
    """Test a Verilog, SystemVerilog or VHDL divider. A fault is reported, not raised.

    Parameters
    ----------
    parameters, defines, include, file_lists
        How to read the files: values for the module's parameters, macros, include folders and
        file lists.
    contract
        A contract file. Nothing is inferred then, and no option may describe the divider.
    save_contract
        Where to write the description as a contract. If inference fails, this gets a draft.
    ports
        The port for a role, where the guess is wrong: `{"done": "fin", "quotient": "y[7:0]"}`.
        `~` before a port inverts it, and None leaves a role out.
    ties
        Constant values for inputs.
    reset_active
        `high` or `low`.
    handshake
        `valid-ready`, `start-done`, `fixed-latency` or `combinational`.
    hold
        What stays until the result: `none`, `operands`, or `start` as well.
    latency, interval
        The cycles from a start to its result (at most, if a port tells), and to the next start.
    timeout
        The cycles without a result that count as a hang.
    zero_divisor, overflow
        `skip` leaves the case out, `flag` requires the flag, and `exact` requires the
        results too: RISC-V's, or those of `on_zero` and `on_overflow`. It is the default with
        such a rule or a `preset`, and `skip` otherwise.
    simulator
        By default `icarus`, which simulates X, or `verilator` if that is missing or cannot compile.
    count, seed, vectors, exhaustive
        As for `simulate`. `vectors` may also be a file for `read_vectors`.
    columns, expected, base
        How to read that file.
    vcd
        Where to write a waveform. Without it, only a failure has one: TOP_failure.vcd.
    options
        Those of `Division`. Those that are not given follow the ports, or are found by trial.
    """
    require_stimulus(count, MOST_CYCLES, seed, vectors, exhaustive)
    table = Path(vectors) if isinstance(vectors, str | PathLike) else None
    waveform = None if vcd is None else Path(vcd)
    saved = None if save_contract is None else Path(save_contract)
    for output in filter(None, (waveform, saved)):
        check_writable(output)
    module, options = read_sources(files, top, options)
    for source in (*module.files, table, expected, options.get("contract")):
        check_distinct(source, waveform, saved)
    rows: Any = vectors
    if table:
        layout: dict[str, Any] = {"columns": columns, "expected": expected, "base": base}
        rows = partial(read_vectors, table, **layout)

    with described_session(module, save_contract=saved, **options) as session:
        if exhaustive:
            _require_few_bits(session.dut)
        failure_vcd = waveform or default_waveform(module.name)
        report = run_test(session, Stimulus(count, seed, rows, exhaustive), waveform, failure_vcd)
        notes = list(report.notes)
        harness, operations = session.harness, session.dut.operations
        if report.failure and not failure_vcd:
            notes.append("the current folder cannot be written: give --vcd for a waveform")
        if report.passed and session.hold_is_inferred:
            notes += [note for each in operations for note in hold_notes(harness, each)]
        # A contract that skips a special case says that the divider must never be given it.
        if session.is_inferred and (not report.failure or report.failure.kind == "wrong"):
            forbidden = [f for f, option in OPTION_OF_FLAG.items() if options.get(option) == "skip"]
            notes += special_case_notes(harness, operations, report.passed, forbidden)
        return replace(report, notes=tuple(dict.fromkeys(notes)))


def _require_few_bits(dut: Dut) -> None:
    bits = max(operand_bits(operation.division) for operation in dut.operations)
    if bits > MAX_BENCH_BITS:
        raise UsageError(
            f"--exhaustive takes up to {MAX_BENCH_BITS} operand bits here, not {bits}: make "
            "the module narrower with --parameter"
        )
