"""`check`: takes the user's word where it is given, and guesses the rest."""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from divsmith import Design, Division, UsageError
from divsmith.design import DIVISION_OPTIONS, OPTIONS
from divsmith.errors import require_choice, require_integer
from divsmith_host.files import check_writable

from ..driving.plan import MAX_BENCH_BITS, require_exhaustive_alone, require_seed
from ..model.stimulus import Vector, operand_bits
from ..vectors import read_vectors
from .examination import Examination, Stimulus
from .handshakes import HANDSHAKES, HOLDS, Protocol
from .module import Module
from .probing import Wishes
from .promise import DEPTHS, Promise
from .report import CheckReport
from .rig import Rig, Setup
from .wiring import wire

File = str | PathLike[str]

_MOST_CYCLES = 10**9


def check(
    files: File | Iterable[File],
    top: str | None = None,
    *,
    parameters: Mapping[str, int | str] | None = None,
    defines: Mapping[str, int | str] | None = None,
    include: Iterable[File] = (),
    ports: Mapping[str, str | None] | None = None,
    ties: Mapping[str, int] | None = None,
    reset_active: str | None = None,
    reset_cycles: int = 2,
    handshake: str | None = None,
    hold: str | None = None,
    latency: int | None = None,
    interval: int | None = None,
    timeout: int = 10_000,
    zero_divisor: str = "skip",
    overflow: str = "skip",
    simulator: str | None = None,
    count: int | None = None,
    seed: int = 0,
    vectors: File | Iterable[Vector | Sequence[Any]] | None = None,
    exhaustive: bool = False,
    vcd: File | None = None,
    **options: Any,
) -> CheckReport:
    """Test a Verilog or SystemVerilog divider. A fault is reported, not raised.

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
        results of RISC-V too.
    simulator
        By default `icarus`, which knows X, or `verilator` if that is missing or cannot compile.
    count, seed, vectors, exhaustive
        As for `simulate`. `vectors` may also be a file for `read_vectors`.
    vcd
        Where to write a waveform. Without it, only a failure has one: TOP_failure.vcd.
    options
        Those of `Division`. Widths and outputs that are not given follow the ports.
    """
    for name, value, choices in (
        ("reset_active", reset_active, ("high", "low")),
        ("handshake", handshake, HANDSHAKES),
        ("hold", hold, HOLDS),
    ):
        if value is not None:
            require_choice(name, value, choices)
    for name, number, least in (
        ("latency", latency, 0),
        ("interval", interval, 1),
        ("count", count, 1),
    ):
        if number is not None:
            require_integer(name, number, least, _MOST_CYCLES)
    require_integer("reset_cycles", reset_cycles, 1, 1000)
    require_integer("timeout", timeout, 1, _MOST_CYCLES)
    require_seed(seed)
    depths = {
        "div_by_zero": require_choice("zero_divisor", zero_divisor, DEPTHS),
        "overflow": require_choice("overflow", overflow, DEPTHS),
    }
    paths, table = _paths(files), Path(vectors) if isinstance(vectors, str | PathLike) else None
    if vcd is not None:
        check_writable(Path(vcd))
        if Path(vcd).resolve() in {path.resolve() for path in (*paths, table) if path}:
            raise UsageError(f"--vcd would write over {vcd}: give another name")

    module = Module.find(paths, top, _paths(include))
    what = _what(options) or _what(module.declared_options())
    compiled = module.compile(simulator, parameters or {}, defines or {})
    wiring, division = wire(compiled.interface, ports or {}, ties or {}, what)
    if reset_active:
        wiring = wiring.with_reset(active_low=reset_active == "low")
    wishes = Wishes(handshake, hold, latency, interval, polarity_is_known=bool(reset_active))
    wiring, handshake = wishes.fit(wiring)
    if exhaustive:
        require_exhaustive_alone(count, vectors)
        _check_exhaustive(division)
    rows: Any = read_vectors(table, division) if table else vectors

    patience = max(timeout, 2 * (latency or 0), 2 * (interval or 0))
    promise = Promise.of_module(division, wiring.results, depths, patience)
    setup = Setup(wiring, Protocol(handshake, reset_cycles=reset_cycles), promise)
    with TemporaryDirectory(prefix="divsmith-") as folder:
        module.copy_tables(Path(folder))
        with Rig(compiled, wiring, Path(folder)) as rig:
            examination = Examination(rig, setup, Stimulus(count, seed, rows, exhaustive))
            return examination.run(wishes, None if vcd is None else Path(vcd))


def _paths(files: File | Iterable[File]) -> list[Path]:
    return [Path(files)] if isinstance(files, str | PathLike) else list(map(Path, files))


def _what(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options of `Division`. The others of a design say how to build it, which is done."""
    if unknown := {name: options[name] for name in options if name not in OPTIONS}:
        Design.from_options(**unknown)  # raises, with the likeliest name
    return {name: options[name] for name in DIVISION_OPTIONS if name in options}


def _check_exhaustive(division: Division) -> None:
    if (bits := operand_bits(division)) > MAX_BENCH_BITS:
        raise UsageError(
            f"--exhaustive takes up to {MAX_BENCH_BITS} operand bits here, not {bits}: make the "
            "module narrower with --parameter"
        )
