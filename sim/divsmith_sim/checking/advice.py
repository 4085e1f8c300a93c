"""What to tell the user when trials leave a doubt. A question is never a FAIL, nor a PASS."""

import shlex
from collections.abc import Mapping, Sequence

from divsmith import Division, UsageError

from ..model.golden import NUMBERS
from .markers import resembles_done, still_bits
from .module import Module
from .operations import Operation
from .search import Trial
from .setup import Pin, Wiring
from .watching import AT_REST
from .wiring import Guess


def port_options(pins: Mapping[str, Pin]) -> list[str]:
    return [f"--port {shlex.quote(f'{role}={pin}')}" for role, pin in pins.items()]


def other_reading(guess: Guess, division: Division, loose: Trial) -> str:
    """The options under which a module divides, though its names or the user say otherwise."""
    _, results, bits, _ = loose.sighting
    pins = {**loose.drive.pins, **results}
    words = port_options(
        {r: pins[r] for r in NUMBERS if pins.get(r) not in (None, guess.pins.get(r))}
    )
    words += [f"--fraction-bits {bits}"] * (bits != division.fraction_bits)
    if len(results) == 1 and not results.keys() <= division.results.keys():
        words += ["--outputs", *results]
    return f"it does divide if read as {' '.join(words) or 'other options say'}"


def next_command(module: Module, guess: Guess, tied: Sequence[str]) -> str:
    """For a module that gave no right result."""

    def command(*words: str) -> str:
        files = shlex.join(map(str, module.files))
        return f"as in `{' '.join(['divsmith check', files, '--top', module.name, *words])}`"

    tied = [port for port in tied if port not in {pin.port for pin in guess.pins.values()}]
    for port in (port for port in tied if guess.module.inputs[port] > 1):
        return f"say which value of {port} divides, {command(f'--tie {port}=N')}"
    words = port_options({role: pin for role, pin in guess.pins.items() if role not in guess.sure})
    if words := words + [f"--tie {port}=1" for port in tied]:
        slow = ", and raise --timeout if it is slow" * ("in_valid" in guess.pins)
        return f"name its ports, {command(*words)}{slow}"
    if "clk" in guess.pins:
        return f"give it longer, {command('--reset-cycles 100 --timeout 100000')}"
    return f"say what it computes, {command('--fraction-bits N')}"


def ask_about_restarts(operation: Operation) -> None:
    """Of a divider that is right only after power-up: it may have begun again by itself."""
    _, _, _, strength, cycle = operation.reading
    if operation.trial.drive.held and strength != AT_REST and cycle:
        raise UsageError(
            "its start must fall in the very cycle of the result, which check does only by "
            f"counting: give --handshake fixed-latency --hold start --latency {cycle} "
            f"--interval {cycle}"
        )


def ask_about_handshake(guess: Guess, operation: Operation, wiring: Wiring) -> None:
    """Counting cycles is for a divider that has no done, not for one whose done is broken."""
    record, roles = operation.trial.record, set(wiring.pins)
    needs_rest = "in_valid" in roles or operation.reading.strength != AT_REST
    if not record.quiet and "in_valid" not in guess.sure and needs_rest:
        raise UsageError(
            "it divides again and again with no start, and its results do not stay: give "
            "--port start=PORT, or write a wrapper that keeps the last result"
        )
    if "in_valid" not in roles or "out_valid" in roles:
        return
    for port in (port for port in wiring.unused if guess.spare.outputs.get(port) == 1):
        if "in_ready" not in roles or resembles_done(port, record):
            how = "never changes" if port in still_bits(guess, record) else "does not act as a done"
            raise UsageError(
                f"{port} {how}, and no other output is a done: if it should be, give "
                f"--port done={port}, and if not, --port done="
            )
