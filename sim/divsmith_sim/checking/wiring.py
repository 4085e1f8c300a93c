"""What the names and the user say of a module's ports, and which division that makes it."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property
from itertools import accumulate, product
from typing import Any

from divsmith import Design, Division, UsageError
from divsmith.division import OUTPUTS as CHOICES_OF_OUTPUTS
from divsmith.errors import require_choice
from divsmith.verilog import ports as ports_of

from ..driving.scoreboard import PASSENGERS
from ..model.golden import FLAGS, NUMBERS, OPERANDS, RESULTS
from ..simulators import Interface
from . import names
from .names import says
from .setup import INPUTS, ROLES, Pin, Wiring
from .stated import has_formats, variable_operands

_ALIASES = {"clock": "clk", "reset": "rst", "start": "in_valid", "done": "out_valid"}
_PIN = re.compile(r"([~!]?)([\w$]+)(?:\[(?:(\d+):)?(\d+)\])?")
_WIDTH_OPTIONS = {"width", "long", "dividend_width", "divisor_width"}
_CLOCKED = {"rst", "in_valid", "flush", "out_ready"}

RISCV_DIV = 0x02004033
_RISCV_WORD_BIT = 3


@dataclass(frozen=True)
class Guess:
    """What is known of the ports before any trial."""

    module: Interface
    pins: Mapping[str, Pin]
    given: frozenset[str]
    """The roles that the user has named or left out."""
    sure: frozenset[str]
    """Those, and the ones with a telling name. No trial changes them."""
    barred: frozenset[str]
    """The results that the options leave out."""
    ties: Mapping[str, int]
    options: Mapping[str, Any]
    """Of `Division`."""
    is_loose: bool = False

    @classmethod
    def of(
        cls,
        module: Interface,
        ports: Mapping[str, str | None],
        ties: Mapping[str, int],
        options: Mapping[str, Any],
    ) -> "Guess":
        if "in_digit" in module.inputs:
            raise UsageError("check does not know the serial interface: use `simulate --verilog`")
        given = dict(_given_pin(module, role, text) for role, text in ports.items())
        options = dict(options)
        given = _bus_pins(module, options, given) | _payload_pins(module, options, given) | given
        unasked = {"dividend": options.get("numerator"), "is_word": not options.get("word_ops")}
        for role in (role for role in unasked if unasked[role]):
            if given.get(role):
                cure = "drop --numerator" if role == "dividend" else "give --word-ops"
                raise UsageError(f"this division has no {role}: {cure}, or --tie that port")
        absent = {role: None for role in unasked if unasked[role]}
        outputs = require_choice("outputs", options.get("outputs", "both"), CHOICES_OF_OUTPUTS)
        barred = {role for role in RESULTS if outputs not in (role, "both")}
        barred |= {"div_by_zero", "overflow"} if options.get("flags") is False else set()
        guessed, sure = _guessed_pins(module, given | absent, ties, options, barred)
        pins = guessed | {role: pin for role, pin in given.items() if pin}
        for source, sink in PASSENGERS.items():
            if len({pins[role].width if role in pins else None for role in (source, sink)}) > 1:
                if given.get(source) or given.get(sink):
                    raise UsageError(f"{source} and {sink} must both be there, and equally wide")
                pins = {role: pin for role, pin in pins.items() if role not in (source, sink)}
        driven = {pin.port for pin in given.values() if pin and pin.offset is None}
        ties = {name: _given_tie(module, name, value, driven) for name, value in ties.items()}
        roles = frozenset(given), frozenset(sure | set(given)), frozenset(barred - set(ports))
        return cls(module, pins, *roles, ties, options)

    @property
    def sure_pins(self) -> dict[str, Pin]:
        return {role: pin for role, pin in self.pins.items() if role in self.sure}

    @cached_property
    def spare(self) -> Interface:
        """The ports that trials may give a role."""
        return _without(self.module, {*self.ties, *(pin.port for pin in self.sure_pins.values())})

    def loosened(self) -> "Guess":
        """As if nothing were known of the numbers."""
        options = {name: self.options[name] for name in self.options.keys() & {"by", "numerator"}}
        sure = self.sure - set(NUMBERS)
        return replace(self, sure=sure, barred=frozenset(), options=options, is_loose=True)

    def with_reset(self, active_low: bool) -> "Guess":
        if "rst" not in self.pins:
            raise UsageError("found no reset for --reset-active: name it with --port rst=PORT")
        pins = {**self.pins, "rst": self.pins["rst"]._replace(inverted=active_low)}
        return replace(self, pins=pins, sure=self.sure | {"rst"})

    def resting(self, pins: Mapping[str, Pin]) -> dict[str, int]:
        """The likeliest value of each input that these pins do not drive whole."""
        usual = "runtime" if "is_signed" in pins else "unsigned"
        is_signed = self.options.get("signedness", usual) != "unsigned"
        wishes = is_signed, self.options.get("outputs") == "remainder"
        driven = Counter[str]()
        for pin in pins.values():
            driven[pin.port] += pin.width
        inputs = {name: w for name, w in self.module.inputs.items() if driven[name] < w}
        return {**{name: _resting(name, w, *wishes) for name, w in inputs.items()}, **self.ties}

    def complete(
        self, pins: Mapping[str, Pin], ties: Mapping[str, int], options: Mapping[str, Any]
    ) -> tuple[Wiring, Division]:
        """The wiring with these pins, and the division that their widths and the options make."""
        pins = {role: pins[role] for role in ROLES if role in pins.keys() - self.barred}
        clocked = bool(_CLOCKED & self.given & pins.keys())
        division = _division(self.module, pins, dict(options), clocked)
        used = {pin.port for pin in pins.values()}
        unused = tuple(name for name in self.module.outputs if name not in used)
        ties = {name: ties.get(name, value) for name, value in self.resting(pins).items()}
        if division.by and "divisor" in pins and (division.formats or division.by % 1):
            raise UsageError(f"--by gives no bits for {pins['divisor']}: give them with --tie")
        fixed = {
            "divisor": int(division.by or 0),
            "is_signed": int(division.signedness != "unsigned"),
        }
        idle = {role: level for role, level in fixed.items() if role not in division.operands}
        return Wiring(pins, ties, unused).without(idle), division


def named(wiring: Wiring, role: str, words: str) -> bool:
    return role in wiring.pins and says(wiring.pins[role].port, words)


def funct3_offset(name: str, width: int) -> int | None:
    """Where RISC-V's choice among DIV, DIVU, REM and REMU lies in a port, if it does."""
    offset, words = {32: (12, names.INSTRUCTION), 3: (0, names.FUNCT3)}.get(width, (0, ""))
    return offset if says(name, words) else None


