"""Adapters that make any described divider look like one valid/ready stream.

Each adapter is a `Bench` around another `Bench`, so the driver and the scoreboard need to know only
one protocol.
"""

from random import Random

from ...dut import Operation
from ...simulators.bench import Bench
from .clock_enable import ClockEnableAdapter
from .handshakes import AcknowledgeAdapter, DelayedValidAdapter, FixedLatencyAdapter
from .operand_channels import OperandChannelsAdapter
from .pins import PinAdapter
from .reset import ResetAdapter, ResetOutputChecker
from .serial import SerialAdapter
from .start_done import StartDoneAdapter

__all__ = ["PinAdapter", "as_stream"]


def as_stream(bench: Bench, operation: Operation, seed: int = 0) -> Bench:
    """`bench` has the divider's signals under the names of their roles, as a `PinAdapter` does."""
    protocol = operation.protocol
    peek = bench.peek if isinstance(bench, PinAdapter) else None
    if protocol.guarantees.low_in_reset:
        bench = ResetOutputChecker(bench, protocol.guarantees.low_in_reset)
    if "ce" in bench.inputs:
        bench = ClockEnableAdapter(bench, protocol, Random(seed))
    if "in_digit" in bench.inputs:
        bench = SerialAdapter(bench, operation.division, Random(0))
    if "divisor_valid" in bench.inputs:
        bench = OperandChannelsAdapter(bench, protocol, Random(seed))
    if protocol.result_delay:
        bench = DelayedValidAdapter(bench, protocol, peek)
        peek = bench.peek
    if "out_ready" in bench.inputs and protocol.acknowledged:
        bench = AcknowledgeAdapter(bench, protocol)
    if protocol.handshake == "start-done":
        assert peek
        bench = StartDoneAdapter(bench, operation, peek)
    elif protocol.handshake == "fixed-latency":
        bench = FixedLatencyAdapter(bench, protocol)
    return ResetAdapter(bench, protocol)
