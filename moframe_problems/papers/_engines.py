"""The weighted-sum algorithms as their papers state them: on raw objectives."""

from typing import Any

import moframe as mf
from moframe import parts, presets

RAW_SUM = parts.WeightedSum(normalize=False)


def moga_1995(*, population_size: int, elites: int = 3, **operators: Any) -> mf.Engine:
    """Two children a pair fill the population, and then the elites overwrite some."""
    return presets.moga(
        population_size=population_size,
        offspring_size=population_size,
        children_per_mating=2,
        fitness=RAW_SUM,
        survival=parts.Generational(elites=elites),
        **operators,
    )


def moga_and_vega(*, population_size: int, **operators: Any) -> dict[str, mf.Engine]:
    """The 1995 paper's two rivals, with the same operators."""
    return {
        "MOGA": moga_1995(population_size=population_size, **operators),
        "VEGA": presets.vega(population_size=population_size, fitness=RAW_SUM, **operators),
    }
