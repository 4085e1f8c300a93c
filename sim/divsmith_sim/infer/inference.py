"""The steps of inference: find a way to drive the inputs, then describe each operation."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from divsmith import Division, UsageError
from divsmith.design import as_arguments
from divsmith.verilog.header import read_header
from divsmith_host.sources import Module

from ..driving.harness import Harness
from ..dut import Arithmetic, Dut, Operation, Pin, Protocol
from ..dut.protocol import RELAXED
from ..dut.roles import NUMBERS, OPERANDS, RESULTS, STATUS
from ..simulators.cocotb import Stuck
from ..simulators.compiling import Compiled
from . import advice
from .clock_enable import with_clock_enable
from .declared import as_declared, selected
from .flags import with_flags, with_refusals
from .handshake import HandshakeInference, simplest_handshake
from .operations import FoundOperation, find_operations
from .options import with_implied_options
from .overrides import Overrides, division_options_in
from .ports import names
from .ports.port_map import PortMap
from .rules import with_strictest_rules
from .special_cases import with_tie_rounding
from .trials.candidates import candidates, other_tie_values
from .trials.conventions import CONVENTIONS
from .trials.recorder import Recorder
from .trials.results import ResultPorts, Score
from .trials.search import InputSearch, Trial

_MOST_CLOCKS = 4
_FEW_CANDIDATES, _SOME_CANDIDATES = 4, 60

HarnessFactory = Callable[[str | None], Harness]
"""Starts the module with this input as its clock."""


class Inferred(NamedTuple):
    dut: Dut
    harness: Harness
    """The one with the clock that was found."""
    notes: tuple[str, ...]
    """What a user may not expect about the description."""


def infer(
    module: Module, compiled: Compiled, start_harness: HarnessFactory, overrides: Overrides
) -> Inferred:
    """Describe a divider. A faulty divider gets its most likely description.

    Raises `UsageError` if nothing shows what the module was meant to do.
    """
    return _Inference(module, compiled, start_harness, overrides).run()


class _Inference:
    def __init__(
        self,
        module: Module,
        compiled: Compiled,
        start_harness: HarnessFactory,
        overrides: Overrides,
    ) -> None:
        self._module = module
        self._compiled = compiled
        self._signed_ports = {
            port.name for port in compiled.module.ports if port.signed and port.direction == "input"
        }
        self._start_harness = start_harness
        self._notes: list[str] = []

        header = read_header(module.text, module.name)
        # Whether the header of a generated file says what the module computes.
        self._follows_header = header is not None and not overrides.division_options
        self._polarity_is_known = bool(overrides.reset_active or header)
        stated = overrides.division_options
        if header and self._follows_header:
            stated = division_options_in(header.options)
        self._zero_divisor = overrides.zero_divisor or _default_level(stated, "on_zero")
        self._overflow = overrides.overflow or _default_level(stated, "on_overflow")
        options = with_implied_options(stated)
        if self._follows_header:  # what a header leaves out has its default
            defaults = {name: getattr(Division(), name) for name in (*CONVENTIONS, "fraction_bits")}
            options = defaults | options

        port_map = PortMap.of(compiled.interface, overrides.ports, overrides.ties, options)
        if overrides.reset_active:
            port_map = port_map.with_reset_polarity(overrides.reset_active == "low")
        if header:  # the ports of a generated file mean exactly what their names say
            port_map = replace(port_map, user_roles=port_map.fixed_roles)
            is_stream = {"in_valid", "out_valid"} <= port_map.pins.keys()
            if is_stream and not (overrides.handshake or overrides.limits_rate):
                overrides = replace(overrides, handshake="valid-ready")
        self._port_map, self._overrides = port_map, overrides
        self._clocks = self._likely_clocks()
        self._harness = start_harness(self._clocks[0])

    def run(self) -> Inferred:
        port_map, left_out = self._port_map, []
        counterexamples: dict[str, str] = {}
        try:
            search, first = self._first_trial()
            self._harness = search.harness
            found = find_operations(search, first)
            kept = selected(port_map, found)
            left_out = [each.name for each in found if each not in kept]
            declared = as_declared(port_map, kept, self._signed_ports)
            operations = [self._described(search, each) for each in declared]
            operations = with_clock_enable(self._harness, port_map, operations, self._notes)
            operations, counterexamples = with_strictest_rules(self._harness, operations)
        except Stuck:  # the test will meet it again, and report it
            operations = [self._simplest_operation(port_map.pins, {}, port_map.options)]
        dut = Dut(self._module.name, tuple(operations), tuple(left_out), counterexamples)
        return Inferred(dut, self._harness, tuple(dict.fromkeys(self._notes)))

    def _likely_clocks(self) -> list[str | None]:
        port_map = self._port_map
        if self._overrides.handshake == "combinational":
            return [None]
        if "clk" in port_map.fixed_roles:
            return [port_map.pins["clk"].port if "clk" in port_map.pins else None]
        bits = [port for port, width in port_map.free_ports.inputs.items() if width == 1]
        clocks = [port for port in self._compiled.module.clock_candidates(bits) if port]
        return [*clocks[:_MOST_CLOCKS], None]

    def _search(self, harness: Harness, port_map: PortMap, least_window: int = 0) -> InputSearch:
        widths = [port_map.pins[role].width for role in NUMBERS if role in port_map.pins]
        steps = max(widths, default=32) + port_map.options.get("fraction_bits", 0)
        window = max(4 * steps + 32, least_window, 2 * (self._overrides.latency or 0))
        out_ready = port_map.fixed_pins.get("out_ready")
        recorder = Recorder(
            harness,
            window=window if harness.clock else 1,
            reset_cycles=self._overrides.reset_cycles,
            acknowledged=bool(out_ready and names.has_word(out_ready.port, names.ACKNOWLEDGE)),
        )
        return InputSearch(recorder, port_map)

    def _first_trial(self) -> tuple[InputSearch, Trial]:
        usual = self._search(self._harness, self._port_map)
        trial = usual.best_trial(self._polarity_is_known)
        if trial:
            return usual, trial
        for search, most in self._other_searches(usual):
            trial = search.best_trial(self._polarity_is_known, most)
            if trial:
                return search, trial
        return usual, self._trial_of_faulty_divider(usual)

    def _other_searches(self, usual: InputSearch) -> Iterator[tuple[InputSearch, int]]:
        """Each search, with the number of candidates that it may try."""
        port_map, timeout = self._port_map, self._overrides.hang_cycles
        for clock in self._clocks[1:]:
            yield self._search(self._start_harness(clock), port_map), _SOME_CANDIDATES
        for cycles in (timeout // 8, timeout):
            slow = self._search(self._harness, port_map, cycles)
            if slow.recorder != usual.recorder:
                yield slow, _FEW_CANDIDATES
        if self._harness.clock:
            recorder = usual.recorder._replace(from_power_up=True)
            yield InputSearch(recorder, port_map), _SOME_CANDIDATES

    def _trial_of_faulty_divider(self, search: InputSearch) -> Trial:
        """No result was right. That is the divider's fault only if its ports are beyond doubt."""
        port_map, fixed_roles = self._port_map, self._port_map.fixed_roles
        _, division = port_map.complete(port_map.pins, {}, port_map.options)
        input_map = next(candidates(port_map, self._harness.clock, self._polarity_is_known), None)
        results = {role: port_map.pins[role] for role in RESULTS if role in division.results}

        without_names = self._search(self._harness, port_map.without_names())
        other = without_names.best_trial(self._polarity_is_known, _SOME_CANDIDATES)
        if other:
            self._notes.append(advice.other_port_mapping(port_map, division, other))
            input_map = other.input_map
            operands = {role: pin for role, pin in port_map.pins.items() if role in OPERANDS}
            if operands.keys() & fixed_roles:
                input_map = input_map.with_pins(**operands)
            if not set(RESULTS) & fixed_roles and other.result_ports.pins.keys() == results.keys():
                results = dict(other.result_ports.pins)
        else:
            tied = list(other_tie_values(port_map, input_map)) if input_map else []
            problem = "no port mapping gives a right result"
            if self._harness.finish_messages:
                problem += f" ({self._harness.finish_messages[0]})"
            in_doubt = tied or not results.keys() <= fixed_roles or self._clocks[1:]
            remedy = advice.next_command(self._module, port_map, tied)
            if not input_map or (in_doubt and not self._follows_header):
                raise UsageError(f"{problem}, so it is not known to be a divider at all: {remedy}")
            self._notes.append(f"{problem}: if the divider is correct, {remedy}")
        result_ports = ResultPorts(Score.NONE, results, port_map.options.get("fraction_bits", 0))
        return search.trial(input_map)._replace(result_ports=result_ports)

    def _simplest_operation(
        self, pins: Mapping[str, Pin], ties: Mapping[str, int], options: Mapping[str, Any]
    ) -> Operation:
        overrides = self._overrides
        wiring, division = self._port_map.complete(pins, ties, options)
        wiring, handshake = simplest_handshake(wiring, overrides)
        protocol = Protocol(
            handshake,
            latency=(overrides.latency or 0) if handshake == "fixed-latency" else overrides.latency,
            reset_cycles=overrides.reset_cycles,
            timeout=overrides.hang_cycles,
            rules=RELAXED,  # until the handshake is known
        )
        arithmetic = Arithmetic(division, wiring.results, self._zero_divisor, self._overflow)
        return Operation(wiring, protocol, arithmetic)

    def _described(self, search: InputSearch, found: FoundOperation) -> Operation:
        port_map, overrides = self._port_map, self._overrides
        operation = self._simplest_operation(
            found.pins, found.input_map.ties, found.interpretation.options
        )
        handshake = HandshakeInference(search, found, operation, overrides)
        operation = handshake.run()._replace(name=found.name)
        if "rounding" not in port_map.options:
            operation = with_tie_rounding(search.harness, operation)
        if not self._follows_header:
            operation = with_flags(search, found, operation)
            if self._overflow != "exact":
                operation = with_refusals(search, operation)

        if search.recorder.from_power_up and not overrides.handshake:
            advice.ask_about_restarts(found)
            self._notes.append("only its first result after power-up seems to be right")
        user_chose_timing = (
            overrides.handshake or overrides.latency is not None or port_map.user_roles & {*STATUS}
        )
        if found.trial.score and "clk" in found.pins and not user_chose_timing:
            advice.ask_about_handshake(port_map, found, operation.wiring)
        self._notes += self._notes_on(found, operation)
        self._notes += handshake.notes(operation.protocol)
        return operation

    def _notes_on(self, found: FoundOperation, operation: Operation) -> Iterator[str]:
        """What was taken from the divider's behaviour, and may not be what its author meant."""
        port_map, pins = self._port_map, operation.wiring.pins
        for role in ("rst", "in_valid"):
            is_stated = role in port_map.user_roles or (role == "rst" and self._polarity_is_known)
            pin = pins.get(role)
            if pin and pin.inverted and not is_stated and not names.is_active_low(pin.port):
                yield f"{pin.port} was found to be active low"

        usual = {option: values[0] for option, values in CONVENTIONS.items()} | {"fraction_bits": 0}
        options = {**found.interpretation.options, "rounding": operation.division.rounding}
        unusual = {
            option: value
            for option, value in options.items()
            if option not in port_map.options and value != usual.get(option, value)
        }
        if self._signed_ports:
            unusual.pop("signedness", None)
        # The operations of a unit are expected to differ in sign.
        if unusual and (not operation.name or unusual.keys() - {"signedness"}):
            words = " ".join(as_arguments(unusual))
            yield f"its results suggested {words}: give other options if that is not meant"

        if operation.arithmetic.refused:
            numbers = ", ".join(operation.arithmetic.refused)
            yield f"it raises {pins['overflow'].port} to refuse the most negative {numbers}"


def _default_level(options: Mapping[str, Any], rule: str) -> str:
    """A user who names the rule for a special case wants that case tested."""
    is_named = options.get(rule) or options.get(f"{rule}_remainder") or options.get("preset")
    return "exact" if is_named else "skip"
