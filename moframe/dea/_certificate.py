"""Proof that an answer is optimal, from the coefficients alone.

Any feasible ``nu`` bounds Delta from below, and any feasible ``lambda`` bounds it from above. The
remaining variables are derived here so that every constraint holds, which leaves the gap to close.
"""

from typing import NamedTuple

import numpy as np

from moframe.dea._programs import Floats, Indices, Mask, Proposal, tightest

TOLERANCE = 1e-12
# However small its weight, a coefficient is allowed its own rounding error: 1e-15 of it.
_LEAST_WEIGHT = 1e-3
# Products this small lose digits to underflow, so no relative tolerance can hold for them.
_UNDERFLOW = 1e-300


class Verdict(NamedTuple):
    """Full primal and dual solutions, with the programs along each array's last axis."""

    delta: Floats
    nu: Floats
    omega: Floats
    references: Indices
    lambdas: Floats
    slacks: Floats
    weakly_efficient: Mask
    certified: Mask


def certify(A: Floats, owners: Indices, proposal: Proposal, epsilon: float) -> Verdict:
    nu, references, lambdas = proposal
    m, count = nu.shape
    programs = np.arange(count)

    terms = _decisive_terms(A, nu)
    delta, primal_size = terms.sum(axis=0), np.abs(terms).sum(axis=0)

    # An efficient individual is its own reference, whichever other duals are optimal too.
    efficient = delta >= -_allowance(primal_size)
    delta[efficient] = 0
    lambdas = np.where(efficient, np.arange(m)[:, None] == 0, lambdas)
    references = np.where(efficient | (lambdas == 0), owners, references)

    rows = A[:, programs, references]
    magnitudes = np.abs(rows)
    mixture = (rows * lambdas).sum(axis=1)
    top = mixture.argmax(axis=0)
    omega = mixture[top, programs]
    omega_size = (magnitudes * lambdas).sum(axis=1)[top, programs]
    slacks = omega - mixture

    gap = omega - epsilon * slacks.sum(axis=0) - delta
    reference_size = (magnitudes * np.maximum(nu, _LEAST_WEIGHT)[:, None]).sum(axis=0).max(axis=0)
    closed = np.abs(gap) <= _allowance(np.max([primal_size, omega_size, reference_size], axis=0))
    certified = _on_simplex(nu, epsilon) & _on_simplex(lambdas, 0) & closed
    weak = ~efficient & (omega >= -_allowance(omega_size))
    return Verdict(delta, nu, omega, references, lambdas, slacks, weak, certified)


def _decisive_terms(A: Floats, nu: Floats) -> Floats:
    """The terms of ``A[j] @ nu`` for the constraint that sets each program's Delta."""
    terms = tightest(A, nu)[1] * nu
    size = np.abs(terms).sum(axis=0)
    # Rounding in a distant constraint must not hide a near duplicate that dominates by less.
    doubtful = np.flatnonzero(np.abs(terms.sum(axis=0)) < TOLERANCE * size)
    if doubtful.size:
        rows, weights = A[:, doubtful], nu[:, doubtful]
        index, _ = tightest(rows + TOLERANCE * np.abs(rows), weights)
        terms[:, doubtful] = A[:, doubtful, index] * weights
    return terms


def _allowance(size: Floats) -> Floats:
    return TOLERANCE * size + _UNDERFLOW


def _on_simplex(values: Floats, floor: float) -> Mask:
    holds: Mask = (np.abs(values.sum(axis=0) - 1) <= TOLERANCE) & (values.min(axis=0) >= floor)
    return holds
