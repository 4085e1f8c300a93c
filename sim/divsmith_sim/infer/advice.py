"""What to tell the user when trials leave a doubt. A question is neither a FAIL nor a PASS."""

import shlex
from collections.abc import Mapping, Sequence

from divsmith import Division, UsageError
from divsmith_host.sources import Module

from ..dut import Pin, Wiring
from ..dut.roles import NUMBERS
from .operations import FoundOperation
from .ports.port_map import PortMap
from .status import constant_bits, resembles_done
from .trials.recording import Evidence
from .trials.search import Trial


def port_options(pins: Mapping[str, Pin]) -> list[str]:
    return [f"--port {shlex.quote(f'{role}={pin}')}" for role, pin in pins.items()]


def other_port_mapping(port_map: PortMap, division: Division, trial: Trial) -> str:
    """The options under which a module divides, although its names or the user say otherwise."""
    results, fraction_bits = trial.result_ports.pins, trial.result_ports.fraction_bits
    pins = {**trial.input_map.pins, **results}
    different = {
        role: pins[role]
        for role in NUMBERS
        if role in pins and pins[role] != port_map.pins.get(role)
    }
    words = port_options(different)
    if fraction_bits != division.fraction_bits:
        words.append(f"--fraction-bits {fraction_bits}")
    if len(results) == 1 and not results.keys() <= division.results.keys():
        words += ["--outputs", *results]
    return f"it does divide if read as {' '.join(words) or 'other options say'}"


def next_command(module: Module, port_map: PortMap, tied: Sequence[str]) -> str:
    """For a module that gave no right result."""

    def command(*words: str) -> str:
        files = shlex.join(map(str, module.files))
        return f"as in `{' '.join(['divsmith check', files, '--top', module.name, *words])}`"

    tied = [port for port in tied if port not in {pin.port for pin in port_map.pins.values()}]
    buses = [port for port in tied if port_map.module.inputs[port] > 1]
    if buses:
        return f"say which value of {buses[0]} divides, {command(f'--tie {buses[0]}=N')}"
    guessed = {role: pin for role, pin in port_map.pins.items() if role not in port_map.fixed_roles}
    words = [*port_options(guessed), *(f"--tie {port}=1" for port in tied)]
    if words and "in_valid" in port_map.pins:
        return f"name its ports, {command(*words)}, and raise --timeout if it is slow"
    if words:
        return f"name its ports, {command(*words)}"
    if "clk" in port_map.pins:
        return f"give it more time, {command('--reset-cycles 100 --timeout 100000')}"
    return f"say what it computes, {command('--fraction-bits N')}"


def ask_about_restarts(found: FoundOperation) -> None:
    """A divider that is right only after power-up may have started again by itself."""
    cycle = found.interpretation.cycle
    result_passes_by = found.interpretation.evidence != Evidence.AT_END
    if found.input_map.holds_start and result_passes_by and cycle:
        raise UsageError(
            "its start must fall exactly in the cycle of the result, which check can do only by "
            f"counting: give --handshake fixed-latency --hold start --latency {cycle} "
            f"--interval {cycle}"
        )


def ask_about_handshake(port_map: PortMap, found: FoundOperation, wiring: Wiring) -> None:
    """Counting cycles is for a divider that has no done, not for one whose done is broken."""
    recording, roles = found.trial.recording, set(wiring.pins)
    must_settle = "in_valid" in roles or found.interpretation.evidence != Evidence.AT_END
    if must_settle and not recording.settles and "in_valid" not in port_map.fixed_roles:
        raise UsageError(
            "it divides again and again with no start, and its results do not stay: give "
            "--port start=PORT, or write a wrapper that keeps the last result"
        )
    if "in_valid" not in roles or "out_valid" in roles:
        return
    for port in wiring.unused:
        is_free_bit = port_map.free_ports.outputs.get(port) == 1
        if is_free_bit and ("in_ready" not in roles or resembles_done(port, recording)):
            is_constant = port in constant_bits(port_map, recording)
            problem = "never changes" if is_constant else "does not act as a done"
            raise UsageError(
                f"{port} {problem}, and no other output is a done: if it should be, give "
                f"--port done={port}, and if not, --port done="
            )
