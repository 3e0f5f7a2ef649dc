"""A run in progress: ask and tell."""

import logging
import time
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from moframe._core.outcomes import Outcomes, read_outcomes
from moframe._core.problem import Problem, describe_values
from moframe._core.result import Result
from moframe._core.types import Array, Indices
from moframe._loop.algorithm import Algorithm
from moframe._loop.batch import Batch, next_batch
from moframe._loop.errors import EvaluationError
from moframe._loop.limits import Limits
from moframe._loop.reporting import note_history, result_of

logger = logging.getLogger("moframe")


class Run:
    """A search in progress, from :meth:`Engine.start`."""

    def __init__(
        self,
        algorithm: Algorithm,
        problem: Problem,
        limits: Limits,
        callbacks: Sequence[Callable[["Run"], object]],
        starting_points: Array,
    ) -> None:
        self._algorithm, self._state, self._outline = algorithm, algorithm.state, algorithm.outline
        self._problem, self._limits, self._callbacks = problem, limits, callbacks
        self._starting_points = starting_points
        self._batch: Batch | None = None
        self._asked = False
        self._stop_reason: str | None = None
        self._first_failure: str | None = None
        self._warned: set[str] = set()
        self._began = time.perf_counter() - self._state.seconds
        logger.info(
            "%s on %s, seed %d", algorithm.engine.name, self._outline.name, self._state.seed
        )
        self._advance()

    @property
    def done(self) -> bool:
        """Whether the run has ended."""
        return self._stop_reason is not None

    @property
    def evaluations(self) -> int:
        """The number of evaluations so far."""
        return self._state.evaluations + (int(self._batch.finished.sum()) if self._batch else 0)

    @property
    def generation(self) -> int:
        """The number of complete generations, of which the initial population is the first."""
        return self._state.generation

    def ask(self) -> Array:
        """Return the solutions to evaluate, a row each. Until :meth:`tell`, they stay the same."""
        batch = self._open_batch()
        self._asked = True
        return self._outline.space.decode(batch.X.take(batch.fresh[~batch.finished], 0))

    def tell(self, values: Any) -> None:
        """Take the evaluations of the solutions last asked for.

        Parameters
        ----------
        values : array_like or Evaluation or list of Evaluation
            What :meth:`Problem.evaluate` would return. NaN marks a failed evaluation. Values of
            the wrong shape are refused, and the run is unchanged.
        """
        places = self._waiting()
        if not self._asked:
            raise RuntimeError("tell needs an ask before it: no solutions await their values")
        self._accept(places, read_outcomes(values, len(places), self._outline))

    def stop(self, reason: str = "stop") -> None:
        """End the run, keeping what it has found. A callback may call this."""
        if not self.done:
            self._stop_reason = str(reason)
            self._close_batch()
            logger.info("stopped after %d evaluations by %s", self._state.evaluations, reason)

    def result(self) -> Result:
        """Return what has been found so far. This costs no evaluation."""
        name = self._algorithm.engine.name
        result = result_of(self._state, self._outline, name, self._stop_reason)
        if self.done and result.least_violating:
            self._warn_once(
                "infeasible",
                "no feasible solution was found; result.least_violating holds the closest, with a "
                f"violation of {result.least_violating.violation[0]:.6g}",
            )
        return result

    def __repr__(self) -> str:
        standing = f"stopped by {self._stop_reason}" if self.done else "going on"
        return (
            f"<Run of {self._algorithm.engine.name} on {self._outline.name}: "
            f"{self.evaluations:,} evaluations, {standing}>"
        )

    def _open_batch(self) -> Batch:
        if self._batch is None:
            cause = self._stop_reason or "it is between two generations"
            raise RuntimeError(f"the run takes no evaluations: {cause}")
        return self._batch

    def _waiting(self) -> Indices:
        """The places in the batch that `ask` returns the solutions of."""
        return (~self._open_batch().finished).nonzero()[0]

    def _accept(self, places: Indices, outcomes: Outcomes, cause: str | None = None) -> None:
        """Take some of the batch's outcomes; with the last of them, go on to the next batch."""
        batch = self._open_batch()
        batch.record(places, outcomes)
        if self._first_failure is None and outcomes.violation.max() == np.inf:
            row = batch.fresh[places[outcomes.violation.argmax()]]
            solution = describe_values(self._outline.space.decode(batch.X[row : row + 1])[0])
            self._first_failure = f"{cause or 'NaN or infinity'} at {solution:.200}"
        if batch.finished.all():
            self._advance()
        elif reason := self._limits.out_of_time(time.perf_counter() - self._began):
            self.stop(reason)
        if self._first_failure:
            self._warn_once(
                "failure",
                f"an evaluation failed: {self._first_failure}. Failed evaluations rank last, and "
                "result.failures counts them",
            )

    def _advance(self) -> None:
        """Complete generations until one needs evaluations, or the run ends."""
        state, limits = self._state, self._limits
        while not self.done:
            if self._close_batch():
                self._end_generation()
            elif reason := limits.reason(state):
                self.stop(reason)
            else:
                batch = next_batch(
                    self._algorithm, self._problem, self._starting_points, limits.evaluations
                )
                self._batch, self._asked = batch, False
                if batch is None:
                    self.stop("exhausted: every solution within reach has been evaluated")
                elif not batch.finished.all():
                    return

    def _close_batch(self) -> bool:
        """Keep the batch's evaluations, and say whether they completed a generation."""
        state, batch = self._state, self._batch
        state.seconds = time.perf_counter() - self._began
        if batch is None:
            return False
        evaluated = batch.evaluated(state.next_id)
        self._algorithm.keep(evaluated, batch.context)
        self._batch = None
        state.evaluations += len(evaluated)
        state.failures += int(np.count_nonzero(evaluated.violation == np.inf))
        if self.done or not batch.complete:
            return False
        children = batch.children(evaluated, state.cache, state.next_id)
        self._algorithm.absorb(children, batch.n_proposals, batch.context)
        state.next_id += len(children)
        state.generation += 1
        state.idle_generations = 0 if evaluated else state.idle_generations + 1
        if evaluated:
            state.progress = self._limits.progress(state)
        self._limits.watch(state, evaluated)
        return True

    def _end_generation(self) -> None:
        state = self._state
        note_history(state, self._outline)
        logger.debug("generation %d: %d evaluations", state.generation, state.evaluations)
        if state.generation == 1 and (state.population.violation == np.inf).all():
            self.stop("error: every initial evaluation failed")
            first = f"; the first: {self._first_failure}" if self._first_failure else ""
            error = EvaluationError(f"every initial evaluation failed{first}")
            error.result = self.result()
            raise error
        for callback in self._callbacks:
            callback(self)

    def _warn_once(self, topic: str, message: str) -> None:
        if topic not in self._warned:
            self._warned.add(topic)
            warnings.warn(message, stacklevel=3)
