"""The GDEA paper's algorithm."""

from typing import Unpack

from moframe import parts
from moframe._loop.engine import Engine
from moframe._loop.wiring import Changes


def gdea(*, population_size: int = 100, **changes: Unpack[Changes]) -> Engine:
    """GDEA: those nearest to the population's frontier survive, and mate by reference individual.

    References
    ----------
    Yun, Yoon and Nakayama, "Genetic Algorithm for Multi-objective Optimization Using GDEA".
    """
    return Engine(
        name="gdea",
        population_size=population_size,
        neighborhood=parts.SharedReferences(),
        fitness=parts.GDEA(),
        selection=parts.Tournament(),
        survival=parts.Best(),
    ).replace(**changes)
