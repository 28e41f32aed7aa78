"""Walks over a tree's arrays. Children come before parents, so each walk is one loop."""

import numpy as np
from numba.extending import register_jitable

from hcbench.core.jit import walk
from hcbench.core.types import Floats, Ints


@walk
def layout(n: int, offsets: Ints, children: Ints) -> Ints:
    """Three rows: each node's number of leaves, the position of its first leaf, and its depth."""
    n_inner = len(offsets) - 1
    table = np.zeros((3, n + n_inner), np.int64)
    sizes, starts, depths = table[0], table[1], table[2]
    for leaf in range(n):
        sizes[leaf] = 1
    for inner in range(n_inner):
        for slot in range(offsets[inner], offsets[inner + 1]):
            sizes[n + inner] += sizes[children[slot]]
    for inner in range(n_inner - 1, -1, -1):
        position = starts[n + inner]
        for slot in range(offsets[inner], offsets[inner + 1]):
            child = children[slot]
            starts[child] = position
            depths[child] = depths[n + inner] + 1
            position += sizes[child]
    return table


@walk
def raise_to_children(parents: Ints, values: Floats) -> None:
    """In place, give each node the largest value in its subtree."""
    for node in range(len(parents) - 1):
        values[parents[node]] = max(values[parents[node]], values[node])


@register_jitable
def find_root(links: Ints, node: int) -> int:
    """Union-find look-up with path halving."""
    while links[node] != node:
        links[node] = links[links[node]]
        node = links[node]
    return node


@walk
def edges_to_merges(n: int, first: Ints, second: Ints) -> Ints:
    """The two nodes, smaller id first, that each edge between rows joins."""
    links = np.arange(n + len(first))
    merges = np.empty((len(first), 2), np.int64)
    for step in range(len(first)):
        a = find_root(links, first[step])
        b = find_root(links, second[step])
        merges[step, 0] = min(a, b)
        merges[step, 1] = max(a, b)
        links[a] = links[b] = n + step
    return merges


@walk
def binary_merges(n: int, offsets: Ints, children: Ints, heights: Floats, sizes: Ints, order: Ints) -> Floats:
    """SciPy's linkage matrix; a node with c children becomes c - 1 merges at one height."""
    merges = np.empty((n - 1, 4))
    renamed = np.arange(len(sizes))
    step = 0
    for inner in order:
        left = renamed[children[offsets[inner]]]
        size = sizes[children[offsets[inner]]]
        for slot in range(offsets[inner] + 1, offsets[inner + 1]):
            size += sizes[children[slot]]
            merges[step, 0] = left
            merges[step, 1] = renamed[children[slot]]
            merges[step, 2] = heights[inner]
            merges[step, 3] = size
            left = n + step
            step += 1
        renamed[n + inner] = left
    return merges
