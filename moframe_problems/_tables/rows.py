"""From lines to rows of cells, for delimited text and for ARFF."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from moframe_problems._tables.cells import is_number

SAMPLE_ROWS = 200

_SAMPLE_WIDTH = 250_000  # holds the most columns allowed
_DELIMITERS = "\t;|, "
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}
_ATTRIBUTE = re.compile(r"""\s*@attribute\s+(?:'([^']*)'|"([^"]*)"|([^\s{]+))\s*(.*)""", re.I)


class Row(NamedTuple):
    """The trimmed cells of a row that is not blank, and the line on which it starts."""

    line: int
    cells: list[str]

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")

    @property
    def width(self) -> int:
        """The number of cells up to the last filled one."""
        width = len(self.cells)
        while not self.cells[width - 1]:
            width -= 1
        return width

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def usual(values: Iterable[int]) -> int:
    """The most frequent value; of several, the last to appear, since titles come first."""
    counts = Counter(values)
    return max(reversed(counts), key=counts.__getitem__)


def delimited_rows(lines: list[str], delimiter: str | None) -> tuple[list[Row], str]:
    """Split lines at the delimiter that is given, declared or evident; return it too."""
    if declared := re.fullmatch(r'"?sep=(.)"?[\s,;]*', lines[0], re.I):  # Excel's convention
        lines, delimiter = ["", *lines[1:]], delimiter or declared[1]
    if delimiter is None:
        sample = [line[:_SAMPLE_WIDTH] for line in islice(filter(str.strip, lines), SAMPLE_ROWS)]
        delimiter = max(_DELIMITERS, key=lambda candidate: _plausibility(sample, candidate))
    delimiter = _DELIMITER_NAMES.get(delimiter, delimiter)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise ValueError(f"`delimiter={delimiter!r}` is not one character, 'tab' or 'space'")
    rows = list(_split(lines, delimiter))
    for row in rows:
        # A stray quote swallows the following rows into one cell.
        swallowed = "".join(cell.partition("\n")[2] for cell in row.cells if "\n" in cell)
        if swallowed.count(delimiter) >= max(1, len(row.cells) - 1):
            raise ValueError(f"line {row.line} opens a quotation that it does not close")
    return rows, delimiter


def _split(lines: Iterable[str], delimiter: str, **dialect: Any) -> Iterator[Row]:
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader = csv.reader(
        (line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True, **dialect
    )
    start = 1
    try:
        for cells in reader:
            if any(trimmed := [cell.strip() for cell in cells]):
                yield Row(start, trimmed)
            start = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"line {start} cannot be split into cells: {error}") from None


def _plausibility(sample: list[str], delimiter: str) -> float:
    """The right delimiter gives rows of equal length, whose cells are numbers."""
    try:
        rows = list(_split(sample, delimiter))
    except ValueError:
        return 0
    if not rows or (length := usual(len(row.cells) for row in rows)) == 1:
        return 0
    regular = [row for row in rows if len(row.cells) == length]
    heads = (list(islice(filter(None, row.cells), 100)) for row in regular)
    numeric = sum(sum(map(is_number, cells)) / len(cells) for cells in heads)
    # Spaces and commas also occur inside names and numbers, so they need more evidence.
    return (numeric + 0.01 * len(regular)) * {" ": 0.1, ",": 0.6}.get(delimiter, 1)


def is_arff(lines: list[str]) -> bool:
    content = (line.strip() for line in lines)
    first = next((line for line in content if line and not line.startswith("%")), "")
    return first.lower().startswith(("@relation", "@attribute"))


def arff_rows(lines: list[str]) -> tuple[Row, list[Row], dict[int, list[str]]]:
    """The attributes' names, the data, and the declared values of each nominal attribute.

    scipy's ARFF reader gives no line numbers and refuses string attributes and non-ASCII values.
    """
    lines = ["" if line.lstrip().startswith("%") else line for line in lines]
    start = next((i for i, line in enumerate(lines, 1) if line.strip().lower() == "@data"), None)
    attributes = [match for line in lines[:start] if (match := _ATTRIBUTE.match(line))]
    if start is None or not attributes:
        raise ValueError("an ARFF file needs @attribute lines and then a @data line")
    nominal = {
        column: [cell for row in _arff_split([values[1]]) for cell in row.cells]
        for column, attribute in enumerate(attributes)
        if (values := re.match(r"\{(.*)\}", attribute[4]))
    }
    rows = _arff_split([""] * start + lines[start:])
    for row in rows:
        if row.cells[0].startswith("{"):
            raise ValueError(f"line {row.line} is sparse ARFF; save the data in the dense form")
    return Row(start, [name[1] or name[2] or name[3] or "" for name in attributes]), rows, nominal


def _arff_split(lines: list[str]) -> list[Row]:
    quote = re.search("['\"]", "".join(lines))
    return list(_split(lines, ",", quotechar=quote[0] if quote else "'", escapechar="\\"))
