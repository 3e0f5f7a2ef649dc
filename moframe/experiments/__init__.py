"""Compare engines on problems over many seeds, and report the outcome with statistics."""

from moframe.experiments._runs import Runs, run
from moframe.experiments._scores import Scores
from moframe.experiments._table import Table

__all__ = ["Runs", "Scores", "Table", "run"]
