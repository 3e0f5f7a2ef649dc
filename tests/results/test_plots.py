import subprocess
import sys

import attrs
import numpy as np
import pytest
from matplotlib import pyplot as plt
from matplotlib.figure import Figure

import moframe as mf
from moframe import indicators, plots, presets
from moframe_problems import DTLZ2

NAMES = (r"cost $\oops$", "_gain")
EXAMPLE = np.array([(1, 9), (2, 5), (5, 4.25), (6, 1), (7, 6.5)])


def run(seed=0, inequality=-1.0):
    def objectives(X):
        F = np.column_stack([X[:, 0] + X[:, 1], 100 * np.sqrt(X[:, 0])])
        return mf.Evaluation(F, inequalities=inequality * (1 + X))

    problem = mf.FunctionProblem(
        objectives,
        space=mf.RealSpace([0, 0], [1, 1]),
        directions=("min", "max"),
        objective_names=NAMES,
        vectorized=True,
    )
    return presets.cellular_moga(population_size=20).run(problem, evaluations=200, seed=seed)


def many(m):
    engine = presets.cellular_moga(population_size=20)
    return engine.run(DTLZ2(n_objectives=m), evaluations=100, seed=0)


@pytest.fixture(scope="module")
def result():
    return run()


@pytest.fixture
def ax():
    """Axes that must render after the test: a name read as mathematics would fail there."""
    axes = Figure(dpi=30).add_subplot()
    yield axes
    axes.figure.draw_without_rendering()
    plt.close("all")


def texts(holder):
    return [text.get_text() for text in holder.texts]


def test_a_front_has_the_users_names_and_signs(result, ax):
    assert plots.front({NAMES[0]: result, NAMES[1]: [(0, 1)]}, ax=ax) is ax
    np.testing.assert_array_equal(ax.collections[0].get_offsets(), result.F)
    assert (ax.get_xlabel(), ax.get_ylabel()) == NAMES == tuple(texts(ax.get_legend()))
    assert not plt.get_fignums()


def test_a_second_call_draws_in_another_colour(result, ax):
    plots.front(result, ax=plots.front(result.population, ax=ax))
    first, second = (marks.get_facecolor().tolist() for marks in ax.collections)
    assert first != second


def test_the_number_of_objectives_decides_the_picture(ax):
    F = np.random.default_rng(0).random((9, 5))
    assert plots.front(F[:, :1]).collections[0].get_offsets()[:, 0].tolist() == F[:, 0].tolist()
    assert plots.front(F, objectives=["f5", "f1", "f2"]).get_zlabel() == "f2"
    assert plots.front(F[:, :3], ax=ax).collections[0].get_array().tolist() == F[:, 2].tolist()
    assert len(plots.front(F).get_xticks()) == 5


def test_parallel_coordinates_put_the_best_on_top(result, ax):
    lines = plots.parallel_coordinates(result, ax=ax).collections[-1].get_segments()
    assert lines[result.F[:, 0].argmin()][0, 1] == lines[result.F[:, 1].argmax()][1, 1] == 1
    assert float(texts(ax)[2]) == pytest.approx(result.F[:, 1].max(), rel=1e-3)


def test_convergence_ends_at_the_results_own_measures(result, ax):
    runs = [result, run(1), run(2)]
    plots.convergence(runs, reference=(2, 0), ax=ax)
    plots.convergence(result, objective=NAMES[1], ax=ax)
    volumes, best = ax.lines
    median = np.median([indicators.hypervolume(one, reference=(2, 0)) for one in runs])
    assert volumes.get_xydata()[-1] == pytest.approx([200, median])
    assert best.get_ydata()[-1] == result.F[:, 1].max()


@pytest.mark.parametrize("m", [3, 7])
def test_convergence_and_cells_serve_many_objectives(m, ax):
    result = many(m)
    F = result.F
    reference = F.min(axis=0) + 1.2 * np.ptp(F, axis=0)
    volume = indicators.hypervolume(result, reference=reference) / np.ptp(F, axis=0).prod()
    assert plots.convergence(result).lines[0].get_ydata()[-1] == pytest.approx(volume, rel=0.05)
    marks = plots.cells(result, objective="f2", ax=ax).collections[0]
    assert marks.get_array().tolist() == result.population.F[:, 1].tolist()
    assert texts(ax) == list(result.objective_names)


def test_the_median_surface_is_attained_by_half_of_the_runs(result, ax):
    runs = [result, run(1), run(2), run(3), attrs.evolve(result, F=result.F[:0], violation=[])]
    corners = plots.attainment(runs, ax=ax).lines[0].get_xydata()[1:-1:2]

    def attaining(cost, gain):
        return sum(((one.F[:, 0] <= cost) & (one.F[:, 1] >= gain)).any() for one in runs)

    assert len(corners) > 5
    for cost, gain in corners:
        assert attaining(cost, gain) >= 3
        assert max(attaining(cost - 1e-9, gain), attaining(cost, gain + 1e-9)) < 3


