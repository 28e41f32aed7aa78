import math
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist, squareform

from hcbench.core import memory
from hcbench.core.distances import METRICS, prepare
from hcbench.core.parallel import use_threads
from hcbench.core.tree import Tree
from hcbench.methods.ordering import estimate_seconds, optimal, order_leaves, schedule, storage
from tests.methods.naive_ordering import all_orders, cost, least_cost, random_tree


def average_tree(X, metric="euclidean"):
    return Tree.from_linkage(hierarchy.linkage(X, "average", metric))


def star(n):
    return Tree.from_children(n, [range(n)], [1.0])


def shaped_tree(shape, n):
    """A binary tree over shuffled rows, in which `shape(size)` leaves go to a node's first child."""
    rows, merges, waiting = iter(np.random.default_rng(n).permutation(n)), [], [n]
    for size in waiting:
        if size > 1:
            waiting += [shape(size), size - shape(size)]
    nodes, last = [0] * len(waiting), len(waiting)
    for index in reversed(range(len(waiting))):
        if waiting[index] == 1:
            nodes[index] = next(rows)
        else:
            last -= 2
            nodes[index] = n + len(merges)
            merges.append(nodes[last : last + 2])
    return Tree.from_children(n, merges, np.arange(n - 1))


SHAPES = {
    "balanced": lambda size: size // 2,
    "outlier": lambda size: 1 if size % 2 else size // 2,  # the largest table that a tree can have
    "lopsided": lambda size: size - 1 - size // 6,
    "chain": lambda size: 1,
    "zigzag": lambda size: 1 if size % 2 else size - 1,
}


def random_distances(n, rng, ties=False):
    """Not a metric: nothing may rest on the triangle inequality."""
    pairs = n * (n - 1) // 2
    return squareform(rng.integers(0, 3, pairs).astype(float) if ties else rng.random(pairs))


@pytest.mark.parametrize("k", range(2, 9))
@pytest.mark.parametrize("ties", [False, True])
def test_equals_enumeration(k, ties):
    rng = np.random.default_rng(k)
    for n in [*range(2, 11 if k < 6 else 9)] * 3:
        tree, D = random_tree(n, k, rng), random_distances(n, rng, ties)
        ordered = order_leaves(tree, D, "precomputed")
        assert cost(ordered.leaves(), D) == pytest.approx(cost(all_orders(tree), D).min(), abs=1e-12)
        assert np.array_equal(ordered.parents, tree.parents)
        assert np.array_equal(ordered.heights, tree.heights)


def test_eight_children_below_the_root_equal_enumeration():
    tree = Tree.from_children(10, [[0, 1], [10, 2, 3, 4, 5, 6, 7, 8], [11, 9]], [1, 2, 3])
    orders = all_orders(tree)
    for seed in range(5):
        D = random_distances(10, np.random.default_rng(seed))
        found = cost(order_leaves(tree, D, "precomputed").leaves(), D)
        assert found == pytest.approx(cost(orders, D).min(), abs=1e-12)


@pytest.mark.parametrize(("n", "k"), [(500, 2), (300, 3), (150, 4), (60, 5)])
@pytest.mark.parametrize("narrow", [False, True])
def test_skipping_terms_loses_nothing(n, k, narrow, monkeypatch):
    if narrow:
        monkeypatch.setattr(schedule, "_WIDTH", 5)
        monkeypatch.setattr(optimal, "_SECONDS_WORTH_SHARING", 0)
    rng = np.random.default_rng(n + narrow)
    X = rng.normal(size=(n, 4))
    tree = average_tree(X) if k == 2 else random_tree(n, k, rng)
    D = squareform(pdist(X))
    assert cost(order_leaves(tree, X, "euclidean").leaves(), D) == pytest.approx(least_cost(tree, D), 1e-12)


@pytest.mark.parametrize("shape", [*SHAPES, 3, 4])
@pytest.mark.parametrize("given", ["rows", "square", "condensed"])
def test_saving_memory_changes_neither_the_cost_nor_the_choice_among_ties(shape, given, monkeypatch):
    n, rng = 257, np.random.default_rng(0)
    tree = shaped_tree(SHAPES[shape], n) if shape in SHAPES else random_tree(n, shape, rng)
    X = rng.integers(0, 3, (n, 6))
    D = squareform(pdist(X, "cityblock"))
    data = (X, "cityblock") if given == "rows" else (D if given == "square" else squareform(D), "precomputed")
    roomy = order_leaves(tree, *data)
    monkeypatch.setattr(storage, "_SMALL", 0)
    assert len(storage.plan_rounds(tree, False)[0]) > 1
    assert order_leaves(tree, *data) == roomy
    assert cost(roomy.leaves(), D) == least_cost(tree, D)


@pytest.mark.parametrize(("shape", "given"), [*((shape, False) for shape in SHAPES), ("outlier", True)])
def test_a_binary_tree_needs_at_most_six_bytes_for_each_cell_of_the_square(shape, given):
    n = 4097
    tree, X = shaped_tree(SHAPES[shape], n), np.random.default_rng(0).normal(size=(n, 8))
    data = (pdist(X), "precomputed") if given else (X, "correlation")
    order_leaves(star(3), [1.0, 2.0, 3.0] if given else X[:3], data[1])  # compiles
    tracemalloc.start()
    try:
        with use_threads(2):
            order_leaves(tree, *data)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert 2 * n * n < peak <= 6 * n * n


