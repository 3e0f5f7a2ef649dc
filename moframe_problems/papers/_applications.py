"""The MOGA paper's sections III-B and III-C: MOGA against VEGA on two applications."""

from typing import TYPE_CHECKING, Any

import numpy as np

from moframe import indicators, parts, plots
from moframe.experiments import Runs, Table
from moframe_problems import Flowshop, RuleSelection
from moframe_problems.papers._engines import moga_and_vega
from moframe_problems.papers._report import Effort, Report, exceeds, results_of, usually

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def flowshop(effort: Effort) -> Report:
    """A flowshop: MOGA against VEGA."""
    engines = moga_and_vega(
        population_size=10,
        crossover=parts.OrderCrossover(rate=1.0),
        mutation=parts.ShiftMutation(rate=1.0),
    )
    runs = effort.run(
        engines,
        {"flowshop": Flowshop.random(20, 10, seed=0)},
        seeds=effort.choose(full=20, quick=6),
        evaluations=effort.choose(full=50_000, quick=2_000),
    )
    return _compared(runs, "20 jobs, 10 machines, population 10", {})


def iris(effort: Effort) -> Report:
    """Fuzzy rule selection on iris: MOGA against VEGA."""
    engines = moga_and_vega(
        population_size=100,
        crossover=parts.UniformCrossover(rate=1.0),
        mutation=parts.BitFlip(rate=0.001, rate_of_ones=0.1),
    )
    runs = effort.run(
        engines,
        {"iris": RuleSelection.iris()},
        seeds=effort.choose(full=20, quick=6),
        evaluations=effort.choose(full=50_000, quick=6_000),
    )
    sizes, rows = range(1, 8), []
    for name in engines:
        correct = [
            [result.F[result.F[:, 1] <= size, 0].max(initial=0) for size in sizes]
            for result in runs["iris", name]
        ]
        rows.append([name, *np.median(correct, axis=0)])
    accuracy = Table(["algorithm", *map(str, sizes)], rows)
    caption = "Median correct patterns, of 150, with at most so many rules"
    return _compared(
        runs,
        "Population 100",
        {caption: accuracy},
        xlim=(130, 150),
        ylim=(2, 12),
        xticks=range(130, 151, 5),
    )


def _compared(runs: Runs, setting: str, more_tables: dict[str, Table], **view: Any) -> Report:
    moga, vega = results_of(runs, "MOGA"), results_of(runs, "VEGA")
    beaten = {
        name: np.array(
            [
                1 - indicators.share_nondominated(own, against=rival)
                for own, rival in zip(*sides, strict=True)
            ]
        )
        for name, sides in {"MOGA": (moga, vega), "VEGA": (vega, moga)}.items()
    }
    [problem], scores = runs.problems, runs.score("hypervolume")
    volumes = {name: scores[problem, name] for name in runs.engines}
    rows = [
        (
            name,
            np.median([indicators.count_nondominated(result) for result in runs[problem, name]]),
            np.median(beaten[name]),
            published,
            np.median(volumes[name]),
        )
        for name, published in {"MOGA": None, "VEGA": "many"}.items()
    ]
    columns = ["algorithm", "solutions", "share the other dominates", "paper", "hypervolume"]

    def draw(figure: "Figure") -> None:
        fronts, surfaces = figure.subplots(1, 2)
        plots.front({"MOGA": moga[0], "VEGA": vega[0]}, ax=fronts).set(title="Seed 0", **view)
        plots.attainment({"MOGA": moga, "VEGA": vega}, ax=surfaces).set(title="All seeds", **view)

    return Report(
        setting=f"{setting}, {moga[0].evaluations:,} evaluations, {len(moga)} runs.",
        tables={"Medians": Table(columns, rows), **more_tables},
        claims=[
            usually("MOGA dominates at least half of VEGA's solutions", beaten["VEGA"] >= 0.5),
            exceeds("MOGA dominates a larger share than VEGA", beaten["VEGA"], beaten["MOGA"]),
            exceeds("MOGA's front is better, by hypervolume", volumes["MOGA"], volumes["VEGA"]),
        ],
        draw=draw,
    )
