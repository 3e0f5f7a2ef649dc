"""Fitness and mating by generalised data envelopment analysis."""

from collections.abc import Callable
from typing import Any, Literal

import attrs
import numpy as np

from moframe._core import checks
from moframe._core.arrays import below, to_unit
from moframe._core.context import Context
from moframe._core.population import Population
from moframe._core.problem import Problem
from moframe._core.roles import FitnessAssigner, NeighborhoodModel
from moframe._core.types import Floats, Indices
from moframe.dea import GDEAResult, gdea

# A mating draws its parents from a sample of this size, so that groups of any size fit one table.
_SAMPLE = 64


@attrs.frozen(kw_only=True)
class FallingAlpha:
    r"""The schedule :math:`\alpha(t) = start \cdot (end / start)^t` over a run's progress `t`."""

    start: float = attrs.field(default=10.0, validator=checks.number(0, above=True))
    end: float = attrs.field(default=0.1, validator=checks.number(0, above=True))

    def __attrs_post_init__(self) -> None:
        if self.end > self.start:
            raise ValueError(f"{self!r} would rise: end must be at most start")

    def __call__(self, progress: float) -> float:
        return float(self.start ** (1 - progress) * self.end**progress)


def _number_or_schedule(owner: Any, field: Any, value: Any) -> None:
    if isinstance(value, type):
        raise TypeError(f"GDEA's alpha must be an object, not a class: write {value.__name__}()")
    if not callable(value):
        checks.check_number("GDEA's alpha", value, 0, above=True)


@attrs.frozen(kw_only=True)
class GDEA(FitnessAssigner):
    """The distance behind the population's frontier: ``-delta`` of :func:`moframe.dea.gdea`."""

    alpha: float | Callable[[float], float] = attrs.field(
        default=FallingAlpha(), validator=_number_or_schedule
    )
    epsilon: float = attrs.field(default=1e-6, validator=checks.number(0, 1))
    normalize: bool = attrs.field(default=True, validator=checks.flag)
    solver: Literal["simplex", "highs"] = attrs.field(
        default="simplex", validator=checks.one_of("simplex", "highs")
    )

    def check(self, problem: Problem, population_size: int) -> None:
        trial = np.zeros((1, problem.n_objectives))
        for progress in (0.0, 1.0):
            self._analyze(trial, progress)

    def assign(self, population: Population, context: Context) -> Floats:
        return abs(self._analyze(population.F, context.progress).delta)

    def references(self, population: Population, context: Context) -> Indices:
        lambdas = self._analyze(population.F, context.progress).lambdas
        table = np.full(population.F.shape, -1)
        table[np.arange(table.shape[1]) < np.diff(lambdas.indptr)[:, None]] = lambdas.indices
        return table

    def _analyze(self, F: Floats, progress: float) -> GDEAResult:
        return gdea(
            to_unit(F) if self.normalize else F,
            alpha=self.alpha(progress) if callable(self.alpha) else self.alpha,
            epsilon=self.epsilon,
            solver=self.solver,
        )


@attrs.frozen(kw_only=True)
class SharedReferences(NeighborhoodModel):
    """Individuals mate with those that have the same GDEA reference individuals."""

    match: Literal["equal", "overlapping"] = attrs.field(
        default="overlapping", validator=checks.one_of("equal", "overlapping")
    )
    free: float = attrs.field(default=0.5, validator=checks.probability)

    @property
    def requires(self) -> tuple[str, ...]:
        return ("references",)

    def neighbors(self, count: int, context: Context) -> Indices:
        references, rng = context.references, context.rng
        if self.match == "equal":
            groups = np.unique(np.sort(references), axis=0, return_inverse=True)[1].reshape(-1, 1)
        else:
            groups = references
        member, column = (groups >= 0).nonzero()
        joined = groups[member, column]
        members, sizes = member[joined.argsort(kind="stable")], np.bincount(joined)

        # Each cell draws one of its groups, from those that hold a partner if any does.
        has_partner = (groups >= 0) & (sizes[groups] > 1)
        drawn = (rng.random(groups.shape) + has_partner).argmax(axis=1)
        cells = np.arange(count)
        group = groups[cells, drawn]
        bound = has_partner[cells, drawn] & (rng.random(count) >= self.free)

        # Everyone together is one more group, after the others.
        first = np.where(bound, (sizes.cumsum() - sizes)[group], len(members))
        size = np.where(bound, sizes[group], count)
        places = first[:, None] + below(size[:, None], (count, _SAMPLE), rng)
        return np.concatenate([members, cells])[places]
