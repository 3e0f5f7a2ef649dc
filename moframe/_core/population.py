"""Individuals as a few read-only arrays."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from moframe._core.types import Array, Floats, Indices


class Population:
    """Individuals as read-only arrays, with a row each.

    ``population[rows]`` picks individuals by indices, a mask or a slice, and ``a + b`` joins two
    populations.

    Parameters
    ----------
    X : array_like
        The genes.
    F : array_like
        The objectives, all minimised.
    violation : array_like, optional
        0 for each individual by default.
    ids, extras : array_like, optional
        Set by the Engine.
    """

    __slots__ = ("F", "X", "extras", "fitness", "ids", "objectives", "violation")

    X: Array
    """The genes."""

    F: Floats
    """What parts compare: minimised and finite. Infeasible and failed individuals carry the
    values that the Engine's :class:`ConstraintHandling` gave them."""

    objectives: Floats
    """The minimised objectives as measured; NaN where the evaluation failed."""

    violation: Floats
    """The summed constraint violation: 0 if feasible, infinite if the evaluation failed."""

    ids: Indices
    """A serial number for each individual."""

    extras: Array
    """Each individual's side outputs, or ``None``."""

    fitness: Floats | None
    """Each individual's fitness, if :meth:`Context.scored` gave it one."""

    def __init__(
        self,
        X: ArrayLike,
        F: ArrayLike,
        *,
        violation: ArrayLike | None = None,
        ids: ArrayLike | None = None,
        extras: Array | None = None,
    ) -> None:
        X, F = np.asarray(X).view(), np.asarray(F, dtype=np.float64).view()
        if X.ndim != 2 or F.ndim != 2 or len(X) != len(F):
            raise ValueError(f"X and F need a row per individual, not shapes {X.shape}, {F.shape}")
        count = len(X)
        self._fill(
            X,
            F,
            F,
            np.zeros(count) if violation is None else np.array(violation, dtype=np.float64),
            np.arange(count) if ids is None else np.array(ids, dtype=np.intp),
            np.empty(count, dtype=object) if extras is None else extras.view(),
            None,
        )

    def _fill(self, *columns: Any) -> "Population":
        for column in columns:
            if column is not None:
                column.setflags(write=False)
        self.X, self.F, self.objectives, self.violation, self.ids, self.extras, self.fitness = (
            columns
        )
        return self

    def _with(self, F: Floats, fitness: Floats | None) -> "Population":
        return _new()._fill(
            self.X, F, self.objectives, self.violation, self.ids, self.extras, fitness
        )

    def __len__(self) -> int:
        return len(self.X)

    def __getitem__(self, rows: ArrayLike | slice) -> "Population":
        picked = np.arange(len(self.X))[rows if isinstance(rows, slice) else np.asarray(rows)]
        if picked.ndim != 1:
            raise TypeError(f"pick individuals by a list of rows, a mask or a slice, not {rows!r}")
        F = self.F.take(picked, 0)
        return _new()._fill(
            self.X.take(picked, 0),
            F,
            F if self.objectives is self.F else self.objectives.take(picked, 0),
            self.violation[picked],
            self.ids[picked],
            self.extras[picked],
            None if self.fitness is None else self.fitness[picked],
        )

    def __add__(self, other: "Population") -> "Population":
        return join([self, other])

    def __repr__(self) -> str:
        return f"<Population of {len(self)}: {self.X.shape[1]} genes, {self.F.shape[1]} objectives>"


def join(groups: list[Population]) -> Population:
    """All the individuals of `groups`, in order."""
    F = np.concatenate([group.F for group in groups])
    penalised = any(group.objectives is not group.F for group in groups)
    return _new()._fill(
        np.concatenate([group.X for group in groups]),
        F,
        np.concatenate([group.objectives for group in groups]) if penalised else F,
        np.concatenate([group.violation for group in groups]),
        np.concatenate([group.ids for group in groups]),
        np.concatenate([group.extras for group in groups]),
        None,
    )


def _new() -> Population:
    return object.__new__(Population)
