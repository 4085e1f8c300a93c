"""When operands go in, and when results come out.

Signals are named by their roles. Inputs change just after a rising edge of `clk`, and outputs are
read just before the next one. The *payload* is the operands, the modes and the sideband inputs.
A cycle with `ce` low does not count. A reset or a flush drops all operations in flight.

`valid-ready`, where a missing `in_ready` or `out_ready` counts as high:

1. An operation is accepted in a cycle with `in_valid` and `in_ready` high. Once `in_valid` is high,
   it and the payload stay until then.
2. `out_valid` is high only while an operation is in flight. The outputs then have the result of the
   oldest operation.
3. A result is accepted in a cycle with `out_valid` and `out_ready` high. Until then, `out_valid`
   and the result stay.

`start-done` has at most one operation in flight. The *age* of the operation is 0 in the cycle of
its start. *Done* is `out_valid`, or `in_ready` if the divider has no `out_valid`.

1. A start is a cycle with `in_valid` high and no operation in flight. It comes only after a cycle
   with `in_ready` high.
2. The result is valid in the first cycle with done high. If there is an `out_ready`, rule 3 of
   `valid-ready` applies too.
3. While no operation is in flight, a done that is a pulse is low. A done that is a level may stay
   high, and then the result stays too.

`fixed-latency` reads neither `in_ready` nor `out_valid`. The result is valid exactly `latency`
cycles after the start.

`combinational` has no clock: every cycle has the result of its own operands.
"""

from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

HANDSHAKES = ("valid-ready", "start-done", "fixed-latency", "combinational")
HOLDS = ("none", "operands", "start")


def _rule(assumption: str, *roles: str, handshakes: tuple[str, ...] = HANDSHAKES) -> Any:
    """A field of `Rules`. The rule applies to these handshakes, if the divider has these roles."""
    metadata = {"assumption": assumption, "roles": roles, "handshakes": handshakes}
    return field(default=True, metadata=metadata)


@dataclass(frozen=True)
class Rules:
    """What a caller may do. To relax a rule, set it to False: the verdict then has its sentence."""

    start_in_reset: bool = _rule("no start comes during a reset", "rst", "in_valid")
    start_in_flush: bool = _rule("no start comes in the cycle of a flush", "flush", "in_valid")
    reset_while_disabled: bool = _rule("the clock enable is high during a reset", "rst", "ce")


class RuleInfo(NamedTuple):
    assumption: str
    """What a verdict must say if the rule is relaxed."""
    roles: tuple[str, ...]
    handshakes: tuple[str, ...]


RULES = {each.name: RuleInfo(**each.metadata) for each in fields(Rules)}


@dataclass(frozen=True)
class Guarantees:
    """What a divider does beyond its handshake. Each one that is True is checked and proved."""

    reset_from_any_state: bool = False
    """One cycle of reset or flush is enough in any state, and no initial value is needed."""
    ready_when_free: bool = False
    """`in_ready` is high exactly when there is room, which gives the stated `interval`."""
    registered_outputs: bool = False
    """No output but `in_ready` depends on an input of the same cycle."""
    stable_outputs: bool = False
    """All outputs stay while a result is stalled, and while `ce` is low."""
    handshake_in_flush: bool = False
    """In the cycle of a flush, `in_ready` is low and `out_valid` still follows its rules."""
    ready_low_in_reset: bool = False
    """`in_ready` is low as soon as the reset is active, before any clock edge."""
    valid_low_in_reset: bool = False
    """`out_valid` is low as soon as the reset is active: the reset is asynchronous."""

    @property
    def low_in_reset(self) -> list[str]:
        """The outputs that fall without a clock edge."""
        outputs = {"in_ready": self.ready_low_in_reset, "out_valid": self.valid_low_in_reset}
        return [role for role, is_low in outputs.items() if is_low]


class Protocol(NamedTuple):
    """A handshake, with its timing. All times are in clock cycles."""

    handshake: str
    hold: str = "none"
    """What stays until the result: `none`, the `operands`, or the `start` and the operands."""
    latency: int | None = None
    """The most cycles from a start to its result, without stalls. None: only `timeout` applies."""
    interval: int = 1
    """The least cycles from one start to the next."""
    reset_cycles: int = 1
    done: str = "level"
    """For `start-done`: whether done is a `pulse` or a `level`."""
    lag: int = 1
    """For `start-done`: the age from which `in_ready` and a level done refer to this operation."""
    lead: int = 0
    """For `start-done`: the cycles by which `in_ready` may return before the result."""
    acknowledged: bool = False
    """Whether `out_ready` is high only after a cycle with a valid result, as an `ack` is."""
    rest: int = 0
    """For `start-done`: the idle cycles that a divider needs after a result."""
    exact_latency: bool = False
    """Whether every result comes at `latency`, and never earlier."""
    pipelined: bool = False
    """For `valid-ready`: whether operations overlap, in stages that all move together."""
    timeout: int = 10_000
    """A divider that makes no progress for this long has hung."""
    usual_latency: int = 0
    """A typical latency. It only sets the length of the pauses in a test."""
    rules: Rules = Rules()
    guarantees: Guarantees = Guarantees()

    @property
    def longest_latency(self) -> int:
        return self.timeout if self.latency is None else self.latency
