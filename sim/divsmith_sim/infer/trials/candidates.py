"""The ways in which a module's inputs might be meant, with the most likely way first."""

from collections.abc import Iterator, Mapping
from itertools import combinations, islice, permutations, product

from ...dut import Pin
from ...dut.roles import INPUTS, OPERANDS
from ..options import variable_operands
from ..ports import names, riscv
from ..ports.port_map import PortMap
from .input_map import InputMap

WIDEST_MODE_INPUT = 7
_MOST_MODE_VALUES = 32
_MOST_CHANGED_TIES = 4
_MOST_TIE_SETTINGS = 200

# The cost of each departure from what the names say. A tie at another value costs 1.
_OTHER_START = 0.3
_NAMED_PAIR = 0.4
_SWAPPED_OPERANDS = 0.5
_DIVIDE_SELECT = 0.6
_OTHER_POLARITY = 0.9
_HELD_START = 1.1
_NO_START = 1.2
_OTHER_OPERANDS = 2
_RESET_AS_START = 2.5


def candidates(port_map: PortMap, clock: str | None, polarity_is_known: bool) -> Iterator[InputMap]:
    fixed = {role: port_map.fixed_pins[role] for role in INPUTS if role in port_map.fixed_pins}
    if clock:
        fixed["clk"] = Pin(clock, 1)
    resets: list[tuple[float, dict[str, Pin]]] = [(0, {})]
    if "rst" in fixed and not fixed["rst"].inverted and not polarity_is_known:
        resets.append((_OTHER_POLARITY, {"rst": fixed["rst"]._replace(inverted=True)}))

    ranked = []
    for (operand_cost, operands), (reset_cost, reset) in product(
        _operands(port_map, clock), resets
    ):
        pins = {**fixed, **operands, **reset}
        startless = InputMap(pins, port_map.default_ties(pins))
        for start_cost, input_map in _starts(port_map, startless) if clock else [(0, startless)]:
            for tie_cost, ties in _tie_settings(port_map, input_map):
                ranked.append((operand_cost + reset_cost + start_cost + tie_cost, input_map, ties))

    reset_is_unknown = clock and "rst" not in port_map.fixed_roles
    for _, input_map, ties in sorted(ranked, key=lambda each: each[0]):
        possible_resets = tuple(free_bits(port_map, input_map)) if reset_is_unknown else ()
        yield input_map.with_ties(ties)._replace(possible_resets=possible_resets)


def free_bits(port_map: PortMap, input_map: InputMap) -> list[str]:
    """The one-bit inputs that are tied only because they have no role."""
    return [port for port in input_map.ties if port_map.free_ports.inputs.get(port) == 1]


def other_tie_values(port_map: PortMap, input_map: InputMap) -> dict[str, list[int]]:
    """For each tied input that may select a mode, the other values that are worth a trial."""
    driven = {pin.port for pin in input_map.pins.values()}
    others = {}
    for port, value in input_map.ties.items():
        width = port_map.module.inputs[port]
        funct3_offset = riscv.funct3_offset(port, width)
        if port in port_map.user_ties:
            continue
        if funct3_offset is not None:
            # The other one of DIV and REM.
            values = [] if "outputs" in port_map.options else [value ^ 2 << funct3_offset]
        elif port in driven:
            continue
        elif width > 1 and names.has_word(port, names.COMPUTED_BY_CALLER):
            values = []  # a constant may suit a few operands, but never all
        elif riscv.field_of_division(port, width) and _takes_funct3(input_map):
            values = []
        elif width == 32 and port not in port_map.paired_inputs:
            values = [riscv.DIV_INSTRUCTION | code << riscv.FUNCT3_OFFSET for code in range(4)]
        elif width <= WIDEST_MODE_INPUT:
            values = list(range(min(1 << width, _MOST_MODE_VALUES)))
        else:
            values = []
        others[port] = [other for other in values if other != value]
    return others


def _takes_funct3(input_map: InputMap) -> bool:
    sign = input_map.pins.get("is_signed")
    return sign is not None and sign.offset == 0


