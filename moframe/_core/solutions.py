"""A set of solutions as the user sees them."""

from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from moframe._core.types import Array, Floats


@attrs.frozen(kw_only=True, eq=False, repr=False)
class Solutions:
    """Solutions with their objectives, a row each, in the user's own values and signs."""

    X: Array
    """The variables, of shape (solutions, variables)."""

    F: Floats
    """The objectives, of shape (solutions, objectives)."""

    violation: Floats
    """The summed constraint violation: 0 if feasible, infinite if the evaluation failed."""

    extras: tuple[Mapping[str, Any], ...]
    """Each solution's side outputs."""

    variable_names: tuple[str, ...]
    """A name per column of `X`."""

    objective_names: tuple[str, ...]
    """A name per column of `F`."""

    directions: tuple[str, ...]
    """``"min"`` or ``"max"`` per column of `F`."""

    def __len__(self) -> int:
        return len(self.F)

    def __getitem__(self, rows: ArrayLike | slice) -> "Solutions":
        picked = np.atleast_1d(np.arange(len(self))[rows])  # type: ignore[index]
        return Solutions(
            X=self.X[picked],
            F=self.F[picked],
            violation=self.violation[picked],
            extras=tuple(self.extras[row] for row in picked),
            variable_names=self.variable_names,
            objective_names=self.objective_names,
            directions=self.directions,
        )

    def __repr__(self) -> str:
        return f"<{len(self)} solutions>"
