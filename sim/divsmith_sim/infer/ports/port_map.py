"""What is known about a module's ports before any trial."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from divsmith import Division, UsageError
from divsmith.division import OUTPUTS as OUTPUT_CHOICES
from divsmith.errors import require_choice

from ...dut import Pin, Wiring
from ...dut.roles import FLAGS, NUMBERS, OPERANDS, RESULTS, ROLES, SIDEBANDS
from ...simulators import Interface
from . import names, riscv
from .buses import amaranth_stream_pins, axi_stream_pins
from .user_ports import user_pin, user_tie
from .widths import division_of

_CLOCKED_ROLES = {"rst", "ce", "in_valid", "flush", "out_ready"}


@dataclass(frozen=True)
class PortMap:
    module: Interface
    pins: Mapping[str, Pin]
    """The most likely pin of each role."""
    user_roles: frozenset[str]
    """The roles that the user has named or left out."""
    fixed_roles: frozenset[str]
    """Those, and the roles whose port has a conventional name. No trial changes them."""
    excluded_roles: frozenset[str]
    """The results and flags that the options leave out."""
    user_ties: Mapping[str, int]
    options: Mapping[str, Any]
    """The options of `Division`."""
    ignores_names: bool = False

    @classmethod
    def of(
        cls,
        module: Interface,
        ports: Mapping[str, str | None],
        ties: Mapping[str, int],
        options: Mapping[str, Any],
    ) -> "PortMap":
        """`ports` and `ties` are the user's."""
        if "in_digit" in module.inputs:
            raise UsageError("check does not know the serial interface: use `simulate --verilog`")
        given = dict(user_pin(module, role, text) for role, text in ports.items())
        options = dict(options)
        if not given.keys() & OPERANDS:
            given = axi_stream_pins(module, options) | amaranth_stream_pins(module, options) | given
        absent = dict.fromkeys(_absent_roles(options, given))
        excluded = _excluded_roles(options)
        for role in excluded.intersection(RESULTS):
            if given.get(role):
                raise UsageError(
                    f"--outputs {options['outputs']} leaves out the {role}, but --port names it: "
                    "remove one of them"
                )
        guessed, named = _guessed_pins(module, given | absent, ties, options, excluded)
        pins = guessed | {role: pin for role, pin in given.items() if pin}
        driven = {pin.port for pin in given.values() if pin and pin.offset is None}
        return cls(
            module,
            _with_paired_sidebands(pins, given),
            user_roles=frozenset(given),
            fixed_roles=frozenset(named | set(given)),
            excluded_roles=frozenset(excluded - set(ports)),
            user_ties={name: user_tie(module, name, value, driven) for name, value in ties.items()},
            options=options,
        )

    @property
    def fixed_pins(self) -> dict[str, Pin]:
        return {role: pin for role, pin in self.pins.items() if role in self.fixed_roles}

    @cached_property
    def free_ports(self) -> Interface:
        """The ports to which a trial may give a role."""
        taken = {*self.user_ties, *(pin.port for pin in self.fixed_pins.values())}
        return _without(self.module, taken)

    @cached_property
    def operand_pairs(self) -> list[tuple[str, str]]:
        """The pairs of free inputs that are named like two operands."""
        inputs = self.free_ports.inputs
        return names.operand_pairs({port: width for port, width in inputs.items() if width > 4})

    @cached_property
    def paired_inputs(self) -> set[str]:
        return {port for pair in self.operand_pairs for port in pair}

    def without_names(self) -> "PortMap":
        """As if nothing were known about the operands and the results."""
        options = {name: self.options[name] for name in self.options.keys() & {"by", "numerator"}}
        return replace(
            self,
            fixed_roles=self.fixed_roles - set(NUMBERS),
            excluded_roles=frozenset(),
            options=options,
            ignores_names=True,
        )

    def with_reset_polarity(self, active_low: bool) -> "PortMap":
        if "rst" not in self.pins:
            raise UsageError("found no reset for --reset-active: name it with --port rst=PORT")
        pins = {**self.pins, "rst": self.pins["rst"]._replace(inverted=active_low)}
        return replace(self, pins=pins, fixed_roles=self.fixed_roles | {"rst"})

    def default_ties(self, pins: Mapping[str, Pin]) -> dict[str, int]:
        """The most likely value of each input that these pins do not drive whole."""
        usual = "runtime" if "is_signed" in pins else "unsigned"
        is_signed = self.options.get("signedness", usual) != "unsigned"
        is_remainder = self.options.get("outputs") == "remainder"
        driven_bits = Counter[str]()
        for pin in pins.values():
            driven_bits[pin.port] += pin.width
        ties = {
            name: _default_tie(name, width, is_signed, is_remainder)
            for name, width in self.module.inputs.items()
            if driven_bits[name] < width
        }
        return {**ties, **self.user_ties}

    def complete(
        self, pins: Mapping[str, Pin], ties: Mapping[str, int], options: Mapping[str, Any]
    ) -> tuple[Wiring, Division]:
        """The wiring with these pins, and the division that their widths and the options give."""
        pins = {role: pins[role] for role in ROLES if role in pins.keys() - self.excluded_roles}
        needs_clock = bool(_CLOCKED_ROLES & self.user_roles & pins.keys())
        division = division_of(self.module, pins, options, needs_clock)
        used = {pin.port for pin in pins.values()}
        unused = tuple(name for name in self.module.outputs if name not in used)
        ties = {name: ties.get(name, value) for name, value in self.default_ties(pins).items()}
        if division.by and "divisor" in pins and (division.formats or division.by % 1):
            raise UsageError(f"--by gives no bits for {pins['divisor']}: give them with --tie")
        # A port for an operand that the options make constant is tied to that constant.
        constants = {
            "divisor": int(division.by or 0),
            "is_signed": int(division.signedness != "unsigned"),
        }
        tied = {role: value for role, value in constants.items() if role not in division.operands}
        return Wiring(pins, ties, unused).without(tied), division


