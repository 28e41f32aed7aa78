import io
import pickle

import numpy as np
import pytest
from Bio import Phylo
from scipy.cluster import hierarchy
from sklearn.metrics import adjusted_rand_score

from hcbench import Tree


def single(*points):
    return Tree.from_linkage(hierarchy.linkage(np.array(points, float)[:, None], "single"))


def random_kary(n, seed):
    rng = np.random.default_rng(seed)
    roots, groups = list(range(n)), []
    while len(roots) > 1:
        rng.shuffle(roots)
        count = min(len(roots), rng.integers(2, 6))
        groups.append(roots[:count])
        roots = [*roots[count:], n + len(groups) - 1]
    return Tree.from_children(n, groups, np.arange(1.0, len(groups) + 1))


@pytest.mark.parametrize("method", ["single", "average", "ward", "centroid", "median"])
def test_a_scipy_tree_keeps_its_matrix_order_and_cuts(method):
    Z = hierarchy.linkage(np.random.default_rng(0).normal(size=(60, 4)), method)
    tree = Tree.from_linkage(Z)
    np.testing.assert_array_equal(tree.to_linkage(), Z)
    np.testing.assert_array_equal(tree.leaves(), hierarchy.leaves_list(Z))
    for height in Z[::7, 2]:
        assert adjusted_rand_score(tree.cut(height=height), hierarchy.fcluster(Z, height, "distance")) == 1
    for k in range(1, 61):
        in_display_order = tree.cut(k)[tree.leaves()]
        assert in_display_order[0] == 0 and in_display_order[-1] == k - 1
        assert set(np.diff(in_display_order)) <= {0, 1}


def test_tied_heights_still_give_exactly_k_clusters():
    assert [len(set(single(0, 1, 2, 3).cut(k))) for k in (1, 2, 3, 4)] == [1, 2, 3, 4]


def test_k_may_be_n_alone_or_in_a_list_but_not_beyond():
    tree = single(0, 1, 3, 7)
    assert [len(set(column)) for column in tree.cut([2, 4]).T] == [2, 4]
    for k in (0, 5, 2.5, True):
        with pytest.raises(ValueError, match="k must be a whole number from 1 to 4"):
            tree.cut(k)


def test_a_merge_at_the_cut_height_is_kept():
    assert len(set(single(0, 1, 3, 7).cut(height=2))) == 2


def test_a_kary_tree_says_which_counts_it_can_give():
    tree = Tree.from_children(5, [[0, 1], [5, 2, 3, 4]], [1, 2])
    with pytest.raises(ValueError, match="gives 1 or 4"):
        tree.cut(3)
    assert tree.cut(3, nearest=True).tolist() == [0, 0, 1, 2, 3]


@pytest.mark.parametrize("seed", range(5))
def test_a_kary_tree_draws_and_cuts_the_same_in_scipy(seed):
    tree = random_kary(40, seed)
    Z = tree.to_linkage()
    assert hierarchy.is_valid_linkage(Z) and hierarchy.is_monotonic(Z)
    np.testing.assert_array_equal(hierarchy.leaves_list(Z), tree.leaves())
    assert adjusted_rand_score(tree.cut(height=6), hierarchy.fcluster(Z, 6, "distance")) == 1


def test_a_leaf_order_is_adopted_only_if_the_tree_allows_it():
    tree = random_kary(30, 1)
    assert tree.with_leaf_order(tree.leaves()[::-1]).leaves().tolist() == tree.leaves()[::-1].tolist()
    with pytest.raises(ValueError, match="splits a subtree"):
        single(0, 1, 10, 12).with_leaf_order([0, 2, 1, 3])


def test_a_chain_of_thousands_needs_no_recursion():
    tree = single(*(np.arange(3000) ** 2))
    assert tree.depths.max() == 2999
    assert tree.to_newick().count("(") == 2999
    assert pickle.loads(pickle.dumps(tree)) == tree
    assert np.bincount(tree.cut(3)).max() == 2998


def test_newick_keeps_awkward_labels_and_short_branches():
    names = ["5'-NT (a,b):1", "a_b", "plain"]
    read = Phylo.read(io.StringIO(single(0, 0.001, 1).to_newick(names)), "newick")
    assert {leaf.name: leaf.branch_length for leaf in read.get_terminals()} == {
        names[0]: 0.001,
        names[1]: 0.001,
        names[2]: 0.999,
    }


def test_one_leaf_is_a_tree():
    tree = Tree.from_linkage(np.empty((0, 4)))
    assert (tree.leaves().tolist(), tree.cut(1).tolist(), tree.to_newick(["a"])) == ([0], [0], "a;")
    assert tree.to_linkage().shape == (0, 4)


@pytest.mark.parametrize(
    ("children", "heights", "cause"),
    [
        ([[0], [3, 1, 2]], [1, 2], "at least two children"),
        ([[0, 4], [1, 2]], [1, 2], "smaller number"),
        ([[0, 1], [0, 3]], [1, 2], "exactly one parent"),
        ([[0, 1], [2, 3]], [1, np.nan], "finite"),
    ],
)
def test_what_is_no_tree_is_refused(children, heights, cause):
    with pytest.raises(ValueError, match=cause):
        Tree.from_children(3, children, heights)
