"""Multi-objective evolutionary optimisation, assembled from parts."""

from moframe import parts, presets
from moframe._core.context import Context, Feedback
from moframe._core.mixed import Boolean, Choice, Integer, MixedSpace, Real
from moframe._core.part import Part
from moframe._core.population import Population
from moframe._core.problem import Evaluation, FunctionProblem, Problem
from moframe._core.result import Result, Snapshot
from moframe._core.roles import (
    Archive,
    ConstraintHandling,
    Crossover,
    FitnessAssigner,
    Initializer,
    LocalSearch,
    Mutation,
    NeighborhoodModel,
    Selection,
    Survival,
    WeightSampler,
)
from moframe._core.solutions import Solutions
from moframe._core.spaces import (
    BinaryCodedSpace,
    BinarySpace,
    BoxSpace,
    IntegerSpace,
    PermutationSpace,
    RealSpace,
    Space,
)
from moframe._loop.engine import Engine
from moframe._loop.errors import EvaluationError
from moframe._loop.run import Run
from moframe._loop.storing.stored import StoredResult, load
from moframe.presets._auto import optimize

__all__ = [
    "Archive",
    "BinaryCodedSpace",
    "BinarySpace",
    "Boolean",
    "BoxSpace",
    "Choice",
    "ConstraintHandling",
    "Context",
    "Crossover",
    "Engine",
    "Evaluation",
    "EvaluationError",
    "Feedback",
    "FitnessAssigner",
    "FunctionProblem",
    "Initializer",
    "Integer",
    "IntegerSpace",
    "LocalSearch",
    "MixedSpace",
    "Mutation",
    "NeighborhoodModel",
    "Part",
    "PermutationSpace",
    "Population",
    "Problem",
    "Real",
    "RealSpace",
    "Result",
    "Run",
    "Selection",
    "Snapshot",
    "Solutions",
    "Space",
    "StoredResult",
    "Survival",
    "WeightSampler",
    "load",
    "optimize",
    "parts",
    "presets",
]
