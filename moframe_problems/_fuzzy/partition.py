"""The words that rules use for a feature's values, and how well a value fits each."""

from collections.abc import Iterator
from typing import Self

import attrs
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

#: A condition is the number ``feature * n_terms + term``; this one holds for every pattern.
DONT_CARE = -1
#: Differences this small are rounding, which must not break a tie or make a rule fire.
TIE = 1e-12

_WORDS = ("small", "medium small", "medium", "medium large", "large")
# A term is fully true from one peak to another, and falls to zero at the peaks next to those.
_TRIANGLES = {word: (peak, peak) for peak, word in enumerate(_WORDS)}
_RANGES = {f"at most {_WORDS[peak]}": (0, peak) for peak in (1, 2, 3)} | {
    f"at least {_WORDS[peak]}": (peak, 4) for peak in (1, 2, 3)
}
_BLOCK_CELLS = 1_000_000


@attrs.frozen(eq=False)
class Partition:
    """Five evenly spaced triangles over each feature's range, and perhaps unions of them."""

    names: tuple[str, ...]
    lower: Floats
    upper: Floats
    terms: dict[str, tuple[int, int]]

    @classmethod
    def fit(cls, features: Floats, names: tuple[str, ...], *, ranges: bool) -> Self:
        terms = _TRIANGLES | _RANGES if ranges else _TRIANGLES
        return cls(names, np.fmin.reduce(features), np.fmax.reduce(features), terms)

    @property
    def conditions(self) -> Indices:
        """The conditions on features that vary: a constant or empty one tells nothing."""
        return np.flatnonzero(np.repeat(self.upper > self.lower, len(self.terms)))

    def feature_of(self, conditions: Indices) -> Indices:
        return conditions // len(self.terms)

    def in_words(self, condition: int) -> str:
        feature, term = divmod(condition, len(self.terms))
        return f"{self.names[feature]} is {list(self.terms)[term]}"

    def membership(self, features: Floats, conditions: Indices) -> Floats:
        """How true each condition (row) is of each pattern (column); 0 for a missing value."""
        cares = conditions != DONT_CARE
        feature, term = np.divmod(conditions[cares], len(self.terms))
        lower, upper = self.lower[feature, None], self.upper[feature, None]
        position = 4 * ((features.T[feature].clip(lower, upper) - lower) / (upper - lower))
        first, last = np.array(list(self.terms.values()))[term].T[:, :, None]
        truth = np.ones((len(conditions), len(features)))
        truth[cares] = 1 - np.abs(position - position.clip(first, last))
        return np.where(truth > TIE, truth, 0)

    def compatibility(
        self, features: Floats, antecedents: Indices
    ) -> Iterator[tuple[slice, Floats]]:
        """Yield (patterns, rules x patterns products of memberships), in blocks of bounded size."""
        conditions, places = np.unique(antecedents, return_inverse=True)
        places = places.reshape(antecedents.shape)
        step = max(1, _BLOCK_CELLS // max(1, antecedents.size))
        for start in range(0, len(features), step):
            patterns = slice(start, start + step)
            yield patterns, self.membership(features[patterns], conditions)[places].prod(axis=1)
