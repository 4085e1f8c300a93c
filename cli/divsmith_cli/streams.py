"""Standard output and error that survive a closed pipe and a console that lacks Unicode."""

import errno
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO

# The errors of a write that nobody reads. Windows gives EINVAL.
_NO_READER = (errno.EPIPE, errno.ECONNRESET, errno.EBADF, errno.EINVAL)
_STANDARD_ERROR = 2


class _RobustStream:
    """When the reader has gone, as `head` does, further text is dropped and the work goes on."""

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
            # Python flushes the stream again at exit. That must not fail a second time.
            null_device = os.open(os.devnull, os.O_WRONLY)
            os.dup2(null_device, self._stream.fileno())
            os.close(null_device)
            if error.errno not in _NO_READER and self._stream is not sys.__stderr__:
                raise OSError(error.errno, error.strerror, "standard output") from None


@contextmanager
def robust_streams() -> Iterator[None]:
    # If a standard stream is closed, the next file that is opened would get its descriptor, and
    # our messages would go into that file. So the null device takes each free descriptor first.
    descriptor = os.open(os.devnull, os.O_RDWR)
    while descriptor <= _STANDARD_ERROR:
        os.set_inheritable(descriptor, True)
        descriptor = os.open(os.devnull, os.O_RDWR)
    with os.fdopen(descriptor, "w", encoding="utf-8") as null_device:
        output: Any = _RobustStream(sys.stdout or null_device)
        errors: Any = _RobustStream(sys.stderr or null_device)
        with redirect_stdout(output), redirect_stderr(errors):
            yield
