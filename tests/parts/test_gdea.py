from collections import Counter
from types import SimpleNamespace

import moocore
import numpy as np
import pytest

import moframe as mf
from moframe import indicators, parts, presets
from moframe.dea import gdea
from moframe_problems import BNH, DTLZ4, ZDT1, ZDT6

# With alpha = 1, rows 2 and 4 have the references {1, 3}, and the others are efficient.
EXAMPLE = np.array([(1, 9), (2, 5), (5, 4.25), (6, 1), (7, 6.5)])
REFERENCES = np.array([(0, -1), (1, -1), (1, 3), (3, -1), (3, 1)])


def population(F):
    return mf.Population(np.zeros((len(F), 1)), F)


def context(**fields):
    return SimpleNamespace(
        **{"rng": np.random.default_rng(0), "progress": 0.0, "_stock": {}, **fields}
    )


@pytest.mark.parametrize(
    ("progress", "expected"),
    [
        (0, [0, 0, 10.81651, 0, 33.14194]),
        (0.5, [0, 0, 0.69231, 0, 3.90909]),
        (1, [0] * 4 + [1.1256]),
    ],
)
@pytest.mark.parametrize(
    "alpha",
    [parts.FallingAlpha(start=10, end=0.1), lambda t: np.interp(t, [0, 0.5, 1], [10, 1, 0.1])],
)
def test_fitness_follows_the_schedule(alpha, progress, expected):
    part = parts.GDEA(alpha=alpha, normalize=False)
    fitness = part.assign(population(EXAMPLE), context(progress=progress))
    assert fitness == pytest.approx(expected, abs=1e-5)


def test_references_are_padded():
    table = parts.GDEA(alpha=1, normalize=False).references(population(EXAMPLE), context())
    assert np.sort(table).tolist() == np.sort(REFERENCES).tolist()


def test_normalised_fitness_ignores_units():
    F = np.random.default_rng(0).random((30, 3))
    one, other = (parts.GDEA().assign(population(G), context()) for G in (F, F * [1e-6, 1, 1e9]))
    assert one.any()
    assert one == pytest.approx(other, abs=1e-12)


def test_ranked_fitness_orders_by_front_and_then_by_distance():
    F = np.random.default_rng(0).random((60, 2))
    fitness = parts.GDEA(alpha=1, normalize=False, ranked=True).assign(population(F), context())
    by_fitness = np.argsort(fitness, kind="stable")
    assert by_fitness.tolist() == np.lexsort((-gdea(F).delta, moocore.pareto_rank(F))).tolist()
    assert ((fitness == 0) == gdea(F).efficient).all()


def groups_drawn(part, draws=300):
    """For each cell, how often it bred from each set of individuals."""
    now = context(references=REFERENCES)
    tables = np.stack([part.neighbors(5, now) for _ in range(draws)], axis=1)
    return [Counter("".join(map(str, np.unique(row))) for row in cell) for cell in tables]


@pytest.mark.parametrize(
    ("match", "expected"),
    [
        ("equal", [{"01234"}, {"01234"}, {"24"}, {"01234"}, {"24"}]),
        ("overlapping", [{"01234"}, {"124"}, {"124", "234"}, {"234"}, {"124", "234"}]),
    ],
)
def test_partners_share_references_and_one_without_mates_freely(match, expected):
    drawn = groups_drawn(parts.SharedReferences(match=match, free=0))
    assert [set(cell) for cell in drawn] == expected


def test_a_share_of_matings_is_free():
    drawn = groups_drawn(parts.SharedReferences(match="equal", free=0.3))
    assert (drawn[2]["01234"] + drawn[4]["01234"]) / 600 == pytest.approx(0.3, abs=0.06)


def winners(fitness, candidates, n_parents):
    F = [(0, 10), (1, 9), (2, 8), (6, 4), (10, 0)]
    candidates = np.tile(candidates, (50, 1))
    now = context(population=population(F), candidates=candidates)
    columns = parts.CrowdedTournament(size=100).select(
        np.array(fitness)[candidates], n_parents, now
    )
    return np.unique(candidates[0][columns], axis=0).tolist()


