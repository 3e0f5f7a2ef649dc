"""Checks on what parts return, cheap enough for every generation."""

from typing import Any

import numpy as np

from moframe._core.arrays import every, is_repeated
from moframe._core.part import Part
from moframe._core.spaces import Space
from moframe._core.types import Array, Floats, Indices


def as_genes(returned: Any, count: int | range, space: Space, part: Part) -> Array:
    """Read-only genes of the space's type, for `count` individuals."""
    genes = np.asarray(returned)
    counts = count if isinstance(count, range) else (count,)
    if genes.ndim != 2 or genes.shape[1] != space.n_genes or len(genes) not in counts:
        rows = f"at most {counts[-1]}" if isinstance(count, range) else count
        raise _refusal(part, f"genes of shape ({rows}, {space.n_genes})", genes.shape)
    if genes.dtype != space.dtype:
        # Casting would hide a fraction in an integer, or a 2 in a bit.
        check_inside(space, (genes, part))
        genes = genes.astype(space.dtype)
    genes = genes.view()
    genes.setflags(write=False)
    return genes


def check_inside(space: Space, *steps: tuple[Array, Part]) -> None:
    """If the last step's genes leave the space, blame the first step whose genes did."""
    if every(space.allows(steps[-1][0])):
        return
    for genes, part in steps:
        for row, column in np.argwhere(~space.allows(genes)):
            raise ValueError(
                f"{type(part).__name__} left the space: gene {column} of row {row} is "
                f"{genes[row, column]}, which {space!r} does not allow"
            )


def as_rows(returned: Any, shape: tuple[int, int | None], limit: int, part: Part) -> Indices:
    """A table of indices under `limit`."""
    table = np.asarray(returned)
    fits = table.ndim == 2 and table.size and shape in (table.shape, (len(table), None))
    if not fits or table.dtype.kind not in "iu":
        wanted = f"integers of shape ({shape[0]}, {shape[1] or 'k'})"
        raise _refusal(part, wanted, f"{table.dtype} of shape {table.shape}")
    table = table.astype(np.intp, copy=False)
    distinct = table[0] if is_repeated(table) else table
    # As unsigned numbers, negative ones are too large as well.
    if np.count_nonzero(distinct.view(np.uintp) >= limit):
        raise _refusal(part, f"indices from 0 to {limit - 1}", f"{table.min()} to {table.max()}")
    return table


def as_weights(returned: Any, shape: tuple[int, int], part: Part) -> Floats:
    """A read-only table of weights."""
    weights = np.asarray(returned, dtype=np.float64).view()
    if weights.shape != shape:
        raise _refusal(part, f"weights of shape {shape}", weights.shape)
    if not every(weights >= 0):
        raise _refusal(part, "weights of at least 0", weights.min())
    weights.setflags(write=False)
    return weights


def _refusal(part: Part, wanted: str, got: object) -> ValueError:
    return ValueError(f"{type(part).__name__} must return {wanted}, not {got}")
