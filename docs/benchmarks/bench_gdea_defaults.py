"""The ``gdea`` preset against itself with one choice changed, the paper's form and NSGA-II."""

import attrs
import numpy as np
from scipy.stats import gmean

import moframe_problems as problems
from moframe import experiments, parts, presets

SEEDS = range(5)
EVALUATIONS = 10_000


def engines():
    preset = presets.gdea()
    plain = presets.gdea(
        fitness=parts.GDEA(alpha=parts.FallingAlpha(start=10, end=0.1), normalize=False),
        neighborhood=parts.SharedReferences(match="equal", free=0),
        selection=parts.Tournament(),
        survival=parts.Best(),
        duplicates="evaluate",
    )

    def fitness(**changes):
        return preset.replace(fitness=attrs.evolve(preset.fitness, **changes))

    def mating(**changes):
        return preset.replace(neighborhood=attrs.evolve(preset.neighborhood, **changes))

    return {
        "**the preset**": preset,
        "alpha from 10 to 0.1": fitness(alpha=plain.fitness.alpha),
        "raw objectives": fitness(normalize=False),
        "distance alone": fitness(ranked=False),
        "equal reference sets": mating(match="equal"),
        "no free matings": mating(free=0),
        "only free matings": preset.replace(neighborhood=parts.Everyone()),
        "binary tournament": preset.replace(selection=parts.Tournament()),
        "ties by crowding": preset.replace(survival=parts.Best()),
        "the paper's plain form": plain,
        "NSGA-II": presets.nsga2(),
        "NSGA-II, tournament of 6": presets.nsga2(selection=parts.Tournament(size=6)),
    }


def cases():
    found = {}
    for name in ["ZDT1", "ZDT2s", "ZDT3s", "ZDT4", "ZDT6s", "DTLZ1s", "DTLZ2", "DTLZ7s"]:
        problem = getattr(problems, name.removesuffix("s"))()
        shifted = problems.Transformed(problem, shift=True, rotate=False, seed=1)
        found[name] = shifted if name.endswith("s") else problem
    return found


def report() -> str:
    variants, tasks = engines(), cases()
    runs = experiments.run(variants, tasks, seeds=SEEDS, evaluations=EVALUATIONS)
    scores = runs.score("igd_plus")
    logs = {name: np.log([scores[task, name] for task in tasks]) for name in variants}
    lines = [f"| | {' | '.join(tasks)} | Against NSGA-II |", "|---|" + "--:|" * (len(tasks) + 1)]
    for name, values in logs.items():
        cells = " | ".join(f"{gmean(scores[task, name]):.2g}" for task in tasks)
        # A seed gives every engine the same first population, so the runs are compared in pairs.
        differences = values - logs["NSGA-II"]
        ratio = np.exp(differences.mean())
        error = np.sqrt(differences.var(axis=1, ddof=1).mean() / differences.size)
        lines.append(f"| {name} | {cells} | {ratio:.2f} ± {ratio * error:.2f} |")
    return "\n".join(lines)
