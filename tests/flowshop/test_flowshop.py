import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from moframe_problems import Flowshop

ALL = ("makespan", "total_tardiness", "max_tardiness", "total_flow_time")


def orders(count, jobs, seed=0):
    return np.argsort(np.random.default_rng(seed).random((count, jobs)), axis=1)


def by_loop(times, due, order):
    free, ends = [0] * len(times[0]), []
    for job in order:
        clock = 0
        for machine, time in enumerate(times[job]):
            clock = free[machine] = max(clock, free[machine]) + time
        ends.append(clock)
    late = [max(0, end - due[job]) for end, job in zip(ends, order, strict=True)]
    return [float(value) for value in (ends[-1], sum(late), max(late), sum(ends))]


@given(
    jobs=st.integers(1, 7),
    machines=st.integers(1, 5),
    largest=st.sampled_from([1, 99, 20_000, 10**10]),
    denominator=st.sampled_from([1, 10, 1000]),
    seed=st.integers(0, 99),
)
def test_objectives_equal_exact_arithmetic(jobs, machines, largest, denominator, seed):
    rng = np.random.default_rng(seed)
    unit = Fraction(1, denominator)
    times = rng.integers(0, largest + 1, (jobs, machines)).astype(object) * unit
    due = rng.integers(-largest, largest * jobs, jobs).astype(object) * unit
    shop = Flowshop(times, due, objectives=ALL)
    for count in (9, 3, 11):
        X = orders(count, jobs, seed + count)
        assert shop.evaluate(X).tolist() == [by_loop(times, due, x) for x in X]


def test_times_with_endless_decimals():
    times, due = np.random.default_rng(0).random((6, 3)), np.arange(6) / 3
    X = orders(5, 6)
    expected = [by_loop(times, due, x) for x in X]
    np.testing.assert_allclose(Flowshop(times, due, objectives=ALL).evaluate(X), expected, 1e-14)


@pytest.mark.parametrize("total", [2**15 - 1, 2**15, 2**31 - 1, 2**31])
def test_no_overflow_at_the_edge_of_a_number_type(total):
    assert Flowshop([[total - 1], [1]]).evaluate([[0, 1]]).tolist() == [[total, 2 * total - 1]]


def test_batches_of_any_size_agree():
    shop = Flowshop.random(60, 40, seed=1)
    X = orders(600, 60)
    F = shop.evaluate(X)
    np.testing.assert_array_equal(F[-3:], shop.evaluate(X[-3:]))
    assert F[-1].tolist() == by_loop(shop.times, shop.due_dates, X[-1])[:2]
    assert shop.evaluate(X[:0]).shape == (0, 2)


def test_threads_and_pickles_give_the_same_values():
    shop = Flowshop.random(seed=2)
    batches = [orders(200, 20, seed) for seed in range(40)]
    expected = [shop.evaluate(X) for X in batches]
    with ThreadPoolExecutor(4) as pool:
        np.testing.assert_array_equal(list(pool.map(shop.evaluate, batches)), expected)
    np.testing.assert_array_equal(
        pickle.loads(pickle.dumps(shop)).evaluate(batches[0]), expected[0]
    )


@pytest.mark.parametrize(
    ("jobs", "machines", "seed", "makespan"),
    [(20, 5, 873654221, 1448), (20, 10, 587595453, 2004), (50, 10, 1958948863, 3754)],
)
def test_taillard_instances_have_their_known_makespans(jobs, machines, seed, makespan):
    assert Flowshop.taillard(jobs, machines, seed=seed).evaluate([range(jobs)])[0, 0] == makespan


def test_random_instances_follow_the_papers():
    shop = Flowshop.random(200, 10, seed=3)
    assert (shop.times.min(), shop.times.max()) == (1, 99)
    np.testing.assert_array_equal(shop.due_dates, Flowshop.random(200, 10, seed=3).due_dates)
    single = Flowshop.random(1, 10, seed=3)
    assert abs(single.due_dates[0] - single.times.sum()) <= 100


def test_default_objectives_depend_on_due_dates():
    assert Flowshop([[1]]).objective_names == ("makespan", "total_flow_time")
    assert Flowshop([[1]], due_dates=[1]).objective_names == ("makespan", "total_tardiness")


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Flowshop([1, 2]), "shape"),
        (lambda: Flowshop([[1, 2], [3]]), "array of numbers"),
        (lambda: Flowshop([[1, -2]]), "job 0 .* -2 on machine M1"),
        (lambda: Flowshop([[1, np.nan]]), r"times\[0, 1\] is nan"),
        (lambda: Flowshop([[1]], np.array([5], "timedelta64[m]")), "due_dates .* one unit"),
        (lambda: Flowshop([[1]], [1, 2]), "one date for each of the 1 jobs"),
        (lambda: Flowshop([[1]], objectives=["total_tardiness"]), "needs due dates"),
        (lambda: Flowshop([[1]], objectives=["cost"]), "unknown objective 'cost'"),
        (lambda: Flowshop([[1], [2]], job_names="aa"), "2 jobs are named 'a'"),
        (lambda: Flowshop.random(10**9, 10), "10,000 jobs"),
        (lambda: Flowshop.taillard(2, 2, seed=0), "seed"),
        (lambda: Flowshop([[1], [2]]).evaluate([[0, 1], [1, 1]]), "row 1 is no permutation"),
        (lambda: Flowshop([[1], [2]]).evaluate([[0, -1]]), "no permutation"),
        (lambda: Flowshop([[1], [2]]).evaluate([0, 1]), "rows of 2"),
    ],
)
def test_bad_input_is_named(attempt, message):
    with pytest.raises(ValueError, match=message):
        attempt()


@pytest.fixture
def schedule():
    shop = Flowshop(
        [[0.3, 0.2], [0.1, 0.4]], [0.6, 0.5], job_names=["$^$", "b"], machine_names=["$_$", "saw"]
    )
    return shop.schedule([1, 0])


def test_schedule_lists_starts_and_ends(schedule):
    assert [tuple(operation.values()) for operation in schedule.operations()] == [
        ("b", "$_$", 0, 0.1),
        ("b", "saw", 0.1, 0.5),
        ("$^$", "$_$", 0.1, 0.4),
        ("$^$", "saw", 0.5, 0.7),
    ]
    assert str(schedule).splitlines()[2].split() == ["$^$", "0.1-0.4", "0.5-0.7", "0.6", "0.1"]


def test_gantt_chart_draws_each_operation_and_keeps_names_as_text(schedule):
    from matplotlib.figure import Figure

    ax = Figure().subplots()
    assert schedule.gantt(ax=ax) is ax
    ax.figure.draw_without_rendering()
    spans = [path.get_extents().intervalx for path in ax.collections[1].get_paths()]
    np.testing.assert_allclose(spans, [[0.1, 0.5], [0.5, 0.7]])
    assert sorted(text.get_text() for text in ax.texts) == ["$^$", "$^$", "b", "b"]
