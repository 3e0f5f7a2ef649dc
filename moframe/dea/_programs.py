"""The coefficients of the linear programs, and the form in which a solver answers them.

Program ``o`` maximises ``min_j A[j] @ nu`` over ``sum(nu) = 1, nu >= epsilon``. A block of programs
is one array ``A[objective, program, individual]``, so that each objective's plane is contiguous.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

_TILE = 16_000  # temporaries this small are reused by the allocator, and stay in the cache


class Proposal(NamedTuple):
    """A solver's answers, not yet trusted; each array is (objectives, programs).

    A basic solution of the dual has at most one reference individual per objective. Unused places
    in ``references`` hold any valid index, with a lambda of 0.
    """

    nu: Floats
    references: Indices
    lambdas: Floats


def coefficients(F: Floats, owners: Indices, alpha: float) -> Floats:
    """``alpha * D + d`` for the programs of the rows ``owners``."""
    p, m = F.shape
    A = np.empty((m, len(owners), p))
    step = max(1, _TILE // p)
    for start in range(0, len(owners), step):
        part = slice(start, start + step)
        D = np.subtract(F.T[:, None, :], F.T[:, owners[part], None], out=A[:, part])
        largest = D.max(axis=0)
        for plane in D:
            d = largest * (plane == largest)
            largest -= d  # leaves 0 where it was claimed, so that in a tie only the first counts
            plane *= alpha
            plane += d
    return A


def tightest(A: Floats, nu: Floats) -> tuple[Indices, Floats]:
    """Each program's constraint of least ``A[j] @ nu``: its index, and its coefficients."""
    values = np.ascontiguousarray(nu.T)[:, None, :] @ A.transpose(1, 0, 2)
    index = values[:, 0].argmin(axis=1)
    return index, A[:, np.arange(len(index)), index]
