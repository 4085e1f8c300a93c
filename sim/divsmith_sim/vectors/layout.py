"""The columns of one file or of two, from the user's word, the headers or the usual order."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from pathlib import Path

from divsmith import Division, UsageError

from ..model.golden import NUMBERS, OPERANDS
from .header import BASES, Column, Header, Row, named_columns
from .literals import is_constant
from .rows import OPS
from .table import Table


class Layout:
    """The columns of a file of results follow those of the operands."""

    def __init__(
        self,
        division: Division,
        path: Path,
        expected: Path | None,
        columns: str | Sequence[str] | None,
    ) -> None:
        self._division = division
        needed = [name for name in OPERANDS if name in division.operands]
        self.tables = [Table(path, needed), *([Table(expected, ())] if expected else [])]
        self.notes: list[str] = []
        self.is_assumed = columns is None and not any(table.header for table in self.tables)
        for table in self.tables:
            if not (table.sample or table.header or table.problem):
                raise UsageError(f"{table.path} has no vectors: there is no row of numbers")
            if table.skipped:
                self.notes.append(f"{table.path}: line {table.skipped[-1]} is taken for a title")
        self._given = list(self._usual() if columns is None else self._shared(columns))
        """For each table; None where its own header holds."""
        self.columns = [
            column
            for table, given in zip(self.tables, self._given, strict=True)
            for column in given or (table.header.columns if table.header else ())
        ]
        try:
            Header("", self.columns).check(needed)
        except UsageError as error:
            raise UsageError(f"{path if columns is None else '--columns'}: {error}") from None

    def rows(self, once: bool = False) -> Iterator[tuple[str, Row]]:
        """Each with its place. Only `once` may a pipe be read beyond its first lines."""
        sources = (t.rows(given, once) for t, given in zip(self.tables, self._given, strict=True))
        for count, parts in enumerate(zip_longest(*sources)):
            if None in parts:
                short, (place, _) = self.tables[parts.index(None)], next(filter(None, parts))
                raise UsageError(f"{place}: this row has no partner: {short.path} has only {count}")
            places, rows = zip(*parts, strict=True)
            yield " and ".join(places), rows[0] | rows[-1]

    def _shared(self, titles: str | Sequence[str]) -> Iterator[list[Column] | None]:
        columns, first, last = named_columns(titles), self.tables[0], self.tables[-1]
        if last is first:
            yield columns
        else:
            yield columns[: first.width]
            yield columns[first.width :] or (None if last.header else self._assumed(last))

    def _usual(self) -> Iterator[list[Column] | None]:
        for table in self.tables:
            if table.problem:
                raise UsageError(f"{table.problem}; {self._advice()}")
            yield None if table.header else self._assumed(table)

    def _assumed(self, table: Table) -> list[Column]:
        names = self._usual_names(table)
        if table.width > len(names):
            raise UsageError(f"{table.path} has {table.width} columns: {self._advice()}")
        shown = ", ".join(names[: table.width])
        self.notes.append(f"{table.path} has no header: taking {shown}; --columns says otherwise")
        return [Column(name if n < table.width else "", name) for n, name in enumerate(names)]

    def _usual_names(self, table: Table) -> list[str]:
        operands = [n for n in OPERANDS if n in self._division.operands or self._has_column(n)]
        if self.tables[0].sample and self.tables[0].sample[0][0].lower() in OPS:
            names, width = ["op", *OPERANDS, "expected"], self.tables[0].width
            return names if table is self.tables[0] else names[width:]
        if table is not self.tables[-1]:
            return operands
        operands = operands if table is self.tables[0] else []
        only_remainder = self._division.outputs == "remainder" and table.width == len(operands) + 1
        return [*operands, *NUMBERS[2 + only_remainder :]]

    def _has_column(self, constant: str) -> bool:
        """A constant has one if its usual place holds nothing else."""
        table, at = self.tables[0], NUMBERS.index(constant)
        return table.width > 3 or any(
            all(len(row) > 1 and is_constant(self._division, row[at], base) for row in table.sample)
            for base in set(BASES.values())
        )

    def _advice(self) -> str:
        names: list[str] = []
        for table in self.tables:
            names += [*self._usual_names(table), *["skip"] * table.width][: table.width]
        if not (self._division.by or self._division.numerator) and "divisor" not in names:
            return "a row needs a dividend and a divisor"
        return f"say what each column holds, as in --columns {','.join(names)}"
