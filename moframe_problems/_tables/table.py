"""A table of text cells that knows where each came from."""

import re
from collections.abc import Collection, Iterable, Sequence
from numbers import Integral

import attrs
import numpy as np
from numpy.typing import NDArray

from moframe_problems._tables.cells import DECIMAL_MARKS, is_missing, is_number, key, number, quoted
from moframe_problems._tables.header import Header, split_header
from moframe_problems._tables.rows import Row, arff_rows, delimited_rows, is_arff, usual
from moframe_problems._tables.text import log

Column = str | int
"""A column's name, or its number counted from 1."""
Columns = Column | Iterable[Column]

MAX_COLUMNS = 10_000
_SAMPLE_CELLS = 1000

ID_NAMES = frozenset({"#", "id", "index", "no", "nr", "number", "name", "unnamed0"})


@attrs.frozen(kw_only=True)
class Table:
    """Rows of equal length. Inside, columns are counted from 0; in messages, from 1."""

    names: list[str]
    """Blank where the file gives none."""
    rows: list[Row]
    delimiter: str
    decimal: str | None
    nominal: dict[int, list[str]]
    """The values that an ARFF file allows in each nominal column."""

    def cells(self, column: int) -> list[str]:
        return [row.cells[column] for row in self.rows]

    def name(self, column: int) -> str:
        return self.names[column] or f"column {column + 1}"

    def mention(self, column: int) -> str:
        name = self.names[column]
        return f"column {column + 1}" + (f" ({quoted(name)})" if name else "")

    def option(self, option: str, column: int) -> str:
        """How to give this column to an option."""
        name = self.names[column]
        plain = name.isidentifier() and self.names.count(name) == 1
        return f"`{option}={name if plain else column + 1!r}`"

    def ignore_or_keep(self, column: int) -> str:
        return (
            f"leave it out with {self.option('ignore', column)} "
            f"or use it with {self.option('keep', column)}"
        )

    def bad_cell(self, row: Row, column: int, complaint: str) -> ValueError:
        cell = row.cells[column]
        content = quoted(cell) if cell else "the empty cell"
        return ValueError(f"line {row.line}, {self.mention(column)}: {content} {complaint}")

    def find(self, option: str, given: Columns | None) -> list[int]:
        """Look up the columns given to an option."""
        if given is None:
            return []
        if isinstance(given, str) or not isinstance(given, Iterable):
            given = [given]
        return [self.find_one(option, column) for column in given]

    def find_one(self, option: str, given: Column) -> int:
        if isinstance(given, str):
            exact = [column for column, name in enumerate(self.names) if name and name == given]
            matches = exact or self.named(range(len(self.names)), {key(given)} - {""})
            if len(matches) > 1:
                raise ValueError(f"`{option}={given!r}` fits several columns; give its number")
            if matches:
                return matches[0]
            given = int(given) if given.isdecimal() else given
        if isinstance(given, Integral) and 1 <= int(given) <= len(self.names):
            return int(given) - 1
        names = ", ".join(map(quoted, filter(None, self.names[:30])))
        raise ValueError(
            f"`{option}={given!r}` is no column; they are numbered 1 to {len(self.names)}"
            + (f" and named {names}" if names else " and have no names")
        )

    def named(self, columns: Iterable[int], keys: Collection[str]) -> list[int]:
        return [column for column in columns if key(self.names[column]) in keys]

    def columns(self, **options: Columns | None) -> list[int]:
        """The columns that are neither empty nor ignored, once the options are found to agree."""
        given: dict[int, str] = {}
        for option, value in options.items():
            for column in self.find(option, value):
                if given.setdefault(column, option) != option:
                    first, second = (self.option(o, column) for o in (given[column], option))
                    raise ValueError(f"{first} and {second} contradict each other")
        return [
            column
            for column, name in enumerate(self.names)
            if given.get(column) != "ignore"
            and (name or column in given or any(self.cells(column)))
        ]

    def is_text(self, column: int) -> bool:
        """Whether words outnumber numbers; fewer words are bad cells in a numeric column."""
        cells = [cell for cell in self.cells(column)[:_SAMPLE_CELLS] if not is_missing(cell)]
        return 2 * sum(map(is_number, cells)) < len(cells)

    def without_remarks(self, columns: list[int], kept: Collection[int]) -> list[int]:
        """Leave out columns of words. Numbers with units, dates and times stay, to be refused."""
        remaining = []
        for column in columns:
            cells = [cell for cell in self.cells(column) if cell][:_SAMPLE_CELLS]
            figures = sum(bool(re.match(r"\W*\d", cell)) or is_missing(cell) for cell in cells)
            if column in kept or 4 * figures > len(cells):
                remaining.append(column)
            else:
                log.warning(
                    "%s does not hold numbers and is left out, as by %s",
                    self.mention(column),
                    self.option("ignore", column),
                )
        return remaining

    def is_counter(self, column: int) -> bool:
        """Whether the column numbers the rows."""
        return _counts_up(self.cells(column))

    def is_code(self, column: int) -> bool:
        """Whether the column holds long whole numbers that seldom repeat, as serial numbers do."""
        cells = self.cells(column)
        return self.seldom_repeats(column) and all(c.isdecimal() and len(c) > 3 for c in cells)

    def seldom_repeats(self, column: int) -> bool:
        return len(set(self.cells(column))) > 0.75 * len(self.rows)

    def numbers(self, columns: Sequence[int], *, missing: bool) -> NDArray[np.float64]:
        """The columns' values; with `missing`, NaN stands for a cell that has none."""
        distinct = {row.cells[column] for row in self.rows for column in columns}
        decimal = self.decimal or self._evident_decimal(distinct, columns)
        values = {
            cell: np.nan if missing and is_missing(cell) else number(cell, decimal)
            for cell in distinct
        }
        if bad := {cell for cell, value in values.items() if value is None}:
            row, column = self.locate(bad, columns)
            other = number(row.cells[column], ",."[decimal == ","]) is not None
            hint = f" with the decimal mark {decimal!r} that this table is read with" * other
            raise self.bad_cell(row, column, f"is not a number{hint}")
        return np.array([[values[row.cells[column]] for column in columns] for row in self.rows])

    def _evident_decimal(self, distinct: set[str], columns: Sequence[int]) -> str:
        readings = {
            cell: (number(cell, "."), number(cell, ","))
            for cell in distinct
            if "." in cell or "," in cell
        }
        points = sum(comma is None and point is not None for point, comma in readings.values())
        commas = sum(point is None and comma is not None for point, comma in readings.values())
        if points or commas:
            return "." if points >= commas else ","
        # What is left reads both ways, like 1.250, which only a comma or space beside it settles.
        unclear = {
            cell
            for cell, (point, comma) in readings.items()
            if point != comma and ("," in cell or self.delimiter not in ", ")
        }
        if unclear:
            raise self.bad_cell(
                *self.locate(unclear, columns),
                "could have decimals or thousands; say `decimal='.'` or `decimal=','`",
            )
        return "."

    def locate(self, cells: set[str], columns: Sequence[int]) -> tuple[Row, int]:
        return next((row, c) for row in self.rows for c in columns if row.cells[c] in cells)


