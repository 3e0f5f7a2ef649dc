"""A running guess at the objectives of bit strings and permutations, as a sum over their traits.

The traits of a bit string are its bits. Those of a permutation are each item's place and each pair
of adjacent items. The guess is a table with a row per objective and a column per trait.
"""

import numpy as np

from moframe._core.spaces import BinarySpace, PermutationSpace, Space
from moframe._core.types import Array, Floats, Indices

_MOST_ITEMS = 500
_LEARNING_RATE = 0.3


def count_traits(space: Space) -> int:
    """How many traits the solutions of a space can have; 0 if they cannot be modelled."""
    if isinstance(space, PermutationSpace) and space.n_genes <= _MOST_ITEMS:
        return 2 * space.n_genes**2
    return 2 * space.n_genes if isinstance(space, BinarySpace) else 0


def guess(table: Floats, X: Array) -> Floats:
    """The objectives of each row, up to a constant."""
    sums: Floats = table.take(_traits(X), axis=1).sum(axis=2)
    return sums.T


def corrected(table: Floats, before: Array, after: Array, change: Floats) -> Floats:
    """The table, after learning that going from `before` to `after` made this `change`."""
    old, new = _traits(before), _traits(after)
    rows, columns = (old != new).nonzero()
    lost, gained = old[rows, columns], new[rows, columns]
    # The error is shared among the traits that changed, and a trait's corrections are averaged.
    rate = _LEARNING_RATE / np.bincount(rows)[rows]
    traits = np.concatenate([gained, lost])
    crowd = np.maximum(1, np.bincount(traits)[traits] * np.tile(rate, 2))
    table = table.copy()
    for values, actual in zip(table, change.T, strict=True):
        error = actual - np.bincount(rows, values[gained] - values[lost], len(actual))
        step = rate * error[rows]
        np.add.at(values, traits, np.concatenate([step, -step]) / crowd)
    return table


def _traits(X: Array) -> Indices:
    size = X.shape[1]
    placed: Indices = X * size + np.arange(size)
    if X.dtype == bool:
        return placed
    # Listed by item, a pair that stays adjacent mostly keeps its column, wherever it moves.
    follower = np.empty_like(X)
    np.put_along_axis(follower, X, np.roll(X, -1, axis=1), axis=1)
    items = np.arange(size)
    pairs = (size + np.minimum(items, follower)) * size + np.maximum(items, follower)
    return np.concatenate([placed, pairs], axis=1)
