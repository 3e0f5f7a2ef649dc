"""The command ``python -m moframe_problems.papers``."""

import argparse
import importlib.util
import sys
from collections.abc import Sequence
from pathlib import Path

from joblib import cpu_count

from moframe_problems.papers._applications import flowshop, iris
from moframe_problems.papers._cellular import cellular, three_objectives
from moframe_problems.papers._concave import concave
from moframe_problems.papers._gdea import gdea
from moframe_problems.papers._report import Effort, Report
from moframe_problems.papers._unitation import unitation

_EXPERIMENTS = {
    "unitation": ("Unitation versus pairs: VEGA, NPGA and MOGA", unitation),
    "flowshop": ("A flowshop: MOGA against VEGA", flowshop),
    "iris": ("Fuzzy rule selection on iris: MOGA against VEGA", iris),
    "concave": ("A concave front: MOGA against 15 fixed weightings", concave),
    "cellular": ("Cellular MOGA against MOGA, and its neighbourhood's size", cellular),
    "three-objectives": ("Cellular MOGA against MOGA on three objectives", three_objectives),
    "gdea": ("GDEA against NSGA-II and SPEA2 on ZDT4 and ZDT6", gdea),
}
_QUICK = "Quick mode: few and short runs, which settle no claim. --full has the papers' settings."


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status, which is 0 also where a claim fails."""
    parser = _parser()
    options = parser.parse_args(arguments)
    if unknown := [name for name in options.names if name not in _EXPERIMENTS]:
        parser.error(f"no experiment named {unknown[0]!r}; there are {', '.join(_EXPERIMENTS)}")
    if not 1 <= options.workers <= 1024:
        parser.error(f"--workers must be from 1 to 1,024, not {options.workers}")
    if options.output and not importlib.util.find_spec("matplotlib"):
        parser.error('--output needs matplotlib: run pip install ".[plot]" in moframe\'s folder')
    effort = Effort(full=options.full, workers=options.workers)
    warning = "" if effort.full else f"{_QUICK}\n\n"
    try:
        if options.output:
            options.output.mkdir(parents=True, exist_ok=True)
        print(warning, end="")
        for name in dict.fromkeys(options.names or _EXPERIMENTS):
            title, reproduce = _EXPERIMENTS[name]
            print(f"{title}\n{'=' * len(title)}\n", flush=True)
            report = reproduce(effort)
            print(report.render(str), flush=True)
            if options.output:
                _save(report, options.output / name, warning)
    except OSError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    print(
        f"Tables and plots are in {options.output}."
        if options.output
        else "Add --output FOLDER for the plots."
    )
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m moframe_problems.papers",
        description="Rerun the experiments of the MOGA, cellular MOGA and GDEA papers.",
        epilog="experiments:\n"
        + "\n".join(f"  {name:18}{title}" for name, (title, _) in _EXPERIMENTS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help="an experiment; all by default")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--quick", action="store_true", help="few and short runs (the default)")
    mode.add_argument("--full", action="store_true", help="the papers' settings; takes minutes")
    parser.add_argument(
        "--output", type=Path, metavar="FOLDER", help="write NAME.md and NAME.png there"
    )
    parser.add_argument(
        "--workers", type=int, default=cpu_count(), metavar="N", help="processes; one per core"
    )
    return parser


def _save(report: Report, stem: Path, warning: str) -> None:
    from matplotlib.figure import Figure

    markdown = warning + report.render(lambda table: table.to_markdown())
    stem.with_suffix(".md").write_text(markdown, encoding="utf-8")
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    report.draw(figure)
    figure.savefig(stem.with_suffix(".png"), dpi=100)


if __name__ == "__main__":
    sys.exit(main())
