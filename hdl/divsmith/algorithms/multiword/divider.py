"""The Amaranth component of the multiword divider: its options, ports and timing."""

from functools import cached_property

from amaranth.hdl import Const, Module, ResetInserter, Shape

from ...adapter import reshapes
from ...datapath import Fact
from ...design import Design
from ...divider import Divider, sideband_fields
from ...division import Division
from ...errors import UsageError, require_integer
from .core import MultiwordCore
from .digits import DigitLayout
from .phases import worst_case_cycles
from .ports import connect_parallel, connect_serial, holding_register

DEFAULT_DIGIT_WIDTH = 16
MAX_DIGIT_WIDTH = 32


class MultiwordDivider(Divider):
    """A divider for operands of hundreds or thousands of bits. Its logic hardly grows with them.

    With `interface="serial"`, each transfer on `i` and `o` carries one `digit`, least significant
    first. `i` takes the dividend and then the divisor. `o` gives the quotient and then the
    remainder, and marks the last digit with `last`. `latency` then counts from the first input
    digit to the last output digit.
    """

    algorithms = ("multiword",)

    @classmethod
    def check(cls, design: Design) -> None:
        division = design.division
        if design.digit_width is not None:
            require_integer("digit_width", design.digit_width, 2, MAX_DIGIT_WIDTH)
        if design.form != "iterative":
            raise UsageError(
                f"--algorithm multiword has no {design.form} form, because it reuses one "
                "multiplier: use --form iterative"
            )
        if design.bits_per_cycle != 1:
            raise UsageError(
                "--algorithm multiword cannot be used with --bits-per-cycle: set its speed with "
                "--digit-width"
            )
        if design.early_exit:
            raise UsageError(
                "--algorithm multiword always skips leading zero digits: drop --early-exit"
            )
        if division.on_zero == "dividend":
            raise UsageError(
                "--algorithm multiword cannot be used with --on-zero dividend, because it "
                "overwrites the dividend in its RAM: read the remainder, which is the dividend"
            )
        if design.interface != "serial":
            return
        if division.fraction_bits or division.divisor_shift:
            raise UsageError(
                "--interface serial cannot be used with --fraction-bits, or with formats that "
                "shift an operand: widen the dividend or the divisor, and send zeros as low bits"
            )
        if reshapes(division):
            raise UsageError(
                "--interface serial cannot be used with --numerator, --word-ops, or formats that "
                "mix signs or widen the quotient: drop that option, or use --interface stream"
            )

    @property
    def digit_width(self) -> int:
        return self.design.digit_width or DEFAULT_DIGIT_WIDTH

    @property
    def estimator(self) -> Design:
        """The internal divider that estimates each quotient digit. It divides two digits by one."""
        division = Division(width=self.digit_width, long=True, outputs="quotient")
        return Design(division, algorithm="restoring", target=self.design.target)

    @property
    def latency(self) -> int:
        if self._is_serial:
            # The first digit enters in the third cycle of a division, and the last digit leaves in
            # its last cycle.
            return self.interval - 3
        return self.interval

    @cached_property
    def interval(self) -> int:
        return worst_case_cycles(self._digits, self.estimator.build().latency)

    @property
    def fixed_latency(self) -> bool:
        return False

    @property
    def summary(self) -> str:
        summary = f"multiword, {self.digit_width}-bit digits"
        return f"{summary}, serial" if self._is_serial else summary

    @property
    def _is_serial(self) -> bool:
        return self.design.interface == "serial"

    @property
    def _digits(self) -> DigitLayout:
        division = self.division
        if not reshapes(division):
            return DigitLayout(division, self.digit_width)
        # An adapter around the core then selects the special results, from the core's flags.
        core = division.core
        if division.on_zero or division.quotient_shape != core.quotient_shape:
            core = core.replace(flags=True)
        return DigitLayout(core, self.digit_width)

    def _payloads(self) -> tuple[dict[str, Shape], dict[str, Shape]]:
        if self._is_serial:
            return self._digits.operand_fields, self._digits.result_fields
        return super()._payloads()

    def _method(self) -> list[str]:
        method = (
            f"Long division in digits of {self.digit_width} bits (Knuth's Algorithm D). "
            "The numbers are in two block RAMs. One multiply-accumulate (MAC) unit does all "
            "arithmetic on them, including negation and shifts. A small restoring divider, the "
            "estimator, estimates each quotient digit."
        )
        return [method]

    def _protocol(self) -> list[str]:
        if not self._is_serial:
            return []
        protocol = (
            "Each transfer carries one digit, and the least significant digit comes first. Input "
            f"digits: {self._digit_sequence(self.division.operands)}. Output digits: "
            f"{self._digit_sequence(self.division.results)}. Unused bits of a top input digit are "
            "ignored. A top output digit is sign-extended if the result is always signed, and is "
            "zero-extended otherwise. Other inputs are sampled with the last input digit, and "
            "other outputs are valid with every output digit. The latency counts from the first "
            "input digit to the last output digit."
        )
        return [protocol]

    def _digit_sequence(self, fields: dict[str, Shape]) -> str:
        return ", then ".join(
            f"{self._digits.digit_count(shape.width)} of the {name} ({shape.width} bits)"
            for name, shape in fields.items()
            if name in ("dividend", "divisor", "quotient", "remainder")
        )

    def _circuit(self) -> tuple[Module, list[Fact]]:
        m, core = Module(), MultiwordCore(self._digits, self.estimator)
        flush = self.flush if self.design.flush else Const(0)
        m.submodules.core = ResetInserter(flush)(core)
        connect = connect_serial if self._is_serial else connect_parallel
        connect(m, self, core, self._digits, flush)
        accept = self.i.valid & self.i.ready
        for name in sideband_fields(self.design):
            sideband = holding_register(m, name, self.i.payload[name], accept)
            m.d.comb += self.o.payload[name].eq(sideband)
        return m, []
