"""Average linkage on a sparse graph, where a missing edge counts as a similarity of zero.

A union is never more similar to a third cluster than the more similar of its parts. So a chain of
nearest neighbours ends in a pair that the greedy order would merge too, and no queue is needed.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from hcbench.core.inner import inner
from hcbench.core.jit import kernel
from hcbench.core.types import Floats, Ints
from hcbench.methods.linkage.clusters import find

_EDGES_PER_CALL = 20_000_000  # then Python gets a turn, and can be interrupted


class Merges(NamedTuple):
    """A row from each side of every merge, and its cost."""

    first: Ints
    second: Ints
    costs: Floats


class _Graph(NamedTuple):
    """A chunk of edges for each row. A cluster is named after its first row, and chains its rows' chunks."""

    offsets: Ints
    filled: Ints  # row r's edges are offsets[r]:filled[r]
    next_row: Ints  # -1 ends a cluster
    last_row: Ints
    neighbour: Ints  # any row of the cluster at the far end
    weight: Floats
    parent: Ints  # union-find forest
    size: Floats
    far: Ints  # room for one cluster's far ends ...
    total: Floats  # ... and, by far end, the sum of the weights


def merge_linked(graph: csr_array) -> Merges:
    """Merge until no edge joins two clusters; cheapest first.

    The cost is the product of the two sizes over the weight between them. Sums of weights must be exact,
    or rounding could lead a chain in a circle.
    """
    n = graph.shape[0]
    offsets = graph.indptr.astype(np.int64)
    state = _Graph(
        offsets=offsets,
        filled=offsets[1:].copy(),
        next_row=np.full(n, -1),
        last_row=np.arange(n),
        neighbour=graph.indices.astype(np.int32),
        weight=graph.data.astype(np.float64),
        parent=np.arange(n, dtype=np.int32),
        size=np.ones(n),
        far=np.empty(n + 1, np.int32),
        total=np.zeros(n),
    )
    merges = Merges(np.empty(n, np.int64), np.empty(n, np.int64), np.empty(n))
    chain, progress = np.empty(n, np.int64), np.zeros(3, np.int64)
    while progress[0] < n:
        _follow_chains(state, chain, progress, merges, _EDGES_PER_CALL)
    order = np.argsort(merges.costs[: progress[2]], kind="stable")
    return Merges(merges.first[order], merges.second[order], merges.costs[order])


@kernel
def _follow_chains(graph: _Graph, chain: Ints, progress: Ints, merges: Merges, budget: int) -> None:
    """``progress`` holds the row that starts the next chain, the chain's length and the number of merges."""
    start, length, done = progress[0], progress[1], progress[2]
    while start < len(chain) and budget > 0:
        if length == 0:
            if graph.parent[start] != start:
                start += 1
                continue
            chain[0], length = start, 1
        top = chain[length - 1]
        below = chain[length - 2] if length > 1 else -1
        degree = _gather(graph, top)
        budget -= degree + 1
        nearest, cost = -1, np.inf
        for other in graph.far[:degree]:
            own = graph.size[top] * graph.size[other] / graph.total[other]
            graph.total[other] = 0
            if own < cost or (own == cost and other == below):
                nearest, cost = other, own
        if nearest < 0:  # a whole component
            start, length = start + 1, 0
        elif nearest != below:
            chain[length] = nearest
            length += 1
        else:
            merges.first[done], merges.second[done], merges.costs[done] = top, below, cost
            _absorb(graph, top, below)
            done, length = done + 1, length - 2
    progress[0], progress[1], progress[2] = start, length, done


@inner
def _gather(graph: _Graph, cluster: int) -> int:
    """Sum a cluster's edges by their far end, into ``far`` and ``total``; return how many there are."""
    degree, row = 0, cluster
    while row >= 0:
        for slot in range(graph.offsets[row], graph.filled[row]):
            other = find(graph.parent, graph.neighbour[slot])
            graph.far[degree] = other
            degree += (graph.total[other] == 0) & (other != cluster)
            graph.total[other] += graph.weight[slot]
        row = graph.next_row[row]
    graph.total[cluster] = 0

    # Store the sums back, and drop the chunks that are then empty.
    stored, row = 0, cluster
    while True:
        graph.filled[row] = min(graph.offsets[row + 1], graph.offsets[row] + degree - stored)
        for slot in range(graph.offsets[row], graph.filled[row]):
            other = graph.far[stored]
            graph.neighbour[slot], graph.weight[slot] = other, graph.total[other]
            stored += 1
        if stored == degree:
            graph.next_row[row], graph.last_row[cluster] = -1, row
            return degree
        row = graph.next_row[row]


@inner
def _absorb(graph: _Graph, kept: int, absorbed: int) -> None:
    graph.parent[absorbed] = kept
    graph.size[kept] += graph.size[absorbed]
    graph.next_row[graph.last_row[kept]] = absorbed
    graph.last_row[kept] = graph.last_row[absorbed]
