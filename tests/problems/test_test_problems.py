"""The test problems against pymoo's values, and their fronts against evaluated solutions."""

import itertools

import moocore
import numpy as np
import pytest
from pymoo.problems import get_problem
from scipy.spatial import KDTree

import moframe as mf
import moframe_problems as problems

ZDT = [f"ZDT{i}" for i in (1, 2, 3, 4, 6)]
DTLZ = [f"DTLZ{i}" for i in range(1, 8)]
WFG = [f"WFG{i}" for i in range(1, 10)]
CONSTRAINED = {
    "BNH": "bnh",
    "TNK": "tnk",
    "OSY": "osy",
    "WeldedBeam": "welded_beam",
    "TwoBarTruss": "truss2d",
    "CarSideImpact": "carside",
}


def samples(problem, count=300):
    """Random solutions, with a share of their variables on the bounds."""
    unit = np.random.default_rng(0).uniform(-0.1, 1.1, (count, problem.space.n_variables))
    return problem.space.from_unit(unit)


def feasible_objectives(problem, X, slack=0.0):
    output = problem.evaluate(X)
    if isinstance(output, mf.Evaluation):
        return output.objectives[(output.inequalities <= slack).all(axis=1)]
    return output


@pytest.mark.parametrize(
    ("name", "settings"),
    [(name, settings) for name in ZDT for settings in ({}, {"n_variables": 2})]
    + [(name, {"n_objectives": m}) for name in DTLZ + WFG for m in (2, 3, 6)],
)
def test_scalable_problems_agree_with_pymoo(name, settings):
    problem = getattr(problems, name)(**settings)
    sizes = {} if name in ZDT else {"n_obj": problem.n_objectives}
    peer = get_problem(name.lower(), n_var=problem.space.n_variables, **sizes)
    np.testing.assert_array_equal([problem.space.lower, problem.space.upper], peer.bounds())
    X = samples(problem)
    np.testing.assert_allclose(problem.evaluate(X), peer.evaluate(X), rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("name", WFG)
def test_wfg_takes_odd_groups_of_position_variables(name):
    problem = getattr(problems, name)(n_variables=10, n_position=6)
    X = samples(problem)
    expected = get_problem(name.lower(), n_var=10, n_obj=3, k=6).evaluate(X)
    np.testing.assert_allclose(problem.evaluate(X), expected, atol=1e-9)


@pytest.mark.parametrize("name", CONSTRAINED)
def test_constrained_problems_agree_with_pymoo(name):
    problem, peer = getattr(problems, name)(), get_problem(CONSTRAINED[name])
    bounds = [problem.space.lower, problem.space.upper]
    np.testing.assert_allclose(bounds, peer.bounds(), atol=1e-5)
    X = np.maximum(samples(problem), peer.xl)
    output, (F, G) = problem.evaluate(X), peer.evaluate(X)
    np.testing.assert_allclose(output.objectives, F, rtol=1e-10)
    np.testing.assert_allclose(output.inequalities, G, rtol=1e-10, atol=1e-10)


@pytest.mark.parametrize("name", ZDT + DTLZ + WFG + list(CONSTRAINED))
def test_a_solutions_values_do_not_depend_on_its_batch(name):
    problem = getattr(problems, name)()
    X = samples(problem, 23)
    alone = np.vstack([feasible_objectives(problem, x[None], np.inf) for x in X])
    np.testing.assert_array_equal(alone, feasible_objectives(problem, X, np.inf))


@pytest.mark.parametrize("bits", [2, 7, 12])
def test_unitation_front_equals_brute_force(bits):
    problem = problems.UnitationPairs(n_variables=bits)
    F = problem.evaluate(np.array(list(itertools.product([False, True], repeat=bits))))
    front = F[moocore.is_nondominated(F, maximise=True)]
    assert sorted(front.tolist()) == problem.true_front().tolist()


def test_unitation_has_the_published_seven_points():
    expected = [[0, 12], [2, 11], [4, 10], [6, 9], [8, 8], [10, 7], [11, 6]]
    assert problems.UnitationPairs().true_front().tolist() == expected


def small(name):
    """The problem with so few variables that a grid finds its front, and that grid's axes."""
    free = np.linspace(0, 1, 2001)
    if name in ZDT:
        return getattr(problems, name)(n_variables=2), [free, [0, 0.5]]
    if name in DTLZ:
        first = free[::16] ** (0.01 if name == "DTLZ4" else 1)
        return getattr(problems, name)(n_variables=3), [first, first, [0, 0.5]]
    if name in WFG:
        problem = getattr(problems, name)(n_variables=3, n_objectives=2, n_position=1)
        first = np.r_[free ** (50 if name == "WFG1" else 1), np.linspace(0.349, 0.351, 501)]
        return problem, [first, [0.35], [0.35]]
    axes = {
        "TwoBarTruss": [free[:1200:6], free[::10], [0.5, 0.75, 1]],
        "OSY": [np.arange(51) / 100, np.arange(61) / 300, free[::50], [0], [0, 1], [0]],
        "TNK": [free[:700]] * 2,
    }
    return getattr(problems, name)(), axes.get(name, [free[::10]] * 2)


@pytest.mark.parametrize(
    "name", [*ZDT, *DTLZ, *WFG[1:6], "Concave", "BNH", "TNK", "OSY", "TwoBarTruss"]
)
def test_true_front_is_reached_by_a_grid_and_not_beaten(name):
    problem, axes = small(name)
    grid = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, len(axes))
    F = feasible_objectives(problem, problem.space.from_unit(grid), slack=1e-12)
    front = problem.true_front(500)
    assert front.shape == (500, problem.n_objectives)
    scale = np.ptp(front, axis=0)
    found, front = moocore.filter_dominated(F) / scale, front / scale
    assert KDTree(found).query(front)[0].max() < 0.04
    assert moocore.is_nondominated(np.r_[front - 1e-4, found], keep_weakly=True)[:500].all()
    assert moocore.epsilon_additive(front, ref=found) < 0.1


def test_wfg1_front_is_what_optimal_solutions_give():
    problem = problems.WFG1(n_variables=2, n_objectives=2, n_position=1)
    X = np.column_stack([2 * np.linspace(0, 1, 101) ** 50, np.full(101, 1.4)])
    np.testing.assert_allclose(problem.evaluate(X), problem.true_front(101), atol=1e-6)


@pytest.mark.parametrize("name", ["WFG4", "WFG7", "WFG8", "WFG9"])
def test_concave_wfg_fronts_lie_on_the_ellipsoid_and_reach_its_ends(name):
    front = getattr(problems, name)(n_objectives=5).true_front(100) / [2, 4, 6, 8, 10]
    np.testing.assert_allclose(np.linalg.norm(front, axis=1), 1)
    np.testing.assert_allclose(front.max(axis=0), 1)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: problems.ZDT1(n_variables=1), "n_variables"),
        (lambda: problems.ZDT1(n_variables=2.5), "n_variables"),
        (lambda: problems.ZDT1().true_front(0), "n must"),
        (lambda: problems.DTLZ2(n_variables=2), "n_variables"),
        (lambda: problems.DTLZ2(n_objectives=1), "n_objectives"),
        (lambda: problems.DTLZ5(n_objectives=4).true_front(), "closed form"),
        (lambda: problems.WFG3().true_front(), "closed form"),
        (lambda: problems.WFG2(n_variables=9), "even"),
        (lambda: problems.WFG4(n_position=5), "multiple"),
    ],
)
def test_impossible_requests_are_refused(build, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        build()
