"""The bench for Verilog and VHDL: a simulator in a process of its own, worked through cocotb."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple, Self

from divsmith import ToolError, UsageError
from divsmith.verilog import Port
from divsmith_host import process
from divsmith_host.files import replacing
from divsmith_host.link import Link, linked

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
    with TemporaryDirectory(prefix="divsmith-") as folder:
        program = Program(simulator, sources, pinout, Path(folder), can_trace=bool(vcd))
        with program.started(vcd) as bench:
            yield bench


class Program:
    """Sources that have been compiled in a folder, to be started any number of times."""

    def __init__(
        self, simulator: str, sources: Sources, pinout: Pinout, folder: Path, can_trace: bool
    ) -> None:
        self._tool, self._top, self._pinout = _TOOLS[simulator], sources.top, pinout
        self._folder, self._environment = folder, _environment(sources.top)
        self._command = self._tool.build_for_cocotb(sources, folder, list(pinout.widths), can_trace)
        shutil.copy(Path(__file__).with_name("cocotb_test.py"), folder)

    @contextmanager
    def started(
        self, vcd: Path | None = None, *, restartable: bool = False, words: Sequence[str] = ()
    ) -> Iterator["CocotbBench"]:
        command = [*self._command, *words, *(self._tool.TRACING if vcd else ())]
        launch = partial(_launched, command, self._folder, self._environment)
        with CocotbBench(launch, self._pinout, self._top, restartable) as bench:
            yield bench
            if vcd:
                bench.finish()  # a simulator completes its waveform only as it ends
                self._keep_waveform(vcd)

    def _keep_waveform(self, vcd: Path) -> None:
        # A `$dumpfile` in the sources may have chosen another name.
        ours = self._folder / WAVEFORM
        written = ours if ours.exists() else next(self._folder.glob("*.vcd"), ours)
        with replacing(vcd) as draft, written.open("rb") as waveform, draft.open("wb") as copy:
            shutil.copyfileobj(waveform, copy)


class _Simulator(NamedTuple):
    child: subprocess.Popen[str]
    link: Link
    log: Path


@contextmanager
def _launched(command: list[str], folder: Path, env: Mapping[str, str]) -> Iterator[_Simulator]:
    """It reads standard input and, once it has greeted, answers on standard error."""
    path = folder / "simulator.log"
    path.write_bytes(b"")
    with (
        path.open("ab", buffering=0) as log,
        process.started(command, cwd=folder, env=env, stdout=log) as child,
        linked(child, child.stderr) as link,
    ):
        log.write(link.read_until(f"{_GREETING}\n".encode(), _SILENCE_SECONDS))
        yield _Simulator(child, link, path)


class CocotbBench(ExitStack):
    """The simulator runs from the start of this context to its end."""

    def __init__(
        self,
        launch: Callable[[], AbstractContextManager[_Simulator]],
        pinout: Pinout,
        module: str,
        restartable: bool,
    ) -> None:
        super().__init__()
        self._launch, self._pinout, self._module = launch, pinout, module
        self._copies = restartable and hasattr(os, "fork")
        self.inputs = pinout.inputs
        self.silence: float = _SILENCE_SECONDS
        """How long to wait for an answer."""
        self._applied: Inputs = {}

    def __enter__(self) -> Self:
        try:
            self._start()
        except BaseException:
            self.close()
            raise
        return self

    def _start(self) -> None:
        self._simulator, pinout = self.enter_context(self._launch()), self._pinout
        found = self._ask(list(pinout.widths), list(pinout.outputs), pinout.clock, PERIOD_NS)
        pinout.check(self._module, found)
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
            self._start()

    def finish(self) -> None:
        with suppress(OSError):
            self._simulator.link.tell(None)
        self._simulator.child.wait()

    def _ask(self, *request: object) -> Any:
        try:
            return self._simulator.link.ask(request, self.silence)
        except TimeoutError:
            raise Stuck("the simulator has stopped answering: look for a zero-delay loop") from None
        except EOFError:
            raise Ended(f"the simulator ended early: {self._last_words()}") from None

    def _last_words(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._simulator.child.wait(5)
        log = self._simulator.log.read_text(encoding="utf-8", errors="replace")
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
