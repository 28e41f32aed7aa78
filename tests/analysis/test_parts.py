import itertools

import numpy as np
import pandas as pd
import pytest
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist, squareform
from sklearn.metrics import adjusted_rand_score, silhouette_score

from hcbench.analysis.annotations import typed, worth_a_bar
from hcbench.analysis.cutting import cut_automatically, cut_quality, cut_tree, number_as_drawn
from hcbench.analysis.meaning import _power
from hcbench.analysis.screening import rows_to_set_aside
from hcbench.analysis.support import best_jaccard, representatives
from hcbench.analysis.trees import cophenetic_correlation, prune
from hcbench.core.distances import prepare
from hcbench.core.tree import Tree


def random_case(seed, n=40):
    X = np.random.default_rng(seed).normal(size=(n, 5))
    return X, Tree.from_linkage(hierarchy.linkage(X, "average"))


@pytest.mark.parametrize("k", [2, 7, 20])
def test_silhouette_and_gamma_equal_their_definitions(k):
    X, tree = random_case(k)
    labels = tree.cut(k=k)
    apart = pdist(labels[:, None]) > 0
    expected = silhouette_score(X, labels), np.corrcoef(pdist(X), apart)[0, 1]
    assert cut_quality(squareform(pdist(X)), labels) == pytest.approx(expected)


@pytest.mark.parametrize("rule", ["graph", "silhouette"])
@pytest.mark.parametrize("k", [2, 3, 6, 12])
def test_the_automatic_cut_finds_planted_clusters(k, rule):
    rng = np.random.default_rng(k)
    X = np.repeat(rng.normal(size=(k, 30)), 15, axis=0) + 0.3 * rng.normal(size=(15 * k, 30))
    tree = Tree.from_linkage(hierarchy.linkage(X, "average", "correlation"))
    cut = cut_tree(tree, prepare(X, "correlation"), rule=rule)
    assert np.bincount(cut.labels).tolist() == [15] * k
    assert "distinct" not in cut.rule


@pytest.mark.parametrize(("rule", "k"), [("auto", None), ("silhouette", None), ("graph", 3)])
def test_the_automatic_cut_looks_past_outliers_that_fill_the_first_cuts(rule, k):
    random = np.random.default_rng(0)
    truth = np.repeat([0, 1, 2, -1], [120, 120, 120, 40])
    X = 5.0 * np.eye(40)[truth] + 0.1 * random.normal(size=(400, 40))
    X[truth < 0] = 6 * np.eye(40)[::-1] * np.linspace(-1.2, -1, 40)
    cut = cut_tree(
        Tree.from_linkage(hierarchy.linkage(X, "average")), prepare(X, "euclidean"), k=k, rule=rule
    )
    assert np.array_equal(cut.labels < 0, truth < 0)
    assert adjusted_rand_score(truth[:360], cut.labels[:360]) == 1
    assert ("fewer than 4 rows" in cut.rule) == (rule == "silhouette")


def test_the_automatic_cut_keeps_a_rare_but_distinct_group_and_gives_whole_branches():
    random, truth = np.random.default_rng(0), np.repeat(range(4), [400, 300, 200, 6])
    X = random.normal(size=(4, 20))[truth] + 0.3 * random.normal(size=(len(truth), 20))
    tree = Tree.from_linkage(hierarchy.linkage(X, "average", "correlation"))
    labels = cut_automatically(tree, X, "correlation")
    assert adjusted_rand_score(truth, labels) == 1
    assert (np.diff(labels[tree.leaves()]) >= 0).all()
    with pytest.raises(ValueError, match="906 leaves"):
        cut_automatically(tree, X[1:])


def test_the_automatic_cut_admits_that_noise_has_no_clusters():
    X = np.random.default_rng(0).normal(size=(200, 40))
    tree = Tree.from_linkage(hierarchy.linkage(X, "average", "correlation"))
    assert "no cut is distinct" in cut_tree(tree, prepare(X, "correlation")).rule


