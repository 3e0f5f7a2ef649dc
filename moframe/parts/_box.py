"""What the operators that do arithmetic between bounds have in common."""

import numpy as np

from moframe._core import checks
from moframe._core.context import Context
from moframe._core.spaces import BoxSpace
from moframe._core.types import Array, Floats

bound_handling = checks.one_of("clip", "reflect")


def box_of(context: Context) -> BoxSpace:
    """The context's space, which the Engine has checked against the part."""
    assert isinstance(context.space, BoxSpace)
    return context.space


def settle(coordinates: Floats, space: BoxSpace, bounds: str) -> Array:
    """Bring coordinates back between the bounds, as genes."""
    if bounds == "reflect":
        beyond = np.maximum(coordinates - space.upper, 0) + np.minimum(coordinates - space.lower, 0)
        coordinates = coordinates - 2 * beyond
    return space.snap(coordinates)
