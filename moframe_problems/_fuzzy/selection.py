"""The choice of few fuzzy rules that classify many patterns."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

import moframe as mf
from moframe_problems._fuzzy.candidates import candidate_rules
from moframe_problems._fuzzy.counting import count_correct, precedence_levels
from moframe_problems._fuzzy.partition import Partition
from moframe_problems._fuzzy.patterns import as_classes, as_features, names_of

MAX_CONDITIONS = 10
MAX_CANDIDATES = 20_000
MAX_RULES_TIMES_PATTERNS = 200_000_000


class RuleSelection(mf.Problem):
    r"""Select few fuzzy if-then rules that classify many patterns correctly.

    A solution has one bit per candidate rule. The objectives are the number of correctly
    classified patterns, maximised, and the number of rules, minimised.

    Five evenly spaced triangles, from *small* to *large*, span the range of each feature. The
    compatibility :math:`\mu` of a pattern with a rule is the product of its memberships in the
    rule's conditions. With :math:`\beta_c` the summed compatibility of class :math:`c`, a rule
    concludes the class of the largest :math:`\beta`; with a tie, or all zero, it cannot be
    generated. Its certainty is

    .. math:: CF = (\beta_{max} - \bar\beta_{others}) / \sum_c \beta_c .

    The rule with the largest :math:`\mu \cdot CF` classifies a pattern. A score of zero, or a tie
    between classes, rejects the pattern, which then counts as wrong.

    Parameters
    ----------
    features : array_like of shape (patterns, features)
        Numbers. NaN is a missing value, of which no condition is true. A constant or empty
        column appears in no rule.
    labels : array_like of shape (patterns,)
        The class of each pattern, as numbers or as text.
    feature_names : sequence of str, optional
        By default the columns of a DataFrame, or ``x0``, ``x1`` and so on.
    max_conditions : int
        The most conditions in one rule.
    max_candidates : int
        Where more rules than this can be generated, or more than 10,000 would have to be tried,
        they are screened, and at most this many become candidates.
    ranges : bool
        Also allow unions of neighbouring triangles, such as *at least medium*.
    name : str
        The name in tables and plots.

    References
    ----------
    T. Murata and H. Ishibuchi, "MOGA: Multi-Objective Genetic Algorithms", ICEC 1995.

    Examples
    --------
    >>> problem = RuleSelection([[1.0], [2.0], [5.0]], ["low", "low", "high"], feature_names=["a"])
    >>> x = [False, True, False, True]
    >>> print(problem.describe(x))
    if a is large then high (certainty 1.00)
    if a is small then low (certainty 1.00)
    >>> problem.evaluate([x]).tolist()
    [[2.0, 2.0]]
    """

    def __init__(
        self,
        features: ArrayLike,
        labels: ArrayLike,
        *,
        feature_names: Sequence[str] | None = None,
        max_conditions: int = 4,
        max_candidates: int = 1000,
        ranges: bool = False,
        name: str = "fuzzy rule selection",
    ) -> None:
        check_count("max_conditions", max_conditions, MAX_CONDITIONS)
        check_count("max_candidates", max_candidates, MAX_CANDIDATES)
        if not isinstance(ranges, bool | np.bool_):
            raise TypeError(f"ranges must be True or False, not {ranges!r}")
        names = names_of(features, feature_names)
        values = as_features(features, names)
        classes, targets = as_classes(labels, len(values))
        if len(values) * max_candidates > MAX_RULES_TIMES_PATTERNS:
            raise ValueError(
                f"{len(values):,} patterns times max_candidates={max_candidates:,} is more than "
                f"{MAX_RULES_TIMES_PATTERNS:,}; lower max_candidates or take a sample"
            )
        self._rules = candidate_rules(
            Partition.fit(values, names, ranges=ranges),
            classes,
            values,
            targets,
            max_conditions=max_conditions,
            max_candidates=max_candidates,
        )
        if not len(self._rules):
            raise ValueError("no rule can be generated: no feature tells the classes apart")
        self._levels = precedence_levels(self._rules, values, targets)
        super().__init__(
            space=mf.BinarySpace(len(self._rules)),
            directions=("max", "min"),
            objective_names=("correct patterns", "rules"),
            name=name,
        )

    @classmethod
    def iris(cls) -> Self:
        """The paper's problem: Fisher's 150 irises, with the 586 rules that can be generated."""
        from sklearn.datasets import load_iris

        iris = load_iris()
        names = [name.removesuffix(" (cm)") for name in iris.feature_names]
        return cls(iris.data, iris.target_names[iris.target], feature_names=names, name="iris")

    def evaluate(self, X: ArrayLike) -> NDArray[np.float64]:
        """The correct patterns and the number of rules, for each row of bits."""
        return np.array(count_correct(self._levels, self._bits(X, ndim=2)), dtype=float).T

    def describe(self, x: ArrayLike) -> str:
        """The selected rules in words, one a line."""
        return "\n".join(self._rules.subset(self._bits(x, ndim=1)).in_words()) or "no rules"

    def _bits(self, given: Any, *, ndim: int) -> NDArray[np.bool_]:
        bits = np.asarray(given)
        if bits.ndim != ndim or bits.shape[-1] != len(self._rules):
            rows = "rows of " * (ndim - 1)
            raise ValueError(f"expected {rows}{len(self._rules)} bits, not shape {bits.shape}")
        if bits.dtype != bool and not np.isin(bits, (0, 1)).all():
            raise ValueError("bits must be 0 or 1")
        return bits.astype(bool, copy=False)


def check_count(name: str, value: object, most: int | None = None) -> None:
    if not isinstance(value, Integral) or isinstance(value, bool):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if int(value) < 1:
        raise ValueError(f"{name} must be at least 1, not {value}")
    if most is not None and int(value) > most:
        raise ValueError(f"{name} must be at most {most:,}, not {value}")
