"""Check a user's table of patterns, and turn it into arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moframe_problems._fuzzy.partition import Floats, Indices

MAX_FEATURES = 5_000
MAX_VALUES = 20_000_000
MAX_CLASSES = 100
# So that the width of a range is finite too.
_LARGEST = 1e300


def column_names(table: Any) -> list[str] | None:
    """A DataFrame's column names, if they are text."""
    columns = list(getattr(table, "columns", ()))
    return columns if columns and all(isinstance(name, str) for name in columns) else None


def names_of(features: Any, given: Sequence[str] | None = None) -> tuple[str, ...]:
    """One name per column, for a table of a size that can be handled."""
    shape = np.shape(features)
    if len(shape) != 2 or 0 in shape:
        raise ValueError(f"features must have a row per pattern and a column each, not {shape}")
    if shape[1] > MAX_FEATURES or shape[0] * shape[1] > MAX_VALUES:
        raise ValueError(
            f"a table of shape {shape} is past the limits of {MAX_FEATURES:,} features and "
            f"{MAX_VALUES:,} values; select features or take a sample"
        )
    if given is None:
        given = column_names(features) or [f"x{index}" for index in range(shape[1])]
    if isinstance(given, str) or len(given) != shape[1]:
        raise ValueError(f"feature_names must be a list of {shape[1]} names, not {given!r}")
    return tuple(map(str, given))


def as_features(features: Any, names: tuple[str, ...]) -> Floats:
    """The table as floats, with NaN for missing values."""
    table = np.asarray(features)
    if table.dtype.kind not in "biufOUS":
        raise TypeError(f"features must be real numbers, not {table.dtype}")
    values = np.empty(table.shape)
    for index, name in enumerate(names):
        column = table[:, index]
        if column.dtype == object:
            column = np.where(_missing(column), np.nan, column)
        try:
            values[:, index] = column
        except (TypeError, ValueError) as error:
            raise type(error)(
                f"feature {name!r} is not numeric ({error}); leave it out or encode it as numbers"
            ) from None
        if (np.abs(values[:, index]) > _LARGEST).any():
            raise ValueError(
                f"feature {name!r} holds infinity, or a value past {_LARGEST}; "
                "mark missing values with NaN"
            )
    return values


def as_classes(labels: Any, n_patterns: int) -> tuple[NDArray[Any], Indices]:
    """The sorted classes, and each pattern's position among them."""
    if np.shape(labels) != (n_patterns,):
        raise ValueError(f"expected {n_patterns} labels, one a row, not shape {np.shape(labels)}")
    refuse_missing(labels)
    try:
        classes, targets = np.unique(np.asarray(labels), return_inverse=True)
    except TypeError:
        raise TypeError("labels must be all numbers or all text") from None
    if len(classes) == 1:
        raise ValueError(f"the labels hold only one class, {classes[0]}; rules need two or more")
    if len(classes) > MAX_CLASSES:
        raise ValueError(
            f"the labels hold {len(classes):,} classes, past the limit of {MAX_CLASSES}; "
            "are they measurements or identifiers?"
        )
    return classes, targets


def refuse_missing(labels: Any) -> None:
    if (missing := _missing(np.asarray(labels, dtype=object).ravel())).any():
        raise ValueError(f"the label of row {missing.argmax()} is missing; leave such rows out")


def _missing(cells: NDArray[np.object_]) -> NDArray[np.bool_]:
    # Comparing pandas' NA gives NA, and comparing NaN gives true: neither gives false.
    return np.array([cell is None or str(cell != cell) != "False" for cell in cells], dtype=bool)
