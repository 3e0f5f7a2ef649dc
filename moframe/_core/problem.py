"""What a user states about a problem."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from moframe._core.checks import check_number, check_option, check_whole
from moframe._core.named import NamedArray
from moframe._core.spaces import Space
from moframe._core.types import Array, Floats

# moocore sorts no more.
MAX_OBJECTIVES = 255


@attrs.frozen(eq=False)
class Evaluation:
    """What an objective returns when it has more to say than its objectives.

    For one solution each field holds that solution's values. For a batch, each has a row per
    solution, and each side output a value per solution.

    Parameters
    ----------
    objectives : array_like
        The objectives, in the user's own signs.
    inequalities : array_like, optional
        Constraints that hold where they are at most 0.
    equalities : array_like, optional
        Constraints that hold within the problem's `equality_tolerance` of 0.
    extras : mapping, optional
        Side outputs by name. They stay with their solution and do not steer the search. An
        array, table, list or dictionary is copied, with the arrays directly in it, so the objective
        may reuse it.
    """

    objectives: ArrayLike
    inequalities: ArrayLike | None = attrs.field(default=None, kw_only=True)
    equalities: ArrayLike | None = attrs.field(default=None, kw_only=True)
    extras: Mapping[str, Any] | None = attrs.field(default=None, kw_only=True)


class Problem:
    """A search space and objectives over it.

    Subclass it and write :meth:`evaluate`. The parameters can be passed to ``__init__`` or set
    as class attributes. A plain ``Problem`` serves for ask and tell, where the evaluating
    happens elsewhere.

    Parameters
    ----------
    space : Space
        The solutions that may be tried.
    directions : sequence of {"min", "max"}
        One entry per objective.
    objective_names : sequence of str, optional
        For tables and plots; ``f1``, ``f2`` and so on by default.
    name : str, optional
        The class's name by default.
    equality_tolerance : float, optional
        How far from 0 an equality constraint still holds; 1e-4 by default.
    """

    space: Space
    directions: Sequence[str]
    objective_names: Sequence[str] = ()
    name: str = ""
    equality_tolerance: float = 1e-4

    vectorized: bool = True
    """Whether :meth:`evaluate` gains from large batches. If not, each `X` is a table of one row,
    and each evaluation is recorded as it finishes."""

    def __init__(
        self,
        *,
        space: Space | None = None,
        directions: Sequence[str] | None = None,
        objective_names: Sequence[str] | None = None,
        name: str | None = None,
        equality_tolerance: float | None = None,
    ) -> None:
        if space is not None:
            self.space = space
        if directions is not None:
            self.directions = directions
        if objective_names is not None:
            self.objective_names = objective_names
        if name is not None:
            self.name = name
        if equality_tolerance is not None:
            self.equality_tolerance = equality_tolerance
        # A subclass may still be about to set these; a run checks again.
        if hasattr(self, "space") and hasattr(self, "directions"):
            outline = Outline.of(self)
            self.directions, self.objective_names = outline.directions, outline.objective_names
            self.name = outline.name

    @property
    def n_objectives(self) -> int:
        """The number of objectives."""
        return len(self.directions)

    def evaluate(self, X: Array) -> Any:
        """Evaluate the solutions in the rows of `X`.

        Returns
        -------
        array_like or Evaluation or list of Evaluation
            The objectives, of shape (solutions, objectives); an :class:`Evaluation` of the
            batch; or a list with an entry per solution.
        """
        raise NotImplementedError(f"{type(self).__name__} has no evaluate method")

    def repair(self, X: Array) -> Any:
        """Return the solutions to evaluate in place of those in the rows of `X`."""
        return X

    def describe(self, x: Array) -> str:
        """Put one solution into words."""
        return describe_values(x)

    def __repr__(self) -> str:
        outline = Outline.of(self)
        goals = ", ".join(
            f"{direction} {name}"
            for direction, name in zip(outline.directions, outline.objective_names, strict=True)
        )
        return f"<{outline.name}: {goals} over {self.space!r}>"


class FunctionProblem(Problem):
    """A problem made from a function.

    Parameters
    ----------
    function : callable
        Takes one solution, which is an array or, in a :class:`MixedSpace`, a dictionary.
        Returns its objectives or an :class:`Evaluation`.
    vectorized : bool
        If true, `function` and `repair` take a whole batch, with a row per solution.
    repair : callable, optional
        Takes a solution and returns the one to evaluate in its place.
    space, directions, objective_names, name, equality_tolerance
        As for :class:`Problem`. The name defaults to the function's.

    Examples
    --------
    >>> from moframe import RealSpace
    >>> def cone(x):
    ...     return x[0] ** 2, (x[0] - 2) ** 2
    >>> FunctionProblem(cone, space=RealSpace([-5], [5]), directions=("min", "min"))
    <cone: min f1, min f2 over RealSpace([-5], [5])>
    """

    def __init__(
        self,
        function: Callable[[Any], Any],
        *,
        space: Space,
        directions: Sequence[str],
        vectorized: bool = False,
        repair: Callable[[Any], Any] | None = None,
        objective_names: Sequence[str] | None = None,
        name: str | None = None,
        equality_tolerance: float | None = None,
    ) -> None:
        if not callable(function):
            raise TypeError(f"the objective must be a function, not {function!r}")
        if repair is not None and not callable(repair):
            raise TypeError(f"repair must be a function, not {repair!r}")
        check_option("vectorized", vectorized, (True, False))
        self.function = function
        """The objective."""
        self._repair = repair
        self.vectorized = vectorized
        super().__init__(
            space=space,
            directions=directions,
            objective_names=objective_names,
            name=name or getattr(function, "__name__", type(function).__name__).strip("<>"),
            equality_tolerance=equality_tolerance,
        )
        Outline.of(self)

    def evaluate(self, X: Array) -> Any:
        return self._apply(self.function, X)

    def repair(self, X: Array) -> Any:
        return X if self._repair is None else self._apply(self._repair, X)

    def _apply(self, function: Callable[[Any], Any], X: Array) -> Any:
        if self.vectorized:
            return function(X)
        return [function(as_solution(x)) for x in X]


@attrs.frozen(kw_only=True, eq=False)
class Outline:
    """A problem's checked statement, without its code."""

    name: str
    space: Space
    directions: tuple[str, ...]
    objective_names: tuple[str, ...]
    equality_tolerance: float
    signs: Floats
    """What turns the user's objectives into minimised ones, and back."""

    @classmethod
    def of(cls, problem: Problem) -> "Outline":
        """Check a problem, however its attributes were set."""
        if isinstance(problem, type) and issubclass(problem, Problem):
            raise TypeError(f"expected a Problem object, not its class: write {problem.__name__}()")
        if not isinstance(problem, Problem):
            raise TypeError(
                f"expected a Problem object, not {problem!r}; wrap a function in FunctionProblem"
            )
        space = getattr(problem, "space", None)
        if not isinstance(space, Space):
            example = "MixedSpace" if isinstance(space, Mapping) else "RealSpace"
            raise TypeError(f"a problem needs a space, such as {example}(...), not {space!r}")
        directions = _texts("directions", getattr(problem, "directions", None))
        check_whole("the number of directions", len(directions), 1, MAX_OBJECTIVES)
        for direction in directions:
            check_option("a direction", direction, ("min", "max"))
        names = _texts("objective_names", problem.objective_names)
        if names and not len(set(names)) == len(names) == len(directions):
            raise ValueError(
                f"objective_names must be {len(directions)} different names, not {names}"
            )
        return cls(
            name=problem.name or type(problem).__name__,
            space=space,
            directions=directions,
            objective_names=names or tuple(f"f{index + 1}" for index in range(len(directions))),
            equality_tolerance=check_number("equality_tolerance", problem.equality_tolerance, 0),
            signs=np.where(np.array(directions) == "max", -1.0, 1.0),
        )


