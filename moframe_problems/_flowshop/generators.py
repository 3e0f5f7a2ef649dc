"""Processing times and due dates drawn at random."""

import operator

import numpy as np
from numpy.typing import NDArray

from moframe_problems._flowshop.completion import CompletionTimes

_MODULUS = 2**31 - 1


def random_instance(
    jobs: int, machines: int, seed: int | None
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Times in [1, 99], and due dates within 100 of the completion times of a random order."""
    rng = np.random.default_rng(seed)
    times = rng.integers(1, 99, (jobs, machines), endpoint=True).astype(float)
    order = rng.permutation(jobs)
    due_dates = np.empty(jobs)
    due_dates[order] = CompletionTimes(times)(order[None], -1)[:, 0]
    return times, due_dates + rng.integers(-100, 100, jobs, endpoint=True)


def taillard_times(jobs: int, machines: int, seed: int) -> NDArray[np.float64]:
    """Times in [1, 99] from Lehmer's generator with multiplier 16807, machine by machine."""
    state = operator.index(seed)
    if not 0 < state < _MODULUS:
        raise ValueError(f"Taillard's seed must lie between 1 and {_MODULUS - 1}, not {seed}")
    times = []
    for _ in range(jobs * machines):
        state = state * 16807 % _MODULUS
        times.append(1 + 99 * state // _MODULUS)
    return np.array(times, float).reshape(machines, jobs).T
