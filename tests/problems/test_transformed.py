"""The wrapper keeps the problem and moves its optimum."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import moframe as mf
from moframe_problems import DTLZ2, OSY, ZDT1, Transformed, UnitationPairs, WeldedBeam

SEEDS = st.integers(0, 10_000)


def identity(lower, upper, **options):
    return mf.FunctionProblem(
        lambda X: X,
        space=mf.RealSpace(lower, upper),
        directions=("min",) * len(lower),
        vectorized=True,
        **options,
    )


@given(st.lists(st.sampled_from([0, 1e-3, 1, 1e6]), min_size=1, max_size=12), st.data())
def test_the_box_maps_onto_itself(widths, data):
    lower = -np.arange(len(widths))
    inner = identity(lower, lower + widths)
    shift, rotate, seed = data.draw(st.tuples(st.booleans(), st.booleans(), SEEDS))
    problem = Transformed(inner, shift=shift, rotate=rotate, seed=seed)
    X = inner.space.from_unit(np.random.default_rng(seed).uniform(-0.5, 1.5, (50, len(widths))))
    assert inner.space.allows(problem.evaluate(X)).all()
    stand_ins = problem.from_original(X)
    assert problem.space.allows(stand_ins).all()
    assert (abs(problem.evaluate(stand_ins) - X) <= 1e-9 * np.array(widths)).all()


@given(SEEDS, st.booleans())
def test_the_optimum_leaves_the_bounds_and_the_centre(seed, rotate):
    problem = Transformed(ZDT1(), rotate=rotate, seed=seed)
    edge = problem.from_original(np.c_[np.linspace(0, 1, 20), np.zeros((20, 29))])
    assert abs(edge - 0.5).max() < 0.44
    np.testing.assert_allclose(problem.evaluate(edge), problem.true_front(20), atol=1e-4)
    assert abs(problem.from_original(np.full((1, 30), 0.5)) - 0.5).min() >= 0.1


@given(SEEDS)
def test_a_clipped_variable_stands_for_an_ordinary_inner_value(seed):
    problem = Transformed(identity([0] * 9, [1] * 9), rotate=False, seed=seed)
    gap = abs(problem.evaluate(np.array([[0.0] * 9, [1.0] * 9])) - 0.5)
    assert ((gap > 0.19) & (gap < 0.36)).all()


def test_rotation_couples_the_variables_whatever_the_batch():
    X = np.random.default_rng(0).random((7, 12))
    moved = X.copy()
    moved[:, 0] /= 2
    for rotate, changed in [(False, 1), (True, 12)]:
        problem = Transformed(DTLZ2(), rotate=rotate)
        assert (problem.to_original(X) != problem.to_original(moved)).any(axis=0).sum() == changed
        np.testing.assert_array_equal(problem.to_original(X)[3], problem.to_original(X[3:4])[0])


def test_constraints_repair_and_statement_carry_over():
    problem, X = Transformed(OSY()), OSY().space.sample(9, np.random.default_rng(0))
    ours, theirs = problem.evaluate(problem.from_original(X)), OSY().evaluate(X)
    np.testing.assert_allclose(ours.inequalities, theirs.inequalities, atol=1e-9)
    rounded = Transformed(identity([0] * 6, [10] * 6, repair=np.rint)).evaluate(X)
    np.testing.assert_array_equal(rounded, np.rint(rounded))
    beam = Transformed(WeldedBeam(), rotate=False)
    assert (beam.name, beam.objective_names) == ("shifted WeldedBeam", ("cost", "deflection"))
    assert not hasattr(beam, "true_front")


def test_bad_input_is_refused():
    with pytest.raises(TypeError, match="RealSpace"):
        Transformed(UnitationPairs())
    with pytest.raises(TypeError, match="True or False"):
        Transformed(ZDT1(), shift=0.3)
    with pytest.raises(ValueError, match="5,000"):
        Transformed(ZDT1(n_variables=6000))
