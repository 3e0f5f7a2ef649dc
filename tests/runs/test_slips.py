"""Beginners' slips get a message that names the cure, and cost nothing."""

import numpy as np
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
