"""NSGA-II and SPEA2 are no worse than pymoo's, over 20 short runs with like operators."""

import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.spea2 import SPEA2
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from moframe import indicators, parts, presets
from moframe.experiments import Scores
from moframe_problems import DTLZ2


@pytest.mark.parametrize(("preset", "namesake"), [(presets.nsga2, NSGA2), (presets.spea2, SPEA2)])
def test_a_preset_matches_its_namesake(preset, namesake):
    problem, theirs = DTLZ2(n_objectives=2), get_problem("dtlz2", n_var=11, n_obj=2)
    engine = preset(
        population_size=16,
        crossover=parts.SimulatedBinaryCrossover(rate=0.9, eta=15),
        mutation=parts.PolynomialMutation(eta=20),
    )
    peer = namesake(16, crossover=SBX(prob=0.9, eta=15), mutation=PM(prob=1.0, eta=20))
    seeds, front = range(20), problem.true_front(100)
    last = {
        "ours": [engine.run(problem, evaluations=192, seed=s).population.F for s in seeds],
        "pymoo": [minimize(theirs, peer, ("n_eval", 192), seed=s).pop.get("F") for s in seeds],
        "no search": [engine.run(problem, evaluations=16, seed=s).population.F for s in seeds],
    }
    gaps = {
        ("DTLZ2", side): np.array([indicators.igd_plus(F, reference=front) for F in populations])
        for side, populations in last.items()
    }
    ours, no_search = Scores(gaps, direction="min").rank_sum(baseline="pymoo", significance=0.01)[
        "verdict"
    ]
    assert ours != "worse"
    assert no_search == "worse"
