"""``gdea`` against HiGHS on the primal and on the dual, both written out as in the paper."""

import tracemalloc

import moocore
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from moframe.dea import _gdea, gdea

EXAMPLE = np.array([(1, 9), (2, 5), (5, 4.25), (6, 1), (7, 6.5)])
SOLVERS = ["simplex", "highs"]


def program(F, o, alpha):
    D = F - F[o]
    d = np.zeros_like(D)
    for j, row in enumerate(D):
        d[j, row.argmax()] = row.max()
    return alpha * D + d


def highs_primal(A, epsilon):
    p, m = A.shape
    return -linprog(
        [0] * m + [-1],
        A_ub=np.c_[-A, np.ones(p)],
        b_ub=np.zeros(p),
        A_eq=[[1] * m + [0]],
        b_eq=[1],
        bounds=[(epsilon, None)] * m + [(None, None)],
    ).fun


def highs_dual(A, epsilon):
    p, m = A.shape
    return linprog(
        [1] + [0] * p + [-epsilon] * m,
        A_eq=np.vstack([np.c_[-np.ones(m), A.T, np.eye(m)], [0] + [1] * p + [0] * m]),
        b_eq=[0] * m + [1],
        bounds=[(None, None)] + [(0, None)] * (p + m),
    ).fun


def assert_optimal(F, result, alpha, epsilon=1e-6, against_highs=3):
    """Every row is feasible in both programs, with no gap; the first few also match HiGHS."""
    lambdas = result.lambdas.toarray()
    assert (result.delta <= 0).all()
    assert (result.nu >= epsilon).all()
    assert (lambdas >= 0).all()
    assert (result.slacks >= 0).all()
    np.testing.assert_allclose(result.nu.sum(axis=1), 1, rtol=2e-12)
    np.testing.assert_allclose(lambdas.sum(axis=1), 1, rtol=2e-12)
    if epsilon > 0 and np.abs(F[F != 0]).min(initial=1) > 1e-250:
        assert moocore.is_nondominated(F, keep_weakly=True)[result.efficient].all()
    for o, (delta, nu, omega, slacks) in enumerate(
        zip(result.delta, result.nu, result.omega, result.slacks, strict=True)
    ):
        A = program(F, o, alpha)
        binding = [np.abs(A @ nu - delta).argmin(), *np.flatnonzero(lambdas[o])]
        allowance = 2e-12 * np.abs(A[binding]).max() + 1e-299
        assert (delta <= A @ nu + 2e-12 * np.abs(A) @ nu + allowance).all()
        assert np.abs(lambdas[o] @ A - omega + slacks).max() <= allowance
        assert abs(omega - epsilon * slacks.sum() - delta) <= allowance
        if o < against_highs:
            scale = np.abs(A).max() or 1  # HiGHS's own tolerances are absolute
            assert delta / scale == pytest.approx(highs_primal(A / scale, epsilon), abs=5e-7)
            assert delta / scale == pytest.approx(highs_dual(A / scale, epsilon), abs=5e-7)


SHAPES = {
    "cloud": lambda F, rng: F,
    "ties": lambda F, rng: np.floor(4 * F),
    "duplicates": lambda F, rng: rng.choice(F[:4], len(F)),
    "near duplicates": lambda F, rng: (
        rng.choice(F[:4], len(F)) + F * 10.0 ** rng.integers(-16, -5, (len(F), 1))
    ),
    "collinear": lambda F, rng: np.outer(np.floor(9 * F[:, 0]), rng.normal(size=F.shape[1])),
    "coplanar": lambda F, rng: F / F.sum(axis=1, keepdims=True),
    "concave": lambda F, rng: F / np.linalg.norm(F, axis=1, keepdims=True),
    "constant columns": lambda F, rng: np.where(rng.random(F.shape[1]) < 0.5, 3, F),
    "far from the origin": lambda F, rng: F - 1e9,
    "uneven columns": lambda F, rng: F * 10.0 ** rng.integers(-9, 13, F.shape[1]),
    "outliers": lambda F, rng: F * 10.0 ** rng.integers(-9, 13, (len(F), 1)),
    "underflowing": lambda F, rng: F**300,
}


