"""The bench for Verilog and VHDL: a simulator in a process of its own, worked through cocotb."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from divsmith import ToolError, UsageError
from divsmith.verilog import Port
from divsmith_host import process
from divsmith_host.files import replacing, scratch
from divsmith_host.link import Link

from . import WAVEFORM, Sources, ghdl, icarus, telling_line, verilator
from .bench import PERIOD_NS, Inputs, Outputs

COMPILERS = {"icarus": icarus, "verilator": verilator}
"""Those for Verilog."""
_TOOLS = COMPILERS | {"ghdl": ghdl}
_SILENCE_SECONDS = 600
_GREETING = "divsmith's bench answers from here on"


class Pinout(NamedTuple):
    """A module's ports with their widths. The clock is not among the inputs."""

    clock: str | None
    inputs: Mapping[str, int]
    outputs: Mapping[str, int]

    @classmethod
    def of(cls, ports: Sequence[Port]) -> "Pinout":
        clock = next((port.name for port in ports if port.fields[0].name == "clk"), None)
        inputs, outputs = (
            {port.name: port.width for port in ports if port.direction == side}
            for side in ("input", "output")
        )
        return cls(clock, {name: inputs[name] for name in inputs if name != clock}, outputs)

    @property
    def widths(self) -> dict[str, int]:
        return {**({self.clock: 1} if self.clock else {}), **self.inputs, **self.outputs}

    def check(self, module: str, found: Mapping[str, int]) -> None:
        """Refuse a module whose ports are not these."""
        for name, width in self.widths.items():
            if found.get(name) != width:
                raise UsageError(
                    f"module {module} has no {width}-bit port {name}: give the design options "
                    "that it was made with"
                )


class Ended(ToolError):
    """The simulator has quit, as on `$finish`."""


class Stuck(ToolError):
    """Simulated time stands still."""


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
    """Sources that have been compiled in a folder, to be started any number of times."""

    def __init__(
        self, simulator: str, sources: Sources, pinout: Pinout, folder: Path, can_trace: bool
    ) -> None:
        self._tool, self.top, self.pinout = _TOOLS[simulator], sources.top, pinout
        self.folder, self.environment = folder, _environment(sources.top)
        self._command = self._tool.build_for_cocotb(sources, folder, list(pinout.widths), can_trace)
        shutil.copy(Path(__file__).with_name("cocotb_test.py"), folder)

    @contextmanager
    def started(
        self, vcd: Path | None = None, *, restartable: bool = False, words: Sequence[str] = ()
    ) -> Iterator["CocotbBench"]:
        command = [*self._command, *words, *(self._tool.TRACING if vcd else ())]
        with CocotbBench(self, command, restartable) as bench:
            bench.start()
            yield bench
            if vcd:
                bench.finish()  # a simulator completes its waveform only as it ends
                self._keep_waveform(vcd)

    def _keep_waveform(self, vcd: Path) -> None:
        # A `$dumpfile` in the sources may have chosen another name.
        ours = self.folder / WAVEFORM
        written = ours if ours.exists() else next(self.folder.glob("*.vcd"), ours)
        with replacing(vcd) as draft, written.open("rb") as waveform, draft.open("wb") as copy:
            shutil.copyfileobj(waveform, copy)


class CocotbBench(ExitStack):
    """The simulator runs from `start` to the end of this context."""

    def __init__(self, program: Program, command: list[str], restartable: bool) -> None:
        super().__init__()
        self._program, self._command, self._log = program, command, program.folder / "simulator.log"
        self._copies = restartable and hasattr(os, "fork")
        self.inputs = program.pinout.inputs
        self.silence: float = _SILENCE_SECONDS
        """How long to wait for an answer."""
        self._applied: Inputs = {}

    def start(self) -> None:
        program, pinout = self._program, self._program.pinout
        self._log.write_bytes(b"")
        log = self.enter_context(self._log.open("ab", buffering=0))
        self._child = self.enter_context(
            process.started(self._command, cwd=program.folder, env=program.environment, stdout=log)
        )
        self._link = Link(self._child)
        log.write(self._link.read_until(f"{_GREETING}\n".encode(), _SILENCE_SECONDS))
        found = self._ask(list(pinout.widths), list(pinout.outputs), pinout.clock, PERIOD_NS)
        pinout.check(program.top, found)
        self._copies = self._ask(self._copies)

    def step(self, inputs: Inputs) -> Outputs:
        changes = {name: bits for name, bits in inputs.items() if bits != self._applied.get(name)}
        self._applied = inputs
        return self._ask("step", changes)

    def skip(self, most: int, watched: Sequence[str]) -> int:
        return self._ask("skip", most, watched)

    def restart(self) -> None:
        """Go back to power-up. A simulator that can copy itself is there a hundred times sooner."""
        self._applied = {}
        if self._copies:
            self._copies = self._ask("restart")
        else:
            self.close()
            self.start()

    def finish(self) -> None:
        with suppress(OSError):
            self._link.tell(None)
        self._child.wait()

    def _ask(self, *request: object) -> Any:
        try:
            return self._link.ask(request, self.silence)
        except TimeoutError:
            raise Stuck("the simulator has stopped answering: look for a zero-delay loop") from None
        except EOFError:
            raise Ended(f"the simulator ended early: {self._last_words()}") from None

    def _last_words(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._child.wait(5)
        log = self._log.read_text(encoding="utf-8", errors="replace")
        said = re.sub("VCD info: .*", "", log)
        if "Simulator shut down prematurely" in said:  # cocotb's own complaint explains nothing
            said = re.split(r"(?m)^ *[\d.]+ns ", said)[0]
        return telling_line(f"look for a $finish\n{said}")


def _environment(top: str) -> dict[str, str]:
    """What cocotb needs to start this Python inside a simulator."""
    if not find_spec("cocotb"):
        raise ToolError("cocotb is missing: pip install cocotb, or use --simulator amaranth")
    from cocotb_tools.config import libs_dir, pygpi_entry_point
    from find_libpython import find_libpython

    libpython = os.environ.get("LIBPYTHON_LOC") or find_libpython()
    if not libpython:
        raise ToolError(
            "cocotb needs Python's shared library: install libpython, or use --simulator amaranth"
        )
    return {
        "GPI_USERS": f"{libpython};{pygpi_entry_point()}",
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