def test_crowded_tournament_goes_by_fitness_then_room_and_repeats_no_winner():
    assert winners([1, 0, 0, 0, 2], [0, 1, 2, 3, 3, 4], 4) == [[3, 2, 1, 0]]
    assert winners([0] * 5, [2, 2], 2) == [[2, 2]]


def test_survival_keeps_the_spread_of_the_efficient():
    line = mf.FunctionProblem(
        lambda X: np.c_[X[:, 0] ** 4, 1 - X[:, 0] ** 4],
        space=mf.RealSpace([0], [1]),
        directions=("min", "min"),
        vectorized=True,
    )
    F = presets.gdea(population_size=20).run(line, generations=30, seed=1).population.F
    assert gdea(F, alpha=0.01).efficient.all()
    assert np.diff(np.sort(np.r_[0, F[:, 0], 1])).max() < 2 / 19


def test_preset_converges_on_a_concave_front():
    result = presets.gdea().run(ZDT6(), evaluations=10_000, seed=1)
    assert indicators.igd_plus(result, reference=ZDT6().true_front()) < 0.005


@pytest.mark.parametrize("problem", [ZDT1(n_variables=5), DTLZ4(), BNH()], ids=lambda p: p.name)
def test_populations_of_real_runs_agree_with_highs(problem):
    engine = presets.gdea(population_size=30, duplicates="evaluate")
    F = engine.run(problem, generations=80, seed=1).population.F
    for alpha in (1e-6, 1, 1e6):
        result, highs = gdea(F, alpha=alpha), gdea(F, alpha=alpha, solver="highs")
        assert set(result.solved_by) == {"simplex"}
        assert result.delta == pytest.approx(highs.delta, abs=1e-11 * (1 + alpha) * np.ptp(F))


@pytest.mark.parametrize("match", ["equal", "overlapping"])
@pytest.mark.parametrize(
    "space",
    [
        mf.RealSpace([0] * 3, [1] * 3),
        mf.IntegerSpace([0] * 3, [9] * 3),
        mf.BinarySpace(12),
        mf.PermutationSpace(6),
    ],
    ids=lambda space: type(space).__name__,
)
@pytest.mark.parametrize(
    ("objectives", "count"), [(lambda x: [x[0]], 1), (lambda x: [1, 1], 2), (lambda x: x[:3], 3)]
)
@pytest.mark.parametrize("size", [2, 7])
def test_preset_runs_in_the_corners(size, objectives, count, space, match):
    problem = mf.FunctionProblem(objectives, space=space, directions=("min",) * count)
    neighborhood = parts.SharedReferences(match=match, free=0)
    engine = presets.gdea(population_size=size, neighborhood=neighborhood)
    result = engine.run(problem, evaluations=20, seed=1)
    assert result.evaluations == 20
    assert len(result.F)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: {"fitness": parts.GDEA(alpha=0)}, "alpha"),
        (lambda: {"fitness": parts.GDEA(alpha=lambda t: 1 - t)}, "alpha must be positive"),
        (lambda: {"fitness": parts.GDEA(alpha=parts.FallingAlpha)}, "not a class"),
        (lambda: {"fitness": parts.GDEA(alpha=parts.FallingAlpha(end=2))}, "would rise"),
        (lambda: {"fitness": parts.GDEA(epsilon=0.6)}, "epsilon"),
        (lambda: {"fitness": parts.ParetoRank()}, "reference individuals"),
        (lambda: {"neighborhood": parts.SharedReferences(free=2)}, "free"),
        (lambda: {"population_size": 50_001}, "at most 50,000"),
    ],
)
def test_impossible_settings_are_refused_before_any_evaluation(make, message):
    with pytest.raises((TypeError, ValueError), match=message):
        presets.gdea(**make()).start(ZDT1(), evaluations=100)
