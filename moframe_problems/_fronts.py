"""What the test problems share: checks of their sizes, and samples of their true fronts."""

from collections.abc import Callable
from numbers import Integral
from typing import TypeAlias

import moocore
import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]

LARGEST_SIZE = 1_000_000


def checked_size(name: str, value: int, *, minimum: int) -> int:
    """Return `value` if it is a whole number from `minimum` to `LARGEST_SIZE`."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be a whole number, got {value!r}")
    if not minimum <= value <= LARGEST_SIZE:
        raise ValueError(f"{name} must be from {minimum} to {LARGEST_SIZE:,}, got {value}")
    return int(value)


def cube_points(n: int, dimensions: int = 1) -> Floats:
    """Spread `n` points over the unit cube, with the corners that give a front's extremes."""
    n = checked_size("n", n, minimum=1)
    if dimensions == 1:
        return np.linspace(0.0, 1.0, n)[:, None]
    from scipy.stats import qmc

    points = qmc.Halton(dimensions, seed=0).random(n)
    corners = np.tri(dimensions + 1, dimensions, -1)[:n]
    points[: len(corners)] = corners
    return points


def nested_products(carried: Floats, closing: Floats) -> Floats:
    """The pattern of every DTLZ and WFG shape: ``a1 a2 a3, a1 a2 b3, a1 b2, b1``."""
    products = np.ones((len(carried), carried.shape[1] + 1))
    np.cumprod(carried, axis=1, out=products[:, 1:])
    products[:, :-1] *= closing
    return products[:, ::-1]


def simplex_points(n: int, n_objectives: int) -> Floats:
    """Spread `n` points over the unit simplex."""
    # The roots undo the crowding that products of uniform numbers have near one corner.
    shares = cube_points(n, n_objectives - 1) ** (1 / np.arange(n_objectives - 1, 0, -1))
    return nested_products(shares, 1 - shares)


def sphere_points(n: int, n_objectives: int) -> Floats:
    """Spread `n` points over the positive part of the unit sphere."""
    points = simplex_points(n, n_objectives)
    return np.asarray(points / np.linalg.norm(points, axis=1, keepdims=True))


def nondominated_part(curve: Callable[[Floats], Floats], shares: Floats) -> Floats:
    """Find the parameters that lie `shares` of the way along a curve's non-dominated pieces.

    The curve maps parameters in [0, 1] to rows of minimised objectives.
    """
    parameters = np.linspace(0.0, 1.0, 200_001)
    kept = parameters[moocore.is_nondominated(curve(parameters))]
    return np.asarray(kept[np.rint(shares * (len(kept) - 1)).astype(int)])