def _without(module: Interface, taken: Collection[str]) -> Interface:
    return Interface(*({n: w for n, w in side.items() if n not in taken} for side in module))


def _given_pin(module: Interface, role: str, text: str | None) -> tuple[str, Pin | None]:
    is_busy = role == "busy"
    role = "in_ready" if is_busy else _ALIASES.get(role, role)
    if role not in ROLES:
        raise UsageError(f"--port takes ROLE=PORT, and {_not_among(role, 'role', ROLES)}")
    if not text:
        return role, None
    if not (parts := _PIN.fullmatch(text.replace(" ", ""))):
        raise UsageError(f"{text!r} is not a port such as q, ~busy or result[15:8]")
    sign, name, top, bottom = parts.groups()
    side, widths = _side(module, role)
    if name not in widths:
        raise UsageError(f"{role} needs an {side}, and {_not_among(name, side, widths)}")
    # Nobody who names a reset rst_n means it to be active high.
    inverted = bool(sign) != is_busy or (role == "rst" and names.is_active_low(name))
    pin = Pin(name, widths[name], None, inverted)
    if bottom:
        if not int(bottom) <= int(top or bottom) < widths[name]:
            raise UsageError(f"{text} is not within {name}[{widths[name] - 1}:0]")
        pin = Pin(name, int(top or bottom) - int(bottom) + 1, int(bottom), inverted)
    if role not in names.WIDE and pin.width > 1:
        raise UsageError(f"{role} is one bit, but {text} has {pin.width}: pick one, as {name}[0]")
    if role == "clk" and (sign or bottom):
        raise UsageError(f"the clock must be a whole port, not {text}")
    return role, pin


