"""Constraints, repairs, side outputs and objectives that fail, on every preset."""

import pickle

import attrs
import numpy as np
import pytest

import moframe as mf
from moframe import parts

HANDLINGS = [parts.FeasibilityFirst(), parts.Penalty(), parts.ShrinkingTolerance()]


def front_of(points):
    """The distinct points that no other dominates, by brute force."""
    points = set(map(tuple, points))
    return sorted(
        p for p in points if not any(q != p and np.less_equal(q, p).all() for q in points)
    )


def found(result):
    return sorted(map(tuple, result.F))


@pytest.mark.parametrize("handling", HANDLINGS, ids=lambda part: type(part).__name__)
def test_the_front_is_the_best_of_what_was_feasible(engine, make, bowls, handling):
    problem = make(lambda x: mf.Evaluation(bowls(x), inequalities=[0.7 - x[0], x[1] - 0.6]))
    result = engine.replace(constraints=handling).run(problem, evaluations=120, seed=1)
    feasible = [bowls(x) for x in problem.calls if x[0] >= 0.7 and x[1] <= 0.6]
    assert found(result) == front_of(feasible) != []


@pytest.mark.parametrize("handling", HANDLINGS, ids=lambda part: type(part).__name__)
def test_a_constraint_that_always_holds_changes_nothing(engine, make, bowls, assert_same, handling):
    held = make(lambda x: mf.Evaluation(bowls(x), inequalities=[-1 - x[0]], equalities=[0]))
    engine = engine.replace(constraints=handling)
    assert_same(*(engine.run(problem, evaluations=40, seed=1) for problem in (make(), held)))


def test_nothing_feasible_gives_an_empty_front_and_the_closest(engine, make, bowls):
    problem = make(lambda x: mf.Evaluation(bowls(x), inequalities=[1 + x[0]]))
    with pytest.warns(UserWarning, match="no feasible solution") as caught:
        result = engine.run(problem, evaluations=45, seed=1)
    assert [warning.filename for warning in caught] == [__file__]
    assert (result.F.shape, result.X.shape) == ((0, 2), (0, 3))
    assert result.least_violating.violation[0] == min(1 + x[0] for x in problem.calls)


def test_an_equality_holds_within_its_tolerance(engine, make):
    gaps = np.array([5e-4, -5e-4, 0.1, -0.1, *[1] * 6])
    run = engine.start(make(equality_tolerance=1e-3), generations=1, seed=1)
    run.tell(mf.Evaluation(np.c_[gaps, -gaps][: len(run.ask())], equalities=gaps))
    population = run.result().population
    violation = dict(zip(population.F[:, 0], population.violation, strict=True))
    assert run.result().F[:, 0].tolist() == [-5e-4, 5e-4]
    assert violation[0.1] == violation[-0.1] == pytest.approx(0.099)


def test_a_repair_applies_to_all_that_is_evaluated(engine, make):
    problem = make(repair=np.sort)
    result = engine.run(problem, evaluations=50, seed=1, initial=[[0.9, 0.5, 0.1]])
    assert problem.calls[0].tolist() == [0.1, 0.5, 0.9]
    assert (np.diff([*problem.calls, *result.X]) >= 0).all()


def test_side_outputs_stay_with_their_solution(engine, make):
    problem = make(
        lambda X: mf.Evaluation(X[:, :2] * [1, -1], extras={"sum": X.sum(axis=1)}),
        space=mf.IntegerSpace([0, 0, 0], 3),
        vectorized=True,
    )
    result = engine.run(problem, evaluations=50, seed=1)
    for solutions in (result, result.population):
        assert solutions["sum"].tolist() == solutions.X.sum(axis=1).tolist()


def test_output_of_the_wrong_shape_is_refused_at_the_first_call(engine, make):
    transposed = make(lambda X: X[:, :2].T, vectorized=True)
    with pytest.raises(ValueError, match=r"shape \(10, 2\).* not \(2, 10\)"):
        engine.run(transposed, evaluations=50, on_error="continue")
    too_long = make(lambda x: x)
    with pytest.raises(ValueError, match=r"shape \(2,\), not \(3,\)"):
        engine.run(too_long, evaluations=50)
    assert (len(transposed.calls), len(too_long.calls)) == (10, 1)


@pytest.mark.parametrize("vectorized", [False, True])
def test_an_objective_that_raises_stops_the_run_and_keeps_the_rest(engine, make, bowls, vectorized):
    finished = []

    def objective(x):
        rows = np.atleast_2d(x)
        if len(problem.calls) > 23 and np.isin(problem.calls[23], rows).all():
            raise ZeroDivisionError("mesh collapsed")
        finished.extend(values := [bowls(row) for row in rows])
        return values if vectorized else values[0]

    problem = make(objective, vectorized=vectorized)
    with pytest.raises(mf.EvaluationError, match="mesh collapsed") as caught:
        engine.run(problem, evaluations=100, seed=1)
    error = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(caught.value.__cause__, ZeroDivisionError)
    assert error.solution.tolist() == problem.calls[23].tolist()
    assert f"{error.solution[0]:.6g}" in str(error)
    assert error.result.evaluations == len(finished) >= 20
    assert found(error.result) == front_of(finished)


