"""Questions to a child process and its answers, as pickles through its standard streams."""

import pickle
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from time import monotonic, sleep
from typing import Any

from . import process

_SECONDS_BETWEEN_LOOKS = 0.05


class Link:
    """The child reads its standard input, and answers on its standard error."""

    def __init__(self, child: Any) -> None:
        self._child, self._deadline, self._late = child, inf, False
        self._questions, self._answers = child.stdin.buffer, child.stderr.buffer
        threading.Thread(target=self._watch, daemon=True).start()

    def tell(self, message: object) -> None:
        self._questions.write(pickle.dumps(message))
        self._questions.flush()

    def ask(self, question: object, timeout: float) -> Any:
        """Raises `EOFError` if the child has ended, and `TimeoutError` after killing a late one."""
        with self._within(timeout):
            self.tell(question)
            return pickle.load(self._answers)

    def read_until(self, mark: bytes, timeout: float) -> bytes:
        """What the child wrote before the line that ends in `mark`, or before it ended."""
        text = b""
        with self._within(timeout):
            while not text.endswith(mark) and (line := self._answers.readline()):
                text += line
        return text.removesuffix(mark)

    @contextmanager
    def _within(self, timeout: float) -> Iterator[None]:
        self._deadline = monotonic() + timeout
        try:
            yield
        except (EOFError, OSError, pickle.UnpicklingError):
            process.check_not_stopping()
            raise (TimeoutError if self._late else EOFError) from None
        finally:
            self._deadline = inf

    def _watch(self) -> None:
        """Windows cannot wait on a pipe for a limited time, so a thread watches the clock."""
        while self._child.returncode is None:
            if monotonic() > self._deadline:
                self._late = True
                process.kill(self._child)
            sleep(_SECONDS_BETWEEN_LOOKS)
