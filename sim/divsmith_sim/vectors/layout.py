"""Decides what each column holds: by `--columns`, by the file's header, or by the default order."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from pathlib import Path

from divsmith import Division, UsageError

from ..model.golden import NUMBERS, OPERANDS, RESULTS
from .header import BASE_WORDS, Row, TableColumn, TableHeader, parse_columns_option
from .literals import is_constant
from .rows import RISCV_OPS
from .table import TableFile


class ColumnLayout:
    """The columns of the vector file, followed by those of the file of expected results, if any."""

    def __init__(
        self,
        division: Division,
        path: Path,
        expected: Path | None,
        columns: str | Sequence[str] | None,
    ) -> None:
        self._division = division
        required = [name for name in OPERANDS if name in division.operands]
        self.tables = [TableFile(path, required)]
        if expected:
            self.tables.append(TableFile(expected, required=()))
        self.notes: list[str] = []
        """What was assumed about the files, to be shown to the user."""
        self.is_default_order = columns is None and not any(table.header for table in self.tables)
        for table in self.tables:
            if not (table.sample or table.header or table.header_error):
                raise UsageError(f"{table.path} has no vectors: there is no row of numbers")
            if table.skipped_lines:
                self.notes.append(
                    f"{table.path}: skipping line {table.skipped_lines[-1]} as a title"
                )

        # For each table, its columns, or None if it follows its own header.
        if columns is None:
            self._overrides = [self._columns_without_option(table) for table in self.tables]
        else:
            self._overrides = self._columns_from_option(columns)
        self.columns: list[TableColumn] = []
        for table, override in zip(self.tables, self._overrides, strict=True):
            if override:
                self.columns += override
            elif table.header:
                self.columns += table.header.columns
        try:
            TableHeader("", self.columns).check(required)
        except UsageError as error:
            source = path if columns is None else "--columns"
            raise UsageError(f"{source}: {error}") from None

    def rows(self, *, consume_pipe: bool = False) -> Iterator[tuple[str, Row]]:
        """The place and cells of each row. Without `consume_pipe`, only a pipe's head is read."""
        readers = [
            table.rows(override, consume_pipe=consume_pipe)
            for table, override in zip(self.tables, self._overrides, strict=True)
        ]
        for count, parts in enumerate(zip_longest(*readers)):
            if None in parts:
                shorter = self.tables[parts.index(None)]
                place, _ = next(part for part in parts if part)
                raise UsageError(
                    f"{place}: both files must have the same number of rows, "
                    f"but {shorter.path} has only {count}"
                )
            places, rows = zip(*parts, strict=True)
            yield " and ".join(places), rows[0] | rows[-1]

    def _columns_from_option(self, titles: str | Sequence[str]) -> list[list[TableColumn] | None]:
        columns = parse_columns_option(titles)
        if len(self.tables) == 1:
            return [columns]
        operands, results = self.tables
        first, second = columns[: operands.column_count], columns[operands.column_count :]
        if second:
            return [first, second]
        if results.header:
            return [first, None]
        return [first, self._default_columns(results)]

    def _columns_without_option(self, table: TableFile) -> list[TableColumn] | None:
        if table.header_error:
            raise UsageError(f"{table.header_error}; {self._advice()}")
        return None if table.header else self._default_columns(table)

    def _default_columns(self, table: TableFile) -> list[TableColumn]:
        names, count = self._default_names(table), table.column_count
        if count > len(names):
            raise UsageError(f"{table.path} has {count} columns: {self._advice()}")
        self.notes.append(
            f"{table.path} has no header, so its columns are read as {', '.join(names[:count])}; "
            "--columns changes that"
        )
        # A later row may have more cells than the first rows. Those columns have no title.
        return [
            TableColumn(name if index < count else "", name) for index, name in enumerate(names)
        ]

    def _default_names(self, table: TableFile) -> list[str]:
        first = self.tables[0]
        if first.sample and first.sample[0][0].lower() in RISCV_OPS:
            names = ["op", *OPERANDS, "expected"]
            return names if table is first else names[first.column_count :]

        operands = []
        if table is first:
            variable = self._division.operands
            operands = [n for n in OPERANDS if n in variable or self._has_constant_column(n)]
        if table is not self.tables[-1]:  # the results are in the second file
            return operands
        has_one_result = table.column_count == len(operands) + 1
        if self._division.outputs == "remainder" and has_one_result:
            return [*operands, "remainder"]
        return [*operands, *RESULTS]

    def _has_constant_column(self, operand: str) -> bool:
        """A constant operand has a column if there are four, or if every row holds it there."""
        table, index = self.tables[0], NUMBERS.index(operand)
        if table.column_count >= len(NUMBERS):
            return True

        def holds_constant(row: list[str], base: int) -> bool:
            return len(row) > 1 and is_constant(self._division, row[index], base)

        bases = set(BASE_WORDS.values())
        return any(all(holds_constant(row, base) for row in table.sample) for base in bases)

    def _advice(self) -> str:
        names: list[str] = []
        for table in self.tables:
            padded = self._default_names(table) + ["skip"] * table.column_count
            names += padded[: table.column_count]
        if not (self._division.by or self._division.numerator) and "divisor" not in names:
            return "a row needs a dividend and a divisor"
        return f"say what each column holds, as in --columns {','.join(names)}"
