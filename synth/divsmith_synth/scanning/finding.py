"""What a scan finds."""

import shlex
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from divsmith import Design, Division

from ..measurement import Measurement


class Place(NamedTuple):
    file: str
    line: int
    instance: str
    """The path from the top module, such as `cpu.alu`."""


class Replacement(NamedTuple):
    """A generated divider that can replace a finding."""

    purpose: str
    design: Design
    measured: Measurement | None = None

    @property
    def command(self) -> str:
        return " ".join(["divsmith generate", *self.design.arguments()])


class WrittenFile(NamedTuple):
    """A module that replaces a vendor's core."""

    path: Path
    proof_arguments: list[list[str]]
    """For each configuration, the options with which `check` and `prove` take the whole module."""

    @property
    def proof_commands(self) -> list[str]:
        return [
            shlex.join(["divsmith", "prove", str(self.path), *arguments])
            for arguments in self.proof_arguments
        ]


@dataclass(frozen=True)
class Finding:
    """One divider in the user's design.

    Attributes
    ----------
    division
        What it computes, at the true widths of its operands.
    operators
        Each operator that it serves, as it is written, with its place.
    parts
        For `digits`, the divisions of the chain.
    measured
        The figures of the user's operators alone, between registers.
    """

    kind: Literal["division", "shift", "digits", "lpm_divide", "div_gen"]
    place: Place
    division: Division
    operators: tuple[tuple[str, Place], ...] = ()
    parts: tuple["Finding", ...] = ()
    measured: Measurement | None = None
    replacements: tuple[Replacement, ...] = ()
    notes: tuple[str, ...] = ()
