"""Names, and what they mean. The notes become comments in the Verilog."""

from dataclasses import dataclass, field
from typing import Any, Self, overload

from amaranth.hdl import Module, Shape, Signal, Value


@dataclass(unsafe_hash=True)
class Named:
    """The key of a value in a datapath. As an attribute of a `View`, it takes that name."""

    note: str = field(default="", compare=False)
    name: str = field(default="", kw_only=True)
    default: int | None = field(default=None, compare=False, kw_only=True)
    """What it reads as if no stage has written it."""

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
    """A signal with a line on what it holds, and one on the block of logic that it is part of."""
    attrs = {key: text for key, text in (("note", note), ("block", block)) if text}
    return Signal(shape, name=name, init=init, reset_less=not reset, attrs=attrs)


def wire(m: Module, name: str, value: Value, block: str, note: str = "") -> Signal:
    """A name for `value`."""
    signal = noted(name, note, block, value.shape())
    m.d.comb += signal.eq(value)
    return signal


def kept(value: Value) -> Value:
    """The same wire, which synthesis must leave in place. A constant needs no keeping."""
    if isinstance(value, Signal):
        value.attrs["keep"] = "true"
    return value
