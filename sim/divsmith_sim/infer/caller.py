"""Recognises a divider that borrows logic from its caller, such as an adder or a sign correction.

Alone, such a divider gives wrong results. That is no fault: it needs a wrapper.
"""

from collections.abc import Sequence

from divsmith import UsageError

from ..driving.short_test import passes_short_test
from ..dut import Operation
from .operations import found_operation
from .ports import names
from .ports.port_map import PortMap
from .trials.candidates import WIDEST_MODE_INPUT, free_bits
from .trials.input_map import InputMap
from .trials.results import Score
from .trials.samples import samples
from .trials.search import InputSearch, Trial

WRAPPER_ADVICE = "write a wrapper that has this logic, as in docs/contract.md#wrappers"

_COMPARED_SAMPLES = 3


def data_inputs(port_map: PortMap, input_map: InputMap) -> list[str]:
    """The inputs without a role that seem to carry data, and not to select a mode."""
    return [
        port
        for port, width in port_map.free_ports.inputs.items()
        if input_map.ties.get(port) == 0
        and (width > WIDEST_MODE_INPUT or names.has_word(port, names.COMPUTED_BY_CALLER))
        and not names.is_opcode(port)
        and (width > 1 or names.has_word(port, "zero"))
    ]


def ask_about_wrong_trial(search: InputSearch, trial: Trial) -> None:
    """Raises if the wrong results of the first trial are due to logic that the caller has."""
    if Score.NONE < trial.score < Score.ALL:
        _ask_for_wrapper(_inputs_that_change_results(search, trial))
    if trial.score:
        _ask_about_magnitudes(search, trial)


def ask_about_wrong_operation(search: InputSearch, trial: Trial, operation: Operation) -> None:
    """The same, for a divider that is right on the small quotients of the trials."""
    inputs = _inputs_that_change_results(search, trial)
    if inputs and not passes_short_test(search.harness, operation):
        _ask_for_wrapper(inputs)


def _ask_for_wrapper(inputs: Sequence[str]) -> None:
    if inputs:
        raise UsageError(
            f"its results also depend on {', '.join(inputs)}, so it seems to borrow logic from its "
            f"caller: {WRAPPER_ADVICE}"
        )


def _inputs_that_change_results(search: InputSearch, trial: Trial) -> list[str]:
    port_map, input_map = search.port_map, trial.input_map
    operands = samples(input_map.pins, port_map.options)[:_COMPARED_SAMPLES]
    results = [pin.port for pin in trial.result_ports.pins.values()]

    def recorded(ties: dict[str, int]) -> list[object]:
        waveforms = search.recorder.record(input_map.with_ties(ties), operands)
        return [waveform.levels(port) for waveform in waveforms for port in results]

    inputs = data_inputs(port_map, input_map)
    usual = recorded({}) if inputs else []
    widths = port_map.module.inputs
    return [port for port in inputs if recorded({port: (1 << widths[port]) - 1}) != usual]


def _ask_about_magnitudes(search: InputSearch, trial: Trial) -> None:
    """Signed operands go wrong, and some input negates the result."""
    port_map, input_map = search.port_map, trial.input_map
    sign = input_map.pins.get("is_signed")
    if sign is None or sign.offset is not None or "is_signed" in port_map.user_roles:
        return
    if not found_operation(port_map, trial, {}).interpretation.wrong:
        return
    role, pin = next(iter(trial.result_ports.pins.items()))
    negated = {index: -each[role] for index, each in enumerate(trial.result_ports.results)}
    for port in free_bits(port_map, input_map):
        other = search.trial(input_map.with_ties(input_map.toggled(port)), quick=True)
        if len(other.recording.match(pin, negated).samples) == len(negated):
            raise UsageError(
                f"it seems to borrow its sign logic from its caller, which gives magnitudes and "
                f"sets {port}: {WRAPPER_ADVICE}. To test it unsigned, add "
                f"`--tie {sign.port}={sign.written(0, 0)}`"
            )
