"""Named values and signals, with the comments that the generated Verilog and VHDL give them.

A `note` is the comment on one signal. A `block` is the heading above a group of signals.
"""

from dataclasses import dataclass, field
from typing import Any, Self, overload

from amaranth.hdl import Module, Shape, Signal, Value

BLOCK_RAM = {"ram_style": "block", "ramstyle": "no_rw_check", "no_rw_check": "1"}
"""The attributes of a block RAM whose read data is not used if the same cycle writes that word."""


@dataclass(unsafe_hash=True)
class Named:
    """The key of a value in a `Datapath`. Two keys with the same name are the same key.

    As an attribute of a `View`, it takes the attribute's name.
    """

    note: str = field(default="", compare=False)
    """The comment on each register that holds the value."""
    name: str = field(default="", kw_only=True)
    default: int | None = field(default=None, compare=False, kw_only=True)
    """The value that a stage reads if no stage has written one."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    @overload
    def __get__(self, view: None, owner: type) -> Self: ...
    @overload
    def __get__(self, view: object, owner: type) -> Value: ...
    def __get__(self, view: Any, owner: type) -> Self | Value:
        return self if view is None else view.path[self]

    def __set__(self, view: Any, value: Value | int) -> None:
        view.path[self] = value


def noted(
    name: str,
    note: str,
    block: str = "",
    shape: Shape | int = 1,
    *,
    reset: bool = False,
    init: int = 0,
) -> Signal:
    """A new signal, with a comment of its own and the heading of its block."""
    attrs = {key: text for key, text in (("note", note), ("block", block)) if text}
    return Signal(shape, name=name, init=init, reset_less=not reset, attrs=attrs)


def wire(m: Module, name: str, value: Value, block: str, note: str = "") -> Signal:
    """A named wire that `value` drives."""
    signal = noted(name, note, block, value.shape())
    m.d.comb += signal.eq(value)
    return signal


def explained(value: Value, note: str) -> Value:
    """Give a wire a comment, and return the wire. A constant has no line for a comment."""
    if isinstance(value, Signal):
        value.attrs["note"] = note
    return value


def kept(value: Value) -> Value:
    """Give a wire the `keep` attribute, so that synthesis leaves it in place, and return it."""
    if isinstance(value, Signal):
        value.attrs["keep"] = "true"
    return value