@pytest.mark.parametrize("n", [2, 3, 33, 300])
def test_condensed_distances_give_the_same_order(n):
    rng = np.random.default_rng(n)
    tree, D = random_tree(n, 3, rng), random_distances(n, rng)
    condensed = squareform(D)
    assert order_leaves(tree, condensed, "precomputed") == order_leaves(tree, D, "precomputed")
    for wrong, rule in ((-1, "never negative"), (np.nan, "finite"), (np.inf, "finite")):
        condensed[-1] = wrong
        with pytest.raises(ValueError, match=rule):
            order_leaves(tree, condensed, "precomputed")


def test_finds_the_order_that_scipy_misses():
    X = np.array([[0, 6], [5, 6], [7, 5], [5, 0]])
    tree = Tree.from_linkage(hierarchy.linkage(X, "complete", "cityblock"))
    assert order_leaves(tree, X, "cityblock").leaves().tolist() == [0, 1, 2, 3]


def test_eisen_reference_value(real_data):
    D = prepare(real_data("eisen").X, "correlation").condensed()
    tree = Tree.from_linkage(hierarchy.linkage(D, "average"))
    order = order_leaves(tree, D, "precomputed").leaves()
    assert cost(order, squareform(D)) == pytest.approx(838.943183064, abs=1e-8)


@pytest.mark.parametrize("best", [True, False])
@pytest.mark.parametrize("metric", [metric for metric in METRICS if metric != "precomputed"])
def test_rows_with_gaps_give_the_order_of_their_distances(metric, best):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(40, 30))
    X[rng.random(X.shape) < 0.1] = np.nan
    tree, D = random_tree(40, 4, rng), prepare(X, metric).square()
    kept = X.copy(), D.copy(), tree.children.copy()
    from_rows = order_leaves(tree, pd.DataFrame(X), metric, optimal=best)
    from_distances = order_leaves(tree, D, "precomputed", optimal=best)
    assert cost(from_rows.leaves(), D) == pytest.approx(cost(from_distances.leaves(), D))
    for before, after in zip(kept, (X, D, tree.children), strict=True):
        np.testing.assert_array_equal(before, after)


@pytest.mark.parametrize("best", [True, False])
def test_a_deep_tree_needs_no_recursion(best):
    X = np.arange(3000.0)[:, None] ** 2
    tree = Tree.from_linkage(hierarchy.linkage(X, "single"))
    assert order_leaves(tree, X, "euclidean", optimal=best).leaves().tolist() == list(range(3000))


def test_the_order_does_not_depend_on_the_threads():
    X = np.random.default_rng(0).integers(0, 3, (900, 6))
    tree = average_tree(X, "cityblock")
    with use_threads(1):
        alone = order_leaves(tree, X, "cityblock")
    assert order_leaves(tree, X, "cityblock") == alone


def test_too_large_a_job_is_refused_and_the_heuristic_does_it(monkeypatch):
    monkeypatch.setattr(memory, "available_memory", lambda: 8e9)
    n = 70_000
    tree = Tree.from_edges(n, np.arange(n - 1), np.arange(1, n), np.arange(n - 1))
    X = np.arange(float(n))[:, None]
    with pytest.raises(MemoryError, match=r"22\.1 GB.*optimal=False"):
        order_leaves(tree, X, "euclidean")
    assert np.array_equal(order_leaves(tree, X, "euclidean", optimal=False).leaves(), np.arange(n))


def test_the_heuristic_closes_most_of_the_gap_to_the_optimum():
    X = np.random.default_rng(0).normal(size=(400, 3))
    tree, D = average_tree(X), squareform(pdist(X))
    quick, best = (cost(order_leaves(tree, X, "euclidean", optimal=o).leaves(), D) for o in (False, True))
    assert best < quick < (best + cost(tree.leaves(), D)) / 2


@pytest.mark.parametrize("n", [3, 13, 64, 5001])
def test_the_heuristic_sorts_the_children_of_a_wide_node(n):
    X = np.random.default_rng(n).permutation(n)[:, None]
    assert np.abs(np.diff(X[order_leaves(star(n), X, "euclidean", optimal=False).leaves(), 0])).max() == 1


def test_too_many_children_are_refused():
    with pytest.raises(ValueError, match=r"13 children.*optimal=False"):
        order_leaves(star(13), np.eye(13), "euclidean")
    assert estimate_seconds(star(13)) == math.inf


def test_the_estimate_grows_with_leaves_and_children():
    def estimate(n, k):
        return estimate_seconds(random_tree(n, k, np.random.default_rng(0)))

    assert estimate(1, 2) == 0 < estimate(2, 2) < estimate(500, 2) < estimate(5000, 2) / 10
    assert estimate(5000, 2) < estimate(5000, 4) < estimate(5000, 8)


@pytest.mark.parametrize("best", [True, False])
def test_tiny_and_wrong_input(best):
    assert order_leaves(Tree(1, [0], [], []), [[1, 2, 3]], optimal=best).leaves().tolist() == [0]
    assert order_leaves(star(2), [[1, 2, 3], [3, 1, 2]], optimal=best).leaves().tolist() == [0, 1]
    with pytest.raises(ValueError, match="3 leaves, but X has 4 rows"):
        order_leaves(star(3), np.eye(4), optimal=best)
    with pytest.raises(ValueError, match="from_linkage"):
        order_leaves(hierarchy.linkage(np.eye(4)), np.eye(4), optimal=best)
    flat = [[1, 2, 3], [5, 5, 5], [1, 2, 4]]
    with pytest.raises(ValueError, match="row 1"):
        order_leaves(star(3), flat, optimal=best)
    assert order_leaves(star(3), flat, optimal=best, undefined="unrelated").leaves()[1] != 1
