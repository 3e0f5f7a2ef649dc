"""The MOGA paper's section IV."""

from typing import TYPE_CHECKING, Any

import numpy as np

import moframe as mf
from moframe import parts, plots, presets
from moframe.experiments import Table
from moframe_problems import Concave
from moframe_problems.papers._engines import RAW_SUM, moga_1995
from moframe_problems.papers._report import Effort, Report, results_of, usually

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_RATIOS = (100, 50, 20, 15, 10, 5, 2)
_WEIGHTS = [(r, 1) for r in _RATIOS] + [(1, 1)] + [(1, r) for r in reversed(_RATIOS)]
_ON_FRONT = 0.01
_NEAR_END = 0.1


def concave(effort: Effort) -> Report:
    """A concave front: MOGA against 15 fixed weightings."""
    problem, seeds = Concave(bits=10), effort.choose(full=20, quick=6)
    operators: dict[str, Any] = {
        "crossover": parts.TwoPointCrossover(rate=0.9),
        "mutation": parts.BitFlip(rate=0.01),
    }
    engines = {"MOGA": moga_1995(population_size=100, elites=5, **operators)}
    for weights in _WEIGHTS:
        fixed = parts.FixedWeights(weights=weights)
        engines[str(weights)] = presets.soga(weights=fixed, fitness=RAW_SUM, **operators)
    runs = effort.run(engines, [problem], seeds=seeds, generations=20)

    moga = results_of(runs, "MOGA")
    soga = {weights: results_of(runs, str(weights)) for weights in _WEIGHTS}
    # A single-objective search answers with its best solution. Axes: seed, weighting, objective.
    answers = np.stack(
        [[r.F[(r.F @ weights).argmin()] for r in found] for weights, found in soga.items()], axis=1
    )
    inner = {
        "MOGA's front": ([_inner_points(result.F) for result in moga], "many"),
        "MOGA's last population": ([_inner_points(r.population.F) for r in moga], None),
        "the 15 weightings' best solutions": (list(map(_inner_points, answers)), "0"),
        "all that one weighting evaluated": (
            [_inner_points(result.F) for found in soga.values() for result in found],
            None,
        ),
    }
    rows = [
        (name, np.median(counts), min(counts), max(counts), published)
        for name, (counts, published) in inner.items()
    ]

    def draw(figure: "Figure") -> None:
        shown: dict[str, mf.Result | Any] = {
            "MOGA's front, seed 0": moga[0],
            "The 15 weightings' best solutions, seed 0": answers[0],
        }
        for ax, (title, points) in zip(figure.subplots(1, 2), shown.items(), strict=True):
            ax.plot(*problem.true_front().T, color="0.7", linewidth=1, zorder=0)
            plots.front(points, ax=ax).set_title(title)

    return Report(
        setting=f"10 bits a variable, population 100, 20 generations, {seeds} runs.",
        tables={
            f"Distinct points within {_ON_FRONT} of the front in f2, and over {_NEAR_END} from "
            "its ends in f1": Table(["among", "median", "least", "most", "paper"], rows)
        },
        claims=[
            usually(
                "MOGA finds many (at least 10) inner points of the front",
                np.greater_equal(inner["MOGA's front"][0], 10),
            ),
            usually(
                "All 15 fixed weightings end at an end of the front",
                ~_between_ends(answers[..., 0]).any(axis=1),
            ),
        ],
        draw=draw,
    )


def _between_ends(f1: Any) -> Any:
    return abs(f1 - 3) < 1 - _NEAR_END


def _inner_points(F: Any) -> int:
    f1, f2 = np.unique(F, axis=0).T
    return int((_between_ends(f1) & (f2 - (5 - f1**2 / 4) <= _ON_FRONT)).sum())