def _operands(port_map: PortMap, clock: str | None) -> Iterator[tuple[float, Mapping[str, Pin]]]:
    variable = variable_operands(port_map.options)
    wanted = [role for role in OPERANDS if role in variable or role in port_map.pins]
    open_roles = [role for role in wanted if role not in port_map.fixed_roles]
    if any(role not in port_map.pins and role not in open_roles for role in wanted):
        return  # the user has left out an operand

    free = {port: width for port, width in port_map.free_ports.inputs.items() if port != clock}
    named = [port_map.pins[role] for role in open_roles if role in port_map.pins]
    named = [pin for pin in named if pin.port in free]
    wide = [Pin(port, width) for port, width in free.items() if width > 1]
    wide.sort(key=lambda pin: -pin.width)
    # Any module seems to divide by a narrow input now and then, only by chance.
    pins = list(dict.fromkeys(named + wide[:2] + [pin for pin in wide[2:4] if pin.width > 4]))
    if len(pins) == 1 and len(open_roles) == 2 and pins[0].width % 2 == 0:
        port, half = pins[0].port, pins[0].width // 2
        pins = [Pin(port, half, half), Pin(port, half, 0)]

    most_likely = tuple(pins[: len(open_roles)])
    costs: dict[tuple[Pin, ...], float] = {most_likely: 0} if len(pins) >= len(open_roles) else {}
    # An ALU has many wide inputs, and only their names tell which two belong together.
    pairs = port_map.operand_pairs
    if len(open_roles) == 2 and len(wide) > 2:
        for pair in pairs:
            costs.setdefault(tuple(Pin(port, free[port]) for port in pair), _NAMED_PAIR)
    for chosen in permutations(pins, len(open_roles)):
        if pairs:
            is_swap = set(chosen) == set(most_likely)
        else:
            is_swap = sorted(pin.width for pin in chosen) == sorted(p.width for p in most_likely)
        costs.setdefault(chosen, _SWAPPED_OPERANDS if is_swap else _OTHER_OPERANDS)
    for chosen, cost in costs.items():
        yield cost, dict(zip(open_roles, chosen, strict=True))


def _starts(port_map: PortMap, base: InputMap) -> Iterator[tuple[float, InputMap]]:
    named = port_map.pins.get("in_valid")
    starts: list[tuple[float, InputMap]] = []
    if "in_valid" not in port_map.fixed_roles:
        yield _NO_START if named else 0, base
        for port in free_bits(port_map, base):
            cost = 0 if named and named.port == port else _OTHER_START
            inactive = {port: int(names.is_active_low(port))}
            starts.append((cost, base.with_ties(inactive).with_role("in_valid", port)))
        if "rst" in base.pins and "rst" not in port_map.user_roles:
            pins = {"in_valid" if role == "rst" else role: pin for role, pin in base.pins.items()}
            yield _RESET_AS_START, base._replace(pins=pins)
    elif named:
        starts.append((0, base))
    else:
        yield 0, base

    if "in_valid" not in port_map.user_roles:
        for cost, input_map in list(starts):
            start = input_map.pins["in_valid"]
            if not start.inverted:
                active_low = input_map.with_pins(in_valid=start._replace(inverted=True))
                starts.append((cost + _OTHER_POLARITY + _OTHER_START, active_low))
    for cost, input_map in starts:
        yield cost, input_map
        yield cost + _HELD_START, input_map._replace(holds_start=True)


def _tie_settings(port_map: PortMap, input_map: InputMap) -> Iterator[tuple[float, dict[str, int]]]:
    """Changes to the ties: first none, then of one tie, then of two, and so on."""
    others = {
        port: values for port, values in other_tie_values(port_map, input_map).items() if values
    }

    def cost(port: str, value: int) -> float:
        if others[port] == [1] and names.has_word(port, names.DIVIDE):
            return _DIVIDE_SELECT
        return 1 + others[port].index(value) / _MOST_MODE_VALUES

    def settings() -> Iterator[tuple[float, dict[str, int]]]:
        for count in range(_MOST_CHANGED_TIES + 1):
            for ports in combinations(others, count):
                for values in product(*(others[port] for port in ports)):
                    changes = dict(zip(ports, values, strict=True))
                    yield sum(cost(port, value) for port, value in changes.items()), changes

    return islice(settings(), _MOST_TIE_SETTINGS)
