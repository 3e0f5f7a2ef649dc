"""``moframe.dea.gdea`` against a ``linprog`` loop: time, hand-overs in real runs, and memory."""

import time
import tracemalloc
from collections import Counter

import numpy as np
from scipy.optimize import linprog

import moframe_problems as problems
from moframe import presets
from moframe.dea import gdea
from moframe.parts import GDEA, FallingAlpha

EPSILON = 1e-6
ROUNDS = 10


def linprog_delta(F, o, alpha):
    p, m = F.shape
    D = F - F[o]
    A = alpha * D
    A[np.arange(p), D.argmax(axis=1)] += D.max(axis=1)
    return -linprog(
        np.r_[np.zeros(m), -1],
        A_ub=np.c_[-A, np.ones(p)],
        b_ub=np.zeros(p),
        A_eq=np.r_[np.ones(m), 0][None],
        b_eq=[1],
        bounds=[(EPSILON, None)] * m + [(None, None)],
    ).fun


def population(kind, p, m):
    rng = np.random.default_rng(0)
    F = rng.random((p, m))
    if kind == "near a concave front":
        F *= (1 + 0.05 * rng.random((p, 1))) / np.linalg.norm(F, axis=1, keepdims=True)
    return F


def speed_row(kind, p, m):
    """The loop solves every program once, in parts between which ``gdea`` solves them all."""
    F = population(kind, p, m)
    ours, theirs, deltas = [], 0.0, []
    for rows in np.array_split(np.arange(p), ROUNDS):
        start = time.process_time()
        result = gdea(F, alpha=1.0, epsilon=EPSILON)
        middle = time.process_time()
        deltas += [linprog_delta(F, o, 1.0) for o in rows]
        theirs += time.process_time() - middle
        ours.append(middle - start)
    typical = np.median(ours)
    return (
        f"| {kind} | {p:,} | {m} | {1000 * theirs:,.0f} | {1000 * typical:.1f} "
        f"| {theirs / typical:.0f} | {np.abs(result.delta - deltas).max():.0e} |"
    )


def hand_over_row(problem):
    solvers = Counter()

    class Counting(GDEA):
        def _analyze(self, F, progress):
            result = super()._analyze(F, progress)
            solvers.update(result.solved_by.tolist())
            return result

    wide = Counting(alpha=FallingAlpha(start=1000, end=0.001), normalize=False)
    for engine in (
        presets.gdea(fitness=Counting(ranked=True)),
        presets.gdea(fitness=wide, duplicates="evaluate"),
    ):
        engine.run(problem, evaluations=25_000, seed=1)
    handed = solvers["highs"] + solvers["rational"]
    return (
        f"| {type(problem).__name__} | {problem.n_objectives} | {solvers.total():,} | {handed} "
        f"| {handed / solvers.total():.3%} | {solvers['rational']} |"
    )


def memory_row(m):
    F = population("uniform", 10_000, m)
    start = time.process_time()
    gdea(F)
    seconds = time.process_time() - start
    tracemalloc.start()
    gdea(F)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"| 10,000 | {m} | {seconds:.1f} | {peak / 1e6:.0f} |"


def report() -> str:
    linprog_delta(np.eye(2), 0, 1.0), gdea(np.eye(2))  # neither side's imports are timed
    names = "ZDT1 ZDT3 ZDT4 ZDT6 DTLZ1 DTLZ2 DTLZ4 DTLZ6 DTLZ7 UnitationPairs WeldedBeam"
    return "\n".join(
        [
            "| Points | Individuals | Objectives | `linprog` loop, ms | `gdea`, ms | Times faster "
            "| Largest difference |",
            "|---|--:|--:|--:|--:|--:|--:|",
            *(
                speed_row(kind, p, m)
                for p in (100, 1000)
                for m in (2, 3)
                for kind in ("uniform", "near a concave front")
            ),
            "",
            "| Runs on | Objectives | Programs | Handed to HiGHS | Share | On to rationals |",
            "|---|--:|--:|--:|--:|--:|",
            *(hand_over_row(getattr(problems, name)()) for name in names.split()),
            "",
            "| Individuals | Objectives | `gdea`, s | Peak allocation, MB |",
            "|--:|--:|--:|--:|",
            *(memory_row(m) for m in (2, 3)),
        ]
    )
