"""The cocotb test. It runs inside the simulator, and works the pins for a `CocotbBench`.

It imports nothing of divsmith, which keeps the simulator's start short.
"""

import ctypes
import os
import pickle
import sys
from contextlib import suppress
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.handle import IntegerObject
from cocotb.simtime import get_sim_time
from cocotb.triggers import First, RisingEdge, Timer, ValueChange

_RESTART = 75  # an exit status


class Pins:
    def __init__(
        self, pins: dict[str, Any], outputs: list[str], clock: str | None, ns: int
    ) -> None:
        self._pins, self._outputs, self._period = pins, outputs, ns * 1000
        self._cycle = RisingEdge(pins[clock]) if clock else Timer(self._period, "ps")
        if clock:
            Clock(pins[clock], self._period, "ps", impl="gpi").start(start_high=False)

    async def step(self, inputs: dict[str, int]) -> dict[str, int | None]:
        for name, bits in inputs.items():
            _write(self._pins[name], bits)
        await self._cycle
        return {name: _read(self._pins[name]) for name in self._outputs}

    async def skip(self, most: int, watched: list[str]) -> int:
        start = get_sim_time("ps")
        end = Timer(most * self._period + self._period // 10, "ps")  # just after an edge
        await First(end, *(ValueChange(self._pins[name]) for name in watched))
        return round(get_sim_time("ps") - start) // self._period


class Link:
    """Takes standard input and error from the simulator, whose text then all goes to its log."""

    def __init__(self) -> None:
        self._questions, self._answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(2), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(1, 2)
        self._answers.write(f"{os.environ['DIVSMITH_GREETING']}\n".encode())
        self._answers.flush()

    def receive(self) -> Any:
        return pickle.load(self._questions)

    def send(self, answer: object) -> None:
        self._answers.write(pickle.dumps(answer))
        self._answers.flush()


link = Link()  # now, before the sources can read or write anything


@cocotb.test()
async def serve(dut: Any) -> None:
    names, *setup = link.receive()
    found = {name: pin for name in names if (pin := dut._get(name)) is not None}
    link.send({name: len(pin) for name, pin in found.items()})
    [restartable] = link.receive()  # and the widths were right
    is_copy = restartable and _continue_in_copies()
    try:
        pins = Pins(found, *setup)
        link.send(is_copy)
        while request := link.receive():
            method, *arguments = request
            if method == "restart":
                os._exit(_RESTART)
            link.send(await getattr(pins, method)(*arguments))
    finally:
        if is_copy:
            ctypes.CDLL(None).fflush(None)  # the simulator's last words
            os._exit(0)  # a copy lacks the threads that the simulator would wait for


def _continue_in_copies() -> bool:
    """Stay at power-up, and return in a copy of this process, again after each restart.

    False where the system makes no copies.
    """
    if sys.platform != "win32":
        with suppress(AttributeError, OSError):
            while copy := os.fork():
                if os.waitstatus_to_exitcode(os.waitpid(copy, 0)[1]) != _RESTART:
                    os._exit(0)
            return True
    return False


def _write(pin: Any, bits: int) -> None:
    negative = isinstance(pin, IntegerObject) and pin.is_signed and bits >> len(pin) - 1
    pin.value = bits - (1 << len(pin)) if negative else bits


def _read(pin: Any) -> int | None:
    value = pin.value
    if isinstance(value, int):
        return value % (1 << len(pin))
    return int(text, 2) if (text := str(value)).isdigit() else None
