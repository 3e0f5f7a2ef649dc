"""Count the patterns that each of many rule sets classifies correctly, in small integers."""

import numpy as np
from numpy.typing import NDArray

from moframe_problems._fuzzy.partition import TIE, Floats, Indices
from moframe_problems._fuzzy.rules import RuleBase

Levels = NDArray[np.unsignedinteger]

_BLOCK_CELLS = 1_000_000


def precedence_levels(rules: RuleBase, features: Floats, targets: Indices) -> Levels:
    """A rules x patterns table whose maximum over a rule set is odd where the set is right.

    For one pattern, sort the rules by score. Only the runs of right and wrong rules matter, so
    number the runs: from 0, which stands for rejection, wrong ones are even and right ones odd.
    A last row of zeros stands for no rule.
    """
    levels = np.zeros((len(rules) + 1, len(features)), np.min_scalar_type(len(rules)))
    for patterns, scores in rules.scores(features):
        right = (rules.consequents[:, None] == targets[patterns]) & (scores > 0)
        # A right rule must beat a wrong one clearly, as a tie rejects the pattern.
        order = np.argsort(np.where(right, scores * (1 - TIE), scores), axis=0)
        changes = np.diff(np.take_along_axis(right, order, axis=0), axis=0, prepend=False)
        np.put_along_axis(levels[:-1, patterns], order, changes.cumsum(axis=0), axis=0)
    return levels.astype(np.min_scalar_type(levels.max()))


def count_correct(levels: Levels, bits: NDArray[np.bool_]) -> tuple[Indices, Indices]:
    """The number of correct patterns, and of rules, for each row of bits."""
    n_rules, n_patterns = len(levels) - 1, levels.shape[1]
    sets, rules = np.divmod(np.flatnonzero(bits), n_rules)
    sizes = np.bincount(sets, minlength=len(bits))
    # Each set's rule numbers, padded with "no rule", so that the work follows the set bits.
    slots = np.arange(sizes.max(initial=0)) < sizes[:, None]
    members = np.full(slots.shape, n_rules)
    members[slots] = rules
    correct = np.zeros(len(bits), np.intp)
    largest_first = np.argsort(-sizes)[: np.count_nonzero(sizes)]
    while len(largest_first):
        width = sizes[largest_first[0]]
        count = max(1, _BLOCK_CELLS // (width * n_patterns))
        block, largest_first = largest_first[:count], largest_first[count:]
        winning = levels.take(members[block, :width].T, axis=0).max(axis=0)
        correct[block] = (winning & 1).sum(axis=1, dtype=np.int32)
    return correct, sizes