@pytest.mark.parametrize(
    "failure",
    [
        pytest.param(lambda: 1 / 0, id="raises"),
        pytest.param(lambda: (np.nan, -1), id="NaN"),
        pytest.param(lambda: (-np.inf, -1), id="infinity"),
        pytest.param(lambda: mf.Evaluation((-1, -1), inequalities=[np.nan]), id="NaN constraint"),
        pytest.param(lambda: mf.Evaluation((-1, -1), inequalities=[-np.inf]), id="inf constraint"),
    ],
)
def test_failures_are_counted_warned_of_once_and_never_on_the_front(engine, make, bowls, failure):
    problem = make(lambda x: failure() if x[0] > 0.6 else bowls(x))
    with pytest.warns(UserWarning, match="an evaluation failed") as caught:
        result = engine.run(problem, evaluations=60, seed=1, on_error="continue")
    assert (len(caught), result.evaluations) == (1, 60)
    assert result.failures == sum(x[0] > 0.6 for x in problem.calls)
    assert found(result) == front_of(bowls(x) for x in problem.calls if x[0] <= 0.6)


def test_failures_rank_behind_the_infeasible(engine, make):
    seen = []

    class Watcher(mf.Mutation):
        def mutate(self, X, context):
            seen.append(context.population)
            return X

    run = engine.replace(mutation=Watcher()).start(make(), evaluations=50, seed=1)
    run.ask()
    with pytest.warns(UserWarning, match="failed"):
        run.tell(mf.Evaluation(np.ones((10, 2)), inequalities=[np.nan, *[0, 1e9, 5] * 3]))
    failed = np.isinf(seen[0].violation)
    assert (seen[0].F[failed] > seen[0].F[~failed].max(axis=0)).all(axis=1).tolist() == [True]


@pytest.mark.parametrize("function", [lambda x: 1 / 0, lambda x: (np.nan, 0)])
def test_it_says_so_if_every_initial_point_fails(engine, make, function):
    problem = make(function)
    with (
        pytest.warns(UserWarning, match="an evaluation failed"),
        pytest.raises(mf.EvaluationError, match="every initial evaluation failed") as caught,
    ):
        engine.run(problem, evaluations=50, seed=1, on_error="continue")
    assert caught.value.result.failures == len(problem.calls) == 10


def test_an_error_on_a_batch_but_on_no_single_row_does_not_pass(make):
    def objective(X):
        if len(X) > 1:
            raise MemoryError("too many at once")
        return X[:, :2]

    engine, problem = mf.Engine(population_size=10), make(objective, vectorized=True)
    with pytest.raises(mf.EvaluationError, match=r"batch of 10 .* none of them alone") as caught:
        engine.run(problem, evaluations=30, seed=1)
    assert isinstance(caught.value.__cause__, MemoryError)
    assert (caught.value.result.evaluations, caught.value.solution.shape) == (10, (10, 3))
    with pytest.warns(UserWarning, match=r"too many at once.* none of them alone") as warned:
        result = engine.run(problem, evaluations=30, seed=1, on_error="continue")
    assert (len(warned), result.evaluations, result.failures) == (1, 30, 0)


@pytest.mark.parametrize("culprit", ["shape", "callback", "repair", "mutation", "archive"])
def test_any_error_carries_what_was_found(make, bowls, store, culprit):
    def trip(name, value=None):
        if name == culprit and len(problem.calls) >= 20:
            raise LookupError(name)
        return value

    class Mutation(mf.Mutation):
        def mutate(self, X, context):
            return trip("mutation", X * 0.9)

    @attrs.frozen
    class Archive(parts.CrowdingArchive):
        def update(self, members, newcomers, context):
            return trip("archive", super().update(members, newcomers, context))

    problem = make(
        lambda x: x if culprit == "shape" and len(problem.calls) > 20 else bowls(x),
        repair=lambda x: trip("repair", x),
    )
    engine = mf.Engine(population_size=10, mutation=Mutation(), archive=Archive())
    callbacks = [lambda run: trip("callback")]
    with pytest.raises((LookupError, ValueError), match="what 20 evaluations had found") as caught:
        engine.run(problem, evaluations=50, seed=1, callbacks=callbacks, store=store)
    for result in (caught.value.result, mf.load(store)):
        assert result.stop_reason.startswith("error")
        assert found(result) == front_of(map(bowls, problem.calls[:20]))
