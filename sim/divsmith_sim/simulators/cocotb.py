"""A `Bench` for Verilog and VHDL. The simulator runs in a child process, under cocotb."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from importlib.util import find_spec
from math import inf
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

from divsmith import ToolError, UsageError
from divsmith.verilog import Port
from divsmith_host import process
from divsmith_host.channel import Channel
from divsmith_host.files import replacing, scratch

from . import WAVEFORM, Sources, ghdl, icarus, telling_line, verilator
from .bench import PERIOD_NS, Inputs, Outputs

COMPILERS = {"icarus": icarus, "verilator": verilator}
"""The simulators for Verilog."""
_TOOLS = COMPILERS | {"ghdl": ghdl}
_REPLY_TIMEOUT_SECONDS = 600
_GREETING = "divsmith: the replies start here"  # ends the text that the simulator prints at start


class Pinout(NamedTuple):
    """A module's ports with their widths. The clock is not among the inputs."""

    clock: str | None
    inputs: Mapping[str, int]
    outputs: Mapping[str, int]
    hdl_names: Mapping[str, str] = MappingProxyType({})
    """The simulator's name for a port, where it has another one."""

    @classmethod
    def of(cls, ports: Sequence[Port]) -> "Pinout":
        clock = next((port.name for port in ports if port.fields[0].name == "clk"), None)
        others = [port for port in ports if port.name != clock]
        inputs = {port.name: port.width for port in others if port.direction == "input"}
        outputs = {port.name: port.width for port in others if port.direction == "output"}
        return cls(clock, inputs, outputs)

    @property
    def widths(self) -> dict[str, int]:
        clock = {self.clock: 1} if self.clock else {}
        return {**clock, **self.inputs, **self.outputs}

    @property
    def signals(self) -> dict[str, str]:
        """The simulator's name for each port."""
        return {name: self.hdl_names.get(name, name) for name in self.widths}

    def check(self, module: str, found: Mapping[str, int]) -> None:
        """Refuse a module that lacks one of these ports, or has it with another width."""
        for name, width in self.widths.items():
            if found.get(name) != width:
                raise UsageError(
                    f"module {module} has no {width}-bit port {name}: give the design options "
                    "that it was generated with"
                )


class Ended(ToolError):
    """The DUT has ended the simulation, for example with `$finish`."""


class Stuck(ToolError):
    """Simulation time does not advance, usually because of a zero-delay loop."""


class OutOfTime(ToolError):
    """The command has reached its time limit."""


@contextmanager
def cocotb_bench(
    simulator: str, sources: Sources, pinout: Pinout, vcd: Path | None = None
) -> Iterator["CocotbBench"]:
    """Compile the sources for `verilator`, `icarus` or `ghdl`, and start them."""
    with scratch() as folder:
        program = Program(simulator, sources, pinout, folder, can_trace=bool(vcd))
        with program.started(vcd) as bench:
            yield bench


class Program:
    """Compiled sources in a folder. They can be simulated any number of times."""

    def __init__(
        self, simulator: str, sources: Sources, pinout: Pinout, folder: Path, can_trace: bool
    ) -> None:
        check_cocotb(simulator)
        self.simulator = simulator
        self.top = sources.top
        self.pinout = pinout
        self.folder = folder
        self.environment = _environment(sources.top)
        self._tool = _TOOLS[simulator]
        signals = list(pinout.signals.values())
        self._command = self._tool.build_for_cocotb(sources, folder, signals, can_trace)
        shutil.copy(Path(__file__).with_name("cocotb_test.py"), folder)

    @contextmanager
    def started(
        self, vcd: Path | None = None, *, restartable: bool = False, words: Sequence[str] = ()
    ) -> Iterator["CocotbBench"]:
        command = [*self._command, *words]
        if vcd:
            command += self._tool.TRACING
        with CocotbBench(self, command, restartable) as bench:
            bench.start()
            yield bench
            if vcd:
                bench.finish()  # a simulator completes its waveform only as it ends
                self._keep_waveform(vcd)

    def _keep_waveform(self, vcd: Path) -> None:
        written = self.folder / WAVEFORM
        if not written.exists():  # a `$dumpfile` in the sources may have chosen another name
            written = next(self.folder.glob("*.vcd"), written)
        with replacing(vcd) as draft, written.open("rb") as waveform, draft.open("wb") as copy:
            shutil.copyfileobj(waveform, copy)


