"""What to tell the user when trials leave a doubt. A question is neither a FAIL nor a PASS.

Advice names only the options to add, so the user's own options stay as they are.
"""

import shlex
from collections.abc import Mapping

from divsmith import Division, UsageError

from ..dut import Pin, Wiring
from ..dut.roles import NUMBERS, RESULTS, is_input
from .caller import WRAPPER_ADVICE, data_inputs
from .operations import FoundOperation
from .ports import names
from .ports.port_map import PortMap
from .status import constant_bits, resembles_done
from .trials.candidates import other_tie_values
from .trials.input_map import InputMap
from .trials.recording import Evidence
from .trials.search import Trial

_CONTRACT_ADVICE = (
    "let `check --save-contract FILE` write a draft, correct it, and give it with --contract"
)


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
    words += [f"--port {role}=" for role in RESULTS if role in port_map.pins.keys() - results]
    if fraction_bits != division.fraction_bits:
        words.append(f"--fraction-bits {fraction_bits}")
    if "outputs" in port_map.options and results.keys() != division.results.keys() & RESULTS:
        words += ["--outputs", "both" if len(results) == 2 else next(iter(results))]
    return f"it does divide if read as {' '.join(words) or 'other options say'}"


def for_unknown_ports(port_map: PortMap, input_map: InputMap | None) -> str:
    """For a module that gave no right result, and whose ports are in doubt."""
    if input_map is None:
        return _CONTRACT_ADVICE
    data = data_inputs(port_map, input_map)
    wide_outputs = [port for port, width in port_map.module.outputs.items() if width > 1]
    is_named = any(names.has_word(port, names.COMPUTED_BY_CALLER) for port in data)
    if is_named or (data and len(wide_outputs) > len(RESULTS)):
        return (
            f"it seems to borrow logic from its caller, through {', '.join(data)}. If so, "
            f"{WRAPPER_ADVICE}. If not, {_CONTRACT_ADVICE}"
        )

    tied = list(other_tie_values(port_map, input_map))
    buses = [port for port in tied if port_map.module.inputs[port] > 1]
    if buses:
        bus = next(filter(names.is_opcode, buses), buses[0])
        return f"if {bus} selects the division, add `--tie {bus}=N`. If not, {_CONTRACT_ADVICE}"
    # The inputs are as the first trial drove them, so that no port gets both a role and a tie.
    pins = {role: pin for role, pin in port_map.pins.items() if not is_input(role)}
    pins = {**input_map.pins, **pins}
    guessed = {role: pins[role] for role in pins if role not in port_map.fixed_roles}
    words = port_options(guessed)
    words += [f"--tie {shlex.quote(f'{port}={input_map.ties[port]}')}" for port in tied]
    return (
        f"if these ports are right, the divider is faulty: add `{' '.join(words)}` to see how. "
        f"If not, {_CONTRACT_ADVICE}"
    )


def for_known_ports(port_map: PortMap) -> str:
    """For a module that gave no right result, although its ports are beyond doubt."""
    if "clk" in port_map.pins:
        return "if it only needs more time, raise --reset-cycles and --timeout"
    return "if it computes something else, say so with the design options"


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
