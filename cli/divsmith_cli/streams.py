"""Standard streams that neither a reader who leaves nor a narrow code page can break."""

import errno
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO

_NO_READER = (errno.EPIPE, errno.ECONNRESET, errno.EBADF, errno.EINVAL)  # the last is Windows's


class _Patient:
    """Once nobody reads, the rest is dropped and the work goes on."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")

    def write(self, text: str) -> int:
        self._attempt(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def _attempt(self, action: Callable[[], object]) -> None:
        try:
            action()
        except OSError as error:
            # What is still buffered must go somewhere, or Python fails on it as it exits.
            os.dup2(nowhere := os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
            os.close(nowhere)
            if error.errno not in _NO_READER and self._stream is not sys.__stderr__:
                raise OSError(error.errno, error.strerror, "standard output") from None


@contextmanager
def patient_streams() -> Iterator[None]:
    # A closed stream's number would go to the next file that is opened, and its text with it.
    while (spare := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(spare, True)
    with os.fdopen(spare, "w", encoding="utf-8") as nowhere:
        output: Any = _Patient(sys.stdout or nowhere)
        errors: Any = _Patient(sys.stderr or nowhere)
        with redirect_stdout(output), redirect_stderr(errors):
            yield
