"""Beginners' slips get a message that names the cure, and cost nothing."""

import numpy as np
import pandas as pd
import pytest

import moframe as mf

SQUARE = mf.RealSpace([0, 0], 1)


def problem(function):
    return mf.FunctionProblem(function, space=SQUARE, directions=("min", "min"), name="mine")


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x: mf.Evaluation(x, inequalities=[x[0] <= 0.5]), "not True or False"),
        (lambda x: mf.Evaluation(x, equalities=x[0] == 0.5), "not True or False"),
        (lambda x: None, "not None"),
        (lambda x: (x, [x[0] - 1]), "go into an Evaluation"),
        (lambda x: {"cost": 1, "mass": 2}, "go into an Evaluation"),
    ],
)
def test_a_wrong_return_value(function, message):
    with pytest.raises(ValueError, match=message):
        mf.optimize(problem(function), evaluations=10)


def test_a_setting_of_the_engine_given_to_the_run():
    with pytest.raises(TypeError, match=r"presets.auto\(population_size="):
        mf.optimize(problem(np.copy), evaluations=10, population_size=5)


def test_a_result_given_as_starting_points():
    result = mf.optimize(problem(np.copy), evaluations=10)
    with pytest.raises(TypeError, match=r"initial=result\.X"):
        mf.optimize(problem(np.copy), evaluations=10, initial=result)


def test_an_export_spares_a_stored_run(tmp_path):
    result = mf.optimize(problem(np.copy), evaluations=10, store=tmp_path / "run.db")
    with pytest.raises(FileExistsError, match="stored run"):
        result.to_csv(tmp_path / "run.db")
    assert mf.load(tmp_path / "run.db").evaluations == 10


def test_a_function_that_never_gave_a_value_may_be_mended(tmp_path):
    options = {"evaluations": 10, "store": tmp_path / "run.db"}
    with pytest.raises(ValueError, match="shape"):
        mf.optimize(problem(lambda x: x[:1]), **options)
    with pytest.warns(UserWarning, match="has changed"):
        assert mf.optimize(problem(lambda x: x + 1), **options).evaluations == 10


def test_a_misspelt_requirement():
    class Mine(mf.parts.Tournament):
        requires = ("wieghts",)

    with pytest.raises(ValueError, match=r"Mine requires.*'wieghts'"):
        mf.Engine(selection=Mine()).start(problem(np.copy), evaluations=10)


def test_survivors_bring_their_own_fitness_to_the_matings():
    seen = []

    class Numbering(mf.Survival):
        def survive(self, parents, children, context):
            return children.with_fitness(np.arange(len(children)) + 100)

    class Watching(mf.parts.Tournament):
        def select(self, fitness, n_parents, context):
            seen.append(fitness[0].tolist())
            return super().select(fitness, n_parents, context)

    engine = mf.Engine(population_size=4, survival=Numbering(), selection=Watching())
    engine.run(problem(np.copy), generations=3, seed=0)
    assert seen[1] == [100, 101, 102, 103]


def test_a_problem_without_its_parentheses():
    with pytest.raises(TypeError, match=r"write Problem\(\)"):
        mf.optimize(mf.Problem, evaluations=10)


@pytest.mark.parametrize("wrap", [lambda row: row, mf.Evaluation])
def test_a_series_from_the_objective_is_read_by_its_labels(wrap):
    swapped = problem(lambda x: wrap(pd.Series({"f2": x[1], "f1": x[0]})))
    result = mf.presets.nsga2(population_size=10).run(swapped, evaluations=10, seed=1)
    assert result.F.tolist() == result.X.tolist()


def test_an_exported_front_starts_a_run_whatever_its_columns_order(varied):
    earlier = mf.presets.nsga2(population_size=10).run(varied(), evaluations=60, seed=1)
    table = earlier.to_dataframe().iloc[:, ::-1]
    later = mf.presets.nsga2().start(varied(), evaluations=1, initial=table, initial_values=table)
    assert later.result().X.tolist() == earlier.X.tolist()
    assert later.result().F.tolist() == earlier.F.tolist()


def test_labels_that_match_in_part_and_out_of_order_are_refused():
    run = mf.presets.nsga2(population_size=10).start(problem(tuple), evaluations=10)
    with pytest.raises(ValueError, match="another order"):
        run.tell(pd.DataFrame(run.ask(), columns=["f2", "F1"]))
    run.tell(pd.DataFrame(run.ask(), columns=["a", "b"]))
    assert run.result().F.tolist() == run.result().X.tolist()


def test_values_do_not_follow_a_starting_point_onto_a_grid(make):
    coded = make(tuple, space=mf.BinaryCodedSpace([0, 0], 1, bits=3))
    options = {"evaluations": 1, "initial_values": [[0, 0]]}
    with pytest.raises(ValueError, match=r"x0 of row 0 is 0\.5"):
        mf.optimize(coded, initial=[[0.5, 0]], **options)
    assert mf.optimize(coded, initial=[[4 / 7, 0]], **options).F.tolist() == [[0, 0]]


def test_a_rounding_repair_costs_one_call_per_design(make):
    rounded = make(tuple, space=mf.RealSpace([-1, -1], 1), repair=np.round)
    mf.presets.nsga2(population_size=10).run(rounded, evaluations=100, seed=1)
    assert len(rounded.calls) == 9
