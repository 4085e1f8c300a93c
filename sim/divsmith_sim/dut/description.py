"""The whole description of a divider under test."""

from dataclasses import dataclass, replace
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
            name
            for name, rule in RULES.items()
            if self.protocol.handshake in rule.handshakes
            and all(role in self.wiring.pins for role in rule.roles)
        ]

    @property
    def relaxed_rules(self) -> list[str]:
        return [name for name in self.applicable_rules if not getattr(self.protocol.rules, name)]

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
