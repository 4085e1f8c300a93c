"""The ways in which a module's inputs might be meant, from the likeliest on."""

from collections.abc import Iterator, Mapping
from itertools import combinations, islice, permutations, product

from ..model.golden import OPERANDS
from . import names
from .setup import INPUTS, Pin
from .stated import variable_operands
from .watching import Drive
from .wiring import RISCV_DIV, Guess, funct3_offset

_WIDEST_SELECTOR, _MOST_CODES = 7, 32
_MOST_FLIPS = 4
_MOST_SETTINGS = 200

# How unlikely each departure from the names is. A tie at another value counts as 1.
_OTHER_START, _OTHER_ORDER, _OTHER_LEVEL, _NO_START, _HELD = 0.3, 0.5, 0.9, 1.2, 1.1
_OTHER_PORTS, _RESET_STARTS = 2, 2.5


def drives(guess: Guess, clock: str | None, polarity_is_known: bool) -> Iterator[Drive]:
    sure = {role: guess.pins[role] for role in INPUTS if role in guess.sure & guess.pins.keys()}
    sure |= {"clk": Pin(clock, 1)} if clock else {}
    resets: list[tuple[float, dict[str, Pin]]] = [(0, {})]
    if "rst" in sure and not sure["rst"].inverted and not polarity_is_known:
        resets.append((_OTHER_LEVEL, {"rst": sure["rst"]._replace(inverted=True)}))
    ranked = []
    for (cost, operands), (more, reset) in product(_operands(guess, clock), resets):
        pins = {**sure, **operands, **reset}
        plain = Drive(pins, guess.resting(pins))
        for extra, drive in _starts(guess, plain) if clock else [(0, plain)]:
            ranked += [
                (cost + more + extra + last, drive, t) for last, t in _settings(guess, drive)
            ]
    for _, drive, ties in sorted(ranked, key=lambda each: each[0]):
        shaken = () if "rst" in guess.sure or not clock else tuple(free_bits(guess, drive))
        yield drive.tied(ties)._replace(shaken=shaken)


def free_bits(guess: Guess, drive: Drive) -> list[str]:
    """The one-bit inputs that are tied for want of a role."""
    return [port for port in drive.ties if guess.spare.inputs.get(port) == 1]


def selectors(guess: Guess, drive: Drive) -> dict[str, list[int]]:
    """The other values that are worth a trial, for each tied input."""
    driven, others = {pin.port for pin in drive.pins.values()}, {}
    for port, value in drive.ties.items():
        width = guess.module.inputs[port]
        if port in guess.ties:
            continue
        if (offset := funct3_offset(port, width)) is not None:
            values = [value ^ 2 << offset] if "outputs" not in guess.options else []
        elif port in driven:
            continue
        elif width == 32:
            values = [RISCV_DIV | code << 12 for code in range(4)]
        else:
            values = list(range(1 << width)[:_MOST_CODES]) if width <= _WIDEST_SELECTOR else []
        others[port] = [other for other in values if other != value]
    return others


def _operands(guess: Guess, clock: str | None) -> Iterator[tuple[float, Mapping[str, Pin]]]:
    wanted = [r for r in OPERANDS if r in variable_operands(guess.options) or r in guess.pins]
    open_roles = [role for role in wanted if role not in guess.sure]
    spare = {port: width for port, width in guess.spare.inputs.items() if port != clock}
    named = [guess.pins[r] for r in open_roles if r in guess.pins and guess.pins[r].port in spare]
    wide = [Pin(port, width) for port, width in spare.items() if width > 1]
    wide.sort(key=lambda pin: -pin.width)
    # Any module divides by a narrow input now and then, if only by chance.
    pins = list(dict.fromkeys(named + wide[:2] + [pin for pin in wide[2:4] if pin.width > 4]))
    if len(pins) == 1 and len(open_roles) == 2 and pins[0].width % 2 == 0:
        port, half = pins[0].port, pins[0].width // 2
        pins = [Pin(port, half, half), Pin(port, half, 0)]
    if all(role in guess.pins or role in open_roles for role in wanted):
        likeliest = pins[: len(open_roles)]
        for chosen in permutations(pins, len(open_roles)):
            is_alike = sorted(p.width for p in chosen) == sorted(p.width for p in likeliest)
            cost = _OTHER_ORDER * (list(chosen) != likeliest) if is_alike else _OTHER_PORTS
            yield cost, dict(zip(open_roles, chosen, strict=True))


def _starts(guess: Guess, plain: Drive) -> Iterator[tuple[float, Drive]]:
    named = guess.pins.get("in_valid")
    starts: list[tuple[float, Drive]] = []
    if "in_valid" not in guess.sure:
        yield _NO_START * bool(named), plain
        for port in free_bits(guess, plain):
            cost = _OTHER_START * (not named or named.port != port)
            rest = {port: int(names.is_active_low(port))}
            starts.append((cost, plain.tied(rest).giving("in_valid", port)))
        if "rst" in plain.pins and "rst" not in guess.given:
            pins = {"in_valid" if role == "rst" else role: pin for role, pin in plain.pins.items()}
            yield _RESET_STARTS, plain._replace(pins=pins)
    elif named:
        starts.append((0, plain))
    else:
        yield 0, plain
    for cost, drive in list(starts):
        if "in_valid" not in guess.given and not (pin := drive.pins["in_valid"]).inverted:
            pins = {**drive.pins, "in_valid": pin._replace(inverted=True)}
            starts.append((cost + _OTHER_LEVEL + _OTHER_START, drive._replace(pins=pins)))
    for cost, drive in starts:
        yield from ((cost, drive), (cost + _HELD, drive._replace(held=True)))


def _settings(guess: Guess, drive: Drive) -> Iterator[tuple[float, dict[str, int]]]:
    others = {port: values for port, values in selectors(guess, drive).items() if values}
    settings = (
        (sum(1 + others[p].index(v) / 8 for p, v in changes.items()), changes)
        for count in range(_MOST_FLIPS + 1)
        for ports in combinations(others, count)
        for values in product(*(others[port] for port in ports))
        for changes in [dict(zip(ports, values, strict=True))]
    )
    return islice(settings, _MOST_SETTINGS)
