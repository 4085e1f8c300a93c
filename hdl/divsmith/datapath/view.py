"""A datapath's named values as attributes, which a type checker and an editor can follow."""

from collections.abc import Callable
from typing import Self

from .path import Datapath
from .stage import Stage


class View:
    """A subclass declares each value as a `Named`. Stages then read and assign `view.name`."""

    def __init__(self, path: Datapath) -> None:
        self.path = path

    @classmethod
    def stage(
        cls, logic: Callable[[Self], None], delay: float = 0, name: str = "", note: str = ""
    ) -> Stage:
        """A stage whose `logic` sees the datapath through this view."""
        return Stage(name, lambda path: logic(cls(path)), delay, note)
