"""One schedule as a table and as a Gantt chart."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import attrs
import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_TICKS = 40


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Schedule:
    """When each job is on each machine. :meth:`Flowshop.schedule` makes one; it prints as a table.

    Attributes
    ----------
    jobs : tuple of str
        The jobs' names, in the order in which they run. The arrays have their rows in this order.
    machines : tuple of str
        The machines' names.
    start, end : ndarray of shape (jobs, machines)
        When each operation starts and ends.
    due_dates, tardiness : ndarray of shape (jobs,), or None
        Each job's due date and how late it is, where the problem has due dates.
    """

    jobs: tuple[str, ...]
    machines: tuple[str, ...]
    start: NDArray[np.float64]
    end: NDArray[np.float64]
    due_dates: NDArray[np.float64] | None
    tardiness: NDArray[np.float64] | None

    def __repr__(self) -> str:
        columns = [["job", *self.jobs]]
        for machine, starts, ends in zip(self.machines, self.start.T, self.end.T, strict=True):
            spans = (f"{start:.12g}-{end:.12g}" for start, end in zip(starts, ends, strict=True))
            columns.append([machine, *spans])
        for name, values in (("due", self.due_dates), ("late", self.tardiness)):
            if values is not None:
                columns.append([name, *(f"{value:.12g}" for value in values)])
        widths = [max(map(len, column)) for column in columns]
        return "\n".join(
            "  ".join([job.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])
            for job, *cells in zip(*columns, strict=True)
        )

    def operations(self) -> list[dict[str, Any]]:
        """List every operation as ``{"job", "machine", "start", "end"}``.

        ``pandas.DataFrame`` and ``csv.DictWriter`` take the list as it is.
        """
        return [
            {"job": job, "machine": machine, "start": start, "end": end}
            for job, starts, ends in zip(
                self.jobs, self.start.tolist(), self.end.tolist(), strict=True
            )
            for machine, start, end in zip(self.machines, starts, ends, strict=True)
        ]

    def gantt(self, *, ax: Axes | None = None) -> Axes:
        """Draw a Gantt chart: a row per machine, a colour per job, late work hatched.

        A bar carries its job's name where the name fits.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, in a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        try:
            from matplotlib import colormaps
        except ImportError as error:
            raise ModuleNotFoundError(
                'this needs matplotlib: run pip install ".[plot]" in moframe\'s folder'
            ) from error
        if ax is None:
            from matplotlib.pyplot import subplots

            ax = subplots(figsize=(10, 4.5), layout="constrained")[1]
        palette = colormaps["Set3"]
        colours = palette(np.arange(len(self.jobs)) % palette.N)
        for row, (start, end) in enumerate(zip(self.start.T, self.end.T, strict=True)):
            spans = list(zip(start, end - start, strict=True))
            ax.broken_barh(spans, (row - 0.4, 0.8), fc=colours, ec="0.35", lw=0.4)
        self._hatch_late_work(ax)
        step = -(-len(self.machines) // _MAX_TICKS)
        ax.set_yticks(range(0, len(self.machines), step), self.machines[::step], parse_math=False)
        ax.set(xlim=(0, self.end.max() or 1), ylim=(len(self.machines) - 0.5, -0.5), xlabel="time")
        self._label_bars(ax)
        return ax

    def _hatch_late_work(self, ax: Axes) -> None:
        if self.due_dates is None or not np.any(self.tardiness):
            return
        late_from = np.maximum(self.start, self.due_dates[:, None])
        for row, (start, end) in enumerate(zip(late_from.T, self.end.T, strict=True)):
            spans = [(a, b - a) for a, b in zip(start, end, strict=True) if b > a]
            bars = ax.broken_barh(
                spans, (row + 0.2, 0.2), fc="none", ec="firebrick", lw=0, hatch="//////"
            )
        ax.legend([bars], ["past the job's due date"], loc="upper right", fontsize="small")

    def _label_bars(self, ax: Axes) -> None:
        size = 7  # points; a character is about 0.62 of that wide
        box = ax.get_window_extent()
        points = 72 / ax.figure.dpi
        widths = (self.end - self.start) / ax.get_xlim()[1] * box.width * points
        height = 0.8 * box.height * points / len(self.machines)
        lengths = 0.62 * size * np.array([[len(job)] for job in self.jobs])
        level = (lengths < widths) & (size < height)
        upright = (lengths < height) & (size < widths)
        for position, row in np.argwhere(level | upright):
            middle = (self.start[position, row] + self.end[position, row]) / 2
            ax.text(
                middle,
                row,
                self.jobs[position],
                ha="center",
                va="center",
                rotation=0 if level[position, row] else 90,
                fontsize=size,
                color="black",
                parse_math=False,
            )
