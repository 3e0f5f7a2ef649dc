"""What a reproduction is given, and what it hands back."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

import moframe as mf
from moframe import experiments
from moframe.experiments import Runs, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

HOLDS, FAILS, NOT_SHOWN = "holds", "fails", "not shown"
_LEVEL = 0.05


@attrs.frozen(kw_only=True)
class Effort:
    """How much work a reproduction does."""

    full: bool
    workers: int

    def choose(self, *, full: int, quick: int) -> int:
        """The size for this mode."""
        return full if self.full else quick

    def run(
        self,
        engines: Mapping[str, mf.Engine],
        problems: Mapping[str, mf.Problem] | Iterable[mf.Problem],
        *,
        seeds: int,
        **stop: Any,
    ) -> Runs:
        """Run an experiment with the seeds from 0."""
        return experiments.run(engines, problems, seeds=range(seeds), workers=self.workers, **stop)


@attrs.frozen
class Claim:
    """A statement, what was measured, and the verdict that follows from it."""

    statement: str
    evidence: str
    verdict: str


@attrs.frozen(kw_only=True)
class Report:
    """One reproduced experiment."""

    setting: str
    tables: Mapping[str, Table]
    claims: Sequence[Claim]
    draw: Callable[["Figure"], None]

    def render(self, show: Callable[[Table], str]) -> str:
        """The setting, the tables and the verdicts, with each table shown by `show`."""
        verdicts = Table(("claim", "measured", "verdict"), map(attrs.astuple, self.claims))
        blocks = [self.setting]
        for caption, table in {**self.tables, "Verdicts": verdicts}.items():
            blocks += [f"{caption}:", show(table).rstrip()]
        return "\n\n".join(blocks) + "\n"


def usually(statement: str, true_in_run: ArrayLike) -> Claim:
    """Judge a claim about single runs by whether it is true in most of them."""
    outcomes = np.asarray(true_in_run, dtype=bool)
    true = int(outcomes.sum())
    return _sign_test(statement, f"in {true} of {outcomes.size} runs", true, outcomes.size - true)


def exceeds(statement: str, ours: ArrayLike, theirs: ArrayLike) -> Claim:
    """Judge a claim that one side scores higher, on pairs of runs with one instance and seed."""
    lead = np.subtract(ours, theirs, dtype=float)
    wins, losses = int((lead > 0).sum()), int((lead < 0).sum())
    evidence = f"in {wins} of {lead.size} pairs, the reverse in {losses}"
    return _sign_test(statement, evidence, wins, losses)


def _sign_test(statement: str, evidence: str, wins: int, losses: int) -> Claim:
    from scipy.stats import binomtest

    if wins == losses or binomtest(wins, wins + losses).pvalue > _LEVEL:
        return Claim(statement, evidence, NOT_SHOWN)
    return Claim(statement, evidence, HOLDS if wins > losses else FAILS)


def results_of(runs: Runs, engine: str) -> list[mf.Result]:
    """An engine's results on every problem, in an order that pairs them with another's."""
    return [result for problem in runs.problems for result in runs[problem, engine]]
