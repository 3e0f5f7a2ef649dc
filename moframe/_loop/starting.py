"""Warm starts."""

from typing import Any

import numpy as np

from moframe._core.outcomes import read_outcomes
from moframe._core.types import Array
from moframe._loop.algorithm import Algorithm
from moframe._loop.cache import keys_of


def warm_start(algorithm: Algorithm, points: Any, values: Any) -> Array:
    """Put evaluated starting points into a new state; return the genes of unevaluated ones."""
    state, outline = algorithm.state, algorithm.outline
    nothing = state.population.X[:0]
    if points is None:
        if values is not None:
            raise ValueError("initial_values needs the points that they belong to, as initial")
        return nothing
    try:
        genes = outline.space.encode(points)
    except ValueError as error:
        raise ValueError(f"initial: {error}") from None
    if values is None or not len(genes):
        return genes
    try:
        outcomes = read_outcomes(values, len(genes), outline)
    except ValueError as error:
        raise ValueError(f"initial_values: {error}") from None
    state.population = outcomes.of(genes, np.arange(len(genes)))
    state.next_id = len(genes)
    algorithm.keep(state.population, algorithm.context())
    if algorithm.engine.duplicates != "evaluate":
        state.cache.add(keys_of(genes), outcomes)
    return nothing
