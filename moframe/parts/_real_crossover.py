"""Crossovers that compute new values from the parents'."""

from functools import lru_cache

import attrs
import numpy as np

from moframe._core import checks
from moframe._core.context import Context
from moframe._core.roles import Crossover
from moframe._core.spaces import BoxSpace
from moframe._core.types import Array, Floats
from moframe.parts._box import bound_handling, box_of, settle
from moframe.parts._gene_crossover import crossed


@attrs.frozen(kw_only=True)
class SimulatedBinaryCrossover(Crossover):
    r"""SBX: half of the variables become :math:`(a + b) / 2 \pm \beta (b - a) / 2`.

    :math:`\log \beta` follows a Laplace distribution of scale :math:`1 / (\eta + 1)`, drawn
    from 16,384 quantiles. Integers are rounded, and choices pass on whole.

    Parameters
    ----------
    rate : float
        The share of matings that cross.
    eta : float
        Larger values keep children nearer to their parents.
    bounds : {"clip", "reflect"}
        What becomes of a value beyond a bound.

    References
    ----------
    Deb and Agrawal, "Simulated Binary Crossover for Continuous Search Space", Complex Systems
    9(2), 1995.
    """

    spaces = (BoxSpace,)
    rate: float = attrs.field(default=0.9, validator=checks.probability)
    eta: float = attrs.field(default=15.0, validator=checks.number(0))
    bounds: str = attrs.field(default="clip", validator=bound_handling)

    def cross(self, parents: Array, context: Context) -> tuple[Array, Array]:
        size = parents[0].size
        draws = context.rng.bit_generator.random_raw(size // 4 + 1).view(np.uint16)[:size]
        towards = _sbx_shares(self.eta).take(draws, mode="clip").reshape(parents.shape[1:])
        towards *= crossed(self.rate, parents, context)
        return _moved_towards_each_other(parents, towards, self.bounds, context)


@attrs.frozen(kw_only=True)
class BlendCrossover(Crossover):
    """BLX: each variable is uniform between the parents' and a share `alpha` beyond either.

    Parameters
    ----------
    rate : float
        The share of matings that cross.
    alpha : float
        How far children may lie beyond a parent, as a share of the parents' distance.
    bounds : {"clip", "reflect"}
        What becomes of a value beyond a bound.
    """

    spaces = (BoxSpace,)
    rate: float = attrs.field(default=0.9, validator=checks.probability)
    alpha: float = attrs.field(default=0.5, validator=checks.number(0, 100))
    bounds: str = attrs.field(default="clip", validator=bound_handling)

    def cross(self, parents: Array, context: Context) -> tuple[Array, Array]:
        towards = context.rng.uniform(-self.alpha, 1 + self.alpha, parents.shape[1:])
        towards *= crossed(self.rate, parents, context)
        return _moved_towards_each_other(parents, towards, self.bounds, context)


@lru_cache(maxsize=8)
def _sbx_shares(eta: float) -> Floats:
    """Equally likely shares of the way to the other parent: a look-up beats computing.

    The half of all 16-bit draws that lie beyond the table take its last entry, and do not move.
    """
    narrower = ((np.arange(2**13) + 0.5) / 2**13) ** (1 / (eta + 1))
    beta = np.concatenate([narrower, 1 / narrower])
    return np.concatenate([(1 - beta) / 2, (1 + beta) / 2, [0]], dtype=np.float32)


def _moved_towards_each_other(
    parents: Array, share: Floats, bounds: str, context: Context
) -> tuple[Array, Array]:
    """Move each parent a `share` of the way to the other."""
    space = box_of(context)
    if np.count_nonzero(space.categorical):
        share = np.where(space.categorical, share > 0.5, share)
    pair = space.relax(parents)
    step, moved = share * (pair[1] - pair[0]), pair.copy()
    moved[0] += step
    moved[1] -= step
    children = settle(moved, space, bounds)
    return children[0], children[1]
