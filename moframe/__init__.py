"""Multi-objective evolutionary optimisation, assembled from parts."""

from moframe._core.mixed import Boolean, Choice, Integer, MixedSpace, Real
from moframe._core.problem import Evaluation, FunctionProblem, Problem
from moframe._core.spaces import (
    BinaryCodedSpace,
    BinarySpace,
    BoxSpace,
    IntegerSpace,
    PermutationSpace,
    RealSpace,
    Space,
)

__all__ = [
    "BinaryCodedSpace",
    "BinarySpace",
    "Boolean",
    "BoxSpace",
    "Choice",
    "Evaluation",
    "FunctionProblem",
    "Integer",
    "IntegerSpace",
    "MixedSpace",
    "PermutationSpace",
    "Problem",
    "Real",
    "RealSpace",
    "Space",
]
