"""The description that a user gets to correct, when inference has failed."""

from divsmith import Division, UsageError

from ..dut import Arithmetic, Operation, Pin, Protocol, Wiring
from ..dut.roles import ROLES
from .handshake import simplest_handshake
from .overrides import Overrides
from .ports.port_map import PortMap
from .trials.results import Score
from .trials.search import Trial


def draft_operation(
    port_map: PortMap, overrides: Overrides, clock: str | None, trial: Trial | None
) -> Operation:
    """From the trial where it had right results, and else from the names. Roles may be missing."""
    found = {"clk": Pin(clock, 1)} if clock else {}
    ties, hold = {}, "operands"
    if trial and trial.score >= Score.MOST:
        found |= {**trial.input_map.pins, **trial.result_ports.pins}
        ties = dict(trial.input_map.ties)
        hold = "start" if trial.input_map.holds_start else "operands"
    taken = {pin.port for pin in found.values()}
    pins = {role: pin for role, pin in port_map.pins.items() if pin.port not in taken} | found

    try:
        wiring, division = port_map.complete(pins, ties, port_map.options)
        wiring, handshake = simplest_handshake(wiring, overrides)
    except UsageError:
        in_order = {role: pins[role] for role in ROLES if role in pins}
        wiring = Wiring(in_order, port_map.default_ties(pins))
        division = Division(width=pins["dividend"].width) if "dividend" in pins else Division()
        handshake = "start-done" if clock else "combinational"

    protocol = Protocol(handshake, latency=overrides.latency, reset_cycles=overrides.reset_cycles)
    if handshake == "start-done":
        done = "pulse" if "out_valid" in wiring.pins else "level"
        protocol = protocol._replace(hold=overrides.hold or hold, done=done)
    return Operation(wiring, protocol, Arithmetic(division, wiring.results).at_level("skip"))
