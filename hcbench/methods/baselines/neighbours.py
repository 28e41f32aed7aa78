"""The neighbour graph that the graph methods share, built as in Seurat."""

from scipy import sparse
from sklearn.neighbors import kneighbors_graph

from hcbench.core.checks import check_int
from hcbench.core.types import Floats

_WEAKEST = 1 / 15


def neighbour_count(n_rows: int, n_neighbours: int | None) -> int:
    """By default 15; in a set of under 90 rows, a sixth of them but at least 5. A row counts itself."""
    if n_neighbours is None:
        return min(15, max(5, n_rows // 6), n_rows)
    return check_int("n_neighbours", n_neighbours, 1, n_rows)


def shared_neighbours(points: Floats, n_neighbours: int | None) -> sparse.csr_matrix:
    """The Jaccard index of each two rows' neighbourhoods, where it is at least 1/15."""
    count = neighbour_count(len(points), n_neighbours)
    nearest = kneighbors_graph(points, count, include_self=True)
    graph = sparse.csr_matrix(nearest @ nearest.T)
    graph.data /= 2 * count - graph.data
    graph.data[graph.data < _WEAKEST] = 0
    graph.setdiag(0)
    graph.eliminate_zeros()
    graph.sort_indices()
    return graph
