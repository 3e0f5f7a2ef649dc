"""The built-in parts."""

from moframe.parts._annealing import Annealing
from moframe.parts._archives import CrowdingArchive, EpsilonArchive, UnboundedArchive
from moframe.parts._constraints import FeasibilityFirst, Penalty, ShrinkingTolerance
from moframe.parts._differential import DifferentialEvolution
from moframe.parts._gdea import GDEA, FallingAlpha, SharedReferences
from moframe.parts._gene_crossover import (
    OnePointCrossover,
    OrderCrossover,
    TwoPointCrossover,
    UniformCrossover,
)
from moframe.parts._gene_mutation import BitFlip, JumpMutation, PolynomialMutation, SubsetMutation
from moframe.parts._initializers import LatinHypercube, RandomStart, VariedDensity
from moframe.parts._mix import AdaptiveMix
from moframe.parts._neighborhoods import Everyone, NearestCells
from moframe.parts._niching import ReferenceNiching
from moframe.parts._order_mutation import InversionMutation, ShiftMutation, SwapMutation
from moframe.parts._ranking import ParetoRank, RankCrowding, StrengthDensity
from moframe.parts._real_crossover import (
    BlendCrossover,
    SimulatedBinaryCrossover,
)
from moframe.parts._replacement import Generational, ReplaceNeighbors
from moframe.parts._scalarizing import Tchebycheff, WeightedSum
from moframe.parts._selection import (
    CrowdedTournament,
    NichedTournament,
    RandomSelection,
    Roulette,
    Tournament,
)
from moframe.parts._strata import StratifiedRank
from moframe.parts._surrogate import SurrogateSearch
from moframe.parts._survival import Best, KeepInfeasible, Truncation
from moframe.parts._weights import (
    AxisWeights,
    FixedWeights,
    LatticeWeights,
    RandomWeights,
    SimplexWeights,
)

__all__ = [
    "GDEA",
    "AdaptiveMix",
    "Annealing",
    "AxisWeights",
    "Best",
    "BitFlip",
    "BlendCrossover",
    "CrowdedTournament",
    "CrowdingArchive",
    "DifferentialEvolution",
    "EpsilonArchive",
    "Everyone",
    "FallingAlpha",
    "FeasibilityFirst",
    "FixedWeights",
    "Generational",
    "InversionMutation",
    "JumpMutation",
    "KeepInfeasible",
    "LatinHypercube",
    "LatticeWeights",
    "NearestCells",
    "NichedTournament",
    "OnePointCrossover",
    "OrderCrossover",
    "ParetoRank",
    "Penalty",
    "PolynomialMutation",
    "RandomSelection",
    "RandomStart",
    "RandomWeights",
    "RankCrowding",
    "ReferenceNiching",
    "ReplaceNeighbors",
    "Roulette",
    "SharedReferences",
    "ShiftMutation",
    "ShrinkingTolerance",
    "SimplexWeights",
    "SimulatedBinaryCrossover",
    "StratifiedRank",
    "StrengthDensity",
    "SubsetMutation",
    "SurrogateSearch",
    "SwapMutation",
    "Tchebycheff",
    "Tournament",
    "Truncation",
    "TwoPointCrossover",
    "UnboundedArchive",
    "UniformCrossover",
    "VariedDensity",
    "WeightedSum",
]
