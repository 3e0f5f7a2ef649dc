"""Survival of the fittest among parents and children."""

import attrs
import numpy as np

from moframe._core import checks
from moframe._core.context import Context
from moframe._core.pareto import ranks
from moframe._core.population import Population
from moframe._core.roles import Survival
from moframe._core.spread import Measure, thin
from moframe._core.types import Floats, Indices


@attrs.frozen(kw_only=True)
class Best(Survival):
    """The fittest of parents and children together.

    Parameters
    ----------
    ties : {"crowding", "distance", "hypervolume"}
        Where equally fit individuals compete for the last places, those that add least to the
        spread go first: by crowding distance, by the distance to the nearest other, or by the
        hypervolume that only they dominate. Above three objectives that volume is estimated.
    """

    ties: Measure = attrs.field(
        default="crowding", validator=checks.one_of("crowding", "distance", "hypervolume")
    )

    @property
    def requires(self) -> tuple[str, ...]:
        return ("fitness",)

    def survive(self, parents: Population, children: Population, context: Context) -> Population:
        pool = context.scored(parents + children)
        assert pool.fitness is not None
        return pool[fittest(pool.fitness, pool.F, len(parents), self.ties)]


@attrs.frozen(kw_only=True)
class Truncation(Survival):
    """SPEA2's survival: the non-dominated, thinned by distance or filled up with the fittest."""

    @property
    def requires(self) -> tuple[str, ...]:
        return ("fitness",)

    def survive(self, parents: Population, children: Population, context: Context) -> Population:
        pool = context.scored(parents + children)
        assert pool.fitness is not None
        order = np.where(ranks(pool.F) == 0, -np.inf, pool.fitness)
        return pool[fittest(order, pool.F, len(parents), "distance")]


def split_at_cut(fitness: Floats, count: int) -> tuple[Indices, Indices]:
    """The rows that are surely among the `count` fittest, and those tied for the last places."""
    cut = np.partition(fitness, count - 1)[count - 1]
    return (fitness < cut).nonzero()[0], (fitness == cut).nonzero()[0]


def fittest(fitness: Floats, F: Floats, count: int, ties: Measure) -> Indices:
    """The `count` rows of lowest fitness, with ties thinned."""
    order = fitness.argsort(kind="stable")
    if count == len(order) or fitness[order[count - 1]] < fitness[order[count]]:
        return order[:count]
    sure, tied = split_at_cut(fitness, count)
    return np.concatenate([sure, tied[thin(F.take(tied, 0), count - len(sure), ties)]])
