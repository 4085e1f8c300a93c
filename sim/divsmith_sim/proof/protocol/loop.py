"""A divider that holds one operation at a time.

Its control is the registers that reset clears; all others may hold anything while it is idle. From
an accept, every path is followed to the cycle that shows the result. From there the divider stays,
goes idle, or takes the next operation exactly as it would when idle.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from divsmith import Divider

from ..arithmetic import Case, Knowledge
from ..checkpoints import Checkpoint
from ..circuit import Frame, Machine, Net
from ..logic import FALSE, TRUE, Ledger
from .ports import clearing_frames, is_at, same_outputs, same_state

Control = dict[Net, int]
_ON_TIME = "one result for each operation, on time"


def prove_loop(divider: Divider, machine: Machine, ledger: Ledger, cases: Iterable[Case]) -> None:
    clearing = clearing_frames(machine)
    cleared = clearing["reset"].following().read(machine.registers)
    idle = {net: bit for net, bit in zip(machine.registers, cleared, strict=True) if bit <= TRUE}
    quiet = is_at(machine.frame(idle), out_valid=FALSE, in_ready=TRUE)
    for name, frame in clearing.items():
        ledger.require(name, [*_is_in(frame.following(), idle), *quiet])
    ledger.require(
        "idle until offered", _is_in(machine.frame(idle, in_valid=FALSE).following(), idle)
    )

    endings = {end for case in cases for end in _Walk(divider, case, idle).endings()}
    for ending in endings:
        _prove_handover(divider, machine, ledger, idle, dict(zip(idle, ending, strict=True)))


def _prove_handover(
    divider: Divider, machine: Machine, ledger: Ledger, idle: Control, done: Control
) -> None:
    if "out_ready" in machine.pins:
        stalled = machine.frame(done, out_ready=FALSE)
        after = stalled.following()
        held = [
            *is_at(stalled, in_ready=FALSE),
            *_is_in(after, done),
            *same_outputs(stalled, after),
        ]
        ledger.require("a stalled result holds", held)

    at_once = divider.interval == divider.latency
    taken = machine.frame(done, out_ready=TRUE, **{"in_valid": FALSE} if at_once else {})
    goals = [*is_at(taken, in_ready=int(at_once)), *_is_in(taken.following(), idle)]
    if at_once:
        inputs = machine.any_inputs() | {"in_valid": [TRUE], "out_ready": [TRUE]}
        one, other = (machine.frame(control, **inputs) for control in (done, idle))
        goals += [*is_at(one, in_ready=TRUE), *same_state(one.following(), other.following())]
    ledger.require("ready as the result leaves", goals)


def _is_in(frame: Frame, control: Control) -> list[int]:
    return frame.machine.gates.equalities(frame.read(list(control)), list(control.values()))


class _Walk:
    """Follows one case from its accept, along every path that the control can take."""

    def __init__(self, divider: Divider, case: Case, idle: Control) -> None:
        self._divider, self._case, self._idle = divider, case, idle
        self._latest: dict[tuple[int, ...], int] = {}
        # Checkpoints by the flag of their phase, the counter's nets, and the counter's value.
        self._phases: defaultdict[tuple[Net, ...], defaultdict[tuple[int, ...], list[Checkpoint]]]
        self._phases = defaultdict(lambda: defaultdict(list))
        for checkpoint in case.checkpoints:
            pairs = [
                (net, value >> index & 1)
                for signal, value in checkpoint.when
                for index, net in enumerate(case.machine.nets(signal))
                if net is not None
            ]
            nets, bits = zip(*pairs or [("0", TRUE)], strict=True)
            self._phases[nets][bits[1:]].append(checkpoint)

    def endings(self) -> Iterator[tuple[int, ...]]:
        """Prove each path, and yield the control's values where it shows the result."""
        case, divider, control = self._case, self._divider, list(self._idle)
        machine = case.machine
        accept = machine.frame(self._idle, in_valid=TRUE, **case.inputs)
        pending: list[tuple[Frame, Knowledge]] = [(accept.following(), case.start)]
        while pending:
            frame, known = pending.pop()
            paths = self._split(frame, known, [*control, *machine.pins["out_valid"]])
            if len(paths) == 1:
                phases = [nets for nets in self._phases if frame.read(nets[:1]) == [TRUE]]
                paths = self._split(*paths[0], [net for nets in phases for net in nets[1:]])
            if len(paths) > 1:
                pending += paths
                continue
            frame, known = paths[0]
            passed = [c for nets in phases for c in self._phases[nets][tuple(frame.read(nets[1:]))]]
            for checkpoint in passed:
                known = case.cut(frame, checkpoint, known)
            if passed and self._has_been_here(frame, passed):
                continue

            due = frame.cycle == divider.latency
            if frame["out_valid"] == [TRUE]:
                case.require(_ON_TIME, [int(due or not divider.fixed_latency)], known)
                case.conclude(frame, known)
                yield tuple(frame.read(control))
            else:
                case.require(_ON_TIME, [int(not due), *is_at(frame, in_ready=FALSE)], known)
                pending.append((frame.following(), known))

    def _split(
        self, frame: Frame, known: Knowledge, nets: Sequence[Net]
    ) -> list[tuple[Frame, Knowledge]]:
        """A copy of the cycle for each value that the nets can have, the greatest last."""
        literals, paths = frame.read(nets), []
        values = self._case.ledger.valuations("every path is followed", literals, known.assumptions)
        for bits in sorted(values, key=lambda bits: bits[::-1]):
            path = frame.fork() if len(values) > 1 else frame
            path.replace(nets, bits)
            conditions = frame.machine.gates.equalities(literals, bits)
            paths.append((path, known.also(bit for bit in conditions if bit != TRUE)))
        return paths

    def _has_been_here(self, frame: Frame, passed: Sequence[Checkpoint]) -> bool:
        """Whether another path came to this very state, and with no more time to spare."""
        if self._divider.fixed_latency:
            return False
        key = id(passed[-1]), *frame.read(frame.machine.registers)
        if self._latest.get(key, -1) >= frame.cycle:
            return True
        self._latest[key] = frame.cycle
        return False
