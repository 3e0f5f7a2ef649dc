"""Fitness and constraint handling, against their formulas and pymoo."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from moframe import Population, parts


def points(count, n_objectives):
    return np.random.default_rng(0).random((count, n_objectives)) * 10.0 ** np.arange(n_objectives)


def beats(a, b):
    return all(a <= b) and any(a < b)


@pytest.mark.parametrize("n_objectives", [2, 3, 5])
def test_rank_and_crowding_are_pymoos(context_of, n_objectives):
    F = points(80, n_objectives)
    context, rank, crowding = context_of(F=F), np.empty(80), np.empty(80)
    for number, front in enumerate(NonDominatedSorting().do(F)):
        rank[front] = number
        # pymoo takes the mean over the objectives, and the paper the sum.
        distance = calc_crowding_distance(F[front]) * n_objectives
        crowding[front] = distance if len(front) > 2 else np.inf
    assert np.array_equal(parts.ParetoRank().assign(context.population, context), rank)
    fitness = parts.RankCrowding().assign(context.population, context)
    assert fitness == pytest.approx(rank + 1 / (2 + crowding))


@pytest.mark.parametrize(("count", "n_objectives"), [(2, 2), (30, 2), (40, 4)])
def test_strength_and_density_follow_spea2(context_of, count, n_objectives):
    F = points(count, n_objectives)
    strength = [sum(beats(a, b) for b in F) for a in F]
    raw = [sum(s for a, s in zip(F, strength, strict=True) if beats(a, b)) for b in F]
    unit = F / np.ptp(F, axis=0)
    kth = [sorted(np.linalg.norm(unit - point, axis=1))[int(count**0.5)] for point in unit]
    context = context_of(F=F)
    fitness = parts.StrengthDensity().assign(context.population, context)
    assert fitness == pytest.approx(raw + 1 / (np.array(kth) + 2))


def stratified(context_of, first, later, violation=None, **fields):
    """The fitness of the objectives `later`, in a run that began with `first`."""
    part = parts.StratifiedRank(strata=2)
    context = context_of(F=first, fitness=part, **fields)
    part.assign(context.population, context)
    return part.assign(Population(np.zeros((len(later), 1)), later, violation=violation), context)


FIRST = [[0.0, 10.0], [1.0, 14.0]]
CHAIN = np.array([[0.0, 5], [0.1, 6], [0.2, 7], [0.7, 8], [0.9, 9]])


@pytest.mark.parametrize("units", [1, [1e6, 1e-6]])
def test_strata_of_the_easy_objective_each_have_a_first_rank(context_of, units):
    fitness = stratified(context_of, np.multiply(FIRST, units), CHAIN * units)
    assert fitness == pytest.approx([0, 1.1, 2.2, 0.3, 1.4])


@pytest.mark.parametrize(
    ("later", "progress", "expected"),
    [
        (CHAIN, 0.5, [0, 1, 2, 3, 4]),
        (CHAIN - [1, 0], 0.0, [0, 1, 2, 3, 4]),
        ([[0.0, 7], [0.1, 6], [0.2, 8], [0.7, 9], [0.9, 10]], 0.0, [0, 0, 1, 2, 3]),
    ],
    ids=["late in the run", "both objectives advance", "a large first front"],
)
def test_ranks_are_plain_where_no_strata_are_needed(context_of, later, progress, expected):
    assert stratified(context_of, FIRST, later, progress=progress).tolist() == expected


def test_a_failed_evaluation_leads_no_stratum(context_of):
    later = np.array([[0.0, 5], [0.1, 6], [0.2, 7], [0.3, 8], [0.9, 9]])
    assert stratified(context_of, FIRST, later, [0, 0, 0, 0, np.inf]).argmax() == 4


def gaps(F, scale):
    return (F - F.min(axis=0)) / scale


SCALARISERS = {
    parts.WeightedSum(normalize=False): lambda F, w: F @ w,
    parts.WeightedSum(): lambda F, w: F / np.ptp(F, axis=0) @ w,
    parts.Tchebycheff(normalize=False): lambda F, w: augmented(gaps(F, 1), w),
    parts.Tchebycheff(): lambda F, w: augmented(gaps(F, np.ptp(F, axis=0)), w),
    parts.Tchebycheff(inverse=True): lambda F, w: augmented(gaps(F, np.ptp(F, axis=0)), 1 / w),
}


def augmented(gaps, w):
    return (gaps * w).max(axis=1) + 1e-4 * gaps.sum(axis=1)


@pytest.mark.parametrize("assigner", SCALARISERS, ids=repr)
@pytest.mark.parametrize("everyone", [True, False])
def test_each_mating_scores_its_candidates_by_its_own_weights(context_of, assigner, everyone):
    rng, F = np.random.default_rng(1), points(12, 3)
    weights, cells = rng.dirichlet([5, 5, 5], 12), np.array([7, 0, 7, 3])
    candidates = None if everyone else rng.integers(12, size=(4, 5))
    context = context_of(F=F, weights=weights, fitness=assigner)
    expected = np.array([SCALARISERS[assigner](F, w) for w in weights[cells]])
    if not everyone:
        expected = np.take_along_axis(expected, candidates, axis=1)
    assert context.fitness_of(context.population, cells, candidates) == pytest.approx(expected)


def test_only_tchebycheff_prefers_the_middle_of_a_concave_front(context_of):
    F, even = np.array([[0, 1], [0.7, 0.7], [1, 0]]), np.full((3, 2), 0.5)
    for assigner, best in ((parts.WeightedSum(), 0), (parts.Tchebycheff(), 1)):
        context = context_of(F=F, weights=even, fitness=assigner)
        assert context.fitness_of(context.population, np.array([0])).argmin() == best


@given(
    arrays(float, (7, 2), elements=st.sampled_from([-1e9, -1.0, 0.0, 1e-9, 5.0, 1e20])),
    arrays(float, 7, elements=st.sampled_from([0, 0, 1e-12, 1.0, 1e100]), fill=st.nothing()),
)
def test_feasibility_first_is_debs_constrained_dominance(objectives, violation):
    F = parts.FeasibilityFirst().penalize(objectives, violation, None)
    assert np.array_equal(F[violation == 0], objectives[violation == 0])
    for a, b in np.ndindex(7, 7):
        if violation[a] < violation[b]:
            assert (F[a] < F[b]).all()
        elif violation[a] == violation[b] > 0:
            assert (F[a] == F[b]).all()


def test_a_penalty_is_added_to_every_objective():
    F = parts.Penalty(factor=10).penalize(np.array([[1.0, 2], [3, 4]]), np.array([0, 0.5]), None)
    assert F.tolist() == [[1, 2], [8, 9]]


def test_the_tolerance_shrinks_from_the_first_violations_to_nothing(context_of):
    handling = parts.ShrinkingTolerance(quantile=0.5, until=0.8, power=2)
    context = context_of(handling)
    handling.penalize(np.zeros((4, 2)), np.array([0, 2.0, 8, 100]), context)
    violation = np.arange(100) / 10 + 0.05
    objectives = np.c_[-violation, -violation]
    for context.progress, tolerance in [(0, 8), (0.4, 2), (0.6, 0.5), (0.8, 0), (1, 0)]:
        passed = (handling.penalize(objectives, violation, context) == objectives).all(axis=1)
        assert np.array_equal(passed, violation < tolerance)
