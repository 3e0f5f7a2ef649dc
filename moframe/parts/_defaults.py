"""The variation that suits each kind of space."""

import numpy as np
from numpy.random import Generator

from moframe._core.arrays import below
from moframe._core.roles import Crossover, Mutation
from moframe._core.spaces import BinarySpace, BoxSpace, PermutationSpace, RealSpace, Space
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
    if isinstance(space, RealSpace):
        # Going part of the way to a point inside needs no clipping, which could undo the step.
        nudged = X.copy()
        for row, (which, where, share) in enumerate(rng.random((len(X), 3)).tolist()):
            gene = int(which * space.n_variables)
            low, high, value = space.lower.item(gene), space.upper.item(gene), X.item(row, gene)
            nudged[row, gene] = value + 0.2 * share * (low + where * (high - low) - value)
        return nudged
    genes = np.arange(0, X.size, space.n_genes) + below(space.n_genes, len(X), rng)
    if isinstance(space, BoxSpace):
        return space.snap(stepped(X, genes, rng.normal(0, 0.05, len(X)), space, rng))
    if isinstance(space, BinarySpace):
        flipped = X.copy()
        flipped.put(genes, ~X.take(genes))
        return flipped
    return space.sample(len(X), rng)
