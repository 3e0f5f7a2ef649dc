"""The candidate rules: every one where they are few, else a screened, complementary selection."""

import itertools
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moframe_problems._fuzzy.partition import DONT_CARE, Floats, Indices, Partition
from moframe_problems._fuzzy.rules import RuleBase

_ENUMERABLE = 10_000
_SCREENED_CELLS = 4_000_000
_SMALLEST_SAMPLE = 200
# What a pattern of another class costs a rule. Low costs give broad rules, which suit many classes.
_PENALTIES = (1.0, 0.5, 0.25, 2.0, 0.1)
_ROUNDS = 3
_LEAST_GAIN = 1e-6
_NARROWEST_BEAM = 12


def candidate_rules(
    partition: Partition,
    classes: NDArray[Any],
    features: Floats,
    targets: Indices,
    *,
    max_conditions: int,
    max_candidates: int,
) -> RuleBase:
    """All rules that can be generated, if at most ``max_candidates``; else the most promising."""
    by_feature = partition.conditions.reshape(-1, len(partition.terms))
    length = min(max_conditions, len(by_feature))
    possible = sum(
        math.comb(len(by_feature), k) * len(partition.terms) ** k for k in range(length + 1)
    )
    if possible <= max(_ENUMERABLE, max_candidates):
        rules = RuleBase.generate(
            partition, classes, _enumerate(by_feature, length), features, targets
        )
        if len(rules) <= max_candidates:
            return rules
    sample = _sample(targets, max(_SMALLEST_SAMPLE, _SCREENED_CELLS // by_feature.size))
    width = max(_NARROWEST_BEAM, max_candidates // 80)
    screened = _screen(partition, features[sample], targets[sample], length, width)
    rules = RuleBase.generate(partition, classes, screened, features, targets)
    return rules[np.arange(min(len(rules), max_candidates))]


def _enumerate(by_feature: Indices, length: int) -> Indices:
    return np.array(
        [
            conditions + (DONT_CARE,) * (length - k)
            for k in range(length + 1)
            for chosen in itertools.combinations(by_feature.tolist(), k)
            for conditions in itertools.product(*chosen)
        ],
        dtype=np.intp,
    )


def _sample(targets: Indices, size: int) -> Indices:
    """About ``size`` patterns, or all: each class's share, and at least one of each."""
    by_class = np.argsort(targets, kind="stable")
    spaced = by_class[np.arange(size) * len(targets) // size]
    return np.union1d(spaced, np.unique(targets, return_index=True)[1])


def _screen(
    partition: Partition, features: Floats, targets: Indices, length: int, width: int
) -> Indices:
    """Antecedents by weighted covering, the most promising first.

    The best rules of a class all cover the same patterns, and are no use together. So after each
    search, the patterns that its best rule covers count for less in the next.
    """
    conditions = partition.conditions
    truth = partition.membership(features, conditions)
    owner = partition.feature_of(conditions)
    members = targets == np.unique(targets)[:, None]
    aims = [(own, np.where(own, 1.0, -penalty)) for penalty in _PENALTIES for own in members]
    rankings = []
    for _ in range(_ROUNDS):
        for own, worth in aims:
            ranking = _beam_search(truth, owner, worth, length, width)
            rankings.append(ranking)
            worth[own] *= 1 - 0.9 * truth[list(ranking[0])].prod(axis=0)[own]
    in_turn = itertools.chain.from_iterable(itertools.zip_longest(*rankings))
    distinct = list(filter(None, dict.fromkeys(in_turn)))
    antecedents = np.full((len(distinct), length), DONT_CARE)
    for row, rule in zip(antecedents, distinct, strict=True):
        row[: len(rule)] = conditions[list(rule)]
    return antecedents


def _beam_search(
    truth: Floats, owner: Indices, worth: Floats, length: int, width: int
) -> list[tuple[int, ...]]:
    """Rules, as rows of ``truth``, by falling sum of compatibility times worth."""
    gains: dict[tuple[int, ...], float] = {}
    beam: list[tuple[int, ...]] = [()]
    for size in range(1, length + 1):
        stems = np.array(beam, dtype=np.intp)
        gain = (truth[stems].prod(axis=1) * worth) @ truth.T
        gain[(owner[stems][:, :, None] == owner).any(axis=1)] = -np.inf
        longer: dict[tuple[int, ...], float] = {}
        for best in np.argsort(-gain, axis=None, kind="stable")[: width * size].tolist():
            stem, condition = divmod(best, len(truth))
            if len(longer) < width and gain[stem, condition] > -np.inf:
                longer.setdefault(tuple(sorted((*beam[stem], condition))), gain[stem, condition])
        gains |= longer
        beam = list(longer)
    # A condition that gains nothing only makes its rule harder to read.
    useful = [
        rule
        for rule, gain in gains.items()
        if all(
            gain > gains.get(shorter, -np.inf) + _LEAST_GAIN
            for shorter in itertools.combinations(rule, len(rule) - 1)
        )
    ]
    return sorted(useful, key=lambda rule: -gains[rule])
