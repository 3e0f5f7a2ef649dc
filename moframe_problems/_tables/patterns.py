"""Labelled patterns from a table: which column is the class, and which are features."""

import re
import unicodedata
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moframe_problems._tables.cells import is_missing, key, number
from moframe_problems._tables.header import Header
from moframe_problems._tables.table import ID_NAMES, Column, Columns, Table, parse_table
from moframe_problems._tables.text import FilePath, log, naming, read_lines

_CLASS_NAMES = frozenset({"class", "classlabel", "label", "target", "species", "outcome"})
_MOST_NUMBERED_CLASSES = 20


def read_patterns(
    path: FilePath,
    *,
    target: Column | None = None,
    ignore: Columns | None = None,
    keep: Columns | None = None,
    header: Header = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> tuple[NDArray[np.float64], NDArray[Any], list[str]]:
    """Read a classification table from delimited text or ARFF, of up to 50 MB.

    The options are needed only where the file is ambiguous, and the error then names the one
    to give. A column is given by its name or by its number, counted from 1. What the reader
    infers without the file saying so is logged as a warning on ``moframe_problems``.

    Parameters
    ----------
    path : str or path
        The file.
    target : str or int, optional
        The column of classes.
    ignore : str or int, or a list of them, optional
        Columns to leave out.
    keep : str or int, or a list of them, optional
        Columns that are features although they look like IDs.
    header : int or "none", optional
        The line that names the columns, counted from 1. All above it is skipped.
    delimiter : str, optional
        One character, ``"tab"`` or ``"space"``.
    decimal : {".", ","}, optional
        The decimal mark. The other one may group thousands.
    encoding : str, optional
        Any of Python's, such as ``"cp1250"``.

    Returns
    -------
    features : ndarray of shape (patterns, features)
        With NaN for ``?``, ``NA``, ``N/A``, ``#N/A``, ``NaN``, ``null`` and empty cells.
    labels : ndarray of shape (patterns,)
        Integers if all classes are whole numbers, else text.
    feature_names : list of str
        From the header; ``column 1`` and so on without one.

    Raises
    ------
    ValueError
        For a bad cell, with its line and column, or for an ambiguous file.
    """
    with naming(path):
        table = parse_table(
            read_lines(path, encoding),
            known_names=_CLASS_NAMES,
            header=header,
            delimiter=delimiter,
            decimal=decimal,
        )
        columns = table.columns(target=target, ignore=ignore, keep=keep)
        if len(columns) < 2:
            raise ValueError(
                "a table needs a column of classes and at least one of features; "
                "if its columns were not told apart, name the delimiter, as in `delimiter=';'`"
            )
        kept = table.find("keep", keep)
        if target is None:
            class_column = _class_column(table, [c for c in columns if c not in kept])
        else:
            class_column = table.find_one("target", target)
        columns.remove(class_column)
        columns = table.without_remarks(columns, kept)
        features = [c for c in columns if c in kept or _is_feature(table, c, c == columns[0])]
        if not features:
            raise ValueError("no column of features is left")
        values = table.numbers(features, missing=True)
        return values, _labels(table, class_column), [table.name(c) for c in features]


def _class_column(table: Table, columns: list[int]) -> int:
    named = table.named(columns, _CLASS_NAMES)
    if len(named) == 1:
        return named[0]
    if not named and columns and columns[-1] in table.nominal:  # Weka's convention
        return columns[-1]
    counts = {column: len(set(table.cells(column))) for column in columns}
    columns = [column for column in columns if not _is_named_id(table, column)]
    repeating = [column for column in columns if 1 < counts[column] < len(table.rows)]
    text = [column for column in repeating if table.is_text(column)]
    numbered = [
        column
        for column in repeating
        if counts[column] <= min(_MOST_NUMBERED_CLASSES, len(table.rows) / 2)
        and all(_whole(cell) is not None or _is_blank(cell) for cell in set(table.cells(column)))
    ]
    candidates = named or [*text, *(c for c in numbered if not text or c == columns[-1])]
    # People put the class at one end, and it has few values. Both must point to one column.
    ends = [c for c in candidates if c in (0, columns[-1])] if columns else []
    likeliest = min(
        ends or candidates or columns[-1:] or [0], key=lambda column: counts.get(column, 0)
    )
    if not named and (
        (len(candidates) == 1 and likeliest in (*text, columns[0], columns[-1]))
        or (len(ends) == 1 and sum(counts[c] <= counts[likeliest] for c in candidates) == 1)
    ):
        log.warning(
            "%s, with %d values, is taken for the class, as by %s",
            table.mention(likeliest),
            counts[likeliest],
            table.option("target", likeliest),
        )
        return likeliest
    could_be = " or ".join(map(table.mention, sorted({*candidates[:3], *ends})))
    raise ValueError(
        (f"the class could be {could_be}" if candidates else "no column looks like the class")
        + f"; name it, as in {table.option('target', likeliest)}"
    )


def _is_named_id(table: Table, column: int) -> bool:
    name = table.names[column]
    return key(name) in ID_NAMES or bool(re.search(r"[ _.-](?i:id)$|[a-z]I[dD]$", name))


def _is_feature(table: Table, column: int, first: bool) -> bool:
    """Leave out what certainly identifies rows, and ask about what might."""
    unnamed_index = first and any(table.names) and not table.names[column]
    if (_is_named_id(table, column) or unnamed_index) and table.seldom_repeats(column):
        log.warning(
            "%s is left out as an ID; %s uses it",
            table.mention(column),
            table.option("keep", column),
        )
        return False
    counter = len(table.rows) > 5 and table.is_counter(column)
    if counter or _is_named_id(table, column) or (first and table.is_code(column)):
        raise ValueError(
            f"{table.mention(column)} looks like an ID; {table.ignore_or_keep(column)}"
        )
    return True


def _is_blank(cell: str) -> bool:
    """Narrower than a missing number: NA or null may well be the name of a class."""
    return cell in ("", "?")


def _whole(cell: str) -> int | None:
    values = {number(cell, "."), number(cell, ",")} - {None}
    value = values.pop() if len(values) == 1 else None
    return int(value) if value is not None and value.is_integer() and abs(value) < 1e15 else None


def _labels(table: Table, column: int) -> NDArray[Any]:
    cells = table.cells(column)
    numbered = not table.is_text(column) and column not in table.nominal
    for row, cell in zip(table.rows, cells, strict=True):
        if _is_blank(cell) or (numbered and is_missing(cell)):
            raise table.bad_cell(row, column, "is no class; fill it in or remove the row")
    wholes = {cell: _whole(cell) for cell in set(cells)}
    if None not in wholes.values():
        return np.array([wholes[cell] for cell in cells])
    spellings: dict[str, str] = {}
    for cell in dict.fromkeys(cells):
        plain = re.sub(r"[\s._]", "", unicodedata.normalize("NFKC", cell).casefold())
        if (other := spellings.setdefault(plain, cell)) != cell:
            log.warning("%r and %r are read as two classes", other, cell)
    return np.array(cells)
