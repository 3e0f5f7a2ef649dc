"""Parts that do not fit, or would go unused, are refused by name before any evaluation."""

import attrs
import pytest

import moframe as mf
from moframe import parts

REALS, BITS, ORDERS = mf.RealSpace([0, 0], 1), mf.BinarySpace(4), mf.PermutationSpace(4)
LATTICE = parts.LatticeWeights()


def never(x):
    pytest.fail("the objective was called")


def run(space, **settings):
    problem = mf.FunctionProblem(never, space=space, directions=("min", "min"))
    mf.Engine(**settings).run(problem, evaluations=10)


@pytest.mark.parametrize(
    ("space", "slot", "part"),
    [
        (ORDERS, "crossover", parts.UniformCrossover()),
        (BITS, "crossover", parts.SimulatedBinaryCrossover()),
        (REALS, "crossover", parts.OrderCrossover()),
        (REALS, "mutation", parts.BitFlip()),
        (BITS, "mutation", parts.SwapMutation()),
        (mf.BinaryCodedSpace([0], [1]), "mutation", parts.PolynomialMutation()),
        (ORDERS, "initializer", parts.LatinHypercube()),
    ],
)
def test_a_part_for_another_space(space, slot, part):
    names = f"{type(part).__name__} does not work on {type(space).__name__}"
    with pytest.raises(ValueError, match=names):
        run(space, **{slot: part})


MISFITS = {
    "WeightedSum needs weights": {"fitness": parts.WeightedSum()},
    "NearestCells needs weights": {"neighborhood": parts.NearestCells()},
    "ReferenceNiching needs weights": {"survival": parts.ReferenceNiching()},
    "Generational needs weights": {"survival": parts.Generational(elites=1, placement="suited")},
    "Tournament needs fitness": {"fitness": None},
    "Best needs fitness": {"fitness": None, "selection": parts.RandomSelection()},
    "SharedReferences needs a fitness with reference": {"neighborhood": parts.SharedReferences()},
    "no part would use LatticeWeights": {"weights": LATTICE},
    "no part would use RankCrowding": {
        "selection": parts.RandomSelection(),
        "survival": parts.Generational(),
    },
    "NearestCells.* at least 10, not 9": {
        "population_size": 9,
        "weights": LATTICE,
        "neighborhood": parts.NearestCells(k=10),
    },
    "Generational.* at least 4, not 3": {
        "population_size": 3,
        "survival": parts.Generational(elites=3),
    },
    "FixedWeights.* each of 2 objectives": {
        "weights": parts.FixedWeights(weights=(1, 2, 3)),
        "fitness": parts.WeightedSum(),
    },
    "EpsilonArchive.* each of 2": {"archive": parts.EpsilonArchive(epsilon=(1, 2, 3))},
    "Roulette.* outside NearestCells": {
        "weights": LATTICE,
        "neighborhood": parts.NearestCells(),
        "selection": parts.Roulette(shuffle=True),
    },
    "population_size must be at least 2": {"population_size": 1},
}


@pytest.mark.parametrize(("message", "settings"), MISFITS.items(), ids=list(MISFITS))
def test_parts_that_do_not_fit_together(message, settings):
    with pytest.raises(ValueError, match=message):
        run(REALS, **settings)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"selection": parts.Tournament}, r"write Tournament\(\)"),
        ({"selection": parts.Best()}, "selection must be of type Selection, not Best"),
        ({"survival": None}, "survival must be of type Survival"),
        ({"mutaton": None}, "mutaton"),
    ],
)
def test_something_else_in_a_slot(settings, message):
    with pytest.raises(TypeError, match=message):
        mf.Engine(**settings)


def test_a_part_inside_another_is_checked_too():
    class Twice(mf.Mutation):
        def __init__(self, inner):
            self.inner = inner

        def mutate(self, X, context):
            return self.inner.mutate(self.inner.mutate(X, context), context)

    with pytest.raises(ValueError, match="BitFlip does not work on RealSpace"):
        run(REALS, mutation=Twice(parts.BitFlip()))


def test_a_users_part_may_read_weights_without_saying_so():
    class FirstWeight(mf.Mutation):
        def mutate(self, X, context):
            return X * context.cell_weights[0, 0]

    problem = mf.FunctionProblem(lambda x: x, space=REALS, directions=("min", "min"))
    engine = mf.Engine(population_size=4, mutation=FirstWeight())
    assert engine.replace(weights=LATTICE).run(problem, generations=2).generations == 2
    with pytest.raises(AttributeError, match="needs a WeightSampler"):
        engine.run(problem, generations=2)


def test_every_setting_of_a_built_in_part_is_checked():
    kinds = [kind for name in parts.__all__ if attrs.has(kind := getattr(parts, name))]
    assert len(kinds) == len(parts.__all__)
    for kind in kinds:
        for field in attrs.fields(kind):
            for bad in (-1, float("nan"), "nonsense"):
                with pytest.raises((TypeError, ValueError)):
                    kind(**{field.name: bad})
