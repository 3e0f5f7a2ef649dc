"""Mutations that change single genes."""

import attrs
import numpy as np
from numpy.random import Generator

from moframe._core import checks
from moframe._core.arrays import below
from moframe._core.context import Context
from moframe._core.roles import Mutation
from moframe._core.spaces import BinarySpace, BoxSpace
from moframe._core.types import Array, Floats, Indices
from moframe.parts._box import bound_handling, box_of, settle

_optional_probability = checks.number(0, 1, optional=True)


@attrs.frozen(kw_only=True)
class BitFlip(Mutation):
    """Each bit flips with a small probability.

    Parameters
    ----------
    rate : float, optional
        The probability; by default one over the number of bits, and at most one half.
    rate_of_ones : float, optional
        A different probability for bits that are set. The MOGA paper's biased mutation is
        ``BitFlip(rate=0.001, rate_of_ones=0.1)``.
    """

    spaces = (BinarySpace,)
    rate: float | None = attrs.field(default=None, validator=_optional_probability)
    rate_of_ones: float | None = attrs.field(default=None, validator=_optional_probability)

    def mutate(self, X: Array, context: Context) -> Array:
        rate = _per_gene(self.rate, X)
        rate_of_ones = rate if self.rate_of_ones is None else self.rate_of_ones
        draws = context.rng.random(X.shape)
        mutated: Array = (X & (draws >= rate_of_ones)) | (~X & (draws < rate))
        return mutated


@attrs.frozen(kw_only=True)
class PolynomialMutation(Mutation):
    r"""Some variables move by a share :math:`\pm (1 - u^{1 / (\eta + 1)})` of their range.

    An integer that is picked moves by at least 1, and a choice becomes any other.

    Parameters
    ----------
    rate : float, optional
        Each variable's chance to move; by default one over their number, and at most one half.
    eta : float
        Larger values make smaller steps.
    bounds : {"clip", "reflect"}
        What becomes of a value beyond a bound.
    """

    spaces = (BoxSpace,)
    rate: float | None = attrs.field(default=None, validator=_optional_probability)
    eta: float = attrs.field(default=20.0, validator=checks.number(0))
    bounds: str = attrs.field(default="clip", validator=bound_handling)

    def mutate(self, X: Array, context: Context) -> Array:
        space = box_of(context)
        genes = (context.rng.random(X.size) < _per_gene(self.rate, X)).nonzero()[0]
        return settle(polynomial_step(X, genes, self.eta, space, context.rng), space, self.bounds)


def polynomial_step(
    X: Array, genes: Indices, eta: float, space: BoxSpace, rng: Generator
) -> Floats:
    """The coordinates of `X`, with those at the flat positions `genes` moved."""
    coordinates = space.relax(X).copy()
    columns = genes % space.n_genes
    span = (space.upper - space.lower)[columns]
    draws = rng.random(len(genes)) * 2 - 1
    step = np.copysign(1 - abs(draws) ** (1 / (eta + 1)), draws) * span
    values = coordinates.take(genes)
    if space.discrete.any():
        step = np.where(space.discrete[columns], np.copysign(np.ceil(abs(step)), step), step)
        another = (values + 1 + below(span.astype(np.intp), len(genes), rng)) % (span + 1)
        step = np.where(space.categorical[columns], another - values, step)
    coordinates.put(genes, values + step)
    return coordinates


def _per_gene(rate: float | None, X: Array) -> float:
    return min(0.5, 1 / int(X.shape[1])) if rate is None else rate
