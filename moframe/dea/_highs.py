"""One program through scipy's HiGHS."""

import numpy as np

from moframe.dea._programs import Floats, Proposal
from moframe.dea._simplex import weights

_TOLERANCE = 1e-10  # the least that HiGHS accepts


def solve_with_highs(A: Floats, epsilon: float) -> Proposal:
    """Solve the program ``A[objective, individual]``; where HiGHS gives up, the answer is NaN."""
    from scipy.optimize import linprog

    m, p = A.shape
    solution = linprog(
        np.r_[np.zeros(m), -1],
        # HiGHS's tolerances are absolute, so it needs coefficients near 1.
        A_ub=np.c_[-A.T / (np.abs(A).max() or 1), np.ones(p)],
        b_ub=np.zeros(p),
        A_eq=np.r_[np.ones(m), 0][None],
        b_eq=[1],
        bounds=[(epsilon, np.inf)] * m + [(-np.inf, np.inf)],
        method="highs-ds",
        options={
            "primal_feasibility_tolerance": _TOLERANCE,
            "dual_feasibility_tolerance": _TOLERANCE,
            "maxiter": 1000 + 100 * m,
        },
    )
    references, lambdas = np.zeros(m, dtype=np.intp), np.zeros(m)
    if not solution.success or solution.x is None:
        return Proposal(np.full(m, np.nan), references, lambdas)
    duals = np.maximum(-solution.ineqlin.marginals, 0)
    largest = np.argsort(-duals)[:m]
    references[:p], lambdas[:p] = largest, duals[largest]
    # The tiny addend decides only where epsilon is 1 / m, and no weight is above it.
    nu = weights(np.maximum(solution.x[:m] - epsilon, 0) + 1e-300, epsilon)
    return Proposal(nu, references, lambdas / lambdas.sum())
