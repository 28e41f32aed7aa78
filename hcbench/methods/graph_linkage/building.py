"""From the graph to a tree. Ward's criterion joins the components, and takes over where rows are few."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from hcbench.core.distances import prepare
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints
from hcbench.methods.graph_linkage.graph import Graph
from hcbench.methods.graph_linkage.sparse import Merges, merge_linked
from hcbench.methods.linkage import matrix_free
from hcbench.methods.linkage.clusters import start_clusters

# The graph has no say up to one row a column, and all from three. Columns count within these bounds.
_ROWS_PER_COLUMN = 3
_FEWEST_COLUMNS, _MOST_COLUMNS = 10, 250
_ROOM_FOR_COMPONENTS = 0.25  # of the height of the highest linked merge


def graph_share(n: int, n_columns: int) -> float:
    """How far the graph decides the merges of ``n`` distinct points, from 0 (Ward's linkage) to 1."""
    columns = min(max(n_columns, _FEWEST_COLUMNS), _MOST_COLUMNS)
    return float(np.clip(np.log(n / columns) / np.log(_ROWS_PER_COLUMN), 0, 1))


def build_tree(graph: Graph, points: Floats, share: float) -> Tree:
    """The tree of all rows; ``points`` are the vertices. Copies of a row merge first, at height 0."""
    sizes = np.bincount(graph.vertex_of).astype(np.float64)
    if share < 1:
        merges = _merge_blended(graph.weights, points, sizes, share)
    else:
        merges = _merge_graph(graph.weights, points, sizes)
    firsts = graph.row_of[graph.vertex_of]
    copies = np.flatnonzero(firsts != np.arange(len(firsts)))
    return Tree.from_edges(
        len(firsts),
        np.r_[firsts[copies], graph.row_of[merges.first]],
        np.r_[copies, graph.row_of[merges.second]],
        np.maximum.accumulate(np.r_[np.zeros(len(copies)), merges.costs]),  # a blend's heights can fall
        sort=False,
    )


def _merge_graph(weights: csr_array, points: Floats, sizes: Floats) -> Merges:
    linked = merge_linked(weights)
    heights = np.log1p(linked.costs)
    if len(heights) == len(points) - 1:
        return linked._replace(costs=heights)
    forest = csr_array((np.ones(len(heights)), (linked.first, linked.second)), shape=weights.shape)
    apart = _merge_components(connected_components(forest, directed=False)[1], points, sizes)
    above = heights[-1] * (1 + _ROOM_FOR_COMPONENTS * (1 + apart.costs / (apart.costs[-1] or 1)) / 2)
    return Merges(np.r_[linked.first, apart.first], np.r_[linked.second, apart.second], np.r_[heights, above])


def _merge_components(component: Ints, points: Floats, sizes: Floats) -> Merges:
    """Ward's linkage, starting from whole components."""
    totals = np.bincount(component, sizes)
    means = csr_array((sizes / totals[component], (component, np.arange(len(points))))) @ points
    clusters = start_clusters(means, ward=True)
    clusters.size[:] = np.bincount(clusters.parent, totals, len(totals))  # equal means are merged already
    if np.count_nonzero(clusters.size) > 1:
        matrix_free.merge_all(clusters)
    vertex = np.unique(component, return_index=True)[1]
    order = np.argsort(clusters.height, kind="stable")
    kept, absorbed = vertex[clusters.kept[order]], vertex[clusters.absorbed[order]]
    return Merges(kept, absorbed, np.sqrt(clusters.height[order]))


def _merge_blended(weights: csr_array, points: Floats, sizes: Floats, share: float) -> Merges:
    """Merge by a weighted geometric mean of Ward's height and the graph's, on full matrices."""
    n = len(points)
    links, vertices, sizes = weights.toarray().astype(np.float64), np.ones(n), sizes.copy()
    unlinked = n * n / float(weights.data.min(initial=1))  # more than any linked pair can cost
    squares = prepare(points, "euclidean").square() ** 2 * (2 / np.add.outer(1 / sizes, 1 / sizes))

    def heights_of(a: int) -> Floats:
        with np.errstate(divide="ignore"):
            costs = np.minimum(vertices[a] * vertices / links[a], unlinked)
        heights: Floats = np.sqrt(squares[a]) ** (1 - share) * np.log1p(costs) ** share
        heights[a] = heights[sizes == 0] = np.inf
        return heights

    table = np.array([heights_of(a) for a in range(n)])
    merges = Merges(np.empty(n - 1, np.int64), np.empty(n - 1, np.int64), np.empty(n - 1))
    for step in range(n - 1):
        a, b = divmod(int(table.argmin()), n)
        merges.first[step], merges.second[step], merges.costs[step] = a, b, table[a, b]
        united = (sizes[a] + sizes) * squares[a] + (sizes[b] + sizes) * squares[b] - sizes * squares[a, b]
        squares[a] = squares[:, a] = np.maximum(united, 0) / (sizes[a] + sizes[b] + sizes)
        links[a] = links[:, a] = links[a] + links[b]
        sizes[a], sizes[b], vertices[a] = sizes[a] + sizes[b], 0, vertices[a] + vertices[b]
        table[a] = table[:, a] = heights_of(a)
        table[b] = table[:, b] = np.inf
    return merges
