"""Experiments equal single runs; their statistics equal counts made by brute force."""

import csv
import io
import itertools

import numpy as np
import pytest

import moframe as mf
from moframe import experiments, indicators, presets
from moframe.experiments import Scores, Table
from moframe_problems import ZDT1, UnitationPairs

ENGINES = [presets.nsga2(population_size=10), presets.vega(population_size=10)]


def line(function=lambda x: (x[0], 1 - x[0] + x[1]), directions=("min", "min")):
    space = mf.RealSpace([0, 0], [1, 1])
    return mf.FunctionProblem(function, space=space, directions=directions, name="line")


@pytest.mark.parametrize("workers", [1, 2])
def test_an_experiment_equals_its_single_runs(workers):
    problems = {"z": ZDT1(n_variables=4), "lambda": line()}
    runs = experiments.run(ENGINES, problems, seeds=[7, 3], evaluations=55, workers=workers)
    for (name, problem), engine in itertools.product(problems.items(), ENGINES):
        for seed, result in zip([7, 3], runs[name, engine.name], strict=True):
            assert result.problem == name
            np.testing.assert_array_equal(
                result.F, engine.run(problem, seed=seed, evaluations=55).F
            )
    rows = runs.score(len, direction="max").table().rows
    assert rows[1] == ("z", "nsga2", 3, len(runs["z", "nsga2"][1]))


def test_a_stored_experiment_runs_only_what_is_new(tmp_path):
    engines, problems = {"a/b": ENGINES[0], "A:B": ENGINES[1]}, [ZDT1(n_variables=4)]
    generations = []
    options = {"evaluations": 20, "store": tmp_path / "runs", "callbacks": [generations.append]}
    first = experiments.run(engines, problems, seeds=[0], **options)
    second = experiments.run(engines, problems, seeds=[0, 1], **options)
    assert len(generations) == 4 * 2
    assert len(list((tmp_path / "runs").glob("*.db"))) == 4
    np.testing.assert_array_equal(first["ZDT1", "A:B"][0].F, second["ZDT1", "A:B"][0].F)


def test_named_measures_use_the_true_front_with_its_directions():
    problem = UnitationPairs()
    runs = experiments.run(ENGINES, [problem], seeds=[0], evaluations=30)
    [result], span = runs["UnitationPairs", "vega"], np.array([11, 6])
    gap = indicators.igd_plus(
        result.F / span, reference=problem.true_front() / span, directions=result.directions
    )
    volume = indicators.hypervolume(result, reference=(-1.1, 5.4)) / span.prod()
    assert runs.score("igd_plus")["UnitationPairs", "vega"] == pytest.approx([gap])
    assert runs.score("hypervolume")["UnitationPairs", "vega"] == pytest.approx([volume])


@pytest.mark.parametrize("measure", ["hypervolume", "igd", "igd_plus", "epsilon"])
def test_scores_against_the_pooled_front_ignore_scale_and_sign(measure):
    disguised = line(lambda x: (x[0], -1024 * (1 - x[0] + x[1])), ("min", "max"))
    runs = experiments.run(ENGINES[:1], {"a": line(), "b": disguised}, seeds=[0, 1], evaluations=40)
    scores = runs.score(measure)
    assert (scores["a", "nsga2"] > 0).all()
    np.testing.assert_allclose(scores["a", "nsga2"], scores["b", "nsga2"])


def test_results_carry_their_directions_into_the_indicators():
    result = ENGINES[0].run(UnitationPairs(), evaluations=30, seed=0)
    assert indicators.coverage(result, result.F - 1) == 1
    with pytest.raises(ValueError, match="disagree"):
        indicators.hypervolume(result, reference=(0, 0), directions=("min", "min"))


def test_a_failure_names_its_run_and_an_interruption_is_not_scored():
    with pytest.raises(mf.EvaluationError, match="nsga2 on line with seed 4"):
        experiments.run(ENGINES, [line(lambda x: 1 / 0)], seeds=[4], evaluations=20)

    def interrupt(x):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        experiments.run(ENGINES, [line(interrupt)], seeds=[4], evaluations=20)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"engines": ENGINES * 2}, "different names"),
        ({"engines": [presets.nsga2]}, "Engine objects"),
        ({"problems": ZDT1()}, "list or a mapping"),
        ({"seeds": 20}, "range"),
        ({"seeds": [1, 1]}, "must differ"),
        ({"seeds": range(10**12)}, "at most"),
        ({"seed": 1}, "not seed"),
        ({"evalutions": 5}, "evalutions"),
    ],
)
def test_a_bad_experiment_is_refused(changes, cause):
    arguments = {"engines": ENGINES, "problems": [line()], "seeds": [0], "evaluations": 20}
    with pytest.raises((TypeError, ValueError), match=cause):
        experiments.run(**arguments | changes)


