import numpy as np
import pytest
from sklearn.cluster import KMeans

from hcbench.datasets.generators import gaussians
from hcbench.methods.tsplit import estimate_clusters, tsplit
from hcbench.methods.tsplit.merging import MERGE_DISTANCES, cut_merges, merge_groups, plain_groups
from hcbench.methods.tsplit.refinement import reassign
from hcbench.metrics.partitions import linear_assignment
from tests.methods.tsplit import naive

TABLE_1 = [(d, r) for d in (3, 10) for r in (0.1, 0.3, 0.5, 1.0, 2.0)] + [(30, (0.1, 1.0)), (30, (0.3, 2.0))]
VARIANTS = [{"refine": True}, {"oversplit": 1}, *({"merge": merge} for merge in MERGE_DISTANCES)]


def draw(d, ratio, seed=0, n=7500, branching=(15, 3)):
    return gaussians(seed=seed, n_points=n, dimensions=d, ratio=ratio, branching=branching)


def sum_of_squares(X, labels):
    return sum(np.square(X[labels == c] - X[labels == c].mean(axis=0)).sum() for c in set(labels))


def test_mean_linear_assignment_reaches_the_papers_table_1():
    sets = [draw(d, ratio, seed) for d, ratio in TABLE_1 for seed in range(2)]
    plain, refined = (
        np.mean([linear_assignment(s.labels, tsplit(s.X, 45, refine=refine).labels) for s in sets])
        for refine in (False, True)
    )
    assert plain >= 0.581 - 0.05
    assert refined > plain + 0.05


@pytest.mark.parametrize("merge", MERGE_DISTANCES)
@pytest.mark.parametrize(("n", "alpha"), [(300, 1.0), (50, 0.1)])
def test_merge_back_equals_the_equations(merge, n, alpha):
    X = draw(3, 0.8, n=n, branching=(3, 2)).X @ np.array([[1, 0.5, 0], [0, 2, 1], [0, 0, 0.3]])
    leaves = tsplit(X, 16, oversplit=1).labels
    found = tsplit(X, 4, merge=merge, alpha=alpha).labels
    assert naive.as_sets(found) == naive.merge_back(X, leaves, 4, merge, alpha)


@pytest.mark.parametrize("merge", ["mahalanobis", "bhattacharyya"])
def test_single_rows_are_merged_by_nearness_when_every_distance_is_infinite(merge):
    labels = tsplit([[0.0], [10], [11], [30]], 3, merge=merge).labels
    assert naive.as_sets(labels) == naive.as_sets(np.array([0, 1, 1, 2]))


def test_constant_and_repeated_features_do_not_disturb_the_unified_distance():
    X = draw(3, 0.8, n=300, branching=(3, 2)).X
    padded = np.hstack([X, X, np.full((300, 1), 0.1)])
    assert naive.as_sets(tsplit(padded, 4, energy=1).labels) == naive.as_sets(tsplit(X, 4, energy=1).labels)


@pytest.mark.parametrize("options", [{}, {"refine": True}])
def test_samples_with_far_more_features_than_rows(options):
    data = draw(5000, 1.0, n=40, branching=(4,))
    assert linear_assignment(data.labels, tsplit(data.X, 4, **options).labels) == 1


@pytest.mark.parametrize("options", VARIANTS)
def test_any_count_gives_that_many_clusters_and_a_tree_that_agrees(options):
    rng = np.random.default_rng(0)
    for _ in range(40):
        n, d = rng.integers(1, 25), rng.choice([1, 2, 40])
        X = rng.normal(size=(n, d))[rng.integers(rng.integers(1, 2 * n + 1), size=n) % n]
        k = int(rng.integers(1, n + 1))
        result = tsplit(X, k, **options)
        assert sorted(set(result.labels)) == list(range(k))
        assert np.array_equal(result.tree.cut(k=k), result.labels)
        if k <= (distinct := len(np.unique(X, axis=0))):
            assert len(np.unique(np.column_stack([X, result.labels]), axis=0)) == distinct