def test_cells_are_coloured_by_their_weights(result, ax):
    marks = plots.cells(result, ax=ax).collections[-1]
    np.testing.assert_array_equal(marks.get_offsets(), result.population.F)
    assert marks.get_array().tolist() == result.weights[:, 0].tolist()


@pytest.mark.parametrize(
    ("alpha", "efficient", "references"), [(10, [0, 1, 3], [1, 3]), (0.1, [0, 1, 2, 3], [1, 2])]
)
def test_gdea_frontiers_show_the_worked_example(alpha, efficient, references, result, ax):
    flipped = attrs.evolve(result[:5], F=EXAMPLE * (1, -1))
    frontier, *links = plots.gdea_frontiers(flipped, alphas=[alpha], references_of=[4], ax=ax).lines
    assert frontier.get_xydata().tolist() == flipped.F[efficient].tolist()
    assert [link.get_xydata()[1].tolist() for link in links] == flipped.F[references].tolist()


def test_a_run_without_a_feasible_solution_can_be_drawn(ax):
    with pytest.warns(Warning, match="feasible"):
        empty = run(inequality=1.0)
    for plot in (plots.front, plots.parallel_coordinates, plots.attainment):
        assert texts(plot(empty)) == ["no solutions"]
    assert plots.convergence(empty, ax=ax).get_ylabel() == "least violation"
    assert ax.lines[0].get_ydata()[-1] == empty.least_violating.violation.min()


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda r: plots.front([r, r]), "as a dictionary"),
        (lambda r: plots.front([1, 2]), "a row of objectives"),
        (lambda r: plots.front({"a": r, "b": [(1, 2, 3)]}), "same objectives"),
        (lambda r: plots.front(r, objectives=["cost"]), "no objective is named 'cost'"),
        (lambda r: plots.front(r, ax=Figure()), "one matplotlib Axes"),
        (lambda r: plots.front(r, ax=Figure().add_subplot(projection="3d")), "flat"),
        (lambda r: plots.attainment([many(3)]), "pick two"),
        (lambda r: plots.convergence(r.knee()), "expected a Result"),
        (lambda r: plots.convergence(r, reference=[1]), "2 finite numbers"),
        (lambda r: plots.convergence(r, reference=[1, 1], objective="_gain"), "not both"),
        (lambda r: plots.cells(attrs.evolve(r, weights=None)), "no cells"),
        (lambda r: plots.gdea_frontiers(EXAMPLE, alphas=1), "list of numbers"),
        (lambda r: plots.gdea_frontiers(EXAMPLE, references_of=[5]), "at most 4"),
    ],
)
def test_bad_input_is_named_before_a_figure_opens(draw, message, result):
    with pytest.raises((TypeError, ValueError), match=message):
        draw(result)
    assert not plt.get_fignums()


def test_without_matplotlib_the_extra_is_named():
    code = "import sys; sys.modules['matplotlib'] = None; from moframe import plots; "
    ran = subprocess.run(
        [sys.executable, "-c", code + "plots.front([(1, 2)])"], capture_output=True
    )
    assert b".[plot]" in ran.stderr


def test_a_second_call_adds_to_the_legend(result, ax):
    plots.front({"a": result}, ax=plots.front({"_b": result.knee()}, ax=ax))
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["_b", "a"]


@pytest.mark.parametrize("plot", [plots.parallel_coordinates, plots.convergence])
def test_a_second_scale_on_the_same_axes_is_refused(result, ax, plot):
    with pytest.raises(ValueError, match="in one call"):
        plot(result, ax=plot(result, ax=ax))
    ax.clear()
    ax.axhline(0.5)
    assert plot(result, ax=ax) is ax


def test_infeasible_solutions_are_drawn_only_for_want_of_others(result, ax):
    mixed = attrs.evolve(result[:3], violation=np.array([1.0, 0, 1]))
    plots.front({"mixed": mixed, "infeasible": mixed[::2]}, ax=ax)
    drawn = [marks.get_offsets().tolist() for marks in ax.collections]
    assert drawn == [mixed.F[1:2].tolist(), mixed.F[::2].tolist()]


def test_a_table_beside_a_result_is_read_by_its_labels(result, ax):
    plots.front({"result": result, "table": result.to_dataframe().iloc[:, ::-1]}, ax=ax)
    assert ax.collections[1].get_offsets().tolist() == result.F.tolist()


def test_convergence_says_when_it_measures_a_sample(ax):
    large = presets.nsga2(population_size=600).run(DTLZ2(n_objectives=5), generations=1, seed=0)
    assert len(large) > 200
    assert "sample" in plots.convergence(large, ax=ax).get_ylabel()
