"""The variation that suits each kind of space."""

import numpy as np
from numpy.random import Generator

from moframe._core.arrays import below
from moframe._core.roles import Crossover, Mutation
from moframe._core.spaces import BinarySpace, BoxSpace, PermutationSpace, Space
from moframe._core.types import Array
from moframe.parts._gene_crossover import OrderCrossover, UniformCrossover
from moframe.parts._gene_mutation import BitFlip, PolynomialMutation, stepped
from moframe.parts._order_mutation import ShiftMutation, shift, two_places
from moframe.parts._real_crossover import SimulatedBinaryCrossover


def default_operators(space: Space) -> tuple[Crossover, Mutation]:
    """The crossover and mutation of an Engine that names none."""
    if isinstance(space, BoxSpace):
        return SimulatedBinaryCrossover(), PolynomialMutation()
    if isinstance(space, BinarySpace):
        return UniformCrossover(), BitFlip()
    if isinstance(space, PermutationSpace):
        return OrderCrossover(), ShiftMutation()
    raise ValueError(f"{space!r} has no default operators: give both crossover and mutation")


def nudge(X: Array, space: Space, rng: Generator) -> Array:
    """Take one small random step from each row."""
    if isinstance(space, PermutationSpace):
        return shift(X, *two_places(X, 1.0, rng))
    genes = np.arange(0, X.size, space.n_genes) + below(space.n_genes, len(X), rng)
    if isinstance(space, BoxSpace):
        return space.snap(stepped(X, genes, rng.normal(0, 0.05, len(X)), space, rng))
    if isinstance(space, BinarySpace):
        flipped = X.copy()
        flipped.put(genes, ~X.take(genes))
        return flipped
    return space.sample(len(X), rng)
