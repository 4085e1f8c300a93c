"""Reading input files up to a size limit, and writing output files atomically."""

import errno
import io
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import Enum
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import Any

from divsmith.errors import UsageError

_MEGABYTE = 1 << 20
_DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_MIN_FREE_BYTES = 1 << 16


class FileKind(Enum):
    """A kind of input file, with its size limit. docs/install.md lists the limits."""

    HDL = "a Verilog or VHDL file", 256
    VECTORS = "a file of test vectors", 4096  # read line by line, so it need not fit in memory
    DESIGN_FILE = "a design file", 4
    CONTRACT = "a contract", 4
    FILE_LIST = "a file list", 16
    PIN_CONSTRAINTS = "a pin constraint file", 4
    LIBERTY = "a Liberty library", 256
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
    """Refuse an output file that cannot be written. Call this before a long run."""
    if path.is_dir():
        raise UsageError(f"cannot write {path}: it is a folder; give a file name")
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not folder.is_dir():
        raise UsageError(f"cannot write {path}: {folder} is not a folder")
    if not os.access(path if path.exists() else folder, os.W_OK):
        raise UsageError(f"cannot write {path}: permission denied")


def check_distinct(*paths: str | os.PathLike[str] | None) -> None:
    """Refuse input and output files of one command if one would overwrite another."""
    seen = set()
    for path in map(Path, filter(None, paths)):
        if path.resolve() in seen:
            raise UsageError(
                f"the same file, {path}, is given twice, and divsmith would write over it: "
                "give each file a different name"
            )
        seen.add(path.resolve())


def check_free_space(folder: Path) -> None:
    """Raise `OSError` if the disk of this folder is full. A trial write also detects a quota."""
    try:
        with TemporaryFile(dir=folder) as trial:
            trial.write(os.urandom(_MIN_FREE_BYTES))  # random, as a file system may compress
    except OSError as error:
        if error.errno in _DISK_FULL:
            raise OSError(error.errno, error.strerror, str(folder)) from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path to write to. If the block succeeds, that file replaces `path`.

    So `path` always holds the whole old file or the whole new file.
    """
    check_writable(path)
    if path.exists() and not path.is_file():
        # A pipe or /dev/stdout cannot be replaced, and its reader may stop early.
        with suppress(BrokenPipeError), _naming_full_disk(path):
            yield path
        return
    target = path.resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with _naming_full_disk(path):
            yield draft
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def scratch() -> Iterator[Path]:
    """A temporary folder that is removed at the end of the block."""
    with TemporaryDirectory(prefix="divsmith-") as name:
        folder = Path(name).absolute()
        with _naming_full_disk(folder):
            yield folder


def write_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="")


@contextmanager
def _naming_full_disk(path: Path) -> Iterator[None]:
    """Python's error for a failed write has no file name. This adds one."""
    try:
        yield
    except OSError as error:
        if error.errno in _DISK_FULL and error.filename is None:
            error.filename = str(path)
        raise
