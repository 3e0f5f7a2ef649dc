"""A space between bounds, with what its operators would otherwise work out in every generation."""

import numpy as np

from moframe._core.spaces import BoxSpace, RealSpace
from moframe._core.types import Array, Floats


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
            above, below = coordinates - space.upper, coordinates - space.lower
            coordinates = coordinates - 2 * (np.maximum(above, 0) + np.minimum(below, 0))
        return space.snap(coordinates) if self._cube is None else coordinates.clip(*self._cube)
