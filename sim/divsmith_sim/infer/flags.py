"""Finds the flags that have no conventional name, and the operands that a divider refuses."""

from collections.abc import Iterable, Sequence

from ..driving.expected import Expected
from ..dut import Arithmetic, Operation, Pin, Wiring
from ..dut.roles import FLAGS
from ..model.golden import limits, number_shapes, sign_modes
from ..model.stimulus import Vector
from ..simulators.cocotb import Stuck
from .operations import FoundOperation
from .special_cases import special_vectors
from .trials.samples import POSITIVE_SAMPLES
from .trials.search import InputSearch


def with_flags(search: InputSearch, found: FoundOperation, operation: Operation) -> Operation:
    """A flag is an output that is inactive in ordinary operations, and active in its own case."""
    port_map = search.port_map
    waveforms = found.trial.recording.waveforms[:POSITIVE_SAMPLES]
    candidates = []
    for port in operation.wiring.unused:
        levels = {waveform.last[port] for waveform in waveforms}
        if port_map.free_ports.outputs.get(port) == 1 and levels in ({0}, {1}):
            candidates.append(Pin(port, 1, inverted=levels == {1}))
    ordinary = [*found.interpretation.right[:3], *_edge_vectors(operation)]

    def pin_of(flag: str) -> Pin | None:
        special = _vectors_that_raise(operation, flag)
        if special:
            for pin in candidates:
                if _is_right(search, _wired(operation, flag, pin), flag, [*special, *ordinary]):
                    return pin
        # An output such as `error` is tested as the flag even if it never rises.
        named = port_map.pins.get(flag)
        return named if named in candidates else None

    for flag in FLAGS:
        if flag not in port_map.fixed_roles | port_map.excluded_roles:
            pin = pin_of(flag)
            if pin:
                operation = _wired(operation, flag, pin)
    return operation


def with_refusals(search: InputSearch, operation: Operation) -> Operation:
    """Many signed dividers have no room for the magnitude of the most negative number."""
    division = operation.division
    is_signed = sign_modes(division)[-1]
    shapes, bits = number_shapes(division, is_signed), division.fraction_bits
    if "overflow" not in operation.wiring.pins or not {"dividend", "divisor"} <= shapes.keys():
        return operation
    least_n, most_n = limits(shapes["dividend"])
    least_d, most_d = limits(shapes["divisor"])
    least_q, _ = limits(shapes["quotient"])
    powers = [sign << power for power in range(bits + 2) for sign in (1, -1)]
    pairs = {
        "dividend": [(least_n, d) for d in (2, 3, most_d, -most_d)],
        "divisor": [(n, least_d) for n in (1, -1, most_n)],
        "quotient": [(least_q * d >> bits, d) for d in powers if least_q * d % (1 << bits) == 0],
    }
    for name in pairs:
        if not shapes[name].signed:
            continue
        vectors = _ordinary(operation, (Vector(n, d, is_signed=is_signed) for n, d in pairs[name]))
        refusing = operation.with_arithmetic(refused=(*operation.arithmetic.refused, name))
        if vectors and _is_right(search, refusing, "overflow", vectors[:4]):
            operation = refusing
    return operation


def _wired(operation: Operation, flag: str, pin: Pin) -> Operation:
    unused = tuple(port for port in operation.wiring.unused if port != pin.port)
    wiring = Wiring({**operation.wiring.pins, flag: pin}, operation.wiring.ties, unused)
    return operation._replace(wiring=wiring).with_arithmetic(widths=wiring.results)


def _only(flag: str, operation: Operation, level: str) -> Arithmetic:
    return operation.arithmetic._replace(widths={flag: 1}).at_level(level)


def _is_right(
    search: InputSearch, operation: Operation, flag: str, vectors: Sequence[Vector]
) -> bool:
    """Whether that flag is right. No other output is checked."""
    timeout = min(operation.protocol.timeout, 4 * search.recorder.window)
    trial = operation._replace(arithmetic=_only(flag, operation, "flag"))
    try:
        return not search.harness.play(trial.with_protocol(timeout=timeout), vectors).failure
    except Stuck:
        return False


def _vectors_that_raise(operation: Operation, flag: str) -> list[Vector]:
    division = operation.division
    if division.numerator:
        return special_vectors(division, flag)
    is_signed = sign_modes(division)[-1]
    least, most = limits(number_shapes(division, is_signed)["dividend"])
    pairs = [(most, 0), (1, 0), (least, -1), (most, 1)]
    vectors = (Vector(n, None if division.by else d, is_signed=is_signed) for n, d in pairs)
    expected = Expected(_only(flag, operation, "flag"))
    return [each for each in vectors if expected.admits(each) and expected.results(each).get(flag)]


def _edge_vectors(operation: Operation) -> list[Vector]:
    """Operands on which a flag with another meaning, such as `zero` or `exact`, would rise."""
    pairs = ((0, 1), (1, 1), (1, 2), (-1, 1))
    return _ordinary(operation, (Vector(n, None if operation.division.by else d) for n, d in pairs))


def _ordinary(operation: Operation, vectors: Iterable[Vector]) -> list[Vector]:
    expected = Expected(_only("overflow", operation, "skip"))
    return [v for v in vectors if expected.admits(v) and not expected.results(v)["overflow"]]
