"""`mf.optimize` against the best of the peers, at equal evaluations.

The peers take most of an hour of one core. With PEER_CACHE set to a folder, their fronts are kept
there and used again.
"""

import os
import re
import warnings
from collections import Counter
from importlib.metadata import version
from pathlib import Path

import joblib
import moocore
import numpy as np
from quality_cases import Case, held_out_cases, tuning_cases
from quality_peers import Recorder, peers_for, run_peer
from scipy.stats import mannwhitneyu

import moframe as mf
from moframe.experiments import Table
from moframe_problems import RuleSelection

SEEDS = range(10)
REFERENCE = 1.2
VERDICTS = ("ahead", "level", "behind")


def peer_front(case: Case, peer: str, seed: int) -> np.ndarray:
    if not (folder := os.environ.get("PEER_CACHE")):
        return run_peer(peer, case.problem, case.evaluations, seed)
    # Two values of the problem are part of the name, so that a changed problem is run again.
    probe = case.problem.space.sample(2, np.random.default_rng(0))
    values = joblib.hash(Recorder(case.problem, 0).measure(probe)[0].astype(np.float32))[:8]
    name = f"{case.label} {values} {peer} {seed} {version('pymoo')} {version('pygmo')}"
    path = Path(folder) / (re.sub(r"\W+", "-", name) + ".npy")
    if not path.exists():
        np.save(path, run_peer(peer, case.problem, case.evaluations, seed))
    return np.load(path)


def hypervolumes(case: Case) -> dict[str, list[float]]:
    """Each side's hypervolume per seed, as a share of the box up to the reference point."""
    problem = case.problem
    # Runs that find nothing feasible score 0, and some of pymoo's problems give NaN on a bound.
    warnings.simplefilter("ignore")
    fronts = {peer: [peer_front(case, peer, s) for s in SEEDS] for peer in peers_for(problem)}
    fronts["auto"] = [mf.optimize(problem, evaluations=case.evaluations, seed=s).F for s in SEEDS]
    pooled = moocore.filter_dominated(np.vstack([F for runs in fronts.values() for F in runs]))
    least, span = pooled.min(axis=0), np.ptp(pooled, axis=0)
    span[span == 0] = 1
    if case.group == "flowshop":
        fronts["pooled"] = [pooled]
    return {side: [volume((F - least) / span) for F in runs] for side, runs in fronts.items()}


def volume(F: np.ndarray) -> float:
    F, n_objectives = F[(F < REFERENCE).all(axis=1)], F.shape[1]
    if not len(F):
        return 0.0
    if n_objectives > 3:
        return moocore.hv_approx(F, ref=REFERENCE, nsamples=8192) / REFERENCE**n_objectives
    return moocore.hypervolume(F, ref=REFERENCE) / REFERENCE**n_objectives


def compared(volumes: dict[str, list[float]]) -> tuple[float, float, str, str]:
    ours = volumes["auto"]
    best = max(
        (side for side in volumes if side not in ("auto", "pooled")),
        key=lambda s: np.median(volumes[s]),
    )
    test = mannwhitneyu(ours, volumes[best])
    ahead = test.statistic > len(ours) ** 2 / 2
    verdict = ("ahead" if ahead else "behind") if test.pvalue < 0.05 else "level"
    return float(np.median(ours)), float(np.median(volumes[best])), best, verdict


def iris_runs() -> str:
    problem = RuleSelection.iris()
    wanted = {(50, 1), (100, 2), (142, 3), (146, 4), (147, 5), (148, 6)}
    results = (mf.optimize(problem, evaluations=50_000, seed=seed) for seed in range(20))
    whole = sum(wanted <= set(map(tuple, result.F)) for result in results)
    return f"On iris, {whole} of 20 runs of 50,000 evaluations hold the front up to (6 rules, 148)."


def report() -> str:
    cases = [("tuning", c) for c in tuning_cases()] + [("held out", c) for c in held_out_cases()]
    volumes = joblib.Parallel(n_jobs=2)(joblib.delayed(hypervolumes)(case) for _, case in cases)
    rows, flowshops, tally = [], [], Counter()
    for (origin, case), sides in zip(cases, volumes, strict=True):
        ours, theirs, peer, verdict = compared(sides)
        rows.append((case.label, origin, f"{ours:.4f}", f"{theirs:.4f}", peer, verdict))
        tally.update((group, verdict) for group in (case.group, origin, "all"))
        if case.group == "flowshop":
            ratios = np.array([ours, *sides["pooled"]]) / np.median(sides["NSGA-II"])
            flowshops.append((case.problem.name, origin, *(f"{ratio:.2f}" for ratio in ratios)))
    groups = [*dict.fromkeys(case.group for _, case in cases), "tuning", "held out", "all"]
    summary = [(group, *(tally[group, verdict] for verdict in VERDICTS)) for group in groups]
    columns = [
        "problem, variables x objectives, budget",
        "set",
        "auto",
        "best peer",
        "who",
        "auto is",
    ]
    return "\n\n".join(
        [
            Table(["problems", *VERDICTS], summary).to_markdown(),
            Table(
                ["instance", "set", "auto / NSGA-II", "pooled front / NSGA-II"], flowshops
            ).to_markdown(),
            iris_runs(),
            Table(columns, rows).to_markdown(),
        ]
    )
