"""Reads test vectors from a text file, such as a CSV table or a file for `$readmemh`.

| File | Job |
|---|---|
| `text` | Decodes a file into lines, and splits a line into cells |
| `header` | Recognizes the column titles |
| `table` | Finds the header, the separator and the rows of one file |
| `layout` | Decides what each column holds, in one file or two |
| `literals` | Parses one number |
| `rows` | Turns one row into a `Vector` |
| `inference` | Infers the number base, and detects columns in the wrong order |
"""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from os import PathLike
from pathlib import Path

from divsmith import Division, UsageError
from divsmith_host.progress import Progress

from ..model.golden import RESULTS
from ..model.stimulus import Vector
from .header import BASE_WORDS
from .inference import BASE_NAMES, NumberBase, better_column_order, infer_base
from .layout import ColumnLayout
from .rows import RowReader

log = logging.getLogger("divsmith")


def read_vectors(
    path: str | PathLike[str],
    division: Division,
    *,
    columns: str | Sequence[str] | None = None,
    expected: str | PathLike[str] | None = None,
    base: int | str | None = None,
) -> Iterable[Vector]:
    """Read a table whose rows have a dividend, a divisor and, optionally, the expected results.

    This call checks the whole file, and raises `UsageError` for a bad row. The file is read again
    during each iteration, so the vectors are never all in memory. A pipe can be read only once, so
    its rows are checked during the iteration.

    Parameters
    ----------
    columns
        What each column holds. The default is the file's header, or else the order dividend,
        divisor, quotient, remainder.
    expected
        A second file with the expected results. Its row N continues row N of the first file.
    base
        The base of numbers that have no prefix: 2, 10 or 16. By default it is inferred.
    """
    if not isinstance(division, Division):
        raise UsageError(f"division must be a Division, such as design.division, not {division!r}")
    radix = None if base is None else _parse_base(base)
    expected_path = None if expected is None else Path(expected)
    layout = ColumnLayout(division, Path(path), expected_path, columns)
    file = _VectorFile(layout, division, radix)
    vectors = file.read(log.info)
    if any(table.pipe for table in layout.tables):
        first = next(vectors)  # so that a pipe with no good row is refused at once
        file.log_assumptions()
        return chain([first], vectors)
    progress = Progress(verb="read")
    for count, _ in enumerate(vectors):
        progress.show(count)
    file.log_assumptions()
    return file


def _parse_base(base: int | str) -> int:
    spellings = BASE_WORDS | {str(radix): radix for radix in BASE_NAMES}
    spelling = str(base).lower()
    if spelling not in spellings:
        raise UsageError(f"--base must be 2, 10, 16, bin, dec or hex, not {base!r}")
    return spellings[spelling]


class _VectorFile:
    """Each iteration reads the file again."""

    def __init__(self, layout: ColumnLayout, division: Division, radix: int | None) -> None:
        self._layout = layout
        self._division = division
        self._reader = RowReader(division)
        self._path = layout.tables[0].path
        self._is_base_inferred = radix is None
        self._base = infer_base(layout, self._reader) if radix is None else NumberBase(radix)
        if layout.is_default_order:
            order = better_column_order(layout, self._reader, self._base.radix)
            if order:
                raise UsageError(
                    f"{self._path} has no header, and its results are correct only with the "
                    f"columns in another order: give --columns {','.join(order)}"
                )

    def __iter__(self) -> Iterator[Vector]:
        return self.read(log.debug)

    def read(self, report: Callable[[str], None]) -> Iterator[Vector]:
        """`report` gets a message if some rows are skipped."""
        used = skipped = 0
        radix = self._base.radix
        for place, row in self._layout.rows(consume_pipe=True):
            try:
                vector = self._reader.vector(row, radix, place)
            except UsageError as error:
                message = f"{place}: {error}"
                if radix != 10:
                    message += f" (numbers are read as {BASE_NAMES[radix]}; --base changes that)"
                raise UsageError(message) from None
            if vector is None:
                skipped += 1
            else:
                used += 1
                yield vector
        other_rows = f"{skipped} rows for another width, signedness or result"
        if not used:
            reason = f"it has only {other_rows}" if skipped else "there is no row under the header"
            raise UsageError(f"{self._path} has no vectors to run: {reason}")
        if skipped:
            report(f"{self._path}: using {used} rows, and skipping {other_rows}")

    def log_assumptions(self) -> None:
        for note in self._layout.notes:
            log.info("%s", note)

        unused_names = {None, *RESULTS} - set(self._division.results)
        unused = [repr(c.title) for c in self._layout.columns if c.title and c.name in unused_names]
        if unused:
            log.info("%s: these columns are not used: %s", self._path, ", ".join(unused))

        radix, alternative = self._base
        note = f"{self._path}: numbers are read as {BASE_NAMES[radix]}"
        if alternative:
            advice = f"give --base {radix} or --base {alternative}"
            log.info("%s, but they could be %s: %s", note, BASE_NAMES[alternative], advice)
        elif radix != 10 and self._is_base_inferred:
            log.info("%s", note)