def _given_tie(module: Interface, name: str, value: int, driven: set[str]) -> int:
    if name not in module.inputs:
        raise UsageError(f"--tie needs an input, and {_not_among(name, 'input', module.inputs)}")
    if name in driven:
        raise UsageError(f"{name} has both a --port and a --tie: drop one")
    values = 1 << module.inputs[name]
    if not isinstance(value, int) or not -values // 2 <= value < values:
        raise UsageError(f"--tie {name}={value!r} does not fit its {module.inputs[name]} bits")
    return value % values


def _guessed_pins(
    module: Interface,
    given: Mapping[str, Pin | None],
    ties: Mapping[str, int],
    options: Mapping[str, Any],
    barred: Collection[str],
) -> tuple[dict[str, Pin], set[str]]:
    """And the roles among them that are sure."""
    free = _without(module, {*ties, *(pin.port for pin in given.values() if pin)})
    roles = [role for role in ROLES if role not in given]
    # A barred port may still be known by its name, and so be kept from another role.
    constant = ["divisor"] * bool(options.get("by"))
    found = names.guess_ports(free, roles, optional=[*barred, *constant])
    widths = module.inputs | module.outputs
    pins = {
        role: Pin(name, widths[name], inverted=names.is_inverted(role, name))
        for role, name in found.items()
    }
    sure = names.telling_roles(found, free) | found.keys() & constant
    for name, width in free.inputs.items():
        if "is_signed" in set(roles) - sure and (offset := funct3_offset(name, width)) is not None:
            pins["is_signed"] = Pin(name, 1, offset, inverted=True)
            sure.add("is_signed")
        if "is_word" in set(roles) - sure and funct3_offset(name, width):  # a whole instruction
            pins["is_word"] = Pin(name, 1, _RISCV_WORD_BIT)
            sure.add("is_word")
    return pins, sure


