"""What more can be learnt about a divider, once its test has passed or failed."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice, product
from random import Random
from typing import Any

from divsmith import Division, UsageError
from divsmith.design import as_arguments

from ..driving.report import Failure
from ..driving.scoreboard import DISAGREES
from ..model.stimulus import corner_vectors, random_vectors
from ..simulators.verilator import OTHER_STARTS
from .arithmetic import CONVENTIONS
from .rig import Rig
from .script import Step
from .setup import Setup

_SHORT_TEST = 40


def demands(rig: Rig, setup: Setup) -> Iterator[str]:
    """What a divider that has passed needs held."""
    if setup.protocol.hold == "start":
        yield "it fails unless start and the operands stay until the result"
    elif setup.protocol.hold == "operands":
        loose = setup.driven(hold="none")
        if not _passes(rig, loose) and _passes(rig, setup):
            yield "it fails unless the operands stay until the result"


def hints(rig: Rig, setup: Setup, failure: Failure) -> Iterator[str]:
    """Where a failure may lie with the options, and not with the divider."""
    if failure.kind == "hang" and "cycles" in failure.reason:
        yield "if it is only slow, raise --timeout"
    in_doubt = failure.kind in ("wrong", "unknown") and DISAGREES not in failure.reason
    if in_doubt and not _passes(rig, setup):  # else the short test could tell nothing
        for options, variant in _variants(setup):
            if _passes(rig, variant):
                yield f"it passes a short test with {options}"
                return


def blame_unknowns(
    rig: Rig, setups: Sequence[Setup], script: Sequence[Step], failure: Failure
) -> Failure:
    """Verilator has no X. A failure is due to one if it varies with what stands in for X."""
    others = [rig.take_turns(setups, script, None, *words).failure for words in OTHER_STARTS]
    if all(other == failure for other in others):
        return failure
    reason = f"{failure.reason}, and this depends on an X or on a register that is never set"
    return replace(failure, kind="unknown", reason=reason)


def _variants(setup: Setup) -> Iterator[tuple[str, Setup]]:
    for changes, division in _neighbours(setup.promise.division):
        options = " ".join(as_arguments(changes))
        yield options, setup._replace(promise=setup.promise.computing(division))
    handshake, hold, latency, *_ = setup.protocol
    if handshake == "valid-ready":
        yield "--hold operands", setup.driven(handshake="start-done", hold="operands")
    elif handshake != "combinational" and hold == "none":
        yield "--hold operands", setup.driven(hold="operands", interval=latency + 1)


def _passes(rig: Rig, setup: Setup) -> bool:
    promise, random = setup.promise, Random(0)
    drawn = islice(filter(promise.covers, random_vectors(promise.division, random)), _SHORT_TEST)
    vectors = [*drawn, *filter(promise.covers, corner_vectors(promise.division, 0, random))]
    return not rig.play(setup, vectors).failure


def _neighbours(division: Division) -> Iterator[tuple[dict[str, Any], Division]]:
    choices = {
        name: dict.fromkeys((getattr(division, name), *CONVENTIONS[name])) for name in CONVENTIONS
    }
    if division.signedness == "runtime":
        del choices["signedness"]
    for values in product(*choices.values()):
        options = dict(zip(choices, values, strict=True))
        if changes := {n: value for n, value in options.items() if value != getattr(division, n)}:
            with suppress(UsageError):
                yield changes, division.replace(**changes)
