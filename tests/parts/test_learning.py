"""The mix and annealing, each on a problem where the right lesson is known."""

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import moframe as mf
from moframe import parts


class Step(mf.Mutation):
    """Moves the first variable, and signs the child in the second."""

    def __init__(self, step):
        self.step = step

    def mutate(self, X, context):
        return np.c_[X[:, 0] + self.step, np.full(len(X), self.step)]


@pytest.mark.parametrize("children_per_mating", [1, 2])
def test_a_mix_turns_to_the_operator_that_helps_and_back(children_per_mating):
    engine = mf.Engine(
        population_size=80,
        children_per_mating=children_per_mating,
        duplicates="evaluate",
        crossover=parts.AdaptiveMix(operators=[Step(-1), Step(1)], floor=0.2, fade=0.5),
        mutation=parts.PolynomialMutation(rate=0),
    )
    problem = mf.Problem(space=mf.RealSpace([-1e6, -1], [1e6, 1]), directions=["min"])
    run = engine.start(problem, generations=25, seed=0, initial=np.zeros((80, 2)))
    shares = []
    while not run.done:
        X, generation = run.ask(), run.generation
        shares.append((X[:, 1] == -1).mean())
        helpful = -1 if generation < 12 else 1
        run.tell(np.where(X[:, 1] == helpful, -generation, 1))
    assert [shares[1], shares[11], shares[24]] == pytest.approx([0.5, 0.9, 0.1], abs=0.03)


def test_annealing_alone_comes_near_the_exact_optimum_of_each_weighted_sum():
    costs, units = np.random.default_rng(0).random((2, 12, 12)), np.array([1, 1e6])
    problem = mf.FunctionProblem(
        lambda X: costs[:, np.arange(12), X].sum(axis=2).T * units,
        space=mf.PermutationSpace(12),
        directions=("min", "min"),
        vectorized=True,
    )
    annealing = parts.Annealing(moves=[parts.SwapMutation(rate=1)], share=1)
    engine = mf.Engine(population_size=32, local_search=annealing)
    found = engine.run(problem, evaluations=4000, seed=0).F / units
    for share in np.linspace(0, 1, 5):
        weighted = share * costs[0] + (1 - share) * costs[1]
        optimum, average = weighted[linear_sum_assignment(weighted)].sum(), 12 * weighted.mean()
        assert (found @ [share, 1 - share]).min() - optimum < 0.1 * (average - optimum)


class Stay(mf.Mutation):
    def mutate(self, X, context):
        return X


class Sink(mf.Mutation):
    def mutate(self, X, context):
        return X - 1


def test_chains_take_up_better_solutions_only_once_they_are_no_longer_apart():
    engine = mf.Engine(
        population_size=8,
        duplicates="evaluate",
        crossover=parts.UniformCrossover(),
        mutation=Sink(),
        local_search=parts.Annealing(moves=[Stay()], chains=4, apart=0.5, until=1),
    )
    problem = mf.Problem(space=mf.RealSpace([-1000], 1), directions=("min", "min"))
    run = engine.start(problem, generations=20, seed=0, initial=np.zeros((8, 1)))
    proposed = []
    while not run.done:
        X = run.ask()
        proposed.append(X[-4:].max())
        run.tell(np.c_[X, X])
    assert proposed[:11] == [0] * 11
    assert (np.diff(proposed[10:]) < 0).all()
