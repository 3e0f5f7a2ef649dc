"""The error that ends a run."""

from typing import Any

from moframe._core.result import Result


class EvaluationError(RuntimeError):
    """The objective raised, or every initial evaluation failed.

    The objective's own error is the ``__cause__``.
    """

    solution: Any = None
    """The solution that the objective was given."""

    result: Result | None = None
    """What the run had found until then."""
