"""Cuts the ordering of a tree into tiles of work, and says what each will cost."""

from typing import NamedTuple

import numpy as np

from hcbench.core.jit import kernel
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints

MAX_CHILDREN = 12  # the work doubles with each further child of a node

_WIDTH = 128  # start leaves a tile: wider tiles share more of the scan, but discard fewer rows
_PANEL_CELLS = 1 << 24  # a thread's panels; tiles are narrowed to fit
_SECONDS_A_TERM = 1e-9  # to look at one term of a product and discard it
_SECONDS_A_CELL = 6e-9  # to compute one cell of a panel
_SECONDS_A_ROW = 80e-9
_SECONDS_A_PAIR = 20e-9  # to set up the two matrices


class Schedule(NamedTuple):
    """Tiles (node, child, from, to) by rising level; those of a level are independent."""

    tiles: Ints
    levels: Ints
    seconds: Floats
    panel_cells: int
    serial_seconds: float


@kernel
def node_levels(n: int, offsets: Ints, children: Ints) -> Ints:
    """For each node, the number of edges down to its farthest leaf."""
    levels = np.zeros(n + len(offsets) - 1, np.int64)
    for i in range(len(offsets) - 1):
        for slot in range(offsets[i], offsets[i + 1]):
            levels[n + i] = max(levels[n + i], levels[children[slot]] + 1)
    return levels


def most_children(tree: Tree) -> int:
    """The largest number of children of any node."""
    return int(np.diff(tree.offsets).max(initial=0))


def make_schedule(tree: Tree) -> Schedule:
    """Plan the work for a tree of at least two leaves and at most MAX_CHILDREN children a node."""
    n, root, sizes, parents = tree.n_leaves, tree.n_nodes - 1, tree.sizes, tree.parents
    degree = np.concatenate([np.ones(n, np.int64), np.diff(tree.offsets)])
    cells = (2 ** (degree - 1) + 1) * sizes
    widths = np.clip(_PANEL_CELLS // cells, 1, _WIDTH)

    # Paths start in every child but the largest. The root has no table.
    rank = sizes * tree.n_nodes + np.arange(tree.n_nodes)
    is_start = np.ones(tree.n_nodes, bool)
    is_start[np.maximum.reduceat(rank[tree.children], tree.offsets[:-1]) % tree.n_nodes] = False
    is_start[tree.children_of(root)] = is_start[root] = False

    # A tile keeps within one grandchild, so that all its paths can leave the child by the same leaves.
    leaves, parts = np.flatnonzero(is_start[:n]), np.flatnonzero(is_start[parents[:root]])
    part, child = np.concatenate([leaves, parts]), np.concatenate([leaves, parents[parts]])
    pieces = -(-sizes[part] // widths[parents[child]])
    piece = np.arange(pieces.sum()) - np.repeat(np.cumsum(pieces) - pieces, pieces)
    part, child, pieces = (np.repeat(values, pieces) for values in (part, child, pieces))
    node = parents[child]
    lo = tree.starts[part] + sizes[part] * piece // pieces
    hi = tree.starts[part] + sizes[part] * (piece + 1) // pieces

    levels = node_levels(n, tree.offsets, tree.children)[node]
    order = np.lexsort((lo, levels))
    scan, rows = _sweep_sizes(tree, degree)
    seconds = scan[node] * _SECONDS_A_TERM + rows[node] * (_SECONDS_A_ROW + (hi - lo) * _SECONDS_A_CELL)
    sweeps = scan * _SECONDS_A_TERM + rows * _SECONDS_A_ROW
    return Schedule(
        tiles=np.column_stack([node, child, lo, hi])[order],
        levels=levels[order],
        seconds=seconds[order],
        panel_cells=int(max(cells[root], (cells[node] * (hi - lo)).max(initial=0))),
        serial_seconds=float(sweeps[n:].sum() + degree[root] * sweeps[root]) + n * n * _SECONDS_A_PAIR,
    )


def _sweep_sizes(tree: Tree, degree: Ints) -> tuple[Floats, Floats]:
    """For each node, about how many terms and panel rows one pass over its children takes."""

    def over_children(values: Floats) -> Floats:
        sums = np.add.reduceat(values[tree.children], tree.offsets[:-1])
        return np.concatenate([values[: tree.n_leaves], sums])

    squares = tree.sizes.astype(np.float64) ** 2
    table = squares - over_children(squares)
    visits = 2.0 ** (degree - 2)  # of each child: once for each set of the remaining ones
    return visits * (table / 2 + over_children(table)), visits * tree.sizes
