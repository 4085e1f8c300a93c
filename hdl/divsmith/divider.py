"""The Amaranth interface that every divider shares."""

from dataclasses import replace
from typing import Any, ClassVar

from amaranth.hdl import EnableInserter, Module, Shape, unsigned
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from .datapath import Fact
from .design import Design, divider_classes
from .division import Division
from .errors import require_choice
from .forms import Form, Pipeline, Streams


class Divider(wiring.Component):
    """A divider that accepts operands on the stream `i`, and gives results in order on `o`.

    The options are those of `Design`.

    Members
    -------
    i
        Payload: `division.operands`, and `tag` if the design has one.
    o
        Payload: `division.results`, and the operation's `tag`.
    flush
        Only with `flush=True`. Discards all operations in progress.
    ce
        Only with `clock_enable=True`. While it is low, nothing changes and nothing is transferred.
    """

    algorithms: ClassVar[tuple[str, ...]] = ()
    """The values of `--algorithm` that this class builds, its default first."""
    constant_divisor: ClassVar[bool] = False
    default_form: ClassVar[str] = ""
    """The default of `--form`, if this algorithm has its own."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        for name in cls.algorithms:
            divider_classes().setdefault(name, cls)

    def __init__(self, division: Division | None = None, **options: Any) -> None:
        options.setdefault("algorithm", self.algorithms[0])
        require_choice("algorithm", options["algorithm"], self.algorithms)
        self.design = Design(Division() if division is None else division, **options)
        self.division = self.design.division
        super().__init__(self._members())

    @classmethod
    def check(cls, design: Design) -> None:
        """Raise `UsageError` if the algorithm cannot build this design."""

    @property
    def latency(self) -> int:
        """The worst-case cycles from accepted operands (cycle 0) to their valid result."""
        return self._form.latency

    @property
    def interval(self) -> int:
        """The worst-case cycles between accepted operations, without back-pressure."""
        return self._form.interval

    @property
    def fixed_latency(self) -> bool:
        """Whether every operation takes exactly `latency` cycles."""
        return not self.design.early_exit

    @property
    def summary(self) -> str:
        """How the circuit works, in a few words."""
        return f"{self.design.algorithm}, {self.design.form}"

    @property
    def _picked_algorithm(self) -> str | None:
        """The algorithm that `--algorithm auto` chose, or None for any other algorithm."""
        return None

    def elaborate(self, platform: object) -> Any:
        m, _ = self._circuit()
        return EnableInserter(self.ce)(m) if self.design.clock_enable else m

    def _circuit(self) -> tuple[Module, list[Fact]]:
        """The logic, and hints for its proof."""
        flush = self.flush if self.design.flush else None
        form = self._form
        if self.design.delay_lines == "ram":
            assert isinstance(form, Pipeline)
            form = replace(form, delay_lines_in_ram=True)
        path = form.connect(Streams(self.i, self.o, flush, self.design.family.standard_cells))
        return path.m, path.facts

    @property
    def _form(self) -> Form:
        raise NotImplementedError

    def _payloads(self) -> tuple[dict[str, Shape], dict[str, Shape]]:
        """The fields of `i` and of `o`, without the sideband."""
        return self.division.operands, self.division.results

    def _method(self) -> list[str]:
        """Sentences for the header of a generated file, on how the circuit works."""
        return []

    def _protocol(self) -> list[str]:
        """Further rules of the handshake, for the header of the generated file."""
        return []

    def _members(self) -> dict[str, wiring.Member]:
        design, sideband = self.design, sideband_fields(self.design)
        free_running = not design.backpressure
        operands, results = (data.StructLayout(fields | sideband) for fields in self._payloads())
        always_ready = free_running and design.form == "pipelined" and not design.folded
        members = {
            "i": In(stream.Signature(operands, always_ready=always_ready)),
            "o": Out(stream.Signature(results, always_ready=free_running)),
        }
        if design.clock_enable:
            members["ce"] = In(1, init=1)
        if design.flush:
            members["flush"] = In(1)
        return members


def sideband_fields(design: Design) -> dict[str, Shape]:
    """The sideband: the payload fields that pass through a divider unchanged."""
    if design.interface == "axis":
        return {"tag": unsigned(max(design.tag_width, 1)), "last": unsigned(1)}
    return {"tag": unsigned(design.tag_width)} if design.tag_width else {}
