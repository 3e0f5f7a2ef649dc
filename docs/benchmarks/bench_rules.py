"""Fuzzy rules beside decision trees with as many leaves: accuracy, fit time and memory."""

import time
import tracemalloc

import numpy as np
from sklearn import datasets
from sklearn.model_selection import RepeatedStratifiedKFold
from sklearn.tree import DecisionTreeClassifier

from moframe.experiments import Table
from moframe_problems import FuzzyRuleClassifier

# The loader and the values of max_rules, which start at one rule a class.
DATA = {
    "iris": (datasets.load_iris, (3, 5, None)),
    "wine": (datasets.load_wine, (3, 5, None)),
    "breast cancer": (datasets.load_breast_cancer, (2, 5, None)),
    "digits": (datasets.load_digits, (10, 20, None)),
}
FOLDS = RepeatedStratifiedKFold(n_splits=5, n_repeats=3, random_state=0)


def accuracy(X, y, limits):
    """For each limit, the means of: rules, and three test accuracies in per cent."""
    folds = []
    for seed, (train, test) in enumerate(FOLDS.split(X, y)):
        seen, unseen = (X[train], y[train]), (X[test], y[test])
        ours = FuzzyRuleClassifier(random_state=seed).fit(*seen)
        plain = FuzzyRuleClassifier(random_state=seed, ranges=False).fit(*seen)
        folds.append([])
        for limit in limits:
            size = len(ours.set_params(max_rules=limit).describe().splitlines())
            tree = DecisionTreeClassifier(max_leaf_nodes=max(2, size), random_state=seed)
            models = ours, tree.fit(*seen), plain.set_params(max_rules=size)
            folds[-1].append([size, *(100 * model.score(*unseen) for model in models)])
    return np.mean(folds, axis=0).round(1).tolist()


def cost(model, X, y):
    """Processor seconds, and peak megabytes allocated, of one fit."""
    start = time.process_time()
    model.fit(X, y)
    seconds = time.process_time() - start
    tracemalloc.start()
    model.fit(X, y)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def report() -> str:
    scores, costs = [], []
    for name, (load, limits) in DATA.items():
        X, y = load(return_X_y=True)
        for limit, row in zip(limits, accuracy(X, y, limits), strict=True):
            scores.append([name, limit or "None", *row])
        seconds, megabytes = cost(FuzzyRuleClassifier(random_state=0), X, y)
        tree_seconds, _ = cost(DecisionTreeClassifier(random_state=0), X, y)
        ratio = round(seconds / tree_seconds)
        costs.append([name, *X.shape, round(seconds, 1), ratio, round(megabytes)])
    accuracies = ["Fuzzy rules, %", "Tree, %", "ranges=False, %"]
    prices = ["Fit, s", "Times a full tree's fit", "Peak allocation, MB"]
    return "\n".join(
        [
            Table(["Data", "max_rules", "Rules, mean", *accuracies], scores).to_markdown(),
            Table(["Data", "Patterns", "Features", *prices], costs).to_markdown(),
        ]
    )
