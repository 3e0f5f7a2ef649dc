"""Problems for moframe: benchmarks, flowshop scheduling and fuzzy rule selection."""

import typing as _typing

from moframe_problems._constrained import BNH, OSY, TNK
from moframe_problems._designs import CarSideImpact, TwoBarTruss, WeldedBeam
from moframe_problems._dtlz import DTLZ1, DTLZ2, DTLZ3, DTLZ4, DTLZ5, DTLZ6, DTLZ7
from moframe_problems._flowshop import Flowshop, Schedule
from moframe_problems._fuzzy.selection import RuleSelection
from moframe_problems._tables.patterns import read_patterns
from moframe_problems._toy import Concave, UnitationPairs
from moframe_problems._transformed import Transformed
from moframe_problems._wfg import WFG1, WFG2, WFG3, WFG4, WFG5, WFG6, WFG7, WFG8, WFG9
from moframe_problems._zdt import ZDT1, ZDT2, ZDT3, ZDT4, ZDT6

__all__ = [
    "BNH",
    "DTLZ1",
    "DTLZ2",
    "DTLZ3",
    "DTLZ4",
    "DTLZ5",
    "DTLZ6",
    "DTLZ7",
    "OSY",
    "TNK",
    "WFG1",
    "WFG2",
    "WFG3",
    "WFG4",
    "WFG5",
    "WFG6",
    "WFG7",
    "WFG8",
    "WFG9",
    "ZDT1",
    "ZDT2",
    "ZDT3",
    "ZDT4",
    "ZDT6",
    "CarSideImpact",
    "Concave",
    "Flowshop",
    "FuzzyRuleClassifier",
    "RuleSelection",
    "Schedule",
    "Transformed",
    "TwoBarTruss",
    "UnitationPairs",
    "WeldedBeam",
    "read_patterns",
]

if _typing.TYPE_CHECKING:
    from moframe_problems._fuzzy.classifier import FuzzyRuleClassifier
else:
    # The classifier derives from scikit-learn, which takes a second to import.
    def __getattr__(name: str) -> type:
        if name != "FuzzyRuleClassifier":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from moframe_problems._fuzzy.classifier import FuzzyRuleClassifier

        return FuzzyRuleClassifier

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
