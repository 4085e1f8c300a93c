"""The whole description of a divider under test."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

from divsmith import Division

from .arithmetic import Arithmetic
from .protocol import RULES, Protocol
from .wiring import Wiring


class Operation(NamedTuple):
    """One thing that a divider can be told to do, such as a signed remainder."""

    wiring: Wiring
    protocol: Protocol
    arithmetic: Arithmetic
    name: str = ""
    """What selects this operation among the divider's others, such as `funct3=5`."""

    @property
    def division(self) -> Division:
        return self.arithmetic.division

    @property
    def applicable_rules(self) -> list[str]:
        """The names of the rules that mean something for this handshake and these ports."""
        return [
            name for name, rule in RULES.items() if rule.applies(self.protocol, self.wiring.pins)
        ]

    @property
    def relaxed_rules(self) -> list[str]:
        return [name for name in self.applicable_rules if not getattr(self.protocol.rules, name)]

    @property
    def may_start_with_result(self) -> bool:
        """For `start-done`: whether a start may come in the cycle of the previous result."""
        protocol, pins = self.protocol, self.wiring.pins
        rules = protocol.rules
        is_allowed = rules.start_with_done if "out_valid" in pins else rules.start_when_ready
        return is_allowed and protocol.ends_without_pause(pins) and not protocol.immediate

    def with_protocol(self, **changes: Any) -> Self:
        return self._replace(protocol=self.protocol._replace(**changes))

    def with_rules(self, **changes: bool) -> Self:
        return self.with_protocol(rules=replace(self.protocol.rules, **changes))

    def with_arithmetic(self, **changes: Any) -> Self:
        return self._replace(arithmetic=self.arithmetic._replace(**changes))


@dataclass(frozen=True)
class Dut:
    """A divider under test. Most dividers have one operation."""

    name: str
    """The name of its module."""
    operations: tuple[Operation, ...]
    left_out: tuple[str, ...] = ()
    """The settings of its inputs that also divide, but are not described."""
    counterexamples: Mapping[str, str] = field(default_factory=dict, compare=False)
    """For a relaxed rule, by its name: the sequence of inputs on which the divider broke it."""