def has_repair(problem: Problem) -> bool:
    """Whether the problem's `repair` can change anything."""
    method = getattr(problem.repair, "__func__", None)
    if isinstance(problem, FunctionProblem) and method is FunctionProblem.repair:
        return problem._repair is not None
    return method is not Problem.repair


def as_solution(x: Array) -> Any:
    """One row of values as the objective sees it."""
    return dict(zip(x.keys(), x.tolist(), strict=True)) if isinstance(x, NamedArray) else x


def describe_values(x: Array) -> str:
    """One row of values as text."""
    x = np.asanyarray(x)
    if x.dtype == bool:
        return "".join("1" if bit else "0" for bit in x)
    texts = [f"{value:.6g}" if isinstance(value, float) else str(value) for value in x.tolist()]
    if isinstance(x, NamedArray):
        return ", ".join(f"{name}={text}" for name, text in zip(x.keys(), texts, strict=True))
    return " ".join(texts)


def stand_in(value: Any) -> str:
    """The text that is kept of an object which cannot be."""
    try:
        return f"<not kept: {value!r:.10000}>"
    except Exception:
        return f"<not kept: {type(value).__name__}>"


def _texts(name: str, given: Any) -> tuple[str, ...]:
    if isinstance(given, Iterable) and not isinstance(given, str | set):
        texts = tuple(given)
        if all(isinstance(text, str) for text in texts):
            return tuple(map(str, texts))
    raise TypeError(f"{name} must be a list with one text per objective, not {given!r}")
