"""The cellular MOGA paper's Tables 1 and 2, and the three objectives it leaves to future work."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

import moframe as mf
from moframe import indicators, parts, plots, presets
from moframe.experiments import Runs, Table
from moframe_problems import Flowshop
from moframe_problems.papers._engines import RAW_SUM
from moframe_problems.papers._report import (
    FAILS,
    HOLDS,
    Claim,
    Effort,
    Report,
    exceeds,
    results_of,
    usually,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TABLE_1 = {
    "MOGA": (14.6, 4.2, 0.296, -1065.2, 1512.4),
    "C-MOGA": (15.9, 13.6, 0.857, -990.0, 1342.2),
}
_TABLE_2 = {6: -1004.4, 10: -990.0, 14: -986.8, 20: -985.8, 40: -986.9}
_SHARED: dict[str, Any] = {
    "population_size": 100,
    "children_per_mating": 1,
    "fitness": RAW_SUM,
    "crossover": parts.OrderCrossover(rate=0.8),
    "mutation": parts.ShiftMutation(rate=0.3),
    "survival": parts.Generational(elites=3, placement="random"),
}
_MOGA = presets.moga(**_SHARED)
_C_MOGA = presets.cellular_moga(neighborhood=parts.NearestCells(k=10), **_SHARED)

_Measures = dict[str, NDArray[np.float64]]


def cellular(effort: Effort) -> Report:
    """Cellular MOGA against MOGA, and the size of its neighbourhood."""
    names = {k: "C-MOGA" if k == 10 else f"k = {k}" for k in _TABLE_2}
    engines = {
        "MOGA": _MOGA,
        "suited": _C_MOGA.replace(survival=parts.Generational(elites=3, placement="suited")),
    } | {name: _C_MOGA.replace(neighborhood=parts.NearestCells(k=k)) for k, name in names.items()}
    runs, setting = _on_flowshops(effort, engines, ("makespan", "total_tardiness"))

    moga, c_moga = _measures(runs, "MOGA", "C-MOGA"), _measures(runs, "C-MOGA", "MOGA")
    rows = []
    for name, measures in {"MOGA": moga, "C-MOGA": c_moga}.items():
        rows += [(name, *map(np.mean, measures.values())), (f"{name}, paper", *_TABLE_1[name])]
    quality = [_mean_quality(runs, name) for name in names.values()]
    published = list(_TABLE_2.values())
    spread, published_spread = (np.ptp(row) / -np.mean(row) for row in (quality, published))
    quality_rows = [
        ("elites in random cells", *quality),
        (
            "elites in suited cells",
            *(_mean_quality(runs, "suited") if k == 10 else None for k in names),
        ),
        ("paper", *published),
    ]

    def draw(figure: "Figure") -> None:
        surfaces, sizes = figure.subplots(1, 2)
        plots.attainment({name: runs["0", name] for name in _TABLE_1}, ax=surfaces)
        surfaces.set_title("The first instance, all seeds")
        sizes.plot(list(names), quality, "o-", color="C1", label="C-MOGA")
        sizes.plot(list(names), published, "o--", color="C1", label="C-MOGA, paper")
        sizes.axhline(moga["quality"].mean(), label="MOGA")
        sizes.axhline(_TABLE_1["MOGA"][3], linestyle="--", label="MOGA, paper")
        sizes.set(title="All instances", xlabel="k", ylabel="quality", xticks=list(names))
        sizes.legend()

    return Report(
        setting=setting,
        tables={
            "Table 1, means": Table(["algorithm", *moga], rows),
            "Table 2, mean quality": Table(["C-MOGA", *(f"k = {k}" for k in names)], quality_rows),
        },
        claims=[
            *_superiority(c_moga, moga),
            usually("C-MOGA dominates most of MOGA's solutions", moga["B/A"] < 0.5),
            exceeds("MOGA's front is wider (D)", moga["D"], c_moga["D"]),
            Claim(
                "Quality is as insensitive to k as in the paper",
                f"it varies by {spread:.1%}; in the paper by {published_spread:.1%}",
                HOLDS if spread <= published_spread else FAILS,
            ),
        ],
        draw=draw,
    )


def three_objectives(effort: Effort) -> Report:
    """The cellular paper's future work: three objectives."""
    objectives = ("makespan", "total_tardiness", "total_flow_time")
    runs, setting = _on_flowshops(effort, {"MOGA": _MOGA, "C-MOGA": _C_MOGA}, objectives)
    moga, c_moga = _measures(runs, "MOGA", "C-MOGA"), _measures(runs, "C-MOGA", "MOGA")
    volumes, sides = runs.score("hypervolume"), {"MOGA": moga, "C-MOGA": c_moga}
    for name, measures in sides.items():
        measures["hypervolume"] = np.concatenate([volumes[shop, name] for shop in runs.problems])
    rows = [(name, *map(np.mean, measures.values())) for name, measures in sides.items()]

    def draw(figure: "Figure") -> None:
        fronts = {name: runs["0", name][0] for name in sides}
        x, y, z = fronts["MOGA"].objective_names
        axes = figure.subplots(1, 3)
        for ax, pair in zip(axes, [(x, y), (x, z), (y, z)], strict=True):
            plots.front(fronts, objectives=pair, ax=ax)
        for ax in axes[:-1]:
            ax.get_legend().remove()
        figure.suptitle("The first instance with seed 0, seen from three sides")

    return Report(
        setting=setting,
        tables={"Means": Table(["algorithm", *moga], rows)},
        claims=[
            *_superiority(c_moga, moga),
            exceeds("C-MOGA has more hypervolume", c_moga["hypervolume"], moga["hypervolume"]),
        ],
        draw=draw,
    )


def _on_flowshops(
    effort: Effort, engines: dict[str, mf.Engine], objectives: Sequence[str]
) -> tuple[Runs, str]:
    instances, seeds = effort.choose(full=10, quick=3), effort.choose(full=10, quick=2)
    evaluations = effort.choose(full=50_000, quick=5_000)
    problems = {
        str(seed): Flowshop.random(20, 10, seed=seed, objectives=objectives)
        for seed in range(instances)
    }
    setting = (
        f"{instances} instances of 20 jobs and 10 machines, population 100, "
        f"{evaluations:,} evaluations, {seeds} runs on each."
    )
    return effort.run(engines, problems, seeds=seeds, evaluations=evaluations), setting


def _measures(runs: Runs, engine: str, rival: str) -> _Measures:
    """The columns of the paper's Table 1, for each run."""
    pairs = list(zip(results_of(runs, engine), results_of(runs, rival), strict=True))
    columns = {
        "A": [indicators.count_nondominated(own) for own, _ in pairs],
        "B": [indicators.count_nondominated(own, against=other) for own, other in pairs],
        "B/A": [indicators.share_nondominated(own, against=other) for own, other in pairs],
        "quality": [indicators.esbensen_quality(own) for own, _ in pairs],
        "D": [indicators.maximum_distance(own) for own, _ in pairs],
    }
    return {name: np.array(values, dtype=float) for name, values in columns.items()}


def _mean_quality(runs: Runs, engine: str) -> float:
    return float(np.mean(list(map(indicators.esbensen_quality, results_of(runs, engine)))))


def _superiority(c_moga: _Measures, moga: _Measures) -> list[Claim]:
    return [
        exceeds(f"C-MOGA has the better {name}", c_moga[name], moga[name])
        for name in ("B/A", "quality")
    ]
