import numpy as np
import pytest
from scipy.cluster import hierarchy
from sklearn.metrics import adjusted_rand_score

from hcbench.methods import baselines
from hcbench.methods.baselines.k_means import _far_apart

RNG = np.random.default_rng(0)
TRUTH = np.repeat(np.arange(4), 25)
BLOBS = 5 * RNG.normal(size=(4, 8))[TRUTH] + 0.3 * RNG.normal(size=(100, 8))


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("kmeans", {}),
        ("kmeans", {"init": "random", "n_init": 20}),
        ("kmeans", {"init": "tavazoie"}),
        ("bisecting_kmeans", {}),
        ("som", {}),
    ],
)
def test_clear_clusters_are_found_and_correlation_ignores_each_rows_scale(name, options):
    method = getattr(baselines, name)
    assert adjusted_rand_score(TRUTH, method(BLOBS, 4, **options).labels) == 1
    scaled = BLOBS * np.geomspace(0.01, 100, 25)[np.arange(100) % 25, None]
    assert adjusted_rand_score(TRUTH, method(scaled, 4, metric="correlation", **options).labels) == 1
    with pytest.raises(ValueError, match="missing values"):
        method(np.where(BLOBS.max() == BLOBS, np.nan, BLOBS), 4, **options)


def test_the_far_apart_start_begins_at_the_centre():
    points = np.array([[0.0], [4], [5], [6], [11]])
    assert _far_apart(points, 3).ravel().tolist() == [5, 11, 0]


def test_scipy_keeps_its_own_order():
    expected = hierarchy.leaves_list(
        hierarchy.linkage(BLOBS, "average", "correlation", optimal_ordering=True)
    )
    np.testing.assert_array_equal(baselines.scipy_linkage(BLOBS, order=True).tree.leaves(), expected)
