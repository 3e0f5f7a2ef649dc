"""The last resort for one program: the same simplex method, with its basis in exact fractions.

HiGHS works to absolute tolerances, so it cannot meet the certificate where coefficients that differ
by ten orders of magnitude all matter. Here nothing is rounded until the end, and the lexicographic
ratio test rules out cycles.
"""

import numpy as np

from moframe.dea._programs import Floats, Proposal
from moframe.dea._simplex import NOISE, columns, first_basis, weights


def solve_exactly(A: Floats, epsilon: float) -> Proposal:
    """Solve the program ``A[objective, individual]``."""
    from fractions import Fraction

    m, exact = len(A), np.vectorize(Fraction, otypes=[object])
    floor = min(Fraction(epsilon), Fraction(1, m))
    first = A.sum(axis=0).argmin(keepdims=True)
    inverses, bases = first_basis(columns(exact(A[:, first]), floor), first)
    inverse, basis = exact(inverses[..., 0]), bases[:, 0]

    while True:
        w = -inverse[m, :m]
        if w.min() < 0:
            entering, direction = ~int(w.argmin()), inverse[:, w.argmin()]
        else:
            nu = weights(w.astype(float), epsilon)
            entering = int((nu @ A + NOISE * (nu @ np.abs(A))).argmin())
            direction = inverse @ columns(exact(A[:, entering]), floor)
            if direction[m] <= 0:
                lambdas = np.where(basis < 0, 0, inverse[:m, m]).astype(float)
                return Proposal(nu, np.maximum(basis, 0), lambdas)

        # Read backwards, each row of the first inverse starts positive, as the rule needs.
        _, leaving = min(
            (list(inverse[i, ::-1] / direction[i]), i) for i in range(m) if direction[i] > 0
        )
        pivot_row = inverse[leaving] / direction[leaving]
        inverse = inverse - np.outer(direction, pivot_row)
        inverse[leaving], basis[leaving] = pivot_row, entering
