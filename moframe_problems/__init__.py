"""Problems for moframe: benchmarks, flowshop scheduling and fuzzy rule selection."""

from moframe_problems._flowshop import Flowshop, Schedule
from moframe_problems._fuzzy.selection import RuleSelection

__all__ = [
    "Flowshop",
    "RuleSelection",
    "Schedule",
]
