import numpy as np
import pandas as pd
import pytest
from sklearn.feature_selection import f_classif
from sklearn.tree import DecisionTreeClassifier

from hcbench.methods.tsplit import supervised_tsplit
from hcbench.methods.tsplit.supervised import fisher_ratios


def samples(n, d, seed=0):
    rng = np.random.default_rng(seed)
    classes = rng.integers(3, size=n)
    X = rng.normal(size=(n, d))
    X[:, :4] += 5 * np.array([[0, 0, 0, 0], [1, 1, 0, 0], [1, 1, 1, 1]])[classes]
    return X, classes


def test_fishers_ratio_is_the_f_statistic_without_its_degrees_of_freedom():
    X, classes = samples(50, 8)
    assert fisher_ratios(X, classes) == pytest.approx(f_classif(X, classes)[0] * 2 / 47)


@pytest.mark.parametrize("seed", range(5))
def test_the_first_cut_equals_an_entropy_stump_on_the_best_feature(seed):
    rng = np.random.default_rng(seed)
    X, classes = rng.normal(size=(60, 5)), rng.integers(3, size=60)
    (test,) = supervised_tsplit(X, classes, max_depth=1).tests
    assert test.features.tolist() == [f_classif(X, classes)[0].argmax()]
    stump = DecisionTreeClassifier(criterion="entropy", max_depth=1).fit(X[:, test.features], classes).tree_
    bits = stump.impurity[0] - stump.impurity[1:] @ stump.n_node_samples[1:] / 60
    assert test.gain == pytest.approx(bits * np.log(2))
    assert test.threshold == pytest.approx(stump.threshold[0], abs=1e-6)


@pytest.mark.parametrize("options", [{}, {"projection": "pca", "max_features": 4}])
def test_new_samples_are_predicted(options):
    names = np.array(["B", "T", "myeloid"])
    (X, classes), (new, truth) = samples(60, 500), samples(200, 500, seed=1)
    model = supervised_tsplit(X, names[classes], **options)
    assert (model.predict(new) == names[truth]).mean() > 0.93
    assert len(set(zip(model.clustering.labels, classes, strict=True))) == len(model.tests) + 1


@pytest.mark.parametrize("projection", ["feature", "pca"])
def test_random_classes_are_learnt_by_heart(projection):
    rng = np.random.default_rng(0)
    X, classes = rng.normal(size=(80, 3)), rng.integers(4, size=80)
    assert np.array_equal(supervised_tsplit(X, classes, projection=projection).predict(X), classes)


def test_a_chain_as_deep_as_the_data_needs_no_recursion():
    X, classes = np.arange(1200.0)[:, None], np.arange(1200) % 2
    model = supervised_tsplit(X, classes)
    assert model.clustering.tree.depths.max() > 1000
    assert np.array_equal(model.predict(X), classes)


def test_awkward_nodes():
    assert supervised_tsplit(np.ones((3, 2)), ["a", "b", "b"]).predict([[0, 0]]).tolist() == ["b"]
    exclusive_or = [[7, 0, 0], [7, 0, 1], [7, 1, 0], [7, 1, 1]]
    assert supervised_tsplit(exclusive_or, [0, 1, 1, 0]).predict(exclusive_or).tolist() == [0, 1, 1, 0]
    neighbours = [[np.nextafter(1, 0)], [1.0]]
    assert supervised_tsplit(neighbours, [0, 1]).predict(neighbours).tolist() == [0, 1]


def test_bad_input_is_named():
    frame = pd.DataFrame(np.eye(3), index=list("xyz"), columns=list("abc"))
    with pytest.raises(ValueError, match="each of the 3 rows"):
        supervised_tsplit(frame, [0, 1])
    with pytest.raises(ValueError, match="missing for row 'y'"):
        supervised_tsplit(frame, ["a", None, "b"])
    model = supervised_tsplit(frame, [0, 1, 1])
    with pytest.raises(ValueError, match="trained on 3"):
        model.predict(np.eye(2))
    with pytest.raises(ValueError, match="same order"):
        model.predict(frame[list("cba")])
