"""A revised simplex method that advances a whole block of programs at each step.

With ``nu = epsilon + (1 - m * epsilon) * w``, a program becomes a matrix game whose dual is

    minimise v  subject to  sum_j lambda_j * B[j] - v + s = 0,  sum(lambda) = 1,  lambda, s >= 0.

Its basis has m + 1 columns, however large the population, and v is always the last of them. So the
last column of the basis inverse holds the basic variables, and its last row holds ``-w`` and v.
A basis lists individual ``j`` as ``j``, and the slack of objective ``i`` as ``~i``.

An individual's constraint against itself is all zeros and would make every vertex at v = 0
degenerate. It never enters: a program stops as soon as its weights show that it is efficient.

Nothing here is trusted. A program that cycles or breaks down returns what it has, for the
certificate to refuse.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from moframe.dea._programs import Floats, Indices, Mask, Proposal, tightest

# A sum this small, relative to its terms, is taken for rounding error.
NOISE = 1e-14
_SMALLEST_PIVOT = 1e-11


def solve_together(A: Floats, epsilon: float) -> Proposal:
    m, count, _ = A.shape
    first, row = tightest(A, np.ones((m, count)))
    inverse, basis = first_basis(columns(row, epsilon), first)
    nu = np.full((m, count), 1 / m)
    inefficient = row.sum(axis=0) < 0
    _advance(A, epsilon, 30 + 20 * m, nu, inverse, basis, inefficient, inefficient.copy())

    references = np.maximum(basis, 0)
    rows = A[:, np.arange(count), references]
    w, values = _refined(columns(rows, epsilon), inverse, basis)
    lambdas = np.where(basis < 0, 0, np.maximum(values, 0))
    # At a degenerate vertex, a lambda that is only rounding error would name a false reference.
    shares = lambdas * np.abs(rows).max(axis=0)
    lambdas[(lambdas < NOISE) & (shares < NOISE * shares.sum(axis=0))] = 0
    return Proposal(np.where(inefficient, weights(w, epsilon), nu), references, lambdas)


def _advance(
    A: Floats,
    epsilon: float,
    pivots: int,
    nu: Floats,
    inverse: Floats,
    basis: Indices,
    inefficient: Mask,
    running: Mask,
) -> None:
    """Pivot in place until no program is running, or ``pivots`` are used up."""
    m, count = basis.shape
    while pivots and 2 * np.count_nonzero(running) > count:
        w = -inverse[m, :m]
        np.copyto(nu, weights(w, epsilon), where=running)
        entering, row = tightest(A, nu)
        terms = row * nu
        lower = terms.sum(axis=0) + NOISE * np.abs(terms).sum(axis=0)
        inefficient &= lower < 0
        needs_slack = w.min(axis=0) < -NOISE
        improves = (lower < inverse[m, m]) & (basis != entering).all(axis=0)
        running &= inefficient & (needs_slack | improves)

        column = columns(row, epsilon)
        if needs_slack.any():
            slack = w.argmin(axis=0)
            column = np.where(needs_slack, np.arange(m + 1)[:, None] == slack, column)
            entering = np.where(needs_slack, ~slack, entering)
        _pivot(inverse, basis, column, entering, running)
        pivots -= 1

    # Copying A costs more than pricing it, so finished programs were kept until they were half.
    if pivots and running.any():
        state: list[NDArray[Any]] = [nu, inverse, basis, inefficient, running]
        rest = [array.compress(running, axis=-1) for array in state]
        _advance(A.compress(running, axis=1), epsilon, pivots, *rest)
        places = np.flatnonzero(running)
        for whole, part in zip(state, rest, strict=True):
            whole[..., places] = part


def columns(rows: NDArray[Any], epsilon: Any) -> NDArray[Any]:
    """The game's column ``(B[j], 1)`` for each ``A[j]``, in floats or in fractions."""
    m = len(rows)
    result = np.ones((m + 1, *rows.shape[1:]), dtype=rows.dtype)
    result[:m] = (1 - m * epsilon) * rows + epsilon * rows.sum(axis=0)
    return result


def weights(w: Floats, epsilon: float) -> Floats:
    """The feasible ``nu`` for the game's strategy ``w``, whose negative entries count as 0."""
    w = np.maximum(w, 0)
    nu: Floats = epsilon + w * ((1 - len(w) * epsilon) / w.sum(axis=0))
    return nu


def first_basis(column: NDArray[Any], individuals: Indices) -> tuple[NDArray[Any], Indices]:
    """Inverse and members of the feasible basis with one reference individual per program."""
    B = column[:-1]
    m, count = B.shape
    programs = np.arange(count)
    top = B.argmax(axis=0)
    inverse = np.zeros((m + 1, m + 1, count), dtype=B.dtype)
    inverse[np.arange(m), np.arange(m)] = 1
    inverse[:, top, programs] -= 1
    inverse[:, m] = B[top, programs]
    inverse[:m, m] -= B
    inverse[top, m, programs] = 1
    basis = np.repeat(~np.arange(m)[:, None], count, axis=1)
    basis[top, programs] = individuals
    return inverse, basis


def _pivot(
    inverse: Floats, basis: Indices, column: Floats, entering: Indices, running: Mask
) -> None:
    """Bring ``column`` into the basis of each running program, in place."""
    m, count = basis.shape
    programs = np.arange(count)
    terms = inverse * column
    direction = terms.sum(axis=1)
    usable = direction[:m] > _SMALLEST_PIVOT * np.abs(terms[:m]).sum(axis=1)
    steps = np.where(usable, np.maximum(inverse[:m, m], 0) / direction[:m], np.inf)
    leaving = steps.argmin(axis=0)
    running &= usable[leaving, programs]

    pivot_row = inverse[leaving, :, programs].T / direction[leaving, programs]
    updated = inverse - direction[:, None] * pivot_row
    updated[leaving, :, programs] = pivot_row.T
    np.copyto(inverse, updated, where=running)
    basis[leaving[running], programs[running]] = entering[running]


def _refined(individuals: Floats, inverse: Floats, basis: Indices) -> tuple[Floats, Floats]:
    """``w`` and the basic variables, after one step of iterative refinement.

    Pivots through large constraints leave errors that are large beside a final basis of small ones.
    """
    m = len(basis)
    matrix = np.zeros_like(inverse)
    matrix[:, :m] = np.where(basis < 0, np.arange(m + 1)[:, None, None] == ~basis, individuals)
    matrix[:m, m] = -1
    last = np.arange(m + 1)[:, None] == m
    x, y = inverse[:, m], inverse[m]
    x = x + np.einsum("ijk,jk->ik", inverse, last - np.einsum("ijk,jk->ik", matrix, x))
    y = y + np.einsum("ijk,ik->jk", inverse, last - np.einsum("ijk,ik->jk", matrix, y))
    return -y[:m], x[:m]
