"""Questions to a child process and its answers, as pickles through its standard streams."""

import pickle
import subprocess
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from time import monotonic
from typing import IO, Any

from . import process

_SECONDS_BETWEEN_LOOKS = 0.05


class Link:
    def __init__(self, child: subprocess.Popen[str], answers: Any) -> None:
        questions: Any = child.stdin
        self._child, self._deadline, self._late = child, inf, False
        self._questions: IO[bytes] = questions.buffer
        self._answers: IO[bytes] = answers.buffer

    def tell(self, message: object) -> None:
        self._questions.write(pickle.dumps(message))
        self._questions.flush()

    def ask(self, question: object, timeout: float | None = None) -> Any:
        """Raises `EOFError` if the child has ended, and `TimeoutError` after killing a late one."""
        with self._within(timeout):
            self.tell(question)
            return pickle.load(self._answers)

    def read_until(self, mark: bytes, timeout: float | None = None) -> bytes:
        """What the child wrote before the line that ends in `mark`, or before it ended."""
        text = b""
        with self._within(timeout):
            while not text.endswith(mark) and (line := self._answers.readline()):
                text += line
        return text.removesuffix(mark)

    @contextmanager
    def _within(self, timeout: float | None) -> Iterator[None]:
        self._deadline = inf if timeout is None else monotonic() + timeout
        try:
            yield
        except (EOFError, OSError, pickle.UnpicklingError):
            process.check_not_stopping()
            raise (TimeoutError if self._late else EOFError) from None
        finally:
            self._deadline = inf

    def _watch(self, closed: threading.Event) -> None:
        while not closed.wait(_SECONDS_BETWEEN_LOOKS):
            if monotonic() > self._deadline:
                self._late = True
                process.kill(self._child)


@contextmanager
def linked(child: subprocess.Popen[str], answers: IO[str] | None) -> Iterator[Link]:
    """A link to a child that reads its standard input, and writes to the stream `answers`.

    Windows cannot wait on a pipe for a limited time, so a thread watches the clock.
    """
    link, closed = Link(child, answers), threading.Event()
    threading.Thread(target=link._watch, args=[closed], daemon=True).start()
    try:
        yield link
    finally:
        closed.set()
