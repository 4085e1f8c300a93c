"""The steps of inference: find a way to drive the inputs, then describe each operation."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from divsmith import Division, UsageError
from divsmith.design import as_arguments
from divsmith.verilog.header import read_header
from divsmith_host.sources import Module

from ..driving.harness import Harness
from ..dut import Arithmetic, Dut, Operation, Pin, Protocol, Rules
from ..dut.protocol import RELAXED
from ..dut.roles import STATUS
from ..simulators.cocotb import Stuck
from ..simulators.compiling import Compiled
from . import advice, caller
from .clock_enable import with_clock_enable
from .declared import as_declared, selected
from .draft import draft_operation
from .flags import with_flags, with_refusals
from .handshake import HandshakeInference, simplest_handshake
from .mapping import HarnessFactory, MappingSearch
from .operations import FoundOperation
from .options import with_implied_options
from .overrides import Overrides, division_options_in
from .ports import names
from .ports.port_map import PortMap
from .rules import with_strictest_rules
from .settings import Settings, find_settings
from .special_cases import with_tie_rounding
from .trials.conventions import CONVENTIONS
from .trials.search import InputSearch, Trial


class InferenceError(UsageError):
    """The trials have left a doubt that only the user can settle."""

    def __init__(self, message: str, draft: Dut) -> None:
        super().__init__(message)
        self.draft = draft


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

    Raises `InferenceError` if nothing shows what the module was meant to do.
    """
    inference = _Inference(module, compiled, start_harness, overrides)
    try:
        return inference.run()
    except UsageError as error:
        raise InferenceError(str(error), inference.draft()) from None


class _Inference:
    def __init__(
        self,
        module: Module,
        compiled: Compiled,
        start_harness: HarnessFactory,
        overrides: Overrides,
    ) -> None:
        self._module = module
        self._signed_ports = {
            name
            for port in compiled.module.ports
            if port.signed and port.direction == "input"
            for name in (port.name, port.source_name)
        }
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
        self._mapping = MappingSearch(
            compiled, start_harness, port_map, overrides, self._polarity_is_known
        )
        self._harness = self._mapping.harness
        # A draft starts from these, if the steps that set them were reached.
        self._first_trial: Trial | None = None
        self._last_described: Operation | None = None

    def run(self) -> Inferred:
        port_map, left_out = self._port_map, []
        counterexamples: dict[str, str] = {}
        try:
            search, first = self._mapping.run(ports_are_known=self._follows_header)
            self._harness = search.harness
            self._notes += self._mapping.notes
            self._first_trial = first
            caller.ask_about_wrong_trial(search, first)
            settings = find_settings(search, first)
            kept = selected(port_map, settings.operations)
            left_out = self._left_out(settings, kept)
            declared = as_declared(port_map, kept, self._signed_ports)
            operations = [self._described(search, each) for each in declared]
            caller.ask_about_wrong_operation(search, declared[0].trial, operations[0])
            operations = with_clock_enable(self._harness, port_map, operations, self._notes)
            operations, counterexamples = with_strictest_rules(self._harness, operations)
            operations = _with_aliases(operations, declared)
        except Stuck:  # the test will meet it again, and report it
            operations = [self._simplest_operation(port_map.pins, {}, port_map.options)]
        dut = Dut(self._module.name, tuple(operations), tuple(left_out), counterexamples)
        return Inferred(dut, self._harness, tuple(dict.fromkeys(self._notes)))

    def draft(self) -> Dut:
        """The best description so far. No rule is relaxed, because none was seen to fail."""
        operation = self._last_described or draft_operation(
            self._port_map, self._overrides, self._harness.clock, self._first_trial
        )
        return Dut(self._module.name, (operation.with_protocol(rules=Rules()),))

    def _left_out(self, settings: Settings, kept: Sequence[FoundOperation]) -> list[str]:
        if settings.not_dividing:
            self._notes.append(
                f"it finishes but does not divide with {'; '.join(settings.not_dividing)}: if it "
                "should, add that operation to a contract"
            )
        dropped = [each for each in settings.operations if each not in kept]
        named = []
        for operation in dropped:
            named += [operation.name, *(alias.name for alias in operation.aliases)]
        return [*named, *settings.untested_aliases, *settings.not_dividing]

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
        self._last_described = operation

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


def _with_aliases(
    operations: Sequence[Operation], found: Sequence[FoundOperation]
) -> list[Operation]:
    """An alias is tested in full: it may be the code that callers use, and have its own fault."""
    expanded = []
    for operation, each in zip(operations, found, strict=True):
        expanded.append(operation)
        for alias in each.aliases:
            wiring = replace(operation.wiring, ties={**operation.wiring.ties, **alias.ties})
            expanded.append(operation._replace(name=alias.name, wiring=wiring))
    return expanded


def _default_level(options: Mapping[str, Any], rule: str) -> str:
    """A user who names the rule for a special case wants that case tested."""
    is_named = options.get(rule) or options.get(f"{rule}_remainder") or options.get("preset")
    return "exact" if is_named else "skip"
