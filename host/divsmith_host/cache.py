"""Folders that outlast a run. Other runs may be using them, and none need be writable."""

import atexit
import logging
import os
import shutil
import tempfile
import threading
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from . import process
from .files import write_text
from .progress import waiting

log = logging.getLogger("divsmith")

_spare: list[Path] = []
_choosing = threading.Lock()


def cache_folder(kind: str) -> Path:
    """Where results of one kind are kept between runs. `DIVSMITH_CACHE` moves it."""
    from platformdirs import user_cache_path

    return Path(os.environ.get("DIVSMITH_CACHE") or user_cache_path("divsmith")).absolute() / kind


def is_writable(folder: Path) -> bool:
    """Found by trying, which also makes the folder: permissions do not tell all."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe = folder / f".{os.urandom(8).hex()}"
        try:
            probe.write_bytes(b"?")
        finally:
            probe.unlink(missing_ok=True)
    except OSError:
        return False
    return True


def instead_of(folder: Path) -> Path:
    """For a cache folder that cannot be written, one that lasts as long as this process."""
    with _choosing:
        if not _spare:
            log.warning(
                "cannot keep results in %s, so going on without: set DIVSMITH_CACHE to a writable "
                "folder",
                folder,
            )
            _spare.append(Path(tempfile.mkdtemp(prefix="divsmith-")).absolute())
            atexit.register(shutil.rmtree, _spare[0], ignore_errors=True)
    (spare := _spare[0] / folder.name).mkdir(exist_ok=True)
    return spare


def seal(path: Path) -> None:
    """Keep a checksum beside a file that only another program reads."""
    write_text(path.with_name(f"{path.name}.crc"), _checksum(path))


def is_sealed(path: Path) -> bool:
    """Whether the file is there, and as it was when it was sealed."""
    with suppress(OSError):
        return path.with_name(f"{path.name}.crc").read_bytes() == _checksum(path).encode()
    return False


def _checksum(path: Path) -> str:
    checksum = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            checksum = zlib.crc32(block, checksum)
        return f"{file.tell()} {checksum:08x}\n"


@contextmanager
def locked(folder: Path, name: str) -> Iterator[None]:
    """One thread of one process at a time. A holder that dies lets go."""
    from filelock import FileLock, Timeout

    lock = FileLock(folder / f"{name}.lock")
    # Where the file system has no locks, or the lock is another user's, the run is on its own.
    with waiting(f"waiting for another run to compile {name}"), suppress(OSError, RuntimeError):
        while not lock.is_locked:
            process.check_not_stopping()
            with suppress(Timeout):
                lock.acquire(timeout=0.2)
    try:
        yield
    finally:
        lock.release()
