"""The folder in which the tools run."""

import re
import shlex
import subprocess
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from divsmith import ToolError, UsageError
from divsmith_host import process, yowasp
from divsmith_host.files import check_writable, scratch, write_text

COMMANDS = "commands.txt"
TIMEOUT_MINUTES = 60  # on a congested chip the router never gives up

_ERROR = re.compile(r"(?:^|(?<=: ))(?:ERROR|error): ")
# The second pattern is an overflow of the stack in the tool's own memory, whose size is fixed.
_OUT_OF_STACK = re.compile(
    "call stack exhausted|memory fault at wasm address 0x(1000|fff)[0-9a-f]{5} "
)
_cores = threading.Semaphore(process.cores())


class Rejected(ToolError):
    """The tool ran, and reported an error in the design."""


class StackExhausted(ToolError):
    """The logic is so deep that the tool overflowed its WebAssembly stack."""


@dataclass(frozen=True)
class Workspace:
    folder: Path
    kept: bool
    """Whether the user keeps the logs. Then the tools must run even if the result is cached."""

    def write(self, name: str, text: str) -> None:
        write_text(self.folder / name, text)

    def read(self, name: str) -> str:
        return (self.folder / name).read_text(encoding="utf-8", errors="replace")

    def run(self, tool: str, *arguments: str, log: str | None = None) -> None:
        """Run a tool as soon as a core is free. Its failure becomes a `ToolError` of one line."""
        if log:
            arguments += ("-q", "-l", log)
        self._record(f"yowasp-{tool}", *arguments)
        try:
            with _cores:
                done = yowasp.run(tool, arguments, cwd=self.folder, timeout=60 * TIMEOUT_MINUTES)
        except subprocess.TimeoutExpired:
            raise ToolError(f"{tool} did not finish in {TIMEOUT_MINUTES} minutes") from None
        if done.returncode == 0:
            return
        if _OUT_OF_STACK.search(done.stderr):
            raise StackExhausted(
                f"{tool} ran out of stack because the logic is too deep: pipeline it"
            )
        logged = self.read(log) if log and (self.folder / log).exists() else ""
        for line in (logged + done.stdout + done.stderr).splitlines():
            if _ERROR.search(line):
                raise Rejected(f"{tool}: {_ERROR.sub('', line, 1).strip()}")
        last = done.stderr.strip().rpartition("\n")[2].strip()  # the name of a WebAssembly trap
        raise ToolError(f"{tool} failed with status {done.returncode}: {last or 'no message'}")

    def run_installed(self, program: str, *arguments: str) -> subprocess.CompletedProcess[str]:
        """Run a program of the system as soon as a core is free. The caller reads its output."""
        name = Path(program).name
        self._record(name, *arguments)
        try:
            with _cores:
                command = [program, *arguments]
                return process.run(command, cwd=self.folder, timeout=60 * TIMEOUT_MINUTES)
        except subprocess.TimeoutExpired:
            raise ToolError(f"{name} did not finish in {TIMEOUT_MINUTES} minutes") from None

    def _record(self, *command: str) -> None:
        with (self.folder / COMMANDS).open("a", encoding="utf-8") as commands:
            print(shlex.join(command), file=commands)


@contextmanager
def workspace(keep: Path | None = None) -> Iterator[Workspace]:
    """A temporary folder, or else the folder `keep`, which must be new or from an earlier run."""
    if keep is None:
        with scratch() as folder:
            yield Workspace(folder, kept=False)
        return
    check_writable(keep / COMMANDS)
    keep.mkdir(parents=True, exist_ok=True)
    if any(keep.iterdir()) and not (keep / COMMANDS).exists():
        raise UsageError(f"{keep} holds other files: give --keep a new or empty folder")
    space = Workspace(keep, kept=True)
    space.write(COMMANDS, "")
    yield space
