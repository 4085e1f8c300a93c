# amaranth: UnusedElaboratable=no
"""A division together with the way to build it: the value that every tool takes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from difflib import get_close_matches
from functools import cache
from inspect import signature
from typing import TYPE_CHECKING, Any, Self

from .division import MAX_WIDTH, Division
from .errors import UsageError, flag, require_boolean, require_choice, require_integer
from .fitting import LANGUAGES, LEVELS, RESETS, require_timescale
from .targets import FAMILIES, Target

if TYPE_CHECKING:
    from .divider import Divider

FORMS = ("iterative", "pipelined", "combinational")
INTERFACES = ("stream", "axis", "serial")
TARGETS = tuple(sorted(FAMILIES, key=lambda name: name != "ice40"))
MAX_TAG_WIDTH = 1024
MAX_CYCLES = 4096

DIVISION_OPTIONS = tuple(signature(Division).parameters)


@cache
def divider_classes() -> dict[str, type["Divider"]]:
    """The class for each value of `--algorithm`. Each enters itself here as it is defined."""
    return {}


def as_arguments(options: Mapping[str, Any]) -> list[str]:
    """Keyword arguments as command-line words."""
    words = []
    for name, value in options.items():
        if isinstance(value, bool):
            words.append(flag(name if value else f"no_{name}"))
        else:
            words += [flag(name), str(value)]
    return words


@dataclass(frozen=True, repr=False)
class Design:
    """Everything that decides a circuit. Checked when made, hashable and picklable.

    Parameters
    ----------
    algorithm
        By default `restoring`, or `auto` for a constant divisor.
    form
        `iterative` (the default), `pipelined` or `combinational` (the default for a constant).
        With `stages`, `interval` or the `reciprocal` algorithm, the default is `pipelined`.
    bits_per_cycle
        Quotient bits for each clock or pipeline stage.
    stages
        A pipeline's latency, exactly. Its registers are placed by delay.
    interval
        A pipeline accepts once in so many cycles, and uses its subtractors again meanwhile.
    mhz
        The clock to reach on `target`, in the fewest cycles. It sets `stages` or `bits_per_cycle`.
    digit_width
        Bits in a digit of the multiword divider.
    early_exit
        Skip the quotient's leading zeros, so that latency depends on the operands.
    flush
        Add an input that drops all work in flight.
    backpressure
        Whether the receiver can hold a result back.
    tag_width
        Bits that travel unchanged with each operation.
    interface
        The Verilog ports: `stream`, `axis`, or `serial` for the multiword divider.
    target
        The FPGA family to tune for and measure on. It never changes the results.
    clock_enable
        Add an input `ce`. A cycle with it low changes nothing, but reset still works.
    reset, reset_active
        The reset port is `sync` or `async`, and active `high` or `low`; AXI's is always low.
    reset_all
        The reset clears every register, not only the control registers.
    initial
        Whether the generated file gives its registers initial values. No result depends on them.
    language, timescale
        `verilog` or `vhdl`; and for Verilog, the argument of a directive, such as `1ns/1ps`.
    """

    division: Division = field(default_factory=Division)
    algorithm: str = field(default="", kw_only=True)
    form: str = field(default="", kw_only=True)
    bits_per_cycle: int = field(default=1, kw_only=True)
    stages: int | None = field(default=None, kw_only=True)
    interval: int | None = field(default=None, kw_only=True)
    mhz: float | None = field(default=None, kw_only=True)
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
        defaults = self._defaults()
        if isinstance(self.algorithm, str) and self.algorithm in divider_classes():
            defaults["form"] = divider_classes()[self.algorithm].default_form or defaults["form"]
        clocked = self.mhz is not None and defaults["form"] == "combinational"
        if clocked or (self.stages, self.interval) != (None, None):
            defaults["form"] = "pipelined"
        for name in ("algorithm", "form", "reset_active"):
            if getattr(self, name) == "":
                vars(self)[name] = defaults[name]
        self._check_values()
        self._check_combination()
        self._check_clock()
        self._check_fitting()
        divider_classes()[self.algorithm].check(self)

    @classmethod
    def from_options(cls, **options: Any) -> Self:
        """A design from the keyword arguments of `Division` and `Design`, side by side."""
        for name in options:
            if name not in OPTIONS:
                hint = "".join(
                    f"; did you mean {m!r}?" for m in get_close_matches(name, OPTIONS, 1)
                )
                raise UsageError(f"{name!r} is not a design option{hint}")
        what = {name: options.pop(name) for name in DIVISION_OPTIONS if name in options}
        return cls(Division(**what), **options)

    @property
    def family(self) -> Target:
        """What is known of `target`. A timing budget is shared out by its fitted delays."""
        family = FAMILIES[self.target]
        budget = (self.stages and self.division.by is None) or self.folded or self.mhz
        if family.fitted and (budget or self.algorithm == "reciprocal"):
            return replace(family, delays=family.fitted)
        return family

    @property
    def folded(self) -> bool:
        """Whether this is a pipeline that does not accept in every cycle."""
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
        """The same as command-line words."""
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
        }

    def _build_options(self) -> dict[str, Any]:
        return {
            name: getattr(self, name)
            for name, default in self._defaults().items()
            if name == "algorithm" or getattr(self, name) != default
        }

    def _check_values(self) -> None:
        require_choice("algorithm", self.algorithm, divider_classes())
        require_choice("form", self.form, FORMS)
        require_choice("interface", self.interface, INTERFACES)
        require_choice("target", self.target, TARGETS)
        require_integer("bits_per_cycle", self.bits_per_cycle, 1, MAX_WIDTH)
        require_integer("tag_width", self.tag_width, 0, MAX_TAG_WIDTH)
        for name in ("stages", "interval"):
            if (cycles := getattr(self, name)) is not None:
                require_integer(name, cycles, 1, MAX_CYCLES)
        for name in ("early_exit", "flush", "backpressure"):
            require_boolean(name, getattr(self, name))

    def _check_combination(self) -> None:
        constant = self.division.by is not None
        if constant != divider_classes()[self.algorithm].constant_divisor:
            fitting = (n for n, c in divider_classes().items() if c.constant_divisor == constant)
            raise UsageError(
                f"--algorithm {self.algorithm} is for a {'variable' if constant else 'constant'} "
                f"divisor: {'drop' if constant else 'give'} --by, or use {' or '.join(fitting)}"
            )
        if self.early_exit and self.form != "iterative":
            raise UsageError(
                f"--early-exit needs --form iterative: a {self.form} divider has no loop to leave"
            )
        for name in ("stages", "interval"):
            if getattr(self, name) is not None and self.form != "pipelined":
                raise UsageError(
                    f"{flag(name)} needs --form pipelined; --bits-per-cycle sets a loop's cycles"
                )
        if self.stages is not None and self.bits_per_cycle != 1:
            raise UsageError("--stages and --bits-per-cycle both set a pipeline's depth: drop one")
        if self.algorithm != "multiword" and (
            self.digit_width is not None or self.interface == "serial"
        ):
            raise UsageError("--digit-width and --interface serial need --algorithm multiword")
        if self.form == "combinational":
            clocked = {
                "--bits-per-cycle": self.bits_per_cycle != 1,
                "--flush": self.flush,
                "--no-backpressure": not self.backpressure,
                "--interface axis": self.interface == "axis",
            }
            for option in (option for option, given in clocked.items() if given):
                raise UsageError(
                    f"{option} needs a clock and a handshake, which a combinational divider lacks: "
                    "drop it, or give --form pipelined"
                )

    def _check_clock(self) -> None:
        if (mhz := self.mhz) is None:
            return
        if isinstance(mhz, bool) or not (isinstance(mhz, int | float) and 0.001 <= mhz <= 10_000):
            raise UsageError("--mhz must be a number from 0.001 to 10000")
        vars(self)["mhz"] = int(mhz) if mhz == int(mhz) else mhz
        refusals = {
            "chooses the stages: drop --stages": self.stages is not None,
            "chooses the bits of a cycle: drop --bits-per-cycle": self.bits_per_cycle != 1,
            "needs a clock: give --form pipelined or iterative": self.form == "combinational",
            f"needs delays, which --target {self.target} lacks: name a family": (
                not self.family.fitted
            ),
            "has nothing to choose in --algorithm multiword: set its clock by --digit-width": (
                self.algorithm == "multiword"
            ),
        }
        for reason in (reason for reason, refused in refusals.items() if refused):
            raise UsageError(f"--mhz {reason}")

    def _check_fitting(self) -> None:
        for name in ("clock_enable", "reset_all", "initial"):
            require_boolean(name, getattr(self, name))
        require_choice("reset", self.reset, RESETS)
        require_choice("reset_active", self.reset_active, LEVELS)
        require_choice("language", self.language, LANGUAGES)
        if self.timescale is not None:
            vars(self)["timescale"] = require_timescale(self.timescale)
            if self.language != "verilog":
                raise UsageError("--timescale is a directive of Verilog: drop it for VHDL")
        if self.interface == "axis" and self.reset_active != "low":
            raise UsageError("AXI's aresetn is always active low: drop --reset-active high")
        given = self._build_options()
        for name in ("clock_enable", "reset", "reset_active", "reset_all"):
            if name in given and self.form == "combinational":
                raise UsageError(
                    f"{' '.join(as_arguments({name: given[name]}))} needs registers, which a "
                    "combinational divider lacks: drop it, or give --form pipelined"
                )


OPTIONS = (*DIVISION_OPTIONS, *(option.name for option in fields(Design)[1:]))
