"""Small random trees and gene sets for the tests of the metrics."""

import numpy as np

from hcbench.core.genesets import GeneSets
from hcbench.core.tree import Tree


def random_tree(n, rng, *, max_children=2, chain=0.0):
    """Joins random clusters; with probability `chain` the newest one is among them."""
    roots, nodes = list(rng.permutation(n)), []
    while len(roots) > 1:
        count = min(rng.integers(2, max_children + 1), len(roots))
        group = [roots.pop()] if rng.random() < chain else []
        group += [roots.pop(rng.integers(len(roots))) for _ in range(count - len(group))]
        roots.append(n + len(nodes))
        nodes.append(rng.permutation(group).tolist())
    return Tree.from_children(n, nodes, np.arange(len(nodes)))


def trees_of_all_shapes(n, rng):
    yield random_tree(n, rng)
    yield random_tree(n, rng, chain=1.0)
    yield random_tree(n, rng, max_children=5, chain=0.5)
    yield Tree.from_children(n, [rng.permutation(n).tolist()], [1.0])


def chain(n):
    return Tree.from_merges(np.r_[0, np.arange(n, 2 * n - 2)], np.arange(1, n), np.arange(n - 1))


def leaf_sets(tree):
    """Each node's leaves, from the lists of children alone."""
    sets = [{leaf} for leaf in range(tree.n_leaves)]
    for node in range(tree.n_leaves, tree.n_nodes):
        sets.append(set().union(*(sets[child] for child in tree.children_of(node))))
    return sets


def gene_sets(n, sets):
    """Aligned gene sets from lists of rows; empty ones are kept."""
    membership = np.zeros((len(sets), n), dtype=bool)
    for term, rows in enumerate(sets):
        membership[term, list(rows)] = True
    terms = [f"T{term}" for term in range(len(sets))]
    return GeneSets(terms, [f"term {term}" for term in terms], [f"g{row}" for row in range(n)], membership)
