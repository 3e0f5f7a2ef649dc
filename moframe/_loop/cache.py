"""Remembering what has been evaluated."""

from collections import deque
from hashlib import sha256
from itertools import repeat

import numpy as np

from moframe._core.outcomes import Outcomes
from moframe._core.types import Array, Mask

CAPACITY = 100_000
_LONGEST_PLAIN_KEY = 256


class Cache:
    """The outcomes of the latest `CAPACITY` evaluations, by their genes."""

    def __init__(self) -> None:
        self._known: dict[bytes, tuple[Outcomes, int]] = {}
        self._batches: deque[list[bytes]] = deque()

    def add(self, keys: list[bytes], outcomes: Outcomes) -> None:
        """Remember a batch, with a key for each of its rows."""
        self._known.update(zip(keys, zip(repeat(outcomes), range(len(keys))), strict=True))
        self._batches.append(keys)

    def trim(self) -> None:
        """Forget the oldest batches beyond the capacity."""
        while len(self._known) > CAPACITY and len(self._batches) > 1:
            for key in self._batches.popleft():
                self._known.pop(key, None)

    def repeats(self, keys: list[bytes]) -> list[int]:
        """The positions of the keys that are known, or that stood earlier in the list."""
        known, first = self._known, dict[bytes, int]()
        return [
            row for row, key in enumerate(keys) if key in known or first.setdefault(key, row) != row
        ]

    def seen(self, X: Array) -> Mask:
        """Which rows are known."""
        return np.fromiter(map(self._known.__contains__, keys_of(X)), dtype=bool, count=len(X))

    def fill(self, outcomes: Outcomes, keys: list[bytes], rows: list[int]) -> None:
        """Write what is known into some `rows` of `outcomes`."""
        for row in rows:
            source, place = self._known[keys[row]]
            outcomes.objectives[row] = source.objectives[place]
            outcomes.violation[row] = source.violation[place]
            outcomes.extras[row] = source.extras[place]


def keys_of(X: Array) -> list[bytes]:
    """A key per row; equal rows have equal keys."""
    # Adding 0 turns -0.0 into 0.0.
    rows = np.ascontiguousarray(np.packbits(X, axis=1) if X.dtype == bool else X + 0)
    width = rows.shape[1] * rows.itemsize
    keys: list[bytes] = rows.view(f"V{width}").ravel().tolist()
    return keys if width <= _LONGEST_PLAIN_KEY else [sha256(key).digest() for key in keys]
