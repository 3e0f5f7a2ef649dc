"""Remembering what has been evaluated."""

from bisect import bisect
from functools import lru_cache
from itertools import compress, count
from operator import itemgetter

import numpy as np

from moframe._core.outcomes import Outcomes
from moframe._core.types import Array, Mask

CAPACITY = 100_000
_HALF = np.array(32, dtype=np.uint64)


class Cache:
    """The outcomes of the latest `CAPACITY` evaluations, by their genes."""

    def __init__(self) -> None:
        self._numbers: dict[int, int] = {}
        self._count = 0
        self._batches: list[tuple[int, list[int], Outcomes]] = []
        """Each batch, with the number of its first row."""

    def add(self, keys: list[int], outcomes: Outcomes) -> None:
        """Remember a batch, with a key for each of its rows."""
        self._numbers.update(zip(keys, count(self._count)))
        self._batches.append((self._count, keys, outcomes))
        self._count += len(keys)

    def trim(self) -> None:
        """Forget the oldest batches beyond the capacity."""
        while len(self._numbers) > CAPACITY and len(self._batches) > 1:
            for key in self._batches.pop(0)[1]:
                self._numbers.pop(key, None)

    def repeats(self, keys: list[int]) -> list[int]:
        """The positions of the keys that are known, or that stood earlier in the list."""
        rows = list(compress(count(), map(self._numbers.__contains__, keys)))
        if len(set(keys)) == len(keys):
            return rows
        first = dict[int, int]()
        return sorted({*rows, *(r for r, key in enumerate(keys) if first.setdefault(key, r) != r)})

    def seen(self, X: Array) -> Mask:
        """Which rows are known."""
        return np.fromiter(map(self._numbers.__contains__, keys_of(X)), dtype=bool, count=len(X))

    def fill(self, outcomes: Outcomes, keys: list[int], rows: list[int]) -> None:
        """Write what is known into some `rows` of `outcomes`."""
        for row in rows:
            number = self._numbers[keys[row]]
            first, _, source = self._batches[bisect(self._batches, number, key=itemgetter(0)) - 1]
            place = number - first
            outcomes.objectives[row] = source.objectives[place]
            outcomes.violation[row] = source.violation[place]
            outcomes.extras[row] = source.extras[place]


def keys_of(X: Array) -> list[int]:
    """A 64-bit fingerprint per row: a random linear function of its bytes.

    Should two rows ever share one, the later goes unevaluated. It cannot reach the archive.
    """
    rows = np.ascontiguousarray(np.packbits(X, axis=1) if X.dtype == bool else X)
    if rows.itemsize == 8:
        words = rows.view(np.uint64)
        # Round floats differ in their high bits only, and a product would shift those out.
        words = words ^ (words >> _HALF) if X.dtype.kind == "f" else words
    else:
        words = rows.view(np.uint8).astype(np.uint64)
    keys: list[int] = np.vecdot(words, _multipliers(words.shape[1])).view(np.int64).tolist()
    return keys


@lru_cache(maxsize=8)
def _multipliers(width: int) -> Array:
    return np.random.PCG64(0).random_raw(width) | np.uint64(1)
