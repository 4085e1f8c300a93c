"""Operations from a table in a file."""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from os import PathLike
from pathlib import Path

from divsmith import Division, UsageError
from divsmith_host.progress import Progress

from ..model.stimulus import Vector
from .header import BASES
from .layout import Layout
from .rows import RowReader
from .survey import NAMES, Base, better_order, settle_base

log = logging.getLogger("divsmith")


def read_vectors(
    path: str | PathLike[str],
    division: Division,
    *,
    columns: str | Sequence[str] | None = None,
    expected: str | PathLike[str] | None = None,
    base: int | str | None = None,
) -> Iterable[Vector]:
    """The rows of a table with a dividend and a divisor, and perhaps the results.

    A bad row raises `UsageError` now, as the file is read through once. It is read again as the
    vectors are taken, so none is kept. A pipe is read only once, and so is checked as it goes.

    Parameters
    ----------
    columns
        What each column holds. By default what the header says, or else the dividend, divisor,
        quotient and remainder.
    expected
        A second file, whose rows go on those of the first.
    base
        That of digits with no prefix: 2, 10 or 16. By default, the one that suits the file.
    """
    if not isinstance(division, Division):
        raise UsageError(f"division must be a Division, such as design.division, not {division!r}")
    radix = None if base is None else _radix(base)
    layout = Layout(division, Path(path), None if expected is None else Path(expected), columns)
    file = _VectorFile(layout, division, radix)
    vectors = file.read(log.info)
    if any(table.pipe for table in layout.tables):
        vectors = chain([next(vectors)], vectors)
        file.tell()
        return vectors
    progress = Progress(verb="read")
    for count, _ in enumerate(vectors):
        progress.show(count)
    file.tell()
    return file


def _radix(base: int | str) -> int:
    spellings = BASES | {str(radix): radix for radix in NAMES}
    if (radix := spellings.get(str(base).lower())) is None:
        raise UsageError(f"--base must be 2, 10, 16, bin, dec or hex, not {base!r}")
    return radix


class _VectorFile:
    def __init__(self, layout: Layout, division: Division, radix: int | None) -> None:
        self._layout, self._division, self._reader = layout, division, RowReader(division)
        self._path, self._is_told = layout.tables[0].path, radix is not None
        self._base = settle_base(layout, self._reader) if radix is None else Base(radix)
        if layout.is_assumed and (order := better_order(layout, self._reader, self._base.radix)):
            raise UsageError(
                f"{self._path} has no header, and its rows add up only in another order: "
                f"give --columns {','.join(order)}"
            )

    def __iter__(self) -> Iterator[Vector]:
        return self.read(log.debug)

    def read(self, tell: Callable[[str], None]) -> Iterator[Vector]:
        used = others = 0
        radix = self._base.radix
        for place, row in self._layout.rows(once=True):
            try:
                vector = self._reader.vector(row, radix, place)
            except UsageError as error:
                taken = f" (the digits are read as {NAMES[radix]}; --base says otherwise)"
                raise UsageError(f"{place}: {error}{taken * (radix != 10)}") from None
            if vector:
                used += 1
                yield vector
            else:
                others += 1
        foreign = f"{others} rows for another width, signedness or result"
        if not used:
            found = f"it has only {foreign}" if others else "there is no row under the header"
            raise UsageError(f"{self._path} has no vectors to run: {found}")
        if others:
            tell(f"{self._path}: using {used} rows, and leaving out {foreign}")

    def tell(self) -> None:
        """Say what was assumed."""
        notes, (radix, rival) = list(self._layout.notes), self._base
        absent = {None, "quotient", "remainder"} - set(self._division.results)
        if unused := [repr(c.title) for c in self._layout.columns if c.title and c.name in absent]:
            notes.append(f"{self._path}: columns that are not used: {', '.join(unused)}")
        if rival:
            notes.append(
                f"{self._path}: the digits are read as {NAMES[radix]}, though they may be "
                f"{NAMES[rival]}: give --base {radix} or --base {rival}"
            )
        elif radix != 10 and not self._is_told:
            notes.append(f"{self._path}: the digits are read as {NAMES[radix]}")
        for note in notes:
            log.info("%s", note)
