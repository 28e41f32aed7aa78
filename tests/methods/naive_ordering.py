"""Leaf ordering by enumeration and by the paper's plain recurrence, and trees to try them on."""

from itertools import pairwise, permutations, product

import numpy as np

from hcbench.core.tree import Tree


def cost(order, D):
    order = np.asarray(order)
    return D[order[..., :-1], order[..., 1:]].sum(axis=-1)


def random_tree(n, k, rng):
    """Nodes of two to k children, over randomly chosen subtrees."""
    roots, groups = list(range(n)), []
    while len(roots) > 1:
        rng.shuffle(roots)
        count = min(len(roots), rng.integers(2, k + 1))
        groups.append(roots[:count])
        roots = [*roots[count:], n + len(groups) - 1]
    return Tree.from_children(n, groups, np.arange(len(groups)))


def all_orders(tree):
    orders = [[(leaf,)] for leaf in range(tree.n_leaves)]
    for node in range(tree.n_leaves, tree.n_nodes):
        orders.append(
            [
                sum(parts, ())
                for children in permutations(tree.children_of(node))
                for parts in product(*(orders[child] for child in children))
            ]
        )
    return np.array(orders[-1])


def least_cost(tree, D):
    """Equations 3 and 4, over every order of each node's children, with nothing skipped."""

    def min_plus(A, B):
        return np.array([(row[:, None] + B).min(axis=0) for row in A])

    tables = [np.zeros((1, 1))] * tree.n_leaves
    for node in range(tree.n_leaves, tree.n_nodes):
        table = np.full((tree.sizes[node],) * 2, np.inf)
        for children in permutations(tree.children_of(node)):
            paths = tables[children[0]]
            for before, child in pairwise(children):
                entering = min_plus(paths, D[np.ix_(tree.members(before), tree.members(child))])
                paths = min_plus(entering, tables[child])
            i, j = tree.starts[[children[0], children[-1]]] - tree.starts[node]
            block = table[i : i + paths.shape[0], j : j + paths.shape[1]]
            np.minimum(block, paths, out=block)
        tables.append(table)
    return tables[-1].min()
