"""Rerun the benchmarks: ``python docs/benchmarks [NAME ...]``.

Each ``bench_NAME.py`` has a ``report()`` that returns Markdown. It is printed, and written to
``results/NAME.md``, which the manual includes.
"""

import argparse
import importlib
import os
from pathlib import Path

HERE = Path(__file__).parent


def main() -> None:
    known = sorted(path.stem.removeprefix("bench_") for path in HERE.glob("bench_*.py"))
    parser = argparse.ArgumentParser(description="Rerun the benchmarks and rewrite their tables.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(known)}")
    names = parser.parse_args().names or known
    if unknown := sorted(set(names) - set(known)):
        parser.error(f"no benchmark named {', '.join(unknown)}; there are {', '.join(known)}")
    # The peers are single-threaded, so times compare one core with one core.
    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
    (HERE / "results").mkdir(exist_ok=True)
    for name in names:
        report = importlib.import_module(f"bench_{name}").report()
        print(report)
        (HERE / "results" / f"{name}.md").write_text(report.rstrip() + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