def _without(module: Interface, taken: Collection[str]) -> Interface:
    return Interface(
        inputs={name: width for name, width in module.inputs.items() if name not in taken},
        outputs={name: width for name, width in module.outputs.items() if name not in taken},
    )


def _absent_roles(options: Mapping[str, Any], given: Mapping[str, Pin | None]) -> list[str]:
    """The inputs that a division with these options does not have."""
    advice = {}
    if options.get("numerator"):
        advice["dividend"] = "remove --numerator"
    if not options.get("word_ops"):
        advice["is_word"] = "give --word-ops"
    for role in advice:
        if given.get(role):
            raise UsageError(f"this division has no {role}: {advice[role]}, or --tie that port")
    return list(advice)


def _excluded_roles(options: Mapping[str, Any]) -> set[str]:
    outputs = require_choice("outputs", options.get("outputs", "both"), OUTPUT_CHOICES)
    excluded = {role for role in RESULTS if outputs not in (role, "both")}
    if options.get("flags") is False:
        excluded.update(FLAGS)
    return excluded


def _with_paired_sidebands(pins: dict[str, Pin], given: Mapping[str, Pin | None]) -> dict[str, Pin]:
    """A sideband signal needs an input and an output of the same width."""
    for source, sink in SIDEBANDS.items():
        if source in pins and sink in pins and pins[source].width == pins[sink].width:
            continue
        if given.get(source) or given.get(sink):
            raise UsageError(f"{source} and {sink} must both be there, and equally wide")
        pins = {role: pin for role, pin in pins.items() if role not in (source, sink)}
    return pins


def _guessed_pins(
    module: Interface,
    given: Mapping[str, Pin | None],
    ties: Mapping[str, int],
    options: Mapping[str, Any],
    excluded: Collection[str],
) -> tuple[dict[str, Pin], set[str]]:
    """The pins that the names suggest, and those of their roles that are beyond doubt."""
    free = _without(module, {*ties, *(pin.port for pin in given.values() if pin)})
    channels = names.operand_channels(free)
    if channels.keys() & given.keys():
        channels = {}
    free = _without(free, channels.values())
    roles = [role for role in ROLES if role not in given and role not in channels]
    constant = ["divisor"] if options.get("by") else []
    # An excluded port is still recognised by its name, so that it gets no other role.
    found = names.guess_ports(free, roles, optional=[*excluded, *constant])
    widths = module.inputs | module.outputs
    pins = {
        role: Pin(name, widths[name], inverted=names.is_inverted(role, name))
        for role, name in (found | channels).items()
    }
    fixed = names.conventionally_named(found, free) | found.keys() & constant | set(channels)
    for name, width in free.inputs.items():
        offset = riscv.funct3_offset(name, width)
        # The first instruction port has the sign, even if another port is named for it.
        has_instruction_sign = "is_signed" in pins and pins["is_signed"].offset is not None
        if offset is not None and "is_signed" in roles and not has_instruction_sign:
            pins["is_signed"] = Pin(name, 1, offset, inverted=True)
            fixed.add("is_signed")
        if offset == riscv.FUNCT3_OFFSET and "is_word" in set(roles) - fixed:
            pins["is_word"] = Pin(name, 1, riscv.WORD_BIT)
            fixed.add("is_word")
    return pins, fixed


def _default_tie(name: str, width: int, is_signed: bool, is_remainder: bool) -> int:
    """For an input with no role: the value that lets a divider work."""
    offset = riscv.funct3_offset(name, width)
    if offset is not None:
        instruction = riscv.instruction(is_signed, is_remainder)
        return (instruction >> riscv.FUNCT3_OFFSET - offset) % (1 << width)
    if width > 1:
        return riscv.field_of_division(name, width) or 0
    active_words = [names.CLOCK_ENABLE, names.ENABLE, names.VALID, names.FULL_WIDTH]
    active_words.append(names.SIGNED if is_signed else names.UNSIGNED)
    if is_remainder:
        active_words.append(names.REMAINDER)
    is_active = names.has_word(name, " ".join(active_words))
    return int(is_active != names.is_active_low(name))
