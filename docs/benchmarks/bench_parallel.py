"""What two workers gain, and what a store costs, with an objective that takes 20 ms."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import moframe as mf
from moframe.experiments import Table

EVALUATIONS = 1500
SECONDS_EACH = 0.02


def report() -> str:
    # Defined here, so that they travel to the workers without this file's imports.
    def sleeping(x: Any) -> tuple[float, float]:
        time.sleep(SECONDS_EACH)
        return x @ x, (x - 1) @ (x - 1)

    def computing(x: Any) -> tuple[float, float]:
        end = time.thread_time() + SECONDS_EACH
        while time.thread_time() < end:
            sum(range(1000))
        return x @ x, (x - 1) @ (x - 1)

    columns = [
        "Objective",
        "Serial (s)",
        "Speed-up on 2 workers",
        "The same with a store",
        "Store's cost, serial",
        "Store's cost, 2 workers",
    ]
    return Table(columns, [_row(sleeping), _row(computing)]).to_markdown()


def _row(objective: Callable[[Any], Any]) -> list[str]:
    problem = mf.FunctionProblem(
        objective, space=mf.RealSpace(np.zeros(30), 1), directions=("min", "min")
    )
    seconds, fronts = [], []
    for workers in (None, 2):
        for stored in (False, True):
            with tempfile.TemporaryDirectory() as folder:
                store = Path(folder, "run.db") if stored else None
                began = time.perf_counter()
                result = mf.presets.nsga2().run(
                    problem,
                    evaluations=EVALUATIONS,
                    seed=1,
                    workers=workers,
                    store=store,
                    progress=False,
                )
                seconds.append(time.perf_counter() - began)
            fronts.append(result.F)
    assert all(np.array_equal(front, fronts[0]) for front in fronts)
    serial, serial_stored, parallel, parallel_stored = seconds
    return [
        objective.__name__,
        f"{serial:.1f}",
        f"{serial / parallel:.2f}",
        f"{serial / parallel_stored:.2f}",
        f"{serial_stored / serial - 1:.1%}",
        f"{parallel_stored / parallel - 1:.1%}",
    ]