def parse_table(
    lines: list[str],
    *,
    known_names: Collection[str],
    header: Header,
    delimiter: str | None,
    decimal: str | None,
) -> Table:
    """Parse delimited text or ARFF. A row with one of the `known_names` is a header."""
    if decimal not in (None, *DECIMAL_MARKS):
        raise ValueError(f"`decimal={decimal!r}` must be '.' or ','")
    names: Row | None = None
    if is_arff(lines):
        refuse_options("an ARFF file", header=header, delimiter=delimiter, decimal=decimal)
        names, rows, nominal = arff_rows(lines)
        delimiter, decimal = ",", "."
    else:
        (rows, delimiter), nominal = delimited_rows(lines, delimiter), {}
        if any(len(row.cells) > MAX_COLUMNS and row.width > MAX_COLUMNS for row in rows):
            raise ValueError(f"the table has more than the limit of {MAX_COLUMNS:,} columns")
        if rows:
            names, rows = split_header(rows, header, known_names)
    if not rows:
        raise ValueError("the table has no rows of data")
    width = max(usual(row.width for row in rows), names.width if names else 0)
    if names and len(names.cells) == width - 1 and not nominal and _are_row_names(rows):
        names = Row(names.line, ["", *names.cells])  # as R writes them
    for row in [names, *rows] if names else rows:
        if len(row.cells) < width or row.width > width:
            count = min(len(row.cells), max(row.width, width))
            raise ValueError(
                f"line {row.line} has {count} cell{'s' * (count > 1)} where the table has {width} "
                f"columns, split at {delimiter!r}"
            )
    table = Table(
        names=[" ".join(name.split()) for name in names.cells[:width]] if names else [""] * width,
        rows=rows,
        delimiter=delimiter,
        decimal=decimal,
        nominal=nominal,
    )
    for column, values in nominal.items():
        if undeclared := set(table.cells(column)) - {*values, "?"}:
            raise table.bad_cell(*table.locate(undeclared, [column]), "is not a declared value")
    return table


def _are_row_names(rows: list[Row]) -> bool:
    first = [row.cells[0] for row in rows]
    return _counts_up(first) or (len(set(first)) == len(first) and not any(map(is_number, first)))


def _counts_up(cells: list[str]) -> bool:
    if len(cells) < 3 or not all(cell.isdecimal() and len(cell) < 19 for cell in cells):
        return False
    return bool((np.diff([int(cell) for cell in cells]) == 1).all())


def refuse_options(layout: str, **options: object) -> None:
    """No option is ignored in silence."""
    for name, value in options.items():
        if value is not None:
            raise ValueError(f"`{name}={value!r}` does not apply to {layout}")
