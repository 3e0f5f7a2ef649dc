"""Weights and neighbourhoods."""

from math import comb

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pymoo.util.ref_dirs.das_dennis import DasDennis
from scipy import stats
from scipy.spatial.distance import cdist, pdist

import moframe as mf
from moframe import parts
from moframe_problems import ZDT1

SAMPLERS = [
    kind() for name in parts.__all__ if issubclass(kind := getattr(parts, name), mf.WeightSampler)
]


def lattice(count, n_objectives):
    return parts.LatticeWeights().sample(count, n_objectives, None)


@given(count=st.integers(1, 300), n_objectives=st.integers(1, 20))
def test_weights_lie_on_the_simplex(context_of, count, n_objectives):
    context = context_of()
    for sampler in SAMPLERS:
        weights = sampler.sample(count, n_objectives, context)
        assert weights.shape == (count, n_objectives)
        assert weights.min() >= 0
        assert np.allclose(weights.sum(axis=1), 1, rtol=0, atol=1e-12)


def test_random_weights_are_uniform_draws_over_their_sum(context_of):
    def cdf(w):
        return np.where(w < 0.5, w / (2 - 2 * w), 1 - (1 - w) / (2 * w))

    weights = parts.RandomWeights().sample(5000, 2, context_of())
    assert stats.kstest(weights[:, 0], cdf).pvalue > 1e-4


def test_simplex_weights_are_uniform_on_the_simplex(context_of):
    for column in parts.SimplexWeights().sample(5000, 4, context_of()).T:
        assert stats.kstest(column, stats.beta(1, 3).cdf).pvalue > 1e-4


@pytest.mark.parametrize(("n_objectives", "steps"), [(2, 99), (3, 12), (5, 4), (10, 1), (10, 3)])
def test_a_whole_lattice_is_das_and_dennis(n_objectives, steps):
    ours = lattice(comb(steps + n_objectives - 1, steps), n_objectives)
    theirs = DasDennis(steps, n_objectives).next()
    assert sorted(ours.round(9).tolist()) == sorted((theirs.round(9) + 0.0).tolist())


@pytest.mark.parametrize("n_objectives", [2, 3, 4, 5, 8, 15])
def test_a_lattice_of_any_size_has_distinct_directions_and_the_axes(n_objectives):
    for count in [*range(2, 40), 100, 119, 250]:
        weights = lattice(count, n_objectives)
        assert pdist(weights).min() > 1e-3
        if count >= n_objectives:
            assert (weights.max(axis=0) == 1).all()


@pytest.mark.parametrize(("count", "n_objectives"), [(20, 3), (100, 3), (100, 5), (100, 10)])
def test_a_lattice_leaves_no_two_directions_as_close_as_random_ones(count, n_objectives):
    scattered = np.random.default_rng(0).dirichlet(np.ones(n_objectives), count)
    assert pdist(lattice(count, n_objectives)).min() > 1.5 * pdist(scattered).min()


def test_fixed_weights_are_scaled_to_sum_to_one():
    assert parts.FixedWeights(weights=(3, 1)).sample(2, 2, None).tolist() == [[0.75, 0.25]] * 2


def test_each_axis_gets_an_equal_share_of_the_matings_over_the_generations(context_of):
    rounds = np.array(
        [parts.AxisWeights().sample(14, 3, context_of(generation=g))[::2] for g in range(3)]
    )
    assert set(rounds.ravel()) == {0, 1}
    assert set(rounds.sum(axis=1).ravel()) == {2, 3}
    assert rounds.sum(axis=(0, 1)).tolist() == [7, 7, 7]


class AxesInRuns(mf.WeightSampler):
    def sample(self, count, n_objectives, context):
        return np.eye(n_objectives).repeat(count // n_objectives, axis=0)


@pytest.mark.parametrize("weights", [parts.AxisWeights(), AxesInRuns()])
def test_vega_mixes_its_objectives_in_a_population_too_large_for_one_block(weights):
    class Watching(parts.PolynomialMutation):
        def mutate(self, X, context):
            sides.append(context.population.X[context.parents, 0] > 0.5)
            return X

    sides, space = [], mf.RealSpace([0], [1])
    problem = mf.FunctionProblem(
        lambda X: np.hstack([X > 0.5, X <= 0.5]),
        space=space,
        directions=("min", "min"),
        vectorized=True,
    )
    engine = mf.presets.vega(population_size=4000, weights=weights, mutation=Watching())
    engine.run(problem, generations=2, seed=0)
    assert np.mean(sides[0][:, 0] != sides[0][:, 1]) == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize(("shuffle", "mixed"), [(False, 0), (True, 2 / 3)])
def test_matings_that_share_a_direction_choose_by_it(shuffle, mixed):
    problem = mf.Problem(space=mf.RealSpace([0] * 3, 1), directions=["max"] * 3)
    engine = mf.presets.vega(
        population_size=1800,
        duplicates="evaluate",
        selection=parts.Roulette(shuffle=shuffle),
        crossover=parts.UniformCrossover(rate=0),
        mutation=parts.PolynomialMutation(rate=0),
    )
    specialists = np.eye(3).repeat([1500, 200, 100], axis=0)
    run = engine.start(problem, generations=2, seed=0, initial=specialists)
    run.tell(run.ask())
    kinds = run.ask().argmax(axis=1)
    assert np.bincount(kinds).tolist() == [600, 600, 600]
    assert np.mean(kinds[::2] != kinds[1::2]) == pytest.approx(mixed, abs=0.05)


def test_one_fixed_direction_selects_as_the_same_weights_spelt_out_do():
    class Spelt(mf.WeightSampler):
        def sample(self, count, n_objectives, context):
            return np.tile([0.25, 0.75], (count, 1))

    shared, spelt = (
        mf.presets.soga(weights=weights).run(ZDT1(), generations=10, seed=0).population.X
        for weights in (parts.FixedWeights(weights=(1, 3)), Spelt())
    )
    assert shared.tolist() == spelt.tolist()


@pytest.mark.parametrize("distance", ["euclidean", "manhattan", "chebyshev"])
@pytest.mark.parametrize("k", [1, 6, 30])
def test_nearest_cells_are_the_nearest_with_the_cell_itself_first(context_of, distance, k):
    weights = np.random.default_rng(0).dirichlet(np.ones(4), 30)
    found = parts.NearestCells(k=k, distance=distance).neighbors(30, context_of(weights=weights))
    distances = cdist(weights, weights, distance.replace("manhattan", "cityblock"))
    assert np.array_equal(found, distances.argsort(axis=1)[:, :k])


def test_cells_of_equal_weights_each_have_a_neighbourhood_of_their_own(context_of):
    found = parts.NearestCells(k=3).neighbors(9, context_of(weights=np.full((9, 2), 0.5)))
    assert found[:, 0].tolist() == list(range(9))


def test_everyone_is_everyone(context_of):
    assert parts.Everyone().neighbors(3, context_of()).tolist() == [[0, 1, 2]] * 3
