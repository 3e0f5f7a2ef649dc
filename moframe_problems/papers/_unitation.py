"""The MOGA paper's section III-A."""

from typing import TYPE_CHECKING, Any

import numpy as np

import moframe as mf
from moframe import indicators, parts, presets
from moframe.experiments import Table
from moframe_problems import UnitationPairs
from moframe_problems.papers._engines import RAW_SUM, moga_1995, moga_and_vega
from moframe_problems.papers._report import Effort, Report, exceeds, results_of, usually

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# What the text says of its one run of each algorithm; None where it says nothing.
_PUBLISHED: dict[str, list[int | str | None]] = {
    "VEGA": [38, None, 0, 0, None, None, 21],
    "NPGA": [None] * 6 + [0],
    "MOGA": ["some"] * 7,
}
_MORE_ELITES = "MOGA, 10 elites"
_APART = "VEGA, halves apart"


def unitation(effort: Effort) -> Report:
    """Unitation versus pairs: VEGA, NPGA and MOGA."""
    problem, seeds = UnitationPairs(), effort.choose(full=100, quick=6)
    operators: dict[str, Any] = {
        "crossover": parts.OnePointCrossover(rate=0.9),
        "mutation": parts.BitFlip(rate=0.01),
    }
    npga = presets.npga(selection=parts.NichedTournament(sample_size=10, radius=0.2), **operators)
    engines = moga_and_vega(population_size=100, **operators) | {
        "NPGA": npga,
        # The paper leaves open how many elites there are, and whether VEGA's halves ever mix.
        _MORE_ELITES: moga_1995(population_size=100, elites=10, **operators),
        "pairs only": _half_of_vega((1, 0), operators),
        "ones only": _half_of_vega((0, 1), operators),
    }
    runs = effort.run(engines, [problem], seeds=seeds, generations=100)

    front = problem.true_front()
    results = {name: results_of(runs, name) for name in engines}
    counts = {
        name: np.array([(r.population.F[:, None] == front).all(axis=2).sum(axis=0) for r in found])
        for name, found in results.items()
    }
    counts[_APART] = counts["pairs only"] + counts["ones only"]
    complete = {name: count.all(axis=1) for name, count in counts.items()}
    at_ends = {name: count[:, [0, -1]].sum(axis=1) for name, count in counts.items()}
    ever_complete = [indicators.coverage(result, front) == 1 for result in results["MOGA"]]

    rows = []
    for name in ("VEGA", _APART, "NPGA", "MOGA", _MORE_ELITES):
        rows.append([name, *counts[name].mean(axis=0).round(1), int(complete[name].sum())])
        if name in _PUBLISHED:
            rows.append([f"{name}, paper", *_PUBLISHED[name], None])
    columns = ["algorithm", *(f"({pairs:g}, {ones:g})" for pairs, ones in front), "all seven"]

    def draw(figure: "Figure") -> None:
        for ax, name in zip(
            figure.subplots(1, 3, sharex=True, sharey=True), _PUBLISHED, strict=True
        ):
            ax.scatter(*front.T, s=330, facecolors="none", edgecolors="C0")
            points = np.unique(results[name][0].population.F, axis=0, return_counts=True)
            for point, count in zip(*points, strict=True):
                ax.text(*point, str(count), ha="center", va="center")
            ax.set(title=name, xlabel="pairs", ylabel="ones", xlim=(-1, 12), ylim=(2, 13))
            ax.label_outer()
        figure.suptitle("The last population with seed 0; Pareto points are circled")

    return Report(
        setting=f"12 bits, population 100, 100 generations, {seeds} runs.",
        tables={
            "The last population's mean count at each Pareto point (pairs, ones), and the runs in "
            "which it holds all seven": Table(columns, rows)
        },
        claims=[
            usually("MOGA finds all seven points at some time", ever_complete),
            usually("MOGA's last population holds all seven", complete["MOGA"]),
            usually("With 10 elites it holds all seven", complete[_MORE_ELITES]),
            exceeds("MOGA holds them more often than VEGA", complete["MOGA"], complete["VEGA"]),
            exceeds("MOGA holds them more often than NPGA", complete["MOGA"], complete["NPGA"]),
            exceeds("VEGA crowds the two ends more than MOGA", at_ends["VEGA"], at_ends["MOGA"]),
            exceeds("With its halves kept apart it does", at_ends[_APART], at_ends["MOGA"]),
            exceeds(
                "NPGA's seven counts vary less than MOGA's",
                counts["MOGA"].std(axis=1),
                counts["NPGA"].std(axis=1),
            ),
        ],
        draw=draw,
    )


def _half_of_vega(weights: tuple[int, int], operators: dict[str, Any]) -> mf.Engine:
    fixed = parts.FixedWeights(weights=weights)
    return presets.vega(population_size=50, weights=fixed, fitness=RAW_SUM, **operators)
