"""Writes that leave the old file or the new one, never a part of either."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from divsmith.errors import UsageError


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


def read_bytes(path: Path) -> bytes:
    """The content of a file that the user named."""
    try:
        return path.read_bytes()
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from None
