"""Reading input files up to a size limit, and writing output files atomically."""

import io
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import Enum
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from divsmith.errors import UsageError

_MEGABYTE = 1 << 20


class FileKind(Enum):
    """A kind of input file, with its size limit. docs/install.md lists the limits."""

    HDL = "a Verilog or VHDL file", 256
    VECTORS = "a file of test vectors", 4096  # read line by line, so it need not fit in memory
    DESIGN_FILE = "a design file", 4
    FILE_LIST = "a file list", 16
    PIN_CONSTRAINTS = "a pin constraint file", 4
    FUSESOC_REQUEST = "a request from FuseSoC", 16

    def __init__(self, description: str, max_megabytes: int) -> None:
        self.description = description
        self.max_megabytes = max_megabytes

    def check_size(self, path: Path, size: int) -> None:
        if size > self.max_megabytes * _MEGABYTE:
            raise UsageError(
                f"{path} is too large: {self.description} may have at most {self.max_megabytes} MB"
            )


class _LimitedFile(io.RawIOBase):
    """Counts the bytes as they are read, because a pipe or a device does not report its size."""

    def __init__(self, file: io.FileIO, path: Path, kind: FileKind) -> None:
        self._file = file
        self._path = path
        self._kind = kind
        self._bytes_read = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        count = self._file.readinto(buffer) or 0
        self._bytes_read += count
        self._kind.check_size(self._path, self._bytes_read)
        return count

    def close(self) -> None:
        self._file.close()
        super().close()


def open_input(path: Path, kind: FileKind) -> io.BufferedReader:
    """Open a file that the user named. Reading past the size limit raises `UsageError`."""
    try:
        kind.check_size(path, path.stat().st_size)
        return io.BufferedReader(_LimitedFile(io.FileIO(path), path, kind))
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from None


def read_bytes(path: Path, kind: FileKind = FileKind.HDL) -> bytes:
    """The whole content of a file that the user named."""
    with open_input(path, kind) as file:
        try:
            return file.read()
        except OSError as error:
            raise UsageError(f"cannot read {path}: {error.strerror}") from None


def check_writable(path: Path) -> None:
    """Fail now, rather than after a long run."""
    if path.is_dir():
        raise UsageError(f"cannot write {path}: it is a folder; give a file name")
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not folder.is_dir():
        raise UsageError(f"cannot write {path}: {folder} is not a folder")
    if not os.access(path if path.exists() else folder, os.W_OK):
        raise UsageError(f"cannot write {path}: permission denied")


def check_distinct(*paths: str | os.PathLike[str] | None) -> None:
    """Refuse to write one of these files over another."""
    seen = set()
    for path in map(Path, filter(None, paths)):
        if path.resolve() in seen:
            raise UsageError(
                f"two of the files are the same file, {path}, and one would write over the other: "
                "give each a name of its own"
            )
        seen.add(path.resolve())


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a path to write to, which takes the place of `path` if the block succeeds."""
    check_writable(path)
    if path.exists() and not path.is_file():  # a pipe or /dev/stdout cannot be replaced
        with suppress(BrokenPipeError):  # its reader has seen enough
            yield path
        return
    target = path.resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def scratch() -> Iterator[Path]:
    """A folder that lasts as long as the block."""
    with TemporaryDirectory(prefix="divsmith-") as name:
        yield Path(name).absolute()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="")
