"""Completion times of a batch of schedules.

An operation starts when its job has left the previous machine and its machine has finished the
previous job. All operations on one anti-diagonal of the (position, machine) grid are therefore
independent, and a whole batch takes two numpy calls per diagonal, on contiguous memory.
"""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import as_strided
from numpy.typing import NDArray

_BLOCK_CELLS = 1 << 20
_KEPT_WAVEFRONTS = 16


def to_ticks(*arrays: NDArray[np.float64]) -> tuple[float, list[NDArray[np.float64]]]:
    """Scale decimal times to whole numbers, whose sums are exact; return the scale as well.

    Otherwise 0.1 + 0.2 would exceed 0.3, and of two equally good schedules one would dominate.
    """
    values = np.concatenate([array.ravel() for array in arrays])
    for scale in 10.0 ** np.arange(10):
        if (np.rint(values * scale) / scale == values).all():
            return float(scale), [np.rint(array * scale) for array in arrays]
    return 1.0, list(arrays)


class _Wavefront:
    """Buffers for batches of one size, with every slice cut in advance."""

    def __init__(self, jobs: int, machines: int, size: int, dtype: np.dtype[Any]) -> None:
        diagonals = jobs + machines - 1
        times = np.zeros((diagonals, machines, size), dtype)
        ends = np.zeros((diagonals + 1, machines + 1, size), dtype)  # led by zeros on both axes
        self.times = self._unskewed(times, jobs)
        self.ends = self._unskewed(ends[1:, 1:], jobs)
        self.steps = [
            (before[1:].ravel(), before[:-1].ravel(), duration.ravel(), after[1:].ravel())
            for before, duration, after in zip(ends[:-1], times, ends[1:], strict=True)
        ]

    @staticmethod
    def _unskewed(array: NDArray[Any], jobs: int) -> NDArray[Any]:
        """View (diagonal, machine, schedule) as (position, schedule, machine)."""
        _, machines, size = array.shape
        diagonal, machine, schedule = array.strides
        return as_strided(array, (jobs, size, machines), (diagonal, schedule, diagonal + machine))

    def sweep(self) -> None:
        maximum, add = np.maximum, np.add
        for machine_free, job_free, duration, end in self.steps:
            maximum(machine_free, job_free, out=end)
            add(end, duration, end)


class CompletionTimes:
    """Computes when jobs leave machines, in the narrowest number type that holds the answer."""

    def __init__(self, times: NDArray[np.float64]) -> None:
        jobs, machines = times.shape
        longest_path = min(times.sum(), (jobs + machines - 1) * times.max())
        whole = (times == np.rint(times)).all()
        fitting = (t for t in (np.int16, np.int32) if whole and longest_path <= np.iinfo(t).max)
        self._times = np.ascontiguousarray(times, next(fitting, np.float64))
        self._block = max(1, _BLOCK_CELLS // ((jobs + machines) * machines))
        self._idle: dict[int, _Wavefront] = {}

    def __getstate__(self) -> dict[str, Any]:
        # A pickled view is a copy, cut off from its buffer.
        return {**self.__dict__, "_idle": {}}

    def __call__(self, orders: NDArray[np.integer], machines: int | slice) -> NDArray[Any]:
        """End times on the given machines, indexed (position, schedule[, machine])."""
        count = len(orders)
        if count > self._block:
            starts = range(0, count, self._block)
            return np.hstack([self(orders[i : i + self._block], machines) for i in starts])
        size = min(-(-count // 8) * 8, self._block)  # batches of similar size share buffers
        # Taken out while in use, so that two threads never share one.
        front = self._idle.pop(size, None) or _Wavefront(
            self._times.shape[0], self._times.shape[1], size, self._times.dtype
        )
        front.times[:, :count] = self._times.take(orders.T, axis=0)
        front.sweep()
        ends = front.ends[:, :count, machines].copy()
        if len(self._idle) >= _KEPT_WAVEFRONTS:
            self._idle.clear()
        self._idle[size] = front
        return ends
