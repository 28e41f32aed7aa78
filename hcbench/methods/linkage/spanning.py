"""Single linkage under any metric in linear memory, as the minimum spanning tree of the rows.

Equal edges rank by their rows, which makes the tree unique. An edge that is not in the tree of its own
tile of distances cannot be in the whole tree. So each tile is computed once, and leaves only a few edges.
"""

from itertools import islice

import numpy as np

from hcbench.core.distances import Rows
from hcbench.core.inner import inner
from hcbench.core.jit import kernel
from hcbench.core.parallel import thread_map
from hcbench.core.tree_kernels import find_root
from hcbench.core.types import Floats, Ints

_TAKEN = -1  # as a signed number, below the bits of any distance; as an unsigned one, above
_FAR = 2**63 - 1


def spanning_tree(rows: Rows) -> tuple[Ints, Ints, Floats]:
    """The lower row, the higher row and the length of each edge."""

    def tile_edges(tile: tuple[slice, slice]) -> Ints:
        bits = rows.tile(*tile).view(np.int64)  # floats >= 0 order as their bits, which are quicker
        edges = np.empty((3, sum(bits.shape) - 1), np.int64)
        _prim(bits, tile[0].start, tile[1].start, edges)
        return edges

    edges = np.empty((3, 0), np.int64)
    tiles = rows.tiles()
    while batch := list(islice(tiles, rows.n // 100 + 16)):  # some five edges a row
        edges = np.hstack([edges, *thread_map(tile_edges, batch)])
        order = ranked(*edges)
        edges = edges[:, order[: _kruskal(np.arange(rows.n), edges[0], edges[1], order)]]
    return edges[0], edges[1], edges[2].view(np.float64)


def ranked(low: Ints, high: Ints, lengths: Floats | Ints) -> Ints:
    """The order of edges by length, then by their rows."""
    order = np.argsort(lengths)
    equal = np.diff(lengths[order]) == 0
    tied = np.flatnonzero(np.append(equal, False) | np.append(False, equal))
    ties = order[tied]
    order[tied] = ties[np.lexsort((high[ties], low[ties], lengths[ties]))]
    return order


@kernel
def _kruskal(links: Ints, low: Ints, high: Ints, order: Ints) -> int:
    """Move the edges that close no cycle to the front of ``order``, and count them."""
    count = 0
    for edge in order:
        a, b = find_root(links, low[edge]), find_root(links, high[edge])
        if a != b:
            links[max(a, b)], order[count] = min(a, b), edge
            count += 1
    return count


@inner
def _offer(line: Ints, newest: int, gap: Ints, inside: Ints) -> None:
    """Let the rows across the tile take the newest row of the tree as their nearest."""
    for k in range(len(line)):
        closer = line[k] - (newest < inside[k]) < gap[k]  # a lower row wins a tie
        gap[k], inside[k] = (line[k], newest) if closer else (gap[k], inside[k])


@kernel
def _prim(bits: Ints, top: int, left: int, edges: Ints) -> None:
    """Prim's algorithm on the graph that joins each of a tile's rows to each of its columns."""
    height, width = bits.shape
    gap, inside = np.empty(height + width, np.int64), np.empty(height + width, np.int64)
    for k in range(len(gap)):
        gap[k], inside[k] = _FAR, 0
    newest = 0
    for t in range(len(gap) - 1):
        gap[newest], inside[newest] = _TAKEN, 0
        if newest < height:
            _offer(bits[newest], top + newest, gap[height:], inside[height:])
        else:
            _offer(bits[:, newest - height], left + newest - height, gap[:height], inside[:height])
        least = np.uint64(_FAR)
        for k in range(len(gap)):
            least = min(least, np.uint64(gap[k]))
        count = total = 0  # if only one is so close, the sum is its place; this vectorises
        for k in range(len(gap)):
            count += gap[k] == np.int64(least)
            total += k if gap[k] == np.int64(least) else 0
        low = high = _FAR
        for k in range(total, total + 1) if count == 1 else range(len(gap)):
            if gap[k] == np.int64(least):
                row = top + k if k < height else left + k - height
                lower, higher = min(row, inside[k]), max(row, inside[k])
                if lower < low or (lower == low and higher < high):
                    low, high, newest = lower, higher, k
        edges[0, t], edges[1, t], edges[2, t] = low, high, least
