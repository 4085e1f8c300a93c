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
4. If the divisor has its own valid and ready, rule 1 applies to each operand separately. The
   operation is accepted when both operands are.

`start-done` has at most one operation in flight. The *age* of the operation is 0 in the cycle of
its start. *Done* is `out_valid`, or `in_ready` if the divider has no `out_valid`.

1. A start is a cycle with `in_valid` high. It comes only while `in_ready` would be high without it,
   and at the earliest in the cycle of the previous result.
2. The result is valid in the first cycle with done high. If there is an `out_ready`, rule 3 of
   `valid-ready` applies too.
3. While no operation is in flight, a done that is a pulse is low. A done that is a level may stay
   high after a result, and then the result stays too.

`fixed-latency` reads neither `in_ready` nor `out_valid`. The result is valid exactly `latency`
cycles after the start.

`combinational` has no clock: every cycle has the result of its own operands.

These are the strictest forms. `Rules` has the ways in which each can be relaxed.
"""

from collections.abc import Callable, Container
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

HANDSHAKES = ("valid-ready", "start-done", "fixed-latency", "combinational")
HOLDS = ("none", "operands", "start")


Condition = Callable[["Protocol", Container[str]], bool]
"""Whether a rule means anything for a protocol, on a divider with these roles."""


def _rule(assumption: str, applies: Condition) -> Any:
    return field(default=True, metadata={"assumption": assumption, "applies": applies})


def _has(*needed: str) -> Condition:
    return lambda protocol, roles: all(role in roles for role in needed)


def _has_start(protocol: "Protocol", roles: Container[str]) -> bool:
    return protocol.handshake == "start-done"


def _has_ready(protocol: "Protocol", roles: Container[str]) -> bool:
    return _has_start(protocol, roles) and "in_ready" in roles


def _has_done(protocol: "Protocol", roles: Container[str]) -> bool:
    return _has_start(protocol, roles) and "out_valid" in roles


def _has_level_done(protocol: "Protocol", roles: Container[str]) -> bool:
    return _has_done(protocol, roles) and protocol.done == "level"


def _could_start_with_done(protocol: "Protocol", roles: Container[str]) -> bool:
    return _has_done(protocol, roles) and protocol.ends_without_pause(roles)


def _has_free_receiver(protocol: "Protocol", roles: Container[str]) -> bool:
    return (
        protocol.handshake == "valid-ready" and "out_ready" in roles and not protocol.acknowledged
    )


@dataclass(frozen=True)
class Rules:
    """What a caller may do. To relax a rule, set it to False: the verdict then has its sentence."""

    start_in_reset: bool = _rule("no start comes during a reset", _has("rst", "in_valid"))
    start_in_flush: bool = _rule(
        "no start comes in the cycle of a flush", _has("flush", "in_valid")
    )
    reset_while_disabled: bool = _rule("the clock enable is high during a reset", _has("rst", "ce"))
    start_after_reset: bool = _rule(
        "no start comes in the first cycle after power-up, a reset or a flush", _has_start
    )
    start_when_ready: bool = _rule(
        "a start comes only after a whole cycle in which the divider was ready", _has_ready
    )
    start_with_done: bool = _rule("no start comes in the cycle of done", _could_start_with_done)
    read_done_when_idle: bool = _rule(
        "done is ignored while no operation is in progress", _has_done
    )
    read_done_after_reset: bool = _rule(
        "after power-up, a reset or a flush, done is ignored until the next start", _has_level_done
    )
    wait_for_valid: bool = _rule(
        "the receiver does not wait for out_valid before it raises out_ready", _has_free_receiver
    )


class RuleInfo(NamedTuple):
    assumption: str
    """What a verdict must say if the rule is relaxed."""
    applies: Condition


RULES = {each.name: RuleInfo(**each.metadata) for each in fields(Rules)}
RELAXED = Rules(**dict.fromkeys(RULES, False))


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
    result_delay: int = 0
    """The cycles by which `out_valid` comes before the result that it announces."""
    immediate: bool = False
    """Whether a result may be valid in the very cycle of its start."""
    rules: Rules = Rules()
    guarantees: Guarantees = Guarantees()

    @property
    def longest_latency(self) -> int:
        return self.timeout if self.latency is None else self.latency

    def ends_without_pause(self, roles: Container[str]) -> bool:
        """For `start-done`: whether nothing keeps a start out of the cycle of the last result."""
        return self.hold != "start" and not self.rest and "out_ready" not in roles
