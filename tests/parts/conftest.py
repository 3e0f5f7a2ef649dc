import numpy as np
import pytest

import moframe as mf


class Capture(mf.Initializer):
    """Hands the Engine's own context to a test."""

    def __init__(self, others):
        self.others = others

    def create(self, count, context):
        self.context = context
        return context.space.sample(count, context.rng)


@pytest.fixture(scope="session")
def context_of():
    """A context for calling parts by hand. `F` gives the population, whose gene is its row."""

    def make(*others, space=None, F=None, fitness=None, weights=None, seed=0, **fields):
        capture = Capture(others)
        problem = mf.Problem(space=space or mf.RealSpace([0], [1e6]), directions=("min", "min"))
        engine = mf.Engine(
            initializer=capture,
            duplicates="evaluate",
            weights=None if weights is None else mf.parts.LatticeWeights(),
            fitness=fitness or mf.parts.ParetoRank(),
        )
        engine.start(problem, generations=1, seed=seed)
        context = capture.context
        context.generation = 1
        if F is not None:
            context.population = mf.Population(np.arange(len(F), dtype=float)[:, None], F)
            context.population_size = len(F)
        if weights is not None:
            context.weights = context.cell_weights = np.asarray(weights, dtype=float)
        for name, value in fields.items():
            setattr(context, name, value)
        return context

    return make


@pytest.fixture(scope="session")
def assert_frequencies():
    """Pearson's test that `draws` of 0, 1, ... follow `shares`; a share of 0 must never occur."""
    from scipy.stats import chisquare

    def check(draws, shares):
        shares = np.asarray(shares, dtype=float) / np.sum(shares)
        counts = np.bincount(np.ravel(draws), minlength=len(shares))
        assert not counts[shares == 0].any()
        assert chisquare(counts[shares > 0], shares[shares > 0] * counts.sum()).pvalue > 1e-4

    return check