@pytest.mark.parametrize("n", [1, 2, 3, 5000])
def test_identical_rows_give_a_full_balanced_tree(n):
    tree = tsplit(np.full((n, 2), 0.1)).tree
    assert tree.is_binary
    assert tree.depths.max() == np.ceil(np.log2(n))
    assert not tree.heights.any()
    with pytest.warns(UserWarning, match="too few splits"):
        assert not tsplit(np.full((n, 2), 0.1), "auto").labels.any()


def test_the_histogram_finds_both_levels():
    data = draw(10, 0.05, n=1200, branching=(4, 3))
    coarse, fine = estimate_clusters(tsplit(data.X).info["split_distances"], levels=2)
    assert (coarse.n_clusters, fine.n_clusters) == (4, 12)
    for gap, truth in ((coarse, data.extra["top_labels"]), (fine, data.labels)):
        assert naive.as_sets(tsplit(data.X, min_distance=gap.distance).labels) == naive.as_sets(truth)
    assert naive.as_sets(tsplit(data.X, "auto").labels) == naive.as_sets(data.labels)


@pytest.mark.parametrize("d", [1, 2, 5, 40])
def test_auto_warns_of_a_single_cloud_and_keeps_its_count(d):
    X = np.random.default_rng(d).normal(size=(300, d))
    with pytest.warns(UserWarning, match="no clear gap") as caught:
        result = tsplit(X, "auto")
    (gap,) = estimate_clusters(result.info["full_split_distances"])
    assert caught[0].filename == __file__
    assert not result.info["gap_is_clear"]
    assert (result.labels.max() + 1, result.info["gap_distance"], result.info["gap_ratio"]) == gap


@pytest.mark.filterwarnings("error")
def test_auto_is_silent_on_clear_clusters():
    assert tsplit(draw(10, 0.05, n=1200, branching=(4, 3)).X, "auto").info["gap_is_clear"]


def test_a_gap_reports_its_middle_and_width():
    (gap,) = estimate_clusters([90, 100, *np.linspace(0.5, 0.9, 50), 0])
    assert gap == pytest.approx((3, 9, 100))
    with pytest.raises(ValueError, match="finite"):
        estimate_clusters([1, np.nan])


def test_reassignment_ends_where_no_single_move_lowers_the_sum_of_squares():
    rng = np.random.default_rng(0)
    X, labels = rng.normal(size=(30, 8)), np.arange(30) % 4
    reassign(X, labels, 100)
    least = sum_of_squares(X, labels)
    for row in range(30):
        for cluster in range(4):
            assert sum_of_squares(X, np.where(np.arange(30) == row, cluster, labels)) >= least - 1e-9


def test_refinement_lets_a_diffuse_cluster_reach_further_than_a_tight_one():
    truth = np.arange(2000) % 2
    X = np.random.default_rng(0).normal(size=(2000, 2)) * np.where(truth, 1, 0.1)[:, None]
    X[:, 0] += 3 * truth
    assert linear_assignment(truth, KMeans(2, random_state=0).fit_predict(X)) < 0.97
    assert linear_assignment(truth, tsplit(X, 2, refine=True).labels) > 0.99


@pytest.mark.parametrize("k", [2, 5, 9])
def test_merging_by_likelihood_equals_its_definition(k):
    X = draw(4, (0.1, 1.0), n=200, branching=(3, 2)).X
    leaves = tsplit(X, 16, oversplit=1).labels
    clusters, _ = cut_merges(merge_groups(plain_groups(X, leaves), "likelihood", 0.3), k)
    assert naive.as_sets(clusters[leaves]) == naive.merge_back(X, leaves, k, "likelihood", 0.3)


def test_refinement_parts_two_tight_clusters_rather_than_a_diffuse_one():
    truth = np.arange(900) % 3
    X = np.random.default_rng(0).normal(size=(900, 10)) * np.array([1, 0.02, 0.02])[truth, None]
    X[:, 0] += np.array([10, 0, 0.5])[truth]
    assert linear_assignment(truth, KMeans(3, n_init=10, random_state=0).fit_predict(X)) < 0.7
    assert linear_assignment(truth, tsplit(X, 3, refine=True).labels) == 1
