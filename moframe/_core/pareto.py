"""Pareto dominance on minimised objectives. moocore does the sorting."""

import numpy as np

from moframe._core.types import Floats, Indices, Mask


def dominates(a: Floats, b: Floats) -> Mask:
    """Whether `a` dominates `b`, with objectives along the last axis and the rest broadcast."""
    no_worse, better = a[..., 0] <= b[..., 0], a[..., 0] < b[..., 0]
    for objective in range(1, a.shape[-1]):
        no_worse &= a[..., objective] <= b[..., objective]
        better |= a[..., objective] < b[..., objective]
    dominating: Mask = no_worse & better
    return dominating


def ranks(F: Floats) -> Indices:
    """Each row's front, counted from 0."""
    import moocore

    return np.asarray(moocore.pareto_rank(F), dtype=np.intp)


def non_dominated(F: Floats) -> Indices:
    """The rows that no other dominates, in order. Of equal rows, the first."""
    import moocore

    rows: Indices = moocore.is_nondominated(F, keep_weakly=True).nonzero()[0]
    # moocore does not say which of several equal points it would keep.
    first = np.sort(F[rows, 0])
    if not (first[1:] == first[:-1]).any():
        return rows
    order = rows[np.lexsort(F.take(rows, 0).T)]
    ranked = F.take(order, 0)
    distinct = np.ones(len(order), dtype=bool)
    distinct[1:] = (ranked[1:] != ranked[:-1]).any(axis=1)
    return np.sort(order[distinct])
