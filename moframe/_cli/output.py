"""Delivering a front: as text, as CSV and as a plot."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from moframe._cli.messages import say
from moframe._core.optional import require
from moframe._core.problem import describe_values
from moframe._core.result import Result
from moframe._core.solutions import Describe


def check_destinations(output: Path | None, plot: Path | None, others: Iterable[Path]) -> None:
    """Refuse now what could not be written after the search, or would overwrite an input."""
    if output and output.suffix.lower() not in ("", ".csv", ".txt"):
        raise ValueError(f"--output writes CSV; end its name in .csv, not {output.suffix}")
    if plot:
        bases = require("matplotlib.backend_bases", extra="plot")
        formats = set(bases.FigureCanvasBase.get_supported_filetypes()) - {"pgf"}  # needs TeX
        if plot.suffix[1:].lower() not in formats:
            raise ValueError(f"--plot {plot} must end in a picture format, such as .png or .pdf")
    for path in filter(None, (output, plot)):
        for other in others:
            if path.resolve() == other.resolve() or (
                path.exists() and other.exists() and path.samefile(other)
            ):
                raise ValueError(f"writing {path} would overwrite a file that this command uses")
        is_new = not path.exists()
        if not path.is_fifo():  # whose reader would take the closing for the end
            path.open("a").close()
        if is_new:
            path.resolve().unlink()


def deliver(
    result: Result, describe: Describe | None, output: Path | None, plot: Path | None
) -> None:
    """Write the files, then print: a closed pipe must not cost the files, nor a full disk this."""
    try:
        if output:
            result.to_csv(output, describe=describe)
        if plot:
            _plot(result, plot)
    finally:
        for line in _table(result, describe or describe_values):
            print(line)
    failed = f", {result.failures:,} failed" if result.failures else ""
    ending = result.stop_reason or "unfinished"
    say(
        f"{result.problem}: {len(result):,} solution{'s' * (len(result) != 1)} from "
        f"{result.evaluations:,} evaluations{failed} ({result.engine}, seed {result.seed}, "
        f"{result.seconds:,.1f} s)" + ("" if ending.startswith("evaluations") else f"; {ending}")
    )


def _plot(result: Result, path: Path) -> None:
    from matplotlib.figure import Figure

    from moframe import plots

    figure = Figure(layout="constrained")
    ax = figure.add_subplot(projection="3d" if len(result.directions) == 3 else None)
    plots.front(result, ax=ax).set_title(result.problem, parse_math=False)
    figure.savefig(path, dpi=150)


def _table(result: Result, describe: Describe) -> Iterator[str]:
    """A solution a row. A description of several lines continues below its first."""
    columns = [
        [name, *(f"{value + 0:.10g}" for value in values)]
        for name, values in zip(result.objective_names, result.F.T, strict=True)
    ]
    widths = [max(map(len, column)) for column in columns]
    descriptions = ["solution", *map(describe, result.X)]
    for *cells, description in zip(*columns, descriptions, strict=True):
        left = "  ".join(map(str.rjust, cells, widths)) + "  "
        yield left + str(description).replace("\n", "\n" + " " * len(left))
