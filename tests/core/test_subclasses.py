"""An ordinary class may extend a frozen built-in part."""

import copy
import pickle

import attrs
import numpy as np
import pytest

import moframe as mf
from moframe import parts


class WithInit(parts.PolynomialMutation):
    def __init__(self, boost, *, eta=5):
        super().__init__(eta=eta)
        self.boost = boost
        self._table = [boost]


class Grandchild(WithInit):
    def __init__(self):
        super().__init__(3)
        self.extra = "x"


class WithoutInit(parts.Tournament):
    def select(self, fitness, n_parents, context):
        return super().select(-fitness, n_parents, context)


class WithoutSuper(parts.Tournament):
    def __init__(self, size):
        self.size = size


@attrs.frozen(kw_only=True)
class WithAttrs(parts.Tournament):
    label: str = "a"


class FromScratch(mf.Mutation):
    def __init__(self, step):
        self.step = step

    def mutate(self, X, context):
        return X


SHOWN = {
    "WithInit(rate=None, eta=5, bounds='clip', boost=2)": WithInit(2),
    "Grandchild(rate=None, eta=5, bounds='clip', boost=3, extra='x')": Grandchild(),
    "WithoutInit(size=3)": WithoutInit(size=3),
    "WithoutSuper(size=4)": WithoutSuper(4),
    "WithAttrs(size=2, label='b')": WithAttrs(label="b"),
    "FromScratch(step=0.5)": FromScratch(0.5),
}
COPIERS = [copy.copy, copy.deepcopy, lambda part: pickle.loads(pickle.dumps(part))]


@pytest.mark.parametrize(("shown", "part"), SHOWN.items())
def test_it_prints_copies_and_pickles_with_all_its_settings(shown, part):
    assert repr(part) == shown
    for copier in COPIERS:
        twin = copier(part)
        assert (type(twin), repr(twin), vars(twin)) == (type(part), shown, vars(part))


def test_parts_with_different_settings_of_their_own_differ():
    assert WithInit(1) != WithInit(2)
    assert len({WithInit(1), WithInit(2)}) == 2


def test_the_built_in_part_stays_frozen_and_its_checks_still_apply():
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        parts.PolynomialMutation().eta = 1
    with pytest.raises(ValueError, match="WithInit's eta must be at least 0"):
        WithInit(1, eta=-1)


def test_an_inherited_method_runs_as_in_the_built_in_part():
    problem = mf.FunctionProblem(lambda x: x, space=mf.RealSpace([0, 0], 1), directions=["min"] * 2)
    ours, theirs = (
        mf.Engine(mutation=part, population_size=8).run(problem, generations=4, seed=0)
        for part in (WithInit(1), parts.PolynomialMutation(eta=5))
    )
    assert np.array_equal(ours.population.X, theirs.population.X)


def test_a_missing_method_is_named():
    with pytest.raises(TypeError, match="mutate"):
        type("Empty", (mf.Mutation,), {})()


@pytest.mark.parametrize("base", [parts.Tournament, WithAttrs])
def test_a_setting_given_as_a_class_attribute_is_not_ignored(base):
    class Big(base):
        size = 7

    problem = mf.Problem(space=mf.RealSpace(0, 1), directions=["min"])
    with pytest.raises(ValueError, match=r"Big\.size .* pass size=7"):
        mf.Engine(selection=Big()).for_problem(problem)
    assert mf.Engine(selection=Big(size=7)).for_problem(problem).selection.size == 7


def run_with(**slots):
    problem = mf.FunctionProblem(
        lambda x: mf.Evaluation(x, inequalities=[5 - x[0]]),
        space=mf.IntegerSpace([0, 0], 99),
        directions=["min"] * 2,
    )
    return mf.Engine(**slots).run(problem, generations=2, seed=0)


def test_a_crossover_sets_its_number_of_parents_in_its_init():
    class Last(mf.Crossover):
        def __init__(self, n_parents):
            self.n_parents, self.heard = n_parents, set()

        def cross(self, parents, context):
            self.heard.add(len(parents))
            return parents[-1]

    run_with(crossover=(crossover := Last(3)))
    assert crossover.heard == {3}


def test_parts_in_a_dictionary_are_found():
    with pytest.raises(ValueError, match="BitFlip does not work"):
        run_with(mutation=FromScratch({"bits": parts.BitFlip()}))


def test_a_mix_does_not_hide_that_its_operator_left_the_space():
    class Halve(mf.Mutation):
        def mutate(self, X, context):
            return X / 2

    with pytest.raises(ValueError, match="left the space"):
        run_with(crossover=parts.AdaptiveMix(operators=[Halve()]))


def test_an_infinite_penalty_is_blamed_on_its_part():
    class Death(mf.ConstraintHandling):
        def penalize(self, objectives, violation, context):
            return np.where(violation[:, None] > 0, np.inf, objectives)

    with pytest.raises(ValueError, match="Death must return finite objectives"):
        run_with(constraints=Death())
