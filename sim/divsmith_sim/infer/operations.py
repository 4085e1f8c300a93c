"""What a trial shows about one operation of a module."""

from collections.abc import Mapping
from typing import NamedTuple

from ..dut import Pin
from ..dut.roles import FLAGS, RESULTS, SIDEBANDS, STATUS
from .options import has_formats
from .ports import riscv
from .ports.port_map import PortMap
from .trials.candidates import other_tie_values
from .trials.conventions import Interpretation, interpret
from .trials.input_map import InputMap
from .trials.search import Trial


class Alias(NamedTuple):
    """Another setting of the mode inputs, which behaved like an operation in the trials."""

    name: str
    ties: Mapping[str, int]
    """The ties that differ from those of the operation."""


class FoundOperation(NamedTuple):
    """An operation as a trial showed it. Its protocol is not yet known."""

    trial: Trial
    pins: Mapping[str, Pin]
    interpretation: Interpretation
    name: str = ""
    aliases: tuple[Alias, ...] = ()

    @property
    def input_map(self) -> InputMap:
        return self.trial.input_map

    @property
    def results(self) -> dict[str, Pin]:
        return {role: self.pins[role] for role in RESULTS if role in self.pins}

    @property
    def signedness(self) -> str | None:
        """None if a port chooses it."""
        return None if "is_signed" in self.pins else self.interpretation.options.get("signedness")

    def behaves_like(self, other: "FoundOperation") -> bool:
        mine, theirs = self.interpretation, other.interpretation
        same_results = (mine.right, mine.wrong) == (theirs.right, theirs.wrong)
        # If no port marks the results, an alias is read in the same cycle as its operation.
        is_timed_alike = mine.cycle == theirs.cycle or bool(self.pins.keys() & STATUS)
        is_read_alike = self.pins == other.pins and mine.options == theirs.options
        return is_read_alike and same_results and is_timed_alike


def found_operation(port_map: PortMap, trial: Trial, status: Mapping[str, Pin]) -> FoundOperation:
    input_map, results = trial.input_map, trial.result_ports.pins
    options = {"fraction_bits": trial.result_ports.fraction_bits, **port_map.options}
    options.pop("outputs", None)
    riscv_result = riscv_result_of(input_map)
    has_modes = any(other_tie_values(port_map, input_map).values())
    if riscv_result:
        options.setdefault("rounding", "trunc")
        results_are_open = not set(RESULTS) & (port_map.fixed_roles | port_map.excluded_roles)
        if len(results) == 1 and results_are_open:
            results = {riscv_result: next(iter(results.values()))}
    elif has_modes and "is_signed" not in input_map.pins and not has_formats(options):
        options.pop("signedness", None)  # a tie may choose it
    other_outputs = (*FLAGS, *SIDEBANDS.values(), "divisor_ready")
    pins = {role: pin for role, pin in port_map.fixed_pins.items() if role in other_outputs}
    pins |= {**input_map.pins, **status, **results}
    return FoundOperation(trial, pins, interpret(trial.recording, port_map, pins, options))


def riscv_result_of(input_map: InputMap) -> str | None:
    """The result that the RISC-V instruction asks for, if the unit takes an instruction."""
    sign = input_map.pins.get("is_signed")
    if sign is None or sign.offset is None:
        return None
    if sign.offset != riscv.funct3_offset(sign.port, 32 if sign.offset else 3):
        return None
    return "remainder" if input_map.ties[sign.port] >> sign.offset & 2 else "quotient"
