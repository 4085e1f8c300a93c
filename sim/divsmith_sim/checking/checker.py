"""`check`: takes the user's word where it is given, and guesses the rest."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from divsmith import UsageError
from divsmith_host.files import check_distinct, check_writable

from ..driving.plan import MAX_BENCH_BITS, require_stimulus
from ..model.stimulus import Vector, operand_bits
from ..vectors import read_vectors
from .discovery import MOST_CYCLES, File, discover, paths
from .examination import Examination, Stimulus
from .report import CheckReport
from .rules import rules_followed


def check(
    files: File | Iterable[File],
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
    **options: Any,
) -> CheckReport:
    """Test a Verilog, SystemVerilog or VHDL divider. A fault is reported, not raised.

    Parameters
    ----------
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
        `skip` leaves the case out, `flag` wants it finished and flagged, and `exact` wants the
        results too: RISC-V's, or those of `on_zero` and `on_overflow`. It is the default beside
        such a rule or a `preset`, and `skip` otherwise.
    simulator
        By default `icarus`, which knows X, or `verilator` if that is missing or cannot compile.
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
    files, table = paths(files), Path(vectors) if isinstance(vectors, str | PathLike) else None
    if vcd is not None:
        check_writable(Path(vcd))
        for source in (*files, table, expected):
            check_distinct(source, vcd)

    with discover(files, top, **options) as unit:
        bits = max(operand_bits(setup.promise.division) for setup in unit.setups)
        if exhaustive and bits > MAX_BENCH_BITS:
            raise UsageError(
                f"--exhaustive takes up to {MAX_BENCH_BITS} operand bits here, not {bits}: make "
                "the module narrower with --parameter"
            )
        layout: dict[str, Any] = {"columns": columns, "expected": expected, "base": base}
        rows: Any = partial(read_vectors, table, **layout) if table else vectors
        examination = Examination(unit, Stimulus(count, seed, rows, exhaustive))
        report = examination.run(None if vcd is None else Path(vcd))
        if report.failure and report.failure.kind != "wrong":
            return report
        cases = {"div_by_zero": "zero_divisor", "overflow": "overflow"}
        spared = [flag for flag, option in cases.items() if options.get(option) == "skip"]
        rules = rules_followed(unit.rig, unit.setups, report.passed, spared)
        return replace(report, notes=(*report.notes, *rules))
