"""Functions that run in another process, where they can be stopped at any moment."""

import os
import pickle
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any, Self, TypeVar

from divsmith.errors import ToolError

from . import process
from .link import Link, linked

T = TypeVar("T")


class Worker:
    """A new Python, started at the first call and kept for the next ones.

    It ends with the `with` block, and with this process. It is not forked and does not import
    `__main__`, so it is the same on every system, and a user's script needs no guard.
    """

    def __init__(self) -> None:
        self._stack, self._turn = ExitStack(), threading.Lock()
        self._link: Link | None = None

    def call(self, function: Callable[..., T], *arguments: Any, timeout: float | None = None) -> T:
        """What `function` returns or raises. It must be importable, and the rest picklable.

        After `timeout` seconds the process is killed, and `TimeoutError` is raised. If it dies, as
        for lack of memory, `ToolError` is. Either way the next call starts another, which has
        none of the state that earlier calls left in modules. Threads take turns.
        """
        job = pickle.dumps((function, arguments))
        with self._turn:
            try:
                answer = (self._link or self._start()).ask(job, timeout)
            except BaseException as error:
                self.close()
                if isinstance(error, EOFError):
                    raise ToolError("a worker process died: it may have lacked memory") from None
                raise
        returned, value = pickle.loads(answer)
        if not returned:
            raise value
        return value

    def close(self) -> None:
        self._link = None
        self._stack.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _start(self) -> Link:
        command = [sys.executable, "-P", "-m", __name__]
        places = {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
        child = self._stack.enter_context(process.started(command, env=places, stderr=None))
        link = self._stack.enter_context(linked(child, child.stdout))
        link.ask(pickle.dumps((int, ())))  # its start counts toward no time limit
        self._link = link
        return link


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Windows sends Ctrl-C here too
    with os.fdopen(os.dup(1), "wb") as answers, suppress(EOFError, BrokenPipeError):
        with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), 1)  # what a library prints is no answer
        while True:
            pickle.dump(_answer(pickle.load(sys.stdin.buffer)), answers)
            answers.flush()


def _answer(job: bytes) -> bytes:
    try:
        function, arguments = pickle.loads(job)
        return pickle.dumps((True, function(*arguments)))
    except Exception as error:
        error.add_note(f"In the worker process:\n{traceback.format_exc()}")
        try:
            pickle.loads(answer := pickle.dumps((False, error)))
        except Exception:
            answer = pickle.dumps((False, RuntimeError(error.__notes__[-1])))
        return answer


if __name__ == "__main__":
    _serve()
