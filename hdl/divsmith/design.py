# amaranth: UnusedElaboratable=no
"""`Design`: a division and the options that say how to build it. Every tool takes one."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from difflib import get_close_matches
from functools import cache
from inspect import signature
from typing import TYPE_CHECKING, Any, Self

from .division import MAX_WIDTH, Division
from .errors import UsageError, flag, require_boolean, require_choice, require_integer, shown
from .integration import LANGUAGES, LEVELS, RESETS, require_timescale
from .targets import FAMILIES, Target

if TYPE_CHECKING:
    from .divider import Divider

FORMS = ("iterative", "pipelined", "combinational")
DELAY_LINES = ("registers", "ram")
INTERFACES = ("stream", "axis", "serial")
TARGETS = tuple(sorted(FAMILIES, key=lambda name: name != "ice40"))
MAX_TAG_WIDTH = 1024
MAX_CYCLES = 4096

DIVISION_OPTIONS = tuple(signature(Division).parameters)
_CLOCKED_OPTIONS = (
    "bits_per_cycle",
    "flush",
    "backpressure",
    "clock_enable",
    "reset",
    "reset_active",
    "reset_all",
)


@cache
def divider_classes() -> dict[str, type["Divider"]]:
    """The class for each value of `--algorithm`. Each subclass of `Divider` registers here."""
    return {}


def as_arguments(options: Mapping[str, Any]) -> list[str]:
    """Keyword arguments as command-line arguments."""
    words = []
    for name, value in options.items():
        if isinstance(value, bool):
            words.append(flag(name if value else f"no_{name}"))
        else:
            words += [flag(name), str(value)]
    return words


@dataclass(frozen=True, repr=False)
class Design:
    """All options of one divider. It is checked on creation, hashable and picklable.

    Parameters
    ----------
    algorithm
        By default `restoring`, or `auto` for a constant divisor.
    form
        `iterative` (the default), `pipelined` or `combinational` (the default for a constant).
        With `stages`, `interval` or the `reciprocal` algorithm, the default is `pipelined`.
    bits_per_cycle
        Quotient bits per clock cycle or per pipeline stage.
    latency
        The exact latency. It gives the smallest iterative divider with that latency, or for 0 a
        combinational one. For a pipeline it becomes `stages`.
    stages
        The exact latency of a pipeline. Its registers are placed to balance the delay.
    interval
        The initiation interval of a pipeline. Above 1, it reuses its subtractors to save area.
    mhz
        The clock frequency to reach on `target`. It replaces `stages` and `bits_per_cycle`.
    delay_lines
        Where a pipeline keeps the bits that only wait: in `registers`, or in block `ram`.
    digit_width
        Bits in a digit of the multiword divider.
    early_exit
        Skip the quotient's leading zeros, so that latency depends on the operands.
    flush
        Add an input that discards all operations in progress.
    backpressure
        Whether the receiver can stall a result.
    tag_width
        Sideband bits that pass through unchanged with each operation.
    interface
        The Verilog ports: `stream`, `axis`, or `serial` for the multiword divider.
    target
        The FPGA family to tune for and measure on, or `asic`. It never changes the results.
    clock_enable
        Add an input `ce`. While it is low nothing changes, but the reset still works.
    reset, reset_active
        The reset port is `sync` or `async`, and active `high` or `low`; AXI's is always low.
    reset_all
        The reset clears every register, not only the control registers.
    initial
        Whether the generated file gives its registers initial values. No result depends on them.
        For the `asic` target it is always false.
    language, timescale
        `verilog` or `vhdl`; and for Verilog, the argument of a directive, such as `1ns/1ps`.
    """

    division: Division = field(default_factory=Division)
    algorithm: str = field(default="", kw_only=True)
    form: str = field(default="", kw_only=True)
    bits_per_cycle: int = field(default=1, kw_only=True)
    latency: int | None = field(default=None, kw_only=True)
    stages: int | None = field(default=None, kw_only=True)
    interval: int | None = field(default=None, kw_only=True)
    mhz: float | None = field(default=None, kw_only=True)
    delay_lines: str = field(default="registers", kw_only=True)
    digit_width: int | None = field(default=None, kw_only=True)
    early_exit: bool = field(default=False, kw_only=True)
    flush: bool = field(default=False, kw_only=True)
    backpressure: bool = field(default=True, kw_only=True)
    tag_width: int = field(default=0, kw_only=True)
    interface: str = field(default="stream", kw_only=True)
    target: str = field(default="ice40", kw_only=True)
    clock_enable: bool = field(default=False, kw_only=True)
    reset: str = field(default="sync", kw_only=True)
    reset_active: str = field(default="", kw_only=True)
    reset_all: bool = field(default=False, kw_only=True)
    initial: bool = field(default=True, kw_only=True)
    language: str = field(default="verilog", kw_only=True)
    timescale: str | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if not isinstance(self.division, Division):
            raise UsageError(f"division must be a Division, not {self.division!r}")
        defaults = self._defaults() | {"form": self._implied_form()}
        for name in ("algorithm", "form", "reset_active"):
            if getattr(self, name) == "":
                vars(self)[name] = defaults[name]  # `vars` can write to a frozen dataclass
        self._check_values()
        if self.family.standard_cells:
            vars(self)["initial"] = False  # the flip-flops of an ASIC have no power-up value
        self._check_algorithm()
        self._check_latency()
        self._check_form()
        self._check_delay_lines()
        self._check_mhz()
        self._check_integration()
        divider_classes()[self.algorithm].check(self)

    @classmethod
    def from_options(cls, **options: Any) -> Self:
        """A design from the keyword arguments of both `Division` and `Design`."""
        for name in options:
            if name not in OPTIONS:
                hint = "".join(
                    f"; did you mean {m!r}?" for m in get_close_matches(name, OPTIONS, 1)
                )
                raise UsageError(f"{name!r} is not a design option{hint}")
        division = {name: options.pop(name) for name in DIVISION_OPTIONS if name in options}
        return cls(Division(**division), **options)

    @property
    def family(self) -> Target:
        """The description of `target`. Designs that are cut by delay use its calibrated delays."""
        family = FAMILIES[self.target]
        has_stages = self.stages and self.division.by is None
        cut_by_delay = has_stages or self.folded or self.mhz or self.algorithm == "reciprocal"
        if family.fitted and cut_by_delay:
            return replace(family, delays=family.fitted)
        return family

    @property
    def folded(self) -> bool:
        """Whether this is a pipeline with an initiation interval above 1."""
        return (self.interval or 1) > 1

    @property
    def textbook(self) -> bool:
        """Whether this is the classic 2N/N divider, whose results on a zero divisor are defined."""
        d = self.division
        return (
            self.algorithm in ("restoring", "nonrestoring")
            and d.dividend_width == 2 * d.divisor_width == 2 * d.quotient_width
            and (d.signedness, d.rounding, d.fraction_bits) == ("unsigned", "trunc", 0)
            and not (d.on_zero or d.formats)
        )

    def options(self) -> dict[str, Any]:
        """The arguments of `from_options` that build this design, without most defaults."""
        return self.division.options() | self._build_options()

    def arguments(self) -> list[str]:
        """`options()` as command-line arguments."""
        return as_arguments(self.options())

    def replace(self, **changes: Any) -> Self:
        return self.from_options(**self.options() | changes)

    def written_in(self, language: str) -> Self:
        """The same circuit in this language. Only Verilog has a timescale."""
        timescale = self.timescale if language == "verilog" else None
        return self.replace(language=language, timescale=timescale)

    def build(self) -> "Divider":
        """A new Amaranth component."""
        return divider_classes()[self.algorithm](self.division, **self._build_options())

    def __repr__(self) -> str:
        options = "".join(f", {name}={value!r}" for name, value in self._build_options().items())
        return f"Design({self.division!r}{options})"

    def _defaults(self) -> dict[str, Any]:
        constant = self.division.by is not None
        return {option.name: option.default for option in fields(self)[1:]} | {
            "algorithm": "auto" if constant else "restoring",
            "form": "combinational" if constant else "iterative",
            "reset_active": "low" if self.interface == "axis" else "high",
            "initial": self.target != "asic",
        }

    def _implied_form(self) -> str:
        """The form if none is given."""
        if self.stages is not None or self.interval is not None:
            return "pipelined"
        if self.latency == 0:
            return "combinational"
        form: str = self._defaults()["form"]
        if isinstance(self.algorithm, str) and self.algorithm in divider_classes():
            form = divider_classes()[self.algorithm].default_form or form
        if form == "combinational" and self.latency is not None:
            has_loop = self.algorithm in ("", "auto", "table")
            return "iterative" if has_loop else "pipelined"
        if form == "combinational" and self.mhz is not None:
            return "pipelined"
        return form

    def _build_options(self) -> dict[str, Any]:
        return {
            name: getattr(self, name)
            for name, default in self._defaults().items()
            if name == "algorithm" or getattr(self, name) != default
        }

    def _check_values(self) -> None:
        require_choice("algorithm", self.algorithm, divider_classes())
        require_choice("form", self.form, FORMS)
        require_choice("delay_lines", self.delay_lines, DELAY_LINES)
        require_choice("interface", self.interface, INTERFACES)
        require_choice("target", self.target, TARGETS)
        require_integer("bits_per_cycle", self.bits_per_cycle, 1, MAX_WIDTH)
        require_integer("tag_width", self.tag_width, 0, MAX_TAG_WIDTH)
        for name in ("stages", "interval"):
            if getattr(self, name) is not None:
                require_integer(name, getattr(self, name), 1, MAX_CYCLES)
        if self.latency is not None:
            require_integer("latency", self.latency, 0, MAX_CYCLES)
        for name in ("early_exit", "flush", "backpressure", "clock_enable", "reset_all", "initial"):
            require_boolean(name, getattr(self, name))
        require_choice("reset", self.reset, RESETS)
        require_choice("reset_active", self.reset_active, LEVELS)
        require_choice("language", self.language, LANGUAGES)

    def _check_algorithm(self) -> None:
        constant = self.division.by is not None
        suitable = [n for n, kind in divider_classes().items() if kind.constant_divisor == constant]
        if self.algorithm not in suitable:
            if constant:
                problem = "is for a variable divisor: drop --by"
            else:
                problem = "is for a constant divisor: give --by"
            raise UsageError(
                f"--algorithm {self.algorithm} {problem}, or use {' or '.join(suitable)}"
            )
        uses_digits = self.digit_width is not None or self.interface == "serial"
        if uses_digits and self.algorithm != "multiword":
            raise UsageError("--digit-width and --interface serial need --algorithm multiword")

    def _check_latency(self) -> None:
        """Only an iterative divider keeps `latency`, so that a circuit has one set of options."""
        latency = self.latency
        if latency is None:
            return
        if self.mhz is not None:
            raise UsageError("--mhz chooses the latency: drop --latency or --mhz")
        if self.early_exit or self.algorithm == "multiword":
            option = "--early-exit" if self.early_exit else "--algorithm multiword"
            raise UsageError(
                f"with {option} the latency depends on the operands: drop it, or drop --latency"
            )
        if self.form == "combinational" and latency != 0:
            raise UsageError(
                f"--latency {latency} needs a clock, and a combinational divider has none: "
                "the nearest is --latency 0, or drop --form"
            )
        if self.form != "combinational" and latency == 0:
            nearest = 1 if self.form == "pipelined" else "2 or more"
            raise UsageError(
                f"--latency 0 needs --form combinational, not {self.form}: "
                f"the nearest is --latency {nearest}"
            )
        if self.form == "pipelined":
            if self.stages not in (None, latency):
                raise UsageError("--latency and --stages both set a pipeline's depth: drop one")
            if self.bits_per_cycle != 1:
                raise UsageError(
                    "--latency and --bits-per-cycle both set a pipeline's depth: drop one"
                )
            vars(self)["stages"] = latency
        if self.form != "iterative":
            vars(self)["latency"] = None

    def _check_form(self) -> None:
        if self.early_exit and self.form != "iterative":
            raise UsageError(
                f"--early-exit needs --form iterative: a {self.form} divider has no iterations "
                "to skip"
            )
        for name in ("stages", "interval"):
            if getattr(self, name) is not None and self.form != "pipelined":
                raise UsageError(
                    f"{flag(name)} needs --form pipelined, not {self.form}. "
                    "Use --latency to set the latency of an iterative divider"
                )
        if self.stages is not None and self.bits_per_cycle != 1:
            raise UsageError("--stages and --bits-per-cycle both set a pipeline's depth: drop one")
        if self.form != "combinational":
            return
        for name, value in self._build_options().items():
            if name in _CLOCKED_OPTIONS or (name, value) == ("interface", "axis"):
                raise UsageError(
                    f"{' '.join(as_arguments({name: value}))} needs a clock, and a combinational "
                    "divider has none: drop the option, or give --form pipelined"
                )

    def _check_delay_lines(self) -> None:
        if self.delay_lines != "ram":
            return
        if self.form != "pipelined":
            raise UsageError(
                f"--delay-lines ram needs --form pipelined, not {self.form}: only a pipeline has "
                "delay lines"
            )
        if self.family.standard_cells:
            raise UsageError(
                f"--delay-lines ram needs an FPGA: --target {self.target} has no block RAM"
            )
        if self.folded:
            raise UsageError(
                f"--delay-lines ram cannot be used with --interval {self.interval}: that pipeline "
                f"has no shift registers, as a value waits {self.interval} cycles in one register"
            )

    def _check_mhz(self) -> None:
        mhz = self.mhz
        if mhz is None:
            return
        if isinstance(mhz, bool) or not (isinstance(mhz, int | float) and 0.001 <= mhz <= 10_000):
            raise UsageError(f"--mhz must be a number from 0.001 to 10000, not {shown(mhz)}")
        if mhz == int(mhz):
            vars(self)["mhz"] = int(mhz)  # so that 100.0 and 100 give the same name and header
        if self.stages is not None:
            raise UsageError("--mhz chooses the number of stages: drop --stages")
        if self.bits_per_cycle != 1:
            raise UsageError("--mhz chooses the bits per cycle: drop --bits-per-cycle")
        if self.form == "combinational":
            raise UsageError("--mhz needs a clock: give --form pipelined or iterative")
        if self.family.standard_cells:
            raise UsageError(
                f"--mhz cannot be used with --target {self.target}, whose delays depend on your "
                "library: use explore --min-mhz to find a design for your clock"
            )
        if not self.family.fitted:
            raise UsageError(
                f"--mhz needs a delay model, and --target {self.target} has none: "
                "name a family with --target"
            )
        if self.algorithm == "multiword":
            raise UsageError(
                "--mhz cannot be used with --algorithm multiword: "
                "use a smaller --digit-width for a faster clock"
            )

    def _check_integration(self) -> None:
        if self.timescale is not None:
            vars(self)["timescale"] = require_timescale(self.timescale)
            if self.language != "verilog":
                raise UsageError("--timescale is a directive of Verilog: drop it for VHDL")
        if self.interface == "axis" and self.reset_active != "low":
            raise UsageError("AXI's aresetn is always active low: drop --reset-active high")


OPTIONS = (*DIVISION_OPTIONS, *(option.name for option in fields(Design)[1:]))
