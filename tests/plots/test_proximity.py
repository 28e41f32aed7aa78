import itertools

import numpy as np
import pytest

from hcbench.methods.mitree import proximity_graph
from hcbench.plots.proximity import proximity_figure


@pytest.mark.parametrize("k", [1, 2, 7, 20])
def test_each_cluster_shows_its_mean_and_none_overlap(k):
    X, labels = np.random.default_rng(0).normal(size=(3 * k, 8)), np.arange(3 * k) % k
    X[0, 0] = np.nan
    graph = proximity_graph(X, labels, metric="correlation", threshold=0.1)
    figure = proximity_figure(graph, X, labels)
    figure.draw_without_rendering()
    ax = figure.axes[0]
    assert len(ax.lines) == k + len(graph.edges)
    for cluster, inset in zip(range(k), ax.child_axes, strict=True):
        np.testing.assert_allclose(inset.lines[0].get_ydata(), np.nanmean(X[labels == cluster], axis=0))
    boxes = [inset.get_window_extent() for inset in ax.child_axes]
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