def exact_p(a, b):
    """The share of all ways to split the pooled values that are as lopsided as this one."""
    pooled = [*a, *b]

    def lopsidedness(group):
        return abs(sum(np.sign(x - y) for x in group for y in pooled))

    splits = itertools.combinations(pooled, len(a))
    return np.mean([lopsidedness(group) >= lopsidedness(a) for group in splits])


@pytest.mark.parametrize("direction", ["min", "max"])
def test_rank_sum_equals_enumeration_with_holms_correction(direction):
    a, b, c = [1, 2, 3, 4, 5], [4.5, 6, 7, 8, 9], [2.5, 3.5, 10, 11, 12]
    sign = 1 if direction == "min" else -1
    values = {("p", name): sign * np.array(v) for name, v in zip("abc", (a, b, c), strict=True)}
    table = Scores(values, direction=direction).rank_sum()
    p = [exact_p(a, b), exact_p(a, c), exact_p(b, c)]
    assert table["p"] == pytest.approx(p)
    assert table["Holm p"] == pytest.approx([3 * p[0], 2 * p[1], p[2]])
    assert table["effect"] == pytest.approx([24 / 25, 20 / 25, 15 / 25])
    assert table["verdict"] == ["better", "level", "level"]
    assert Scores(values, direction=direction).rank_sum(baseline="a")["verdict"][0] == "worse"


def test_friedman_equals_the_formula():
    medians = [(1, 2, 3), (10, 20, 30), (5, 4, 6), (0, 1, 2)]
    values = {
        (str(problem), engine): [median - 9, median, median + 99]
        for problem, row in enumerate(medians)
        for engine, median in zip("abc", row, strict=True)
    }
    table = Scores(values, direction="max").friedman()
    assert (table["engine"], table["mean rank"]) == (["c", "b", "a"], [1, 2.25, 2.75])
    statistic = 12 / (4 * 3 * 4) * (4**2 + 9**2 + 11**2) - 3 * 4 * 4
    assert table["p"][0] == pytest.approx(np.exp(-statistic / 2))


def test_ties_and_infinite_scores_give_no_nan():
    values = dict.fromkeys(itertools.product("pq", "abc"), (1, 3, 5, np.inf, np.inf))
    scores = Scores(values, direction="min")
    assert scores.summary().rows[0] == ("p", "a", 5, 3, np.inf)
    assert set(scores.rank_sum()["Holm p"]) == set(scores.friedman()["p"]) == {1}
    equal = Scores({("p", "a"): [0] * 9, ("p", "b"): [0] * 9}, direction="min")
    assert equal.rank_sum().rows == (("p", "a", "b", 1, 1, 0.5, "level"),)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({("p", "a"): [1], ("q", "b"): [1]}, "one score for each"),
        ({("p", "a"): [1], ("p", "b"): [1, 2]}, "one score for each"),
        ({("p", "a"): [np.nan]}, "NaN"),
        ({"a": [1]}, "pairs"),
    ],
)
def test_incomplete_scores_are_refused(values, cause):
    with pytest.raises(ValueError, match=cause):
        Scores(values, direction="min")


def test_text_stays_text_in_every_format(tmp_path):
    table = Table(["name", "x"], [("=1+1", -1.23456789e-7), (r"[a|b]_ $5 & \x", None)])
    table.to_csv(tmp_path / "t.csv")
    rows = list(csv.reader(io.StringIO((tmp_path / "t.csv").read_text())))
    assert rows[1:] == [["'=1+1", "-1.23456789e-07"], [r"[a|b]_ $5 & \x", ""]]
    assert table.to_latex().splitlines()[4:6] == [
        r"=1+1 & $-1.235 \times 10^{-7}$ \\",
        r"{[}a\textbar{}b]\_ \$5 \& \textbackslash{}x &  \\",
    ]
    assert table.to_markdown().splitlines()[3] == r"| \[a\|b]\_ \$5 \& \\x |  |"
    assert table.to_dataframe().iloc[0].tolist() == ["=1+1", -1.23456789e-7]


@pytest.mark.parametrize(("rule", "less"), [("evaluations", 20), ("generations", 2)])
def test_longer_stored_runs_are_not_scored_beside_new_ones(tmp_path, rule, less):
    options = {"problems": [line()], "seeds": [0], "store": tmp_path}
    experiments.run(ENGINES[:1], evaluations=50, **options)
    with pytest.raises(ValueError, match=f"beyond {rule}={less}"):
        experiments.run(ENGINES, **{rule: less}, **options)
    assert experiments.run(ENGINES, evaluations=50, **options)["line", "vega"][0].evaluations == 50


@pytest.mark.parametrize("measure", ["hypervolume", "igd"])
def test_scores_of_one_objective_do_not_depend_on_its_unit(measure):
    problems = {unit: line(lambda x, unit=unit: unit * (x @ x), ["min"]) for unit in (1, 2**30)}
    scores = experiments.run(ENGINES, problems, seeds=range(3), evaluations=20).score(measure)
    assert np.ptp(scores["1", "vega"]) > 0
    np.testing.assert_array_equal(scores["1", "vega"], scores[str(2**30), "vega"])
