"""The description of a loop: its registers, its body, and the signals that control it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..datapath import Named, Stage, View
from ..targets import ChainOutput


class LoopControl(View):
    """The values that the iterative form and its stages exchange."""

    # The set-up stages may write these, to end the loop early.
    skip_loop = Named("no iteration is needed, so the FSM skips the loop", default=0)
    extra_iterations = Named("the number of iterations, minus 1")

    # The body can read these. The control FSM and the iteration counter drive them.
    running = Named()
    last_iteration = Named()
    done = Named()


class Register(NamedTuple):
    """A register that carries a value from one iteration of a loop to the next."""

    width: int
    source: ChainOutput | None = None
    """Set if a carry chain feeds the register, so that the target's packing rules apply."""
    carry_in: bool = False
    """Whether that chain has a carry in."""
    clear: Named | None = None
    """For a register that starts at 0: a value of the body that clears it, at the start too."""


@dataclass(frozen=True)
class Loop:
    """Stages that run `iterations` times, or fewer if the set-up says so in `LoopControl`."""

    registers: Mapping[Named, Register]
    """A register whose value the set-up does not write starts with an unknown value."""
    body: Sequence[Stage]
    iterations: int
    states_before: Sequence[Named] = ()
    """Extra FSM states before the iterations, one cycle each, in which the body does other work.

    The body reads each state as a named value, and says in `path.enables` when a register loads.
    """
    states_after: Sequence[Named] = ()
    """Extra FSM states of the same kind, after the iterations."""
    from_iteration: Mapping[Named, int] = field(default_factory=dict)
    """Values for the body, each of which is 1 from this iteration on. The first iteration is 1."""

    @property
    def duration(self) -> int:
        """In cycles, at most."""
        return len(self.states_before) + self.iterations + len(self.states_after)
