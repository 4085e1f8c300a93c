"""The multiword divider's options, ports and timing."""

from functools import cached_property

from amaranth.hdl import Const, Module, ResetInserter, Shape

from ...adapter import reshapes
from ...datapath import Fact
from ...design import Design
from ...divider import Divider, passengers
from ...division import Division
from ...errors import UsageError, require_integer
from .core import Core
from .digits import Digits
from .ports import connect_serial, connect_wide, held
from .program import worst_cycles

DEFAULT_DIGIT_WIDTH = 16
MAX_DIGIT_WIDTH = 32


class MultiwordDivider(Divider):
    """For operands of hundreds or thousands of bits: its logic hardly grows with them.

    With `interface="serial"` the payloads of `i` and `o` hold one `digit` each, lowest first: the
    dividend and then the divisor; the quotient and then the remainder, which ends with `last`.
    `latency` then runs from the first digit in to the last digit out.
    """

    algorithms = ("multiword",)

    @classmethod
    def check(cls, design: Design) -> None:
        division = design.division
        if design.digit_width is not None:
            require_integer("digit_width", design.digit_width, 2, MAX_DIGIT_WIDTH)
        serial = design.interface == "serial"
        scales = division.fraction_bits or division.divisor_shift
        refusals = {
            "uses one multiplier again and again: use --form iterative": design.form != "iterative",
            "works in digits: give --digit-width, not --bits-per-cycle": design.bits_per_cycle != 1,
            "always skips leading zero digits: drop --early-exit": design.early_exit,
            "with --interface serial takes no --fraction-bits, or formats that scale: widen the "
            "dividend or divisor, and send zeros first": serial and scales,
            "with --interface serial passes plain numbers of one signedness: drop --numerator, "
            "--word-ops or the formats, or use --interface stream": serial and reshapes(division),
        }
        for reason in (reason for reason, refused in refusals.items() if refused):
            raise UsageError(f"--algorithm multiword {reason}")

    @property
    def digit_width(self) -> int:
        return self.design.digit_width or DEFAULT_DIGIT_WIDTH

    @property
    def estimator(self) -> Design:
        """The long divider inside, which divides two digits by one."""
        division = Division(width=self.digit_width, long=True, outputs="quotient")
        return Design(division, algorithm="restoring", target=self.design.target)

    @property
    def latency(self) -> int:
        # The first digit enters in a round's third cycle, and the last leaves in its last.
        return self.interval - 3 if self._serial else self.interval

    @cached_property
    def interval(self) -> int:
        return worst_cycles(self._digits, self.estimator.build().latency)

    @property
    def fixed_latency(self) -> bool:
        return False

    @property
    def summary(self) -> str:
        return f"multiword, {self.digit_width}-bit digits{', serial' * self._serial}"

    @property
    def _serial(self) -> bool:
        return self.design.interface == "serial"

    @property
    def _digits(self) -> Digits:
        division = self.division
        if reshapes(division):  # the adapter then chooses special results, by the core's flags
            core = division.core
            told = division.on_zero or division.quotient_shape != core.quotient_shape
            division = core.replace(flags=True) if told else core
        return Digits(division, self.digit_width)

    def _payloads(self) -> tuple[dict[str, Shape], dict[str, Shape]]:
        if self._serial:
            return self._digits.operand_fields, self._digits.result_fields
        return super()._payloads()

    def _protocol(self) -> list[str]:
        if not self._serial:
            return []
        operands, results = (
            ", then ".join(
                f"{self._digits.count(shape.width)} of the {name} ({shape.width} bits)"
                for name, shape in shapes.items()
                if name in ("dividend", "divisor", "quotient", "remainder")
            )
            for shapes in (self.division.operands, self.division.results)
        )
        return [
            f"Each transfer is one digit, the least significant first. Digits in: {operands}. "
            f"Digits out: {results}. Spare bits of a top digit are ignored going in; coming out "
            "they are zeros, or the sign of a result that is always signed. Other inputs count "
            "with the last digit, and other outputs hold for every digit. Latency runs from the "
            "first digit in to the last digit out."
        ]

    def _circuit(self) -> tuple[Module, list[Fact]]:
        m, core = Module(), Core(self._digits, self.estimator)
        flush = self.flush if self.design.flush else Const(0)
        m.submodules.core = ResetInserter(flush)(core)
        (connect_serial if self._serial else connect_wide)(m, self, core, self._digits, flush)
        for name in passengers(self.design):
            carried = held(m, name, self.i.payload[name], self.i.valid & self.i.ready)
            m.d.comb += self.o.payload[name].eq(carried)
        return m, []
