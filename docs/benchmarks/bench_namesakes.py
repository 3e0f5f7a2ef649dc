"""Each standard preset against its namesake in pymoo, with like operators, over 20 seeds."""

import moocore
import numpy as np
import pymoo.core.problem
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.algorithms.moo.spea2 import SPEA2
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.optimize import minimize
from pymoo.util.ref_dirs import get_reference_directions

from moframe import experiments, indicators, parts, presets
from moframe.experiments import Scores, Table
from moframe_problems import DTLZ2, WFG4, ZDT1, Transformed

# 55 weight vectors form a full lattice with both two and three objectives.
POPULATION = 55
DIVISIONS = {2: 54, 3: 9}
EVALUATIONS = 80 * POPULATION
SEEDS = range(20)
PROBLEMS = {
    "ZDT1": ZDT1(),
    "shifted ZDT1": Transformed(ZDT1(), rotate=False),
    "shifted WFG4": Transformed(WFG4(n_variables=10, n_objectives=2), rotate=False),
    "DTLZ2": DTLZ2(),
}
NAMESAKES = {"nsga2": NSGA2, "spea2": SPEA2, "nsga3": NSGA3, "moead": MOEAD, "sms_emoa": SMSEMOA}


class Recorded(pymoo.core.problem.Problem):
    """One of our problems for pymoo, keeping all the objectives it returns."""

    def __init__(self, problem):
        space = problem.space
        super().__init__(
            n_var=space.n_variables, n_obj=problem.n_objectives, xl=space.lower, xu=space.upper
        )
        self.problem, self.seen = problem, []

    def _evaluate(self, X, out):
        out["F"] = self.problem.evaluate(X)
        self.seen.append(out["F"])


def run_peer(name, problem_name, seed):
    """Return the objectives of the last population, and the front of all that was evaluated."""
    problem = Recorded(PROBLEMS[problem_name])
    size = POPULATION
    if name in ("nsga3", "moead"):
        size = get_reference_directions(
            "das-dennis", problem.n_obj, n_partitions=DIVISIONS[problem.n_obj]
        )
    algorithm = NAMESAKES[name](
        size, crossover=SBX(prob=0.9, eta=15), mutation=PM(prob=1.0, eta=20)
    )
    result = minimize(problem, algorithm, ("n_eval", EVALUATIONS), seed=seed)
    return result.pop.get("F"), moocore.filter_dominated(np.vstack(problem.seen))


def run_ours():
    operators = {
        "crossover": parts.SimulatedBinaryCrossover(rate=0.9, eta=15, bounds="reflect"),
        "mutation": parts.PolynomialMutation(eta=20, bounds="reflect"),
    }
    engines = [
        getattr(presets, name)(population_size=POPULATION, **operators) for name in NAMESAKES
    ]
    return experiments.run(engines, PROBLEMS, seeds=SEEDS, evaluations=EVALUATIONS)


def report() -> str:
    runs, last, seen = run_ours(), {}, {}
    for name in NAMESAKES:
        for problem_name, problem in PROBLEMS.items():
            front = problem.true_front()
            span = np.ptp(front, axis=0)
            sides = {
                "moframe": [(result.population.F, result.F) for result in runs[problem_name, name]],
                "pymoo": [run_peer(name, problem_name, seed) for seed in SEEDS],
            }
            for side, outcomes in sides.items():
                for scores, sets in zip((last, seen), zip(*outcomes, strict=True), strict=True):
                    scores[f"{name} on {problem_name}", side] = [
                        indicators.igd_plus(F / span, reference=front / span) for F in sets
                    ]
    columns = [
        "preset",
        "last population",
        "pymoo",
        "p",
        "verdict",
        "all evaluated",
        "pymoo",
        "p",
        "verdict",
    ]
    rows = [(*left, *right[1:]) for left, right in zip(compared(last), compared(seen), strict=True)]
    return (
        f"Median IGD+ of {len(SEEDS)} seeds, with objectives scaled to the true front; smaller is "
        f"better. Population {POPULATION}, {EVALUATIONS:,} evaluations. Both sides use SBX (rate "
        "0.9, index 15) and polynomial mutation (one variable in n, index 20), and all else as "
        "they come. pymoo's operators keep inside the bounds; ours are set to reflect, since "
        "clipping would flatter them on ZDT1. Verdicts are rank-sum tests at 5% with Holm's "
        f"correction; p is before that correction.\n\n{Table(columns, rows).to_markdown()}"
    )


def compared(values):
    scores = Scores(values, direction="min")
    tests = scores.rank_sum(baseline="pymoo")
    return [
        (
            case,
            np.median(scores[case, "moframe"]),
            np.median(scores[case, "pymoo"]),
            float(f"{p:.2g}"),
            verdict,
        )
        for case, p, verdict in zip(tests["problem"], tests["p"], tests["verdict"], strict=True)
    ]
