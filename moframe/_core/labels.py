"""Reading pandas objects by their labels."""

from collections.abc import Sequence
from typing import Any

import numpy as np


def by_labels(given: Any, names: Sequence[str], kind: str = "objective") -> Any:
    """`given` with the columns `names` in their order, if it is a DataFrame or a list of Series.

    Where its labels are not these names, its own order stands. Where an export had to add the
    `kind` to a name, that column is read.
    """
    if isinstance(given, np.ndarray):
        return given
    if isinstance(given, list | tuple):
        return [_ordered(row, names, kind) if hasattr(row, "iloc") else row for row in given]
    return _ordered(given, names, kind) if hasattr(given, "iloc") else given


def refuse_reordered(given: Any) -> None:
    """Rows are read in order, so a table that was sorted would pass for other solutions'."""
    if hasattr(given, "iloc") and given.index.dtype.kind == "i":
        labels = given.index.tolist()
        if labels != sorted(labels) == list(range(len(labels))):
            raise ValueError(
                "the table's index shows that its rows were reordered: sort_index() restores the "
                "solutions' order, and reset_index(drop=True) says that they are in it"
            )


def _ordered(labelled: Any, names: Sequence[str], kind: str) -> Any:
    labels = list(labelled.keys())
    if set(names) <= (known := set(labels)):
        renamed = known - set(names)
        labelled = labelled[[f"{n} ({kind})" if f"{n} ({kind})" in renamed else n for n in names]]
    elif any(label in names and label != name for label, name in zip(labels, names, strict=False)):
        raise ValueError(f"the labels {labels} are only some of {list(names)}, in another order")
    # A number's missing value may be pandas' own, and a variable's None is a choice.
    return labelled.to_numpy(dtype=object, **({} if kind == "variable" else {"na_value": np.nan}))