@st.composite
def cases(draw, shapes=tuple(SHAPES)):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    p, m = draw(st.sampled_from([1, 2, 3, 8, 15, 25])), draw(st.integers(1, 10))
    F = SHAPES[draw(st.sampled_from(shapes))](rng.random((p, m)), rng)
    scale, alpha = 10.0 ** draw(st.integers(-9, 12)), 10.0 ** draw(st.integers(-6, 6))
    return scale * F, alpha, draw(st.sampled_from([1e-6, 1e-6, 0.01, 0, 1 / m]))


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("alpha", "delta", "third", "fifth"),
    [
        (10, [0, 0, -10.81651, 0, -33.14194], [1, 3], [1, 3]),
        (1, [0, 0, -0.69231, 0, -3.90909], [1, 3], [1, 3]),
        (0.1, [0, 0, 0, 0, -1.12560], [2], [1, 2]),
    ],
)
def test_worked_example(alpha, delta, third, fifth, solver):
    result = gdea(EXAMPLE, alpha=alpha, solver=solver)
    assert result.delta == pytest.approx(delta, abs=1e-5)
    assert result.efficient.tolist() == [value == 0 for value in delta]
    assert result.references(2).tolist() == third
    assert result.references(-1).tolist() == fifth
    assert set(result.solved_by) == {solver}


@pytest.mark.parametrize("shape", SHAPES)
@settings(max_examples=20)
@given(data=st.data())
def test_answers_are_optimal(shape, data):
    F, alpha, epsilon = data.draw(cases([shape]))
    assert_optimal(F, gdea(F, alpha=alpha, epsilon=epsilon), alpha, epsilon, against_highs=2)


@given(cases())
def test_highs_answers_are_optimal(case):
    F, alpha, epsilon = case
    result = gdea(F, alpha=alpha, epsilon=epsilon, solver="highs")
    assert "simplex" not in result.solved_by
    assert_optimal(F, result, alpha, epsilon, against_highs=0)


def spoil(monkeypatch, solver, fault):
    solve = getattr(_gdea, solver)
    monkeypatch.setattr(_gdea, solver, lambda A, epsilon: fault(solve(A, epsilon)))