class CocotbBench(ExitStack):
    """The simulator runs from `start` to the end of this context."""

    def __init__(self, program: Program, command: list[str], restartable: bool) -> None:
        super().__init__()
        self._program = program
        self._command = command
        self._log = program.folder / "simulator.log"
        self._forks = restartable and hasattr(os, "fork")
        self.inputs = program.pinout.inputs
        self.silence: float = _REPLY_TIMEOUT_SECONDS
        """How many seconds to wait for a reply from the simulator."""
        self.deadline = inf
        """From this time of `time.monotonic`, every request raises `OutOfTime`."""
        self._applied: Inputs = {}

    def start(self) -> None:
        program, pinout = self._program, self._program.pinout
        self._log.write_bytes(b"")
        log = self.enter_context(self._log.open("ab", buffering=0))
        self._child = self.enter_context(
            process.started(self._command, cwd=program.folder, env=program.environment, stdout=log)
        )
        self._channel = Channel(self._child, program.folder)
        log.write(self._channel.read_until(f"{_GREETING}\n".encode(), _REPLY_TIMEOUT_SECONDS))
        found = self._request(pinout.signals, list(pinout.outputs), pinout.clock, PERIOD_NS)
        pinout.check(program.top, found)
        self._forks = self._request(self._forks)

    def step(self, inputs: Inputs) -> Outputs:
        return self._request("step", self._changes(inputs))

    def peek(self, inputs: Inputs) -> Outputs:
        """Apply inputs, and give the outputs without a clock edge. At most once in a cycle."""
        return self._request("peek", self._changes(inputs))

    def _changes(self, inputs: Inputs) -> Inputs:
        changes = {name: bits for name, bits in inputs.items() if bits != self._applied.get(name)}
        self._applied = inputs
        return changes

    def skip(self, most: int, watched: Sequence[str]) -> int:
        return self._request("skip", most, watched)

    def restart(self) -> None:
        """Go back to power-up. A fork is about a hundred times faster than a new simulator."""
        self._applied = {}
        if self._forks:
            self._forks = self._request("restart")
        else:
            self.close()
            self.start()

    def finish(self) -> None:
        """Let the simulator end normally, and check that it could write all its output."""
        with suppress(EOFError, TimeoutError):  # there is no reply, as the simulator exits
            self._channel.request(None, self.silence)
        self._child.wait()
        self._check_no_crash()

    def _request(self, *request: object) -> Any:
        time_left = self.deadline - time.monotonic()
        try:
            if time_left <= 0:
                raise TimeoutError
            return self._channel.request(request, min(self.silence, time_left))
        except TimeoutError:
            if time_left < self.silence:
                raise OutOfTime("the time limit was reached during a simulation") from None
            raise Stuck("the simulator has stopped answering: look for a zero-delay loop") from None
        except EOFError:
            with suppress(subprocess.TimeoutExpired):
                self._child.wait(5)
            self._check_no_crash()
            raise Ended(f"the simulator ended early: {self._reason_for_end()}") from None

    def _check_no_crash(self) -> None:
        status = self._child.returncode or 0
        if status == -signal.SIGABRT:
            status = 1  # Verilator aborts on `$stop` and `$fatal`, which are the DUT's doing
        program = self._program
        process.check_no_crash(program.simulator, status, self._read_log(), program.folder)

    def _reason_for_end(self) -> str:
        log = re.sub("VCD info: .*", "", self._read_log())
        if "Simulator shut down prematurely" in log:
            # That is cocotb's message, and it explains nothing. The reason comes before it.
            log = re.split(r"(?m)^ *[\d.]+ns ", log)[0]
        return telling_line(f"look for a $finish\n{log}")

    def _read_log(self) -> str:
        return self._log.read_text(encoding="utf-8", errors="replace")


def check_cocotb(simulator: str) -> None:
    """Raise `ToolError` if cocotb cannot drive this simulator on this machine."""
    if not find_spec("cocotb"):
        raise ToolError("cocotb is missing: pip install cocotb")
    from cocotb_tools.config import lib_name_path

    if not lib_name_path("vpi", simulator).exists():  # true of Verilator on Windows
        raise ToolError(f"cocotb has no library for {simulator} on this platform")
    _find_libpython()


@cache
def _find_libpython() -> str:
    from find_libpython import find_libpython

    libpython = os.environ.get("LIBPYTHON_LOC") or find_libpython()
    if not libpython:
        raise ToolError("cocotb needs Python's shared library: install libpython")
    return libpython


def _environment(top: str) -> dict[str, str]:
    """The environment variables with which cocotb starts this Python inside a simulator."""
    from cocotb_tools.config import libs_dir, pygpi_entry_point

    return {
        "GPI_USERS": f"{_find_libpython()};{pygpi_entry_point()}",
        "DIVSMITH_GREETING": _GREETING,
        "PATH": os.pathsep.join([*os.get_exec_path(), str(libs_dir)]),  # for Windows's DLLs
        "PYGPI_PYTHON_BIN": sys.executable,
        "PYTHONPATH": os.pathsep.join([".", *filter(None, sys.path)]),
        "COCOTB_TOPLEVEL": top,
        "COCOTB_TEST_MODULES": "cocotb_test",
        "COCOTB_TEST_FILTER": "serve",
        "COCOTB_RESULTS_FILE": "results.xml",
        "COCOTB_REWRITE_ASSERTION_FILES": "",
        "COCOTB_TRUST_INERTIAL_WRITES": "0",
        "COCOTB_LOG_LEVEL": "WARNING",
    }