@pytest.mark.parametrize("seed", range(5))
def test_a_count_with_a_minimum_size_is_the_highest_cut_that_gives_it(seed):
    X, tree = random_case(seed, 80)
    plain = next(cut for k in range(1, 80) if (np.bincount(cut := tree.cut(k=k)) >= 5).sum() == 4)
    expected = np.where(np.bincount(plain)[plain] >= 5, plain, -1)
    assert np.array_equal(cut_tree(tree, prepare(X, "euclidean"), k=4, min_size=5).labels, expected)


def test_clusters_are_numbered_as_drawn():
    assert number_as_drawn(np.array([5, -1, 2, 5, 0]), np.array([1, 2, 4, 0, 3])).tolist() == [2, -1, 0, 2, 1]


@pytest.mark.parametrize("seed", range(5))
def test_rows_that_stay_share_three_columns_and_none_goes_needlessly(seed):
    rng = np.random.default_rng(seed)
    X = np.where(rng.random((300, 8)) < 0.35, np.nan, rng.normal(size=(300, 8)))
    aside = rows_to_set_aside(X, "correlation")
    present = (~np.isnan(X)).astype(int)
    shared = present @ np.delete(present, list(aside), axis=0).T
    assert np.flatnonzero(shared.min(axis=1) < 3).tolist() == sorted(aside) != []


def test_the_representative_is_the_medoid():
    X, tree = random_case(0)
    labels, D = tree.cut(k=4) - 1, squareform(pdist(X))
    totals = (D * (labels[:, None] == labels)).sum(axis=1)
    found = representatives(prepare(X, "euclidean"), labels)
    assert labels[found].tolist() == [0, 1, 2]
    assert totals[found] == pytest.approx([totals[labels == c].min() for c in range(3)])


def test_best_jaccard_equals_a_search_over_sets():
    labels, tree = random_case(0)[1].cut(k=5), random_case(1)[1]
    clusters = [set(np.flatnonzero(labels == c)) for c in range(5)]
    flat = tree.cut(k=6)
    for other, groups in (
        (tree, [set(tree.members(node)) for node in range(tree.n_nodes)]),
        (flat, [set(np.flatnonzero(flat == c)) for c in range(6)]),
    ):
        expected = [max(len(a & b) / len(a | b) for b in groups) for a in clusters]
        assert best_jaccard(labels, other) == pytest.approx(expected)


def test_pruning_keeps_the_order_and_the_heights_at_which_leaves_join():
    X, tree = random_case(0)
    kept = np.arange(1, 40, 3)
    pruned = prune(tree, kept)
    joins = squareform(hierarchy.cophenet(tree.to_linkage()))
    assert hierarchy.cophenet(pruned.to_linkage()).tolist() == [
        joins[pair] for pair in itertools.combinations(kept, 2)
    ]
    assert kept[pruned.leaves()].tolist() == [leaf for leaf in tree.leaves() if leaf in kept]
    expected = hierarchy.cophenet(tree.to_linkage(), pdist(X))[0]
    assert cophenetic_correlation(tree, prepare(X, "euclidean")) == pytest.approx(expected)


def test_only_annotations_that_group_or_measure_become_bars_unasked():
    columns = {"title": list("abcdefgh"), "lab": ["x"] * 8, "sex": list("ffffmmmm"), "age": list("12345678")}
    table = pd.DataFrame(columns)
    assert typed(pd.DataFrame({"dose": [f"{i},5" for i in range(8)]}))["dose"].sum() == 32
    assert typed(pd.DataFrame({"patient": list("1234567") * 2}))["patient"].tolist()[0] == "1"
    assert worth_a_bar(typed(table)) == ["sex", "age"]
    assert typed(table)["age"].sum() == 36
    assert worth_a_bar(typed(table), ["title"]) == ["title", "sex", "age"]


def test_p_values_are_written_even_below_the_smallest_float():
    assert [_power(x) for x in (np.log10(0.04), np.log10(9.8e-6), -674.84)] == ["0.04", "1e-5", "1e-675"]
