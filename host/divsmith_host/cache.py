"""Cache folders. Several runs may use one at the same time, and it may be read-only."""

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

_temporary_cache: Path | None = None
_temporary_cache_lock = threading.Lock()


def cache_folder(kind: str) -> Path:
    """The folder for cached results of one kind. The variable `DIVSMITH_CACHE` moves it."""
    from platformdirs import user_cache_path

    return Path(os.environ.get("DIVSMITH_CACHE") or user_cache_path("divsmith")).absolute() / kind


def is_writable(folder: Path) -> bool:
    """Create the folder and try to write in it. Permissions alone would not show a full disk."""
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
    """A substitute for a cache folder that cannot be written. It is removed at exit."""
    global _temporary_cache
    with _temporary_cache_lock:
        if _temporary_cache is None:
            log.warning(
                "cannot write to the cache %s, so the results of this run are not kept: "
                "set DIVSMITH_CACHE to a writable folder",
                folder,
            )
            _temporary_cache = Path(tempfile.mkdtemp(prefix="divsmith-")).absolute()
            atexit.register(shutil.rmtree, _temporary_cache, ignore_errors=True)
    substitute = _temporary_cache / folder.name
    substitute.mkdir(exist_ok=True)
    return substitute


def save_checksum(path: Path) -> None:
    """Write a checksum beside a cached file, so that damage is found before a tool reads it."""
    write_text(path.with_name(f"{path.name}.crc"), _checksum(path))


def is_intact(path: Path) -> bool:
    """Whether the file exists and matches its saved checksum."""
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
    """A lock across threads and processes. It is released even if its holder is killed."""
    from filelock import FileLock, Timeout

    lock = FileLock(folder / f"{name}.lock")
    # If the file system has no locks, or another user owns the lock file, go on without the lock.
    with waiting(f"waiting for another run to compile {name}"), suppress(OSError, RuntimeError):
        while not lock.is_locked:
            process.check_not_stopping()
            with suppress(Timeout):
                lock.acquire(timeout=0.2)
    try:
        yield
    finally:
        lock.release()
