"""Remembering what has been evaluated."""

from bisect import bisect, bisect_left
from collections.abc import Sequence
from functools import lru_cache
from operator import itemgetter

import numpy as np

from moframe._core.arrays import ZERO
from moframe._core.outcomes import Outcomes
from moframe._core.types import Array, Mask

CAPACITY = 100_000
_WORD = np.dtype(np.uint64)
_HALF = np.array(32, dtype=_WORD)


class Cache:
    """The outcomes of the latest `CAPACITY` evaluations, by their genes.

    A batch claims its keys before it is evaluated, and is settled afterwards. That takes one
    look-up per child, where asking first and entering later takes three.
    """

    def __init__(self) -> None:
        self._numbers: dict[int, int] = {}
        self._count = 0
        """The number of the open batch's first row."""
        self._batches: list[tuple[int, Sequence[int], list[int], Outcomes]] = []
        """The number of each batch's first row, and its evaluated rows, keys and outcomes."""

    def claim(self, keys: list[int], rows: list[int] | None = None) -> list[int]:
        """Enter keys for `rows` of the open batch, or all; return the rows whose key was taken."""
        first, enter = self._count, self._numbers.setdefault
        if rows is None:
            return [n - first for n, key in enumerate(keys, first) if enter(key, n) != n]
        pairs = zip(rows, keys, strict=True)
        return [row for row, key in pairs if enter(key, first + row) != first + row]

    def release(self, keys: list[int]) -> None:
        """Withdraw the open batch's claims."""
        for key in keys:
            if self._numbers.get(key, -1) >= self._count:
                del self._numbers[key]

    def settle(self, keys: list[int], rows: Sequence[int], outcomes: Outcomes) -> None:
        """Close the open batch, with the outcomes of the `rows` that were evaluated."""
        if rows:
            own = keys if len(rows) == len(keys) else [keys[row] for row in rows]
            self._batches.append((self._count, rows, own, outcomes))
        self._count += len(keys)

    def add(self, X: Array, outcomes: Outcomes) -> None:
        """Remember evaluations that were made earlier."""
        self.claim(keys := keys_of(X))
        self.settle(keys, range(len(keys)), outcomes)
        self.trim()

    def trim(self) -> None:
        """Forget the oldest batches beyond the capacity."""
        while len(self._numbers) > CAPACITY and len(self._batches) > 1:
            for key in self._batches.pop(0)[2]:
                self._numbers.pop(key, None)

    def seen(self, X: Array) -> Mask:
        """Which rows are known."""
        return np.fromiter(map(self._numbers.__contains__, keys_of(X)), dtype=bool, count=len(X))

    def fill(self, outcomes: Outcomes, keys: list[int], rows: list[int]) -> None:
        """Write what is known into some `rows` of `outcomes`."""
        for row in rows:
            number = self._numbers[keys[row]]
            batch = bisect(self._batches, number, key=itemgetter(0)) - 1
            first, evaluated, _, source = self._batches[batch]
            place = bisect_left(evaluated, number - first)
            outcomes.objectives[row] = source.objectives[place]
            outcomes.violation[row] = source.violation[place]
            outcomes.extras[row] = source.extras[place]


def keys_of(X: Array) -> list[int]:
    """A 64-bit fingerprint per row: a random linear function of its bytes.

    Should two rows ever share one, the later goes unevaluated. It cannot reach the archive.
    """
    if X.dtype.char == "d":
        # Adding 0 turns -0.0, which rounding makes, into 0.0.
        words = (X + ZERO).view(_WORD)
        # Round floats differ in their high bits only, and a product would shift those out.
        words ^= words >> _HALF
    else:
        rows = np.ascontiguousarray(np.packbits(X, axis=1) if X.dtype == bool else X)
        words = rows.view(_WORD) if rows.itemsize == 8 else rows.view(np.uint8).astype(_WORD)
    keys: list[int] = np.vecdot(words, _multipliers(words.shape[1])).tolist()
    return keys


@lru_cache(maxsize=8)
def _multipliers(width: int) -> Array:
    return np.random.PCG64(0).random_raw(width) | np.uint64(1)
