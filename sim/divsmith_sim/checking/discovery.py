"""`discover`: takes the user's word where it is given, and finds out the rest."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from divsmith import Design, Division
from divsmith.design import DIVISION_OPTIONS, OPTIONS
from divsmith.errors import require_choice, require_integer
from divsmith.fitting import LEVELS
from divsmith_host.files import scratch

from ..driving.report import Failure
from ..model.stimulus import Vector
from .arithmetic import CONVENTIONS
from .module import Module, Verilog
from .probing import Wishes
from .promise import DEPTHS
from .rig import Rig
from .setup import HANDSHAKES, HOLDS, Setup
from .stated import spelled_out
from .survey import Survey
from .wiring import Guess

File = str | PathLike[str]

MOST_CYCLES = 10**9


@dataclass(frozen=True)
class Unit:
    """A divider as it was found. Its files and its simulator last until `discover` ends."""

    verilog: Verilog
    setups: tuple[Setup, ...]
    """One for each operation."""
    notes: tuple[str, ...]
    """What a user may not expect of them."""
    rig: Rig
    wishes: Wishes
    name: str
    """As the user knows it."""
    left_out: tuple[str, ...] = ()
    """Settings of its inputs that divide, and have no setup."""

    def run(self, setup: Setup, vectors: Iterable[Vector]) -> Failure | None:
        return self.rig.play(setup, vectors).failure


@contextmanager
def discover(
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
    zero_divisor: str | None = None,
    overflow: str | None = None,
    simulator: str | None = None,
    **options: Any,
) -> Iterator[Unit]:
    """Find a divider's ports, protocol and arithmetic by short trials. The options are `check`'s.

    A faulty divider gets its likeliest setups. If nothing tells what it was meant to do, this
    raises `UsageError`.
    """
    for name, value, choices in (
        ("reset_active", reset_active, LEVELS),
        ("handshake", handshake, HANDSHAKES),
        ("hold", hold, HOLDS),
        ("zero_divisor", zero_divisor, DEPTHS),
        ("overflow", overflow, DEPTHS),
    ):
        if value is not None:
            require_choice(name, value, choices)
    for name, number, least in (("latency", latency, 0), ("interval", interval, 1)):
        if number is not None:
            require_integer(name, number, least, MOST_CYCLES)
    require_integer("reset_cycles", reset_cycles, 1, 1000)
    require_integer("timeout", timeout, 1, MOST_CYCLES)
    patience = max(timeout, 2 * (latency or 0), 2 * (interval or 0))
    with ExitStack() as stack:
        folder = stack.enter_context(scratch())
        module = Module.find(paths(files), top, paths(include))
        header = module.declared_options()
        what = _what(options) or _what(header)
        depths = {
            "div_by_zero": zero_divisor or _depth(what, "on_zero"),
            "overflow": overflow or _depth(what, "on_overflow"),
        }
        what = spelled_out(what)
        if ours := bool(header) and not _what(options):  # a header's silence means the default
            what = {n: getattr(Division(), n) for n in (*CONVENTIONS, "fraction_bits")} | what
        timing = handshake, hold, latency, interval, reset_cycles, patience
        wishes = Wishes(*timing, depths, ours, polarity_is_known=bool(reset_active or header))
        compiled = module.compile(simulator, parameters or {}, defines or {}, folder)
        guess = Guess.of(compiled.interface, ports or {}, ties or {}, what)
        if reset_active:
            guess = guess.with_reset(active_low=reset_active == "low")
        if header:  # then the ports mean just what their names say
            guess = replace(guess, given=guess.sure)
            if {"in_valid", "out_valid"} <= guess.pins.keys() and not wishes.paced:
                wishes = wishes._replace(handshake=handshake or "valid-ready")

        def rig_for(clock: str | None) -> Rig:
            home = Path(mkdtemp(dir=folder))
            module.copy_tables(home)
            return stack.enter_context(Rig(compiled, clock, home))

        survey = Survey(module, guess, rig_for, wishes)
        setups = survey.setups()
        notes, left_out = tuple(dict.fromkeys(survey.notes)), tuple(survey.left_out)
        yield Unit(compiled.verilog, setups, notes, survey.rig, wishes, module.name, left_out)


def paths(files: File | Iterable[File]) -> list[Path]:
    return [Path(files)] if isinstance(files, str | PathLike) else list(map(Path, files))


def _depth(options: Mapping[str, Any], rule: str) -> str:
    """To name a rule is to ask for its test."""
    return "exact" if options.get(rule) or options.get("preset") else "skip"


def _what(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options of `Division`. The others of a design say how to build it, which is done."""
    if unknown := {name: options[name] for name in options if name not in OPTIONS}:
        Design.from_options(**unknown)  # raises, with the likeliest name
    return {name: options[name] for name in DIVISION_OPTIONS if name in options}