FAULTS = {
    "NaN": lambda answer: answer._replace(nu=answer.nu * np.nan),
    "weights off the simplex": lambda answer: answer._replace(nu=answer.nu * 0.9),
    "weights not optimal": lambda answer: answer._replace(nu=answer.nu + np.c_[[1e-9, -1e-9]]),
    "lambdas off the simplex": lambda answer: answer._replace(lambdas=answer.lambdas * 1.1),
    "wrong references": lambda answer: answer._replace(references=answer.references * 0),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_wrong_answer_goes_to_highs(monkeypatch, fault):
    spoil(monkeypatch, "solve_together", FAULTS[fault])
    result = gdea(EXAMPLE)
    assert result.solved_by[[2, 4]].tolist() == ["highs", "highs"]
    assert_optimal(EXAMPLE, result, 1)


@given(cases())
def test_rational_arithmetic_answers_when_highs_fails_too(case):
    F, alpha, epsilon = case
    F = F[:8, :5]
    with pytest.MonkeyPatch.context() as monkeypatch:
        spoil(monkeypatch, "solve_together", FAULTS["NaN"])
        spoil(monkeypatch, "solve_with_highs", FAULTS["NaN"])
        result = gdea(F, alpha=alpha, epsilon=min(epsilon, 0.2))
    assert set(result.solved_by) == {"rational"}
    assert_optimal(F, result, alpha, min(epsilon, 0.2), against_highs=0)


def test_nothing_uncertified_is_returned(monkeypatch):
    for solver in ("solve_together", "solve_with_highs", "solve_exactly"):
        spoil(monkeypatch, solver, FAULTS["NaN"])
    with pytest.raises(ValueError, match="cannot be certified"):
        gdea(EXAMPLE)


@pytest.mark.parametrize("scale", [1e-9, 1, 1e12])
@pytest.mark.parametrize("alpha", [1e-6, 1, 1e6])
def test_weak_efficiency_is_told_apart(alpha, scale):
    result = gdea(scale * np.array([(0, 1), (0, 1), (1, 0), (0, 2), (2, 2)]), alpha=alpha)
    assert result.efficient.tolist() == [True, True, True, False, False]
    assert result.weakly_efficient.tolist() == [False, False, False, True, False]
    assert result.references(1).tolist() == [1]
    assert result.slacks[3] == pytest.approx([0, alpha * scale], rel=1e-12, abs=0)


def test_alpha_moves_the_frontier_from_the_convex_hull_to_the_non_dominated_set():
    F = np.random.default_rng(0).random((300, 2)) ** 0.3
    F = F[np.linalg.norm(F, axis=1) > 0.95]
    w = np.linspace(0, 1, 100_001)[1:-1, None]
    front = np.flatnonzero(moocore.is_nondominated(F))
    hull = front[np.unique((w * F[front, 0] + (1 - w) * F[front, 1]).argmin(axis=1))]
    assert len(hull) < len(front)
    assert np.flatnonzero(gdea(F, alpha=1e6).efficient).tolist() == hull.tolist()
    assert np.flatnonzero(gdea(F, alpha=1e-6).efficient).tolist() == front.tolist()


def test_blocks_do_not_change_the_answers(monkeypatch):
    F = np.random.default_rng(0).random((40, 3))
    whole = gdea(F)
    monkeypatch.setattr(_gdea, "_BLOCK_COEFFICIENTS", 500)
    blocked = gdea(F)
    assert_optimal(F, blocked, 1)
    assert blocked.delta == pytest.approx(whole.delta, abs=1e-14)


def test_memory_is_far_below_one_square_array():
    F = np.random.default_rng(0).random((3000, 2))
    gdea(EXAMPLE)  # imports scipy.sparse
    tracemalloc.start()
    gdea(F)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * len(F) ** 2 / 4


def test_input_is_left_alone_and_may_be_unsigned():
    F = np.asfortranarray(4 * EXAMPLE)
    F.flags.writeable = False
    assert gdea(F.astype(np.uint8)).delta.tolist() == gdea(F).delta.tolist()


@pytest.mark.parametrize(
    ("F", "settings", "error", "message"),
    [
        ([[0, 1], [1, np.nan]], {}, ValueError, r"F\[1, 1\] is nan"),
        ([[-np.inf, 1]], {}, ValueError, r"F\[0, 0\] is -inf"),
        ([1, 2, 3], {}, ValueError, r"shape .* not \(3,\)"),
        (np.empty((0, 2)), {}, ValueError, "at least one"),
        ([[1, 2], [3]], {}, ValueError, "table of real numbers"),
        ([["low", "high"]], {}, ValueError, "table of real numbers"),
        ([[1j, 2]], {}, ValueError, "complex"),
        (np.zeros((100_001, 1)), {}, ValueError, "limits"),
        (np.zeros((1, 256)), {}, ValueError, "limits"),
        ([[-1e308], [1e308]], {}, ValueError, "range of an objective"),
        *((EXAMPLE, {"alpha": a}, ValueError, "alpha") for a in (0, -1, np.nan, np.inf)),
        *((EXAMPLE, {"epsilon": e}, ValueError, "epsilon") for e in (-1e-9, 0.51, np.nan)),
        (EXAMPLE, {"alpha": "1"}, TypeError, "alpha must be a number"),
        (EXAMPLE, {"solver": "glpk"}, ValueError, "solver"),
    ],
)
def test_bad_input_is_refused(F, settings, error, message):
    with pytest.raises(error, match=message):
        gdea(F, **settings)
