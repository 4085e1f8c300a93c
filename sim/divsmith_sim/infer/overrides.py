"""What the user has said about a divider. Inference never overrules any of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self

from divsmith import Design
from divsmith.design import DIVISION_OPTIONS, OPTIONS
from divsmith.errors import require_choice, require_integer
from divsmith.integration import LEVELS

from ..contract.keys import MOST_CYCLES
from ..dut import CHECK_LEVELS, HANDSHAKES, HOLDS


@dataclass(frozen=True)
class Overrides:
    """The fields are the keyword arguments of `check`. None leaves a choice to inference."""

    ports: Mapping[str, str | None] = field(default_factory=dict)
    ties: Mapping[str, int] = field(default_factory=dict)
    reset_active: str | None = None
    reset_cycles: int = 2
    handshake: str | None = None
    hold: str | None = None
    latency: int | None = None
    interval: int | None = None
    result_delay: int | None = None
    timeout: int = 10_000
    zero_divisor: str | None = None
    overflow: str | None = None
    division_options: Mapping[str, Any] = field(default_factory=dict)
    """The options of `Division`."""

    def __post_init__(self) -> None:
        choices = {
            "reset_active": LEVELS,
            "handshake": HANDSHAKES,
            "hold": HOLDS,
            "zero_divisor": CHECK_LEVELS,
            "overflow": CHECK_LEVELS,
        }
        for name, allowed in choices.items():
            if getattr(self, name) is not None:
                require_choice(name, getattr(self, name), allowed)
        if self.latency is not None:
            require_integer("latency", self.latency, 0, MOST_CYCLES)
        if self.interval is not None:
            require_integer("interval", self.interval, 1, MOST_CYCLES)
        if self.result_delay is not None:
            require_integer("result_delay", self.result_delay, 0, 8)
        require_integer("reset_cycles", self.reset_cycles, 1, 1000)
        require_integer("timeout", self.timeout, 1, MOST_CYCLES)

    @classmethod
    def from_keywords(cls, keywords: Mapping[str, Any]) -> Self:
        """The keywords that are not fields of this class are design options."""
        own = {name: keywords[name] for name in OVERRIDE_NAMES if keywords.get(name) is not None}
        design = {name: value for name, value in keywords.items() if name not in OVERRIDE_NAMES}
        return cls(**own, division_options=division_options_in(design))

    @property
    def hang_cycles(self) -> int:
        """The timeout, made long enough for the latency and the interval."""
        return max(self.timeout, 2 * (self.latency or 0), 2 * (self.interval or 0))

    @property
    def limits_rate(self) -> bool:
        """Whether the user has ruled out a stream of operations at full rate."""
        return self.hold not in (None, "none") or (self.interval or 1) > 1


OVERRIDE_NAMES = tuple(each.name for each in fields(Overrides) if each.name != "division_options")


def division_options_in(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options of `Division`. The other design options say how to build a divider."""
    unknown = {name: value for name, value in options.items() if name not in OPTIONS}
    if unknown:
        Design.from_options(**unknown)  # raises, and suggests the closest name
    return {name: options[name] for name in DIVISION_OPTIONS if name in options}
