"""Runs the page's work in other processes, so that slow work blocks nothing and can be stopped.

Each function yields lines of JSON, and an empty line while it waits. A write to a page that has
gone fails. The server then closes the generator, and that kills the process.
"""

import json
import sys
import threading
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from queue import Empty, LifoQueue
from subprocess import Popen
from tempfile import TemporaryDirectory
from typing import IO, Any, NamedTuple

from divsmith_host.process import kill, started

from .commands import alternatives, job_command
from .form import Refusal, State, read_state

MOST_ANSWERS = 3
MOST_JOBS = 2
_SECONDS_BETWEEN_LINES = 0.4
_STILL_WORKING = "\n"


class _Worker(NamedTuple):
    process: Popen[str]
    owner: ExitStack
    """Closing it kills the process."""


class Runner:
    def __init__(self) -> None:
        self._answering = threading.Semaphore(MOST_ANSWERS)
        self._jobs = threading.Semaphore(MOST_JOBS)
        self._idle = LifoQueue[_Worker]()  # the latest one has the design in its cache
        self._idle.put(_start_worker())

    def answer(self, question: str, state: State) -> Iterator[str]:
        while not self._answering.acquire(timeout=_SECONDS_BETWEEN_LINES):
            yield _STILL_WORKING
        with ExitStack() as stack:
            stack.callback(self._answering.release)
            worker = self._take_worker()
            reader = stack.enter_context(ThreadPoolExecutor(1))
            unfinished = stack.enter_context(ExitStack())
            unfinished.callback(worker.owner.close)
            reply = reader.submit(_ask, worker.process, json.dumps([question, state]))
            while wait([reply], _SECONDS_BETWEEN_LINES).not_done:
                yield _STILL_WORKING
            if reply.result().endswith("\n"):
                unfinished.pop_all()
                self._idle.put(worker)
                yield reply.result()
            else:
                yield _refusal("divsmith has crashed on this design: see the terminal")

    def job(self, job: str, state: State) -> Iterator[str]:
        try:
            arguments = job_command(job, read_state(state))
        except Refusal as refusal:
            yield _line({"refusal": refusal.to_json()})
            return
        if not self._jobs.acquire(blocking=False):
            yield _refusal(f"{MOST_JOBS} jobs are running already: wait for one, or cancel it")
            return
        try:
            yield from _run(arguments)
        finally:
            self._jobs.release()

    def _take_worker(self) -> _Worker:
        """One more is always ready, because a start takes longer than a usual answer."""
        try:
            while (worker := self._idle.get_nowait()).process.poll() is not None:
                worker.owner.close()
        except Empty:
            worker = _start_worker()
        if self._idle.empty():
            self._idle.put(_start_worker())
        return worker


def _start_worker() -> _Worker:
    owner = ExitStack()
    command = [sys.executable, "-P", "-m", f"{__package__}.worker"]
    return _Worker(owner.enter_context(started(command, stderr=None)), owner)


def _ask(process: Popen[str], question: str) -> str:
    """The reply, or an empty text if the process has ended."""
    assert process.stdin and process.stdout
    try:
        print(question, file=process.stdin, flush=True)
        return str(process.stdout.readline())
    except (OSError, ValueError):
        return ""


def _run(arguments: Sequence[str]) -> Iterator[str]:
    is_search = arguments[0] == "explore"
    command = [sys.executable, "-P", "-m", "divsmith_cli", *arguments]
    with ExitStack() as stack:
        # A killed command cannot remove its files, so they all go into this folder.
        folder = stack.enter_context(
            TemporaryDirectory(prefix="divsmith-", ignore_cleanup_errors=True)
        )
        env = dict.fromkeys(("TMPDIR", "TEMP", "TMP"), folder) | {"PYTHONIOENCODING": "utf-8"}
        child = stack.enter_context(started(command + ["--json"] * is_search, env=env, cwd=folder))
        assert child.stdout and child.stderr
        readers = stack.enter_context(ThreadPoolExecutor(2))
        stack.callback(kill, child)  # first, or the readers would never end
        output = readers.submit(child.stdout.read)
        last_message = ""
        for message in _lines_or_pauses(child.stderr, readers):
            last_message = message or last_message
            yield _line({"progress": message}) if message else _STILL_WORKING
        text, status = output.result(), child.wait()
    if not text.strip():
        yield _refusal(last_message.removeprefix("divsmith: error: ") or "divsmith has crashed")
    elif is_search:
        yield _line({"passed": status == 0, "points": alternatives(json.loads(text))})
    else:
        yield _line({"passed": status == 0, "text": text.rstrip()})


def _lines_or_pauses(stream: IO[str], readers: ThreadPoolExecutor) -> Iterable[str]:
    """Each line of the stream, and an empty text after each pause."""
    while True:
        line = readers.submit(stream.readline)
        while wait([line], _SECONDS_BETWEEN_LINES).not_done:
            yield ""
        if not line.result():
            return
        yield line.result().strip()


def _refusal(reason: str) -> str:
    return _line({"refusal": Refusal(reason, []).to_json()})


def _line(document: dict[str, Any]) -> str:
    return json.dumps(document) + "\n"
