"""A space between bounds, with what its operators would otherwise work out in every generation."""

import numpy as np

from moframe._core.arrays import below
from moframe._core.spaces import BoxSpace, RealSpace
from moframe._core.types import Array, Floats, Generator, Indices


class Box:
    """Derived from a space once per run. The space's own attributes identify a stored run."""

    def __init__(self, space: BoxSpace) -> None:
        self.space = space
        self.span: Floats = space.upper - space.lower
        self.has_discrete = bool(space.discrete.any())
        self.has_choices = bool(space.categorical.any())
        # Clipping to two numbers takes a third of the time of clipping to two rows.
        low, high = np.array(space.lower[0]), np.array(space.upper[0])
        cube = type(space) is RealSpace and ((space.lower == low) & (space.upper == high)).all()
        self._cube = (low, high) if cube else None

    def settle(self, coordinates: Floats, bounds: str = "clip") -> Array:
        """Bring coordinates back between the bounds, as genes."""
        space = self.space
        if bounds == "reflect":
            over, under = coordinates - space.upper, coordinates - space.lower
            coordinates = coordinates - 2 * (np.maximum(over, 0) + np.minimum(under, 0))
        return space.snap(coordinates) if self._cube is None else coordinates.clip(*self._cube)

    def stepped(
        self, X: Array, genes: Indices, shares: Floats, rng: Generator, bounds: str = "clip"
    ) -> Array:
        """`X` with the coordinates at the flat places `genes` moved by `shares` of their span."""
        space = self.space
        coordinates = space.relax(X).copy()
        flat = coordinates.ravel()
        values = flat[genes]
        if self._cube and bounds == "clip":
            # All columns are alike, so the few genes that move can be settled on their own.
            low, high = self._cube
            flat[genes] = np.minimum(np.maximum(values + shares * self.span[0], low), high)
            return coordinates
        columns = genes % X.shape[1]
        span = self.span[columns]
        step = shares * span
        if self.has_discrete:
            step = np.where(space.discrete[columns], np.copysign(np.ceil(abs(step)), step), step)
            another = (values + 1 + below(span.astype(np.intp), len(genes), rng)) % (span + 1)
            step = np.where(space.categorical[columns], another - values, step)
        flat[genes] = values + step
        return self.settle(coordinates, bounds)
