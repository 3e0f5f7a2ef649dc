"""Run times against pymoo and pygmo: the same problem, population and evaluations, on one core."""

import gc
import subprocess
import sys
import time
from collections.abc import Callable

import moocore
import numpy as np
import pygmo
import pymoo.core.problem
from pymoo.algorithms.moo.moead import ParallelMOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.algorithms.moo.spea2 import SPEA2
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.optimize import minimize

import moframe as mf
from moframe import indicators, presets
from moframe.experiments import Table
from moframe_problems import ZDT1, Flowshop

Job = Callable[[int], np.ndarray]
"""Runs with a seed, and returns the last population's objectives."""

ZDT, FLOWSHOP = ZDT1(), Flowshop.random(20, 10, seed=0)
DIRECTIONS = np.linspace([0, 1], [1, 0], 100)


def ours(engine: mf.Engine, evaluations: int, problem: mf.Problem = ZDT) -> Job:
    return lambda seed: engine.run(problem, evaluations=evaluations, seed=seed).population.F


def with_pygmo(size: int, generations: int) -> Job:
    def job(seed: int) -> np.ndarray:
        algorithm = pygmo.nsga2(generations - 1, cr=0.9, eta_c=15, m=1 / 30, eta_m=20, seed=seed)
        population = pygmo.population(pygmo.zdt(1, 30), size, seed=seed)
        return pygmo.algorithm(algorithm).evolve(population).get_f()

    return job


def with_pymoo(make: Callable, evaluations: int = 25_000, problem: mf.Problem = ZDT) -> Job:
    class Adapter(pymoo.core.problem.Problem):
        def _evaluate(self, X: np.ndarray, out: dict, **_: object) -> None:
            out["F"] = problem.evaluate(X)

    size = problem.space.n_variables
    adapter = Adapter(n_var=size, n_obj=2, xl=0, xu=1 if problem is ZDT else size - 1)
    return lambda seed: minimize(adapter, make(), ("n_eval", evaluations), seed=seed).pop.get("F")


def permutation_nsga2() -> NSGA2:
    return NSGA2(
        100,
        sampling=PermutationRandomSampling(),
        crossover=OrderCrossover(),
        mutation=InversionMutation(),
    )


def races() -> list[tuple[str, Job, str, Job, int]]:
    """The work, our job, the peer, its job, and how many seeds."""
    nsga2, again = ours(presets.nsga2(), 25_000), ours(presets.nsga2(duplicates="evaluate"), 25_000)
    repeating = with_pymoo(lambda: NSGA2(100, eliminate_duplicates=False))
    large, huge = (ours(presets.nsga2(population_size=size), 100_000) for size in (1000, 10_000))
    large_again = ours(presets.nsga2(population_size=1000, duplicates="evaluate"), 100_000)
    namesakes = {
        "spea2": lambda: SPEA2(100),
        "nsga3": lambda: NSGA3(DIRECTIONS),
        "sms_emoa": lambda: SMSEMOA(100),
        "moead": lambda: ParallelMOEAD(DIRECTIONS),
    }
    return [
        ("nsga2, 100 x 250", nsga2, "pygmo", with_pygmo(100, 250), 41),
        ("nsga2, 100 x 250", nsga2, "pymoo", with_pymoo(lambda: NSGA2(100)), 11),
        ("the same, repeats evaluated", again, "pygmo", with_pygmo(100, 250), 41),
        ("the same, repeats evaluated", again, "pymoo", repeating, 11),
        ("nsga2, 1,000 x 100", large, "pygmo", with_pygmo(1000, 100), 5),
        ("the same, repeats evaluated", large_again, "pygmo", with_pygmo(1000, 100), 5),
        ("nsga2, 10,000 x 10", huge, "pygmo", with_pygmo(10_000, 10), 3),
        *(
            (
                f"{name}, 100 x 250",
                ours(getattr(presets, name)(), 25_000),
                "pymoo",
                with_pymoo(make),
                7,
            )
            for name, make in namesakes.items()
        ),
        (
            "cellular_moga, flowshop 20 x 10, 100 x 500",
            ours(presets.cellular_moga(), 50_000, FLOWSHOP),
            "pymoo's NSGA-II",
            with_pymoo(permutation_nsga2, 50_000, FLOWSHOP),
            5,
        ),
    ]


def race(work: str, our_job: Job, peer: str, their_job: Job, seeds: int) -> tuple:
    our_job(0)  # Imports are not the work.
    seconds, fronts = np.empty((seeds, 2)), []
    for seed in range(seeds):
        for side, job in enumerate((our_job, their_job)):
            gc.collect()  # Or each side would clear up after the other.
            began = time.perf_counter()
            fronts.append(job(seed))
            seconds[seed, side] = time.perf_counter() - began
    best = moocore.filter_dominated(np.vstack(fronts)) if "flowshop" in work else ZDT.true_front()
    span = np.ptp(best, axis=0)
    igd = [indicators.igd_plus(F / span, reference=best / span) for F in fronts]
    mine, theirs = np.median(seconds, axis=0)
    # Runs that follow each other share the machine's passing load.
    ratio = np.median(seconds[:, 1] / seconds[:, 0])
    quality = (f"{np.median(igd[side::2]):.3g}" for side in (0, 1))
    return work, peer, round(1000 * mine), round(1000 * theirs), f"{ratio:.1f}", *quality


def import_ratio() -> float:
    def seconds(module: str) -> float:
        code = (
            f"import time; t = time.perf_counter(); import {module}; print(time.perf_counter() - t)"
        )
        return float(subprocess.check_output([sys.executable, "-c", code]))

    times = np.median([(seconds("moframe"), seconds("numpy")) for _ in range(15)], axis=0)
    return times[0] / times[1]


def report() -> str:
    columns = ["work", "peer", "ours, ms", "peer, ms", "times faster", "our IGD+", "peer's IGD+"]
    table = Table(columns, [race(*entry) for entry in races()]).to_markdown()
    return (
        f"{table}\n\n`import moframe` takes {import_ratio():.1f} times as long as `import numpy`."
    )
