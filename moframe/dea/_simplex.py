"""A revised simplex method that advances a whole block of programs at each step.

With ``nu = epsilon + (1 - m * epsilon) * w``, a program becomes a matrix game whose dual is

    minimise v  subject to  sum_j lambda_j * B[j] - v + s = 0,  sum(lambda) = 1,  lambda, s >= 0.

Its basis has m + 1 columns, however large the population, and v is always the last of them. So the
last column of the basis inverse holds the basic variables, and its last row holds ``-w`` and v.

An individual's constraint against itself is all zeros and would make every vertex at v = 0
degenerate. It never enters: a program stops as soon as its weights show that it is efficient.

Nothing here is trusted. A program that cycles or breaks down returns what it has, for the
certificate to refuse.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from moframe.dea._programs import Floats, Indices, Proposal, tightest

# A sum this small, relative to its terms, is taken for rounding error.
NOISE = 1e-14
_SMALLEST_PIVOT = 1e-11
SLACK = -1  # stands in a basis where no individual does


def solve_together(A: Floats, epsilon: float) -> Proposal:
    m, count, _ = A.shape
    first, row = tightest(A, np.ones((m, count)))
    inverse, basis = first_basis(payoffs(row, epsilon), first)
    nu = np.full((m, count), 1 / m)
    answer = Proposal(nu.copy(), basis.copy(), inverse[:m, m].copy())
    held = np.arange(count)
    running = row.sum(axis=0) < 0

    for _ in range(30 + 20 * m):
        if 2 * np.count_nonzero(running) <= len(held):
            # Copying A costs more than pricing it, so finished programs stay until they are half.
            _record(answer, held, nu, basis, inverse)
            if not running.any():
                break
            A, nu, basis = (array.compress(running, axis=1) for array in (A, nu, basis))
            inverse, held, running = inverse[..., running], held[running], running[running]

        w = -inverse[m, :m]
        np.copyto(nu, weights(w, epsilon), where=running)
        entering, row = tightest(A, nu)
        terms = row * nu
        lower = terms.sum(axis=0) + NOISE * np.abs(terms).sum(axis=0)
        needs_slack = w.min(axis=0) < -NOISE
        improves = (lower < inverse[m, m]) & (basis != entering).all(axis=0)
        running &= (lower < 0) & (needs_slack | improves)

        column = np.ones((m + 1, len(held)))
        column[:m] = payoffs(row, epsilon)
        if needs_slack.any():
            column = np.where(needs_slack, np.arange(m + 1)[:, None] == w.argmin(axis=0), column)
            entering[needs_slack] = SLACK
        _pivot(inverse, basis, column, entering, running)
    else:
        _record(answer, held, nu, basis, inverse)

    answer.lambdas[(answer.references == SLACK) | (answer.lambdas < NOISE)] = 0
    return answer


def payoffs(row: NDArray[Any], epsilon: Any) -> NDArray[Any]:
    """The game's ``B[j]`` for ``A[j]``, in floats or fractions."""
    B: NDArray[Any] = (1 - len(row) * epsilon) * row + epsilon * row.sum(axis=0)
    return B


def weights(w: Floats, epsilon: float) -> Floats:
    """The feasible ``nu`` for the game's strategy ``w``, whose negative entries count as 0."""
    w = np.maximum(w, 0)
    nu: Floats = epsilon + w * ((1 - len(w) * epsilon) / w.sum(axis=0))
    return nu


def first_basis(B: NDArray[Any], individuals: Indices) -> tuple[NDArray[Any], Indices]:
    """Inverse and members of the feasible basis with one reference individual per program."""
    m, count = B.shape
    programs = np.arange(count)
    top = B.argmax(axis=0)
    inverse = np.zeros((m + 1, m + 1, count), dtype=B.dtype)
    inverse[np.arange(m), np.arange(m)] = 1
    inverse[:, top, programs] -= 1
    inverse[:, m] = B[top, programs]
    inverse[:m, m] -= B
    inverse[top, m, programs] = 1
    basis = np.full((m, count), SLACK)
    basis[top, programs] = individuals
    return inverse, basis


def _pivot(
    inverse: Floats, basis: Indices, column: Floats, entering: Indices, running: NDArray[np.bool_]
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


def _record(answer: Proposal, held: Indices, nu: Floats, basis: Indices, inverse: Floats) -> None:
    answer.nu[:, held] = nu
    answer.references[:, held] = basis
    answer.lambdas[:, held] = inverse[:-1, -1]
