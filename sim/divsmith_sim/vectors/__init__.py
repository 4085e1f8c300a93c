"""Operations from a table in a file."""

import logging
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from os import PathLike
from pathlib import Path

from divsmith import Division, UsageError
from divsmith_host.progress import Progress

from ..model.stimulus import Vector
from .header import Header
from .rows import RowReader
from .table import Lines, cells_of, numbered_lines

log = logging.getLogger("divsmith")

# A comment, but not a spreadsheet's #NUM! or #####; or a line that is empty or only a rule.
_NO_ROW = re.compile(r"""\s*(//|```|#(?!N/A|[A-Z/0]+[!?]|#+[,;\t])|[-=+:|,;"\s]*$)""")


def read_vectors(path: str | PathLike[str], division: Division) -> Iterable[Vector]:
    """The rows of a table with the columns dividend and divisor, and perhaps the results.

    A bad row raises `UsageError` now, as the file is read through once. It is read again as the
    vectors are taken, so none is kept. A pipe is read only once, and so is checked as it goes.
    """
    if not isinstance(division, Division):
        raise UsageError(f"division must be a Division, such as design.division, not {division!r}")
    file = _VectorFile(Path(path), division)
    vectors = file.read(log.info)
    if not file.path.is_file():
        return chain([next(vectors)], vectors)
    progress = Progress(verb="read")
    for count, _ in enumerate(vectors):
        progress.show(count)
    return file


@dataclass(frozen=True)
class _VectorFile:
    path: Path
    division: Division

    def __iter__(self) -> Iterator[Vector]:
        return self.read(log.debug)

    def read(self, tell: Callable[[str], None]) -> Iterator[Vector]:
        lines, reader = numbered_lines(self.path), RowReader(self.division)
        header, used, others = self._header(lines, tell), 0, 0
        for number, line in lines:
            if _NO_ROW.match(line):
                continue
            origin = f"{self.path}, line {number}"
            try:
                vector = reader.vector(header.row(cells_of(line, header.separator, lines)), origin)
            except UsageError as error:
                if not Header.parse(line):
                    raise UsageError(f"{origin}: {error}") from None
                header = self._header(iter([(number, line)]), tell)  # of files that were joined
                continue
            if vector:
                used += 1
                yield vector
            else:
                others += 1
        foreign = f"{others} rows for another width, signedness or result"
        if not used:
            found = f"it has only {foreign}" if others else "there is no row under the header"
            raise UsageError(f"{self.path} has no vectors to run: {found}")
        if others:
            tell(f"{self.path}: using {used} rows, and leaving out {foreign}")

    def _header(self, lines: Lines, tell: Callable[[str], None]) -> Header:
        needed = [name for name in ("dividend", "divisor") if name in self.division.operands]
        problem = f"{self.path} has no header: start the table with a line `{','.join(needed)}`"
        for number, line in lines:
            if not (header := Header.parse(line)):
                continue
            try:
                header.check()
                if not set(needed) <= set(header.names):
                    raise UsageError("the header has no column divisor: add one, or give --by")
            except UsageError as error:  # unless this was only a title
                problem = f"{self.path}, line {number}: {error}"
                continue
            absent = {None, "quotient", "remainder"} - set(self.division.results)
            if unused := [repr(c.title) for c in header.columns if c.title and c.name in absent]:
                tell(f"{self.path}: columns that are not used: {', '.join(unused)}")
            return header
        raise UsageError(problem)
