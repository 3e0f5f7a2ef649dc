"""A generation's children on their way through evaluation."""

from functools import lru_cache

import attrs
import numpy as np

from moframe._core.arrays import counting, every
from moframe._core.context import Context
from moframe._core.outcomes import Outcomes
from moframe._core.population import Population
from moframe._core.problem import Problem, has_repair
from moframe._core.types import Array, Indices, Mask
from moframe._loop.algorithm import Algorithm
from moframe._loop.cache import Cache, keys_of
from moframe.parts._defaults import nudge

_NUDGES = 3
# After this many generations of nothing but repeats, new solutions are sought at random.
_PATIENCE = 10
_RANDOM_TRIES = 5000


@attrs.define(kw_only=True, eq=False, on_setattr=attrs.setters.NO_OP)
class Batch:
    """The children of one generation, of which the `fresh` rows need an evaluation."""

    context: Context
    X: Array
    n_proposals: int
    keys: list[int] | None
    """The cache's key for each row, if there is a cache."""
    repeats: list[int]
    fresh: Indices
    """The rows to evaluate. The budget may have cut it short."""
    outcomes: Outcomes
    """A row for each of `fresh`."""
    finished: Mask
    """Which of `fresh` have their outcome."""

    @property
    def complete(self) -> bool:
        """Whether every child has, or can look up, its outcome."""
        return len(self.fresh) + len(self.repeats) == len(self.X) and every(self.finished)

    def record(self, places: Indices, outcomes: Outcomes) -> None:
        """Note the outcomes at some `places` of `fresh`, given in rising order."""
        if len(places) == len(self.fresh):
            self.outcomes = outcomes
        else:
            if not self.outcomes.violation.flags.writeable:
                self.outcomes = self.outcomes.take(counting(len(self.fresh)))
            self.outcomes.put(places, outcomes)
        self.finished[places] = True

    def evaluated(self, first_id: int) -> Population:
        """The fresh children that have their outcome."""
        X, rows, outcomes = self.X, self.fresh, self.outcomes
        if not every(self.finished):
            rows, outcomes = rows[self.finished], outcomes.take(self.finished)
        return outcomes.of(X if len(rows) == len(X) else X[rows], rows + first_id)

    def children(self, evaluated: Population, cache: Cache, first_id: int) -> Population:
        """All children of a complete batch; the cache learns the fresh and supplies the rest."""
        if self.keys is None:
            return evaluated
        children = evaluated
        if not self.repeats:
            cache.settle(self.keys, range(len(self.keys)), self.outcomes)
        else:
            cache.settle(self.keys, self.fresh.tolist(), self.outcomes)
            outcomes = Outcomes.failed(len(self.X), evaluated.F.shape[1])
            outcomes.put(self.fresh, self.outcomes)
            cache.fill(outcomes, self.keys, self.repeats)
            children = outcomes.of(self.X, np.arange(first_id, first_id + len(self.X)))
        cache.trim()
        return children


def next_batch(
    algorithm: Algorithm, problem: Problem, given: Array, budget: int | None
) -> Batch | None:
    """Breed, repair, and sort out the repeats. `None` if no new solution can be found.

    `given` holds the starting points that are yet to be evaluated.
    """
    state, engine, context = algorithm.state, algorithm.engine, algorithm.context()
    if state.generation == 0:
        missing = engine.population_size - len(state.population) - len(given)
        X, n_proposals = np.concatenate([given, algorithm.create(max(0, missing), context)]), 0
        movable = range(len(given), len(X))
    else:
        X, proposals = algorithm.breed(context)
        movable, n_proposals = range(len(X)), len(proposals)
        X = np.concatenate([X, proposals]) if n_proposals else X
    X = _repaired(X, problem)

    keys, repeats = None, list[int]()
    if engine.duplicates != "evaluate":
        keys = keys_of(X)
        repeats = state.cache.claim(keys)
        X = X.copy() if repeats else X
        for _ in range(_NUDGES if engine.duplicates == "avoid" else 0):
            if not (rows := [row for row in repeats if row in movable]):
                break
            nudged = _repaired(nudge(X.take(rows, 0), context.space, state.rng), problem)
            repeats = _put(X, keys, rows, nudged, repeats, state.cache)
        if len(repeats) == len(X) and state.idle_generations >= _PATIENCE:
            if not len(unseen := _unseen(algorithm, problem)[: len(X)]):
                return None
            repeats = _put(X, keys, list(range(len(unseen))), unseen, repeats, state.cache)
    fresh = np.delete(np.arange(len(X)), repeats) if repeats else counting(len(X))
    fresh = fresh if budget is None else fresh[: budget - state.evaluations]
    return Batch(
        context=context,
        X=X,
        n_proposals=n_proposals,
        keys=keys,
        repeats=repeats,
        fresh=fresh,
        outcomes=_no_outcomes(len(fresh), len(algorithm.outline.signs)),
        finished=np.zeros(len(fresh), dtype=bool),
    )


def _put(
    X: Array, keys: list[int], rows: list[int], genes: Array, repeats: list[int], cache: Cache
) -> list[int]:
    """Replace some of the `repeats` by other genes, and return the repeats that remain."""
    X[rows], new = genes, keys_of(genes)
    for row, key in zip(rows, new, strict=True):
        keys[row] = key
    return sorted(set(repeats).difference(rows).union(cache.claim(new, rows)))


@lru_cache(maxsize=8)
def _no_outcomes(count: int, n_objectives: int) -> Outcomes:
    """A shared blank, since most batches get their outcomes whole and never write to it."""
    blank = Outcomes.failed(count, n_objectives)
    blank.violation.setflags(write=False)
    return blank


def _unseen(algorithm: Algorithm, problem: Problem) -> Array:
    state = algorithm.state
    for tries in (_RANDOM_TRIES // 50, _RANDOM_TRIES):
        X = _repaired(problem.space.sample(tries, state.rng), problem)
        if len(X := X[~state.cache.seen(X)]):
            break
    return X[np.sort(np.unique(keys_of(X), return_index=True)[1])]


def _repaired(X: Array, problem: Problem) -> Array:
    if not has_repair(problem) or not len(X):
        return X
    values = problem.repair(problem.space.decode(X))
    try:
        genes = problem.space.encode(values)
    except ValueError as error:
        raise ValueError(f"the repair returned something unusable: {error}") from None
    if len(genes) != len(X):
        raise ValueError(f"the repair returned {len(genes)} solutions for {len(X)}")
    return genes
