import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.datasets import load_iris, load_wine
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.tree import DecisionTreeClassifier
from sklearn.utils.estimator_checks import parametrize_with_checks

from moframe import presets
from moframe_problems import FuzzyRuleClassifier


def quick(**settings):
    return FuzzyRuleClassifier(**{"evaluations": 600, "random_state": 0} | settings)


@pytest.fixture(scope="module")
def wine():
    X, y = load_wine(return_X_y=True, as_frame=True)
    return X, y, FuzzyRuleClassifier(random_state=0).fit(X, y)


@parametrize_with_checks([quick(evaluations=300, max_candidates=30)])
def test_scikit_learns_checks(estimator, check):
    check(estimator)


def test_importing_the_package_does_not_load_scikit_learn():
    code = "import sys, moframe_problems; sys.exit('sklearn' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_three_rules_beat_a_tree_of_three_leaves(wine):
    X, y, model = wine
    tree = DecisionTreeClassifier(max_leaf_nodes=3, random_state=0).fit(X, y)
    assert model.front_["accuracy"][model.front_["rules"] == 3] > max(0.95, tree.score(X, y))


def test_max_rules_moves_along_the_front_without_fitting(wine):
    X, y, model = pickle.loads(pickle.dumps(wine))
    front = pd.DataFrame(model.front_)
    assert (front[["rules", "correct"]].diff().dropna() > 0).all(axis=None)
    assert model.score(X, y) == front["accuracy"].iloc[-1]
    for row in front.itertuples():
        lines = model.set_params(max_rules=row.rules).describe().splitlines()
        winners, predicted = model.winning_rule(X), model.predict(X)
        assert len(lines) == row.rules
        assert model.score(X, y) == row.accuracy
        assert (winners < 0).sum() == row.rejected
        assert ((predicted == y) & (winners >= 0)).sum() == row.correct
        for winner, label in zip(winners[winners >= 0], predicted[winners >= 0], strict=True):
            assert f" then {label} " in lines[winner]


def test_rules_use_the_features_names(wine):
    X, _, model = wine
    assert model.describe().removeprefix("if ").split(" is ")[0] in X
    assert model.describe(feature_names=X.columns.str.upper()).split()[1].isupper()
    with pytest.raises(ValueError, match="13 names"):
        model.describe(feature_names=["one"])


def test_a_grid_search_over_a_pipeline_finds_that_iris_needs_three_rules():
    pipeline = make_pipeline(StandardScaler(), quick(engine=presets.auto(), evaluations=2000))
    search = GridSearchCV(pipeline, {"fuzzyruleclassifier__max_rules": [1, 3]}, cv=2)
    search.fit(*load_iris(return_X_y=True))
    assert search.best_params_ == {"fuzzyruleclassifier__max_rules": 3}
    assert search.best_score_ > 0.9


def test_odd_values_behave_as_stated():
    X = pd.DataFrame({"size": [0, 0, 0, 8, 8, np.nan], "same": 1.0})
    model = quick(ranges=False).fit(X, ["low"] * 3 + ["high"] * 2 + ["low"])
    assert "same" not in model.describe()
    new = pd.DataFrame({"size": [-1e9, 1e9, np.nan, 4], "same": 7.0})
    assert model.predict(new).tolist() == ["low", "high", "low", "low"]
    with pytest.raises(ValueError, match="'same' is not numeric"):
        model.predict(new.assign(same="red"))
    with pytest.raises(ValueError, match="'size' holds infinity"):
        model.predict(new.assign(size=np.inf))


def test_a_pattern_that_no_rule_covers_gets_the_class_frequencies(wine):
    X, y, model = wine
    blank = X[:1] * np.nan
    assert model.winning_rule(blank).tolist() == [-1]
    assert model.predict_proba(blank)[0] == pytest.approx(np.bincount(y) / len(y))


def test_another_engine_searches_and_survives_cloning():
    X, y = load_iris(return_X_y=True)
    model = clone(quick(engine=presets.nsga2(population_size=20), max_candidates=20)).fit(X, y)
    assert model.score(X, y) > 0.9


@pytest.mark.parametrize(
    "setting", [{"max_rules": 0}, {"engine": "moga"}, {"evaluations": 0}, {"max_conditions": 99}]
)
def test_bad_settings_are_named_and_a_fitted_model_is_kept(setting):
    X, y = load_iris(return_X_y=True)
    model = quick().fit(X, y)
    before, settings = model.predict(X), model.get_params()
    with pytest.raises((TypeError, ValueError), match=next(iter(setting))):
        model.set_params(**setting).fit(X[:, :2], y)
    assert (model.set_params(**settings).predict(X) == before).all()
