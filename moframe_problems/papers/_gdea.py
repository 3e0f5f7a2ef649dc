"""The GDEA paper's section 3."""

from typing import TYPE_CHECKING, Any

import numpy as np

import moframe as mf
from moframe import indicators, parts, presets
from moframe.experiments import Runs, Scores, Table
from moframe_problems import ZDT4, ZDT6
from moframe_problems.papers._report import FAILS, HOLDS, NOT_SHOWN, Claim, Effort, Report

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PROBLEMS = {"ZDT4": ZDT4(n_variables=10), "ZDT6": ZDT6(n_variables=10)}
_GENERATIONS = {"ZDT4": 100, "ZDT6": 120}
_RIVALS = ("NSGA-II", "SPEA2", "GDEA with free mating")
_VERDICTS = {"better": HOLDS, "worse": FAILS, "level": NOT_SHOWN}


def gdea(effort: Effort) -> Report:
    """GDEA against NSGA-II and SPEA2, and against itself with free mating."""
    seeds, shortening = effort.choose(full=10, quick=2), effort.choose(full=1, quick=10)
    generations = {name: count // shortening for name, count in _GENERATIONS.items()}
    runs = {
        bounds: {
            name: effort.run(
                _engines(bounds), [problem], seeds=seeds, generations=generations[name]
            )
            for name, problem in _PROBLEMS.items()
        }
        for bounds in ("reflect", "clip")
    }
    distance, gap = _scores(runs["reflect"])
    clipped, clipped_gap = _scores(runs["clip"])
    rows = [
        (*row, float(np.median(gap[row[:2]])), float(np.median(clipped[row[:2]])))
        for row in distance.summary().rows
    ]
    columns = ["problem", "algorithm", "IGD+", "lower quartile", "upper quartile"]
    closer, spread = _tests(clipped), _tests(clipped_gap)
    clipped_verdicts = zip(
        closer["problem"],
        closer["engine"],
        *(map(_VERDICTS.get, tests["verdict"]) for tests in (closer, spread)),
        strict=True,
    )

    def draw(figure: "Figure") -> None:
        figure.set_figheight(5.5)
        grid = figure.subplots(2, 4, sharex="row", sharey="row")
        for axes, (name, problem) in zip(grid, _PROBLEMS.items(), strict=True):
            for ax, engine in zip(axes, ("GDEA", *_RIVALS), strict=True):
                for result in runs["reflect"][name][name, engine]:
                    ax.plot(*result.population.F.T, ".", color="C0", markersize=2)
                ax.plot(*problem.true_front().T, color="C1", linewidth=1)
                ax.set_title(f"{name}, {engine}", fontsize="medium")
                ax.set_ylim(-0.1, 4)
        figure.suptitle("The last populations of all runs, up to f2 = 4, and the true front")
        figure.supxlabel("f1")
        figure.supylabel("f2")

    return Report(
        setting=(
            f"10 variables, population 100, {generations['ZDT4']} generations on ZDT4 and "
            f"{generations['ZDT6']} on ZDT6, {seeds} runs. Values are reflected at the bounds. "
            "The paper prints only plots."
        ),
        tables={
            "Medians of the last population; smaller is better": Table(
                [*columns, "widest gap in f1", "IGD+ if clipped"], rows
            ),
            "Verdicts if values are clipped to the bounds instead": Table(
                ["problem", "against", "GDEA is closer", "GDEA is better spread"], clipped_verdicts
            ),
        },
        claims=[*_claims(distance, "is closer than"), *_claims(gap, "is better spread than")],
        draw=draw,
    )


def _engines(bounds: str) -> dict[str, mf.Engine]:
    shared: dict[str, Any] = {
        "population_size": 100,
        "duplicates": "evaluate",
        "crossover": parts.SimulatedBinaryCrossover(rate=1.0, eta=15, bounds=bounds),
        "mutation": parts.PolynomialMutation(rate=0.05, eta=20, bounds=bounds),
    }
    plain = presets.gdea(
        fitness=parts.GDEA(
            alpha=parts.FallingAlpha(start=10, end=0.1), epsilon=1e-6, normalize=False, ranked=False
        ),
        neighborhood=parts.SharedReferences(match="equal", free=0),
        selection=parts.Tournament(size=2),
        survival=parts.Best(ties="crowding"),
        **shared,
    )
    return {
        "GDEA": plain,
        "NSGA-II": presets.nsga2(**shared),
        "SPEA2": presets.spea2(**shared),
        "GDEA with free mating": plain.replace(neighborhood=parts.Everyone()),
        "the gdea preset": presets.gdea(**shared),
    }


def _scores(runs: dict[str, Runs]) -> tuple[Scores, Scores]:
    """The last populations' IGD+, and the widest stretch of f1 that they leave empty."""
    distances, gaps = {}, {}
    for name, on_problem in runs.items():
        front = _PROBLEMS[name].true_front()
        for engine in on_problem.engines:
            last = [result.population.F for result in on_problem[name, engine]]
            distances[name, engine] = [indicators.igd_plus(F, reference=front) for F in last]
            gaps[name, engine] = [
                np.diff(np.sort(np.r_[front[[0, -1], 0], F[:, 0]])).max() for F in last
            ]
    return Scores(distances, direction="min"), Scores(gaps, direction="min")


def _tests(scores: Scores) -> Table:
    """Rank-sum tests whose effect and verdict speak of GDEA, against the engine in each row."""
    compared = {
        (problem, engine): scores[problem, engine]
        for problem in _PROBLEMS
        for engine in ("GDEA", *_RIVALS)
    }
    # GDEA is ahead where its rival's scores are larger.
    return Scores(compared, direction="max").rank_sum(baseline="GDEA")


def _claims(scores: Scores, relation: str) -> list[Claim]:
    return [
        Claim(
            f"On {problem}, GDEA {relation} {rival}",
            f"in {effect:.0%} of all pairs of runs, Holm p = {p:.2g}",
            _VERDICTS[verdict],
        )
        for problem, rival, _, _, p, effect, verdict in _tests(scores).rows
    ]
