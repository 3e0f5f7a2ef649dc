"""Crossovers that compute new values from the parents'."""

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

    :math:`\log \beta` follows a Laplace distribution of scale :math:`1 / (\eta + 1)`. Integers
    are rounded, and choices pass on whole.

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
        draws = context.rng.random(parents.shape[1:])
        genes = ((draws < 0.5) & crossed(self.rate, parents, context)).ravel().nonzero()[0]
        beta = np.exp(context.rng.laplace(0, 1 / (self.eta + 1), len(genes)))
        towards = np.zeros(draws.shape)
        towards.put(genes, 0.5 + np.copysign(beta, draws.take(genes) - 0.25) / 2)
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


def _moved_towards_each_other(
    parents: Array, share: Floats, bounds: str, context: Context
) -> tuple[Array, Array]:
    """Move each parent a `share` of the way to the other."""
    space = box_of(context)
    if space.categorical.any():
        share = np.where(space.categorical, share > 0.5, share)
    a, b = space.relax(parents)
    step = share * (b - a)
    return settle(a + step, space, bounds), settle(b - step, space, bounds)