def _bus_pins(
    module: Interface, options: dict[str, Any], given: Mapping[str, Pin | None]
) -> dict[str, Pin | None]:
    """The fields of `tdata`, where they lie as in our own dividers. Completes `options`."""
    buses = [[name for name in side if says(name, "tdata")] for side in module]
    if given.keys() & OPERANDS or list(map(len, buses)) != [1, 1]:
        return {}
    [[source], [sink]] = buses
    widths = [module.inputs[source], module.outputs[sink]]
    if not (_WIDTH_OPTIONS & set(options) or has_formats(options)):
        constant = options.get("by") or options.get("numerator")
        options["width"] = widths[0] if constant else max(widths[0] // 16, 1) * 8
    for flags in [options["flags"]] if "flags" in options else [True, False]:
        design = Design(
            Division(**options).replace(flags=flags), form="pipelined", interface="axis"
        )
        layout = [port for port in ports_of(design) if port.name.endswith("tdata")]
        if [port.width for port in layout] == widths:
            return dict.fromkeys((*OPERANDS, "is_signed", *RESULTS, *FLAGS)) | {
                field.name: Pin(name, field.shape.width, field.offset)
                for name, port in zip((source, sink), layout, strict=True)
                for field in port.fields
            }
    raise UsageError(
        f"cannot tell the fields of {source} and {sink}: give the design options, or say where "
        f"each lies, as in --port 'dividend={source}[7:0]'"
    )


def _payload_pins(
    module: Interface, options: dict[str, Any], given: Mapping[str, Pin | None]
) -> dict[str, Pin | None]:
    """The fields of our components' streams, as Amaranth writes them. Completes `options`."""
    source, sink = module.inputs.get("i__payload"), module.outputs.get("o__payload")
    if given.keys() & OPERANDS or not (source and sink):
        return {}
    if not (sized := _WIDTH_OPTIONS & set(options) or has_formats(options) or "preset" in options):
        constant = options.get("by") or options.get("numerator")
        options["width"] = source if constant else max(source // 2, 1)
    for flags, signedness in product((True, False), ("unsigned", "signed", "runtime")):
        usual: dict[str, Any] = {"flags": flags, "signedness": signedness}
        with suppress(UsageError):
            division = Division(**usual | options)
            sides = [
                {n: s.width for n, s in x.items()} for x in (division.operands, division.results)
            ]
            tag = source - sum(sides[0].values())
            if tag == sink - sum(sides[1].values()) and (tag == 0 or (tag > 0 and sized)):
                pins: dict[str, Pin | None] = dict.fromkeys(
                    (*OPERANDS, "is_signed", *RESULTS, *FLAGS)
                )
                for port, side, passenger in zip("io", sides, ("in_tag", "out_tag"), strict=True):
                    side |= {passenger: tag} if tag else {}
                    for (name, width), end in zip(
                        side.items(), accumulate(side.values()), strict=True
                    ):
                        pins[name] = Pin(f"{port}__payload", width, end - width)
                return pins
    raise UsageError("cannot tell the fields of i__payload and o__payload: give the design options")


def _division(
    module: Interface, pins: Mapping[str, Pin], options: dict[str, Any], clocked: bool
) -> Division:
    results = [role for role in RESULTS if role in pins]
    options.setdefault("outputs", "both" if len(results) == 2 else [*results, "quotient"][0])
    options.setdefault("signedness", "runtime" if "is_signed" in pins else "unsigned")
    needed = list(variable_operands(options))
    needed += RESULTS if options["outputs"] == "both" else [options["outputs"]]
    needed += ["is_signed"] * (options["signedness"] == "runtime")
    needed += ["is_word"] * bool(options.get("word_ops")) + ["clk"] * clocked
    for role in (role for role in needed if role not in pins):
        side, widths = _side(module, role)
        if not (ports := ", ".join(widths)):
            raise UsageError(f"the module has no {side}: give the divider itself, not a testbench")
        raise UsageError(f"found no {role} among {ports}: name it with --port {role}=PORT")

    sized = _WIDTH_OPTIONS & set(options) and not options.get("fraction_bits")
    if options.get("long") and "dividend" in pins:
        options.setdefault("width", max(pins["dividend"].width // 2, 1))
    if "width" not in options and "format" not in options:
        unsized = (r for r in variable_operands(options) if f"{r}_format" not in options)
        options = {f"{role}_width": pins[role].width for role in unsized} | options
    division = Division(**options)
    for role, shape in division.operands.items():
        if (pin := pins[role]).width != shape.width:
            raise UsageError(
                f"the {role} {pin} has {pin.width} bits, not {shape.width}: set the module's "
                f"width with --parameter NAME=N, or give {_resized(division, role, pin)}"
            )
    if "quotient" in pins and (pin := pins["quotient"]).width < division.quotient_width:
        if sized or options.keys() & {"quotient_width", "long", "format", "quotient_format"}:
            raise UsageError(
                f"the quotient {pin} has {pin.width} bits, not {division.quotient_width}: give "
                f"{_resized(division, 'quotient', pin)} if that is meant"
            )
        options["quotient_width"] = pin.width
        return Division(**options)
    return division


def _resized(division: Division, role: str, pin: Pin) -> str:
    return f"a --{role}-format of that width" if division.formats else f"--{role}-width {pin.width}"


def _resting(name: str, width: int, is_signed: bool, is_remainder: bool) -> int:
    """The value that lets a divider work, for an input with no role."""
    if (offset := funct3_offset(name, width)) is not None:
        instruction = RISCV_DIV | is_remainder << 13 | (not is_signed) << 12
        return (instruction >> 12 - offset) % (1 << width)
    levels = {
        f"{names.CLOCK_ENABLE} {names.ENABLE} {names.VALID}": True,
        names.SIGNED: is_signed,
        names.UNSIGNED: not is_signed,
        names.REMAINDER: is_remainder,
    }
    active = any(level and says(name, words) for words, level in levels.items())
    return int(width == 1 and active != names.is_active_low(name))


def _side(module: Interface, role: str) -> tuple[str, dict[str, int]]:
    return ("input", module.inputs) if role in INPUTS else ("output", module.outputs)


def _not_among(name: str, kind: str, choices: Collection[str]) -> str:
    close = get_close_matches(name, choices, 1)
    cure = f"did you mean {close[0]}?" if close else f"there are {', '.join(choices)}"
    return f"{name!r} is no {kind}: {cure}"
