"""Driving a run to its end: ask, evaluate, tell."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from moframe._core.outcomes import Outcomes, read_outcomes
from moframe._core.problem import Problem, as_solution, describe_values
from moframe._core.result import Result
from moframe._core.types import Array
from moframe._loop.errors import EvaluationError
from moframe._loop.run import Run


def drive(run: Run, problem: Problem, *, on_error: str, progress: bool | None) -> Result:
    """Evaluate what `run` asks for until it is done."""
    try:
        with _progress_bar(run, progress) as show:
            while not run.done:
                X, places = run.ask(), run._waiting()
                for rows, output, error in _evaluate(problem, X):
                    count = len(places[rows])
                    if error is None:
                        outcomes = read_outcomes(
                            output, count, run._outline, rowwise=not problem.vectorized
                        )
                        run._accept(places[rows], outcomes)
                    elif on_error == "continue":
                        run._accept(
                            places[rows], Outcomes.failed(count, problem.n_objectives), repr(error)
                        )
                    else:
                        raise _ending(run, X[rows][0], error) from error
                    show()
                    if run.done:
                        break
    except KeyboardInterrupt:
        run.stop("interrupted")
    return run.result()


def _evaluate(problem: Problem, X: Array) -> Iterator[tuple[slice, Any, Exception | None]]:
    if problem.vectorized and len(X) > 1:
        try:
            output = problem.evaluate(X.copy())
        except Exception:
            pass  # One row at a time shows which solution is at fault.
        else:
            yield slice(None), output, None
            return
    for row in range(len(X)):
        rows = slice(row, row + 1)
        try:
            output = problem.evaluate(X[rows].copy())
        except Exception as error:
            yield rows, None, error
        else:
            yield rows, output, None


def _ending(run: Run, x: Array, cause: Exception) -> EvaluationError:
    run.stop(f"error: {cause!r}")
    error = EvaluationError(
        f"the objective raised {cause!r} at {describe_values(x):.200}. This error's result holds "
        'what was found; on_error="continue" counts such failures and goes on'
    )
    error.solution, error.result = as_solution(x), run.result()
    return error


@contextmanager
def _progress_bar(run: Run, wanted: bool | None) -> Iterator[Callable[[], object]]:
    if not (sys.stderr is not None and sys.stderr.isatty() if wanted is None else wanted):
        yield lambda: None
        return
    from tqdm import tqdm

    with tqdm(
        total=run._limits.evaluations, initial=run.evaluations, unit=" evaluations", leave=False
    ) as bar:
        yield lambda: bar.update(run.evaluations - bar.n)
