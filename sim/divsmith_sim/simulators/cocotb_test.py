"""The cocotb test. It runs inside the simulator, and drives the pins as a `CocotbBench` requests.

It imports nothing from divsmith, so that the simulator starts quickly.
"""

import ctypes
import os
import pickle
import signal
import sys
from contextlib import suppress
from typing import Any, NoReturn

import cocotb
from cocotb.clock import Clock
from cocotb.handle import IntegerObject
from cocotb.simtime import get_sim_time
from cocotb.triggers import First, RisingEdge, Timer, ValueChange

_RESTART_STATUS = 75  # the exit status with which a forked simulator asks for a new one


class Pins:
    def __init__(
        self, pins: dict[str, Any], outputs: list[str], clock: str | None, ns: int
    ) -> None:
        self._pins = pins
        self._outputs = outputs
        self._period = ns * 1000  # in picoseconds
        self._cycle = RisingEdge(pins[clock]) if clock else Timer(self._period, "ps")
        if clock:
            Clock(pins[clock], self._period, "ps", impl="gpi").start(start_high=False)

    async def step(self, inputs: dict[str, int]) -> dict[str, int | None]:
        for name, bits in inputs.items():
            _write(self._pins[name], bits)
        await self._cycle
        return {name: _read(self._pins[name]) for name in self._outputs}

    async def peek(self, inputs: dict[str, int]) -> dict[str, int | None]:
        for name, bits in inputs.items():
            _write(self._pins[name], bits)
        await Timer(3 * self._period // 10, "ps")  # after any `<= #1`, and before the clock falls
        return {name: _read(self._pins[name]) for name in self._outputs}

    async def skip(self, most: int, watched: list[str]) -> int:
        start = get_sim_time("ps")
        end = Timer(most * self._period + self._period // 10, "ps")  # just after an edge
        await First(end, *(ValueChange(self._pins[name]) for name in watched))
        return round(get_sim_time("ps") - start) // self._period


class Channel:
    """Takes over standard input and error. All the simulator's own text then goes to its log."""

    def __init__(self) -> None:
        self._requests = os.fdopen(os.dup(0), "rb")
        self._replies = os.fdopen(os.dup(2), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(1, 2)
        self._replies.write(f"{os.environ['DIVSMITH_GREETING']}\n".encode())
        self._replies.flush()

    def receive(self) -> Any:
        return pickle.load(self._requests)

    def send(self, reply: object) -> None:
        self._replies.write(pickle.dumps(reply))
        self._replies.flush()


channel = Channel()  # at import, before the DUT can read or print anything

# Python ignores this signal. A waveform that reaches `ulimit -f` would be cut short in silence.
if sys.platform != "win32":
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL)


@cocotb.test()
async def serve(dut: Any) -> None:
    signals, outputs, clock, period_ns = channel.receive()
    found = {name: dut._get(hdl_name) for name, hdl_name in signals.items()}
    found = {name: pin for name, pin in found.items() if pin is not None}
    channel.send({name: len(pin) for name, pin in found.items()})
    [restartable] = channel.receive()  # arrives only if those widths were right
    is_forked = restartable and _fork_at_power_up()
    try:
        pins = Pins(found, outputs, clock, period_ns)
        channel.send(is_forked)
        while request := channel.receive():
            method, *arguments = request
            if method == "restart":
                os._exit(_RESTART_STATUS)
            channel.send(await getattr(pins, method)(*arguments))
    finally:
        if is_forked:
            ctypes.CDLL(None).fflush(None)  # writes the simulator's last messages to the log
            os._exit(0)  # a normal exit would wait for threads that a forked process lacks


def _fork_at_power_up() -> bool:
    """Keep this process at power-up, and return True in a fork of it, again after each restart.

    Returns False if the system cannot fork.
    """
    if sys.platform == "win32" or not hasattr(os, "fork"):
        return False
    while True:
        try:
            child = os.fork()
        except OSError:
            return False
        if child == 0:
            return True
        _, wait_status = os.waitpid(child, 0)
        status = os.waitstatus_to_exitcode(wait_status)
        if status != _RESTART_STATUS:
            _exit_like_child(status)


def _exit_like_child(status: int) -> NoReturn:
    """The bench sees only this process, and must learn that a signal has killed the fork."""
    if status < 0:
        with suppress(OSError):  # SIGKILL has no handler to reset
            signal.signal(-status, signal.SIG_DFL)
        signal.raise_signal(-status)
    os._exit(0)


def _write(pin: Any, bits: int) -> None:
    width = len(pin)
    # A signed `integer` port takes a number, not a bit pattern.
    if isinstance(pin, IntegerObject) and pin.is_signed and bits >> (width - 1):
        bits -= 1 << width
    pin.value = bits


def _read(pin: Any) -> int | None:
    """The bits as an unsigned number, or None if any bit is X or Z."""
    value = pin.value
    if isinstance(value, int):
        return value % (1 << len(pin))
    text = str(value)
    return int(text, 2) if text.isdigit() else None
