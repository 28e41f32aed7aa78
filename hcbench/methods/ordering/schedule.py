"""Cuts the ordering of a tree into tiles of work, and says what each will cost."""

from typing import NamedTuple

import numpy as np

from hcbench.core.tree import Tree
from hcbench.core.tree_kernels import raise_to_children
from hcbench.core.types import Floats, Ints
from hcbench.methods.ordering.paths import FILL

MAX_CHILDREN = 12  # the work doubles with each further child of a node

_WIDTH = 128  # start leaves a tile: wider tiles share more of the scan, but discard fewer rows
_PANEL_CELLS = 1 << 24  # a thread's panels; tiles are narrowed to fit
_SECONDS_A_TERM = 1e-9  # to look at one term of a product and discard it
_SECONDS_A_CELL = 6e-9  # to compute one cell of a panel
_SECONDS_A_ROW = 80e-9
_SECONDS_A_PAIR = 6e-9  # to map the table's pages and load the distances


class Schedule(NamedTuple):
    """Tiles, as steps of `paths.run`, by rising level; those of a level are independent."""

    tiles: Ints
    levels: Ints
    seconds: Floats
    ends: Ints  # for each node, the set of its siblings in which paths from it end
    panel_cells: int
    serial_seconds: float


def most_children(tree: Tree) -> int:
    """The largest number of children of any node."""
    return int(np.diff(tree.offsets).max(initial=0))


def make_schedule(tree: Tree) -> Schedule:
    """Plan the work for a tree of at least two leaves and at most MAX_CHILDREN children a node."""
    n, root, sizes, parents = tree.n_leaves, tree.n_nodes - 1, tree.sizes, tree.parents
    degree = np.concatenate([np.ones(n, np.int64), np.diff(tree.offsets)])
    cells = (2 ** (degree - 1) + 1) * sizes
    widths = np.clip(_PANEL_CELLS // cells, 1, _WIDTH)

    # M is symmetric, so paths need end only in larger children. The root has no table.
    ends = _larger_siblings(tree)
    is_start = (ends > 0) & (parents != root)

    # A tile keeps within one grandchild, so that all its paths can leave the child by the same leaves.
    leaves, parts = np.flatnonzero(is_start[:n]), np.flatnonzero(is_start[parents[:root]])
    part, child = np.concatenate([leaves, parts]), np.concatenate([leaves, parents[parts]])
    pieces = -(-sizes[part] // widths[parents[child]])
    piece = np.arange(pieces.sum()) - np.repeat(np.cumsum(pieces) - pieces, pieces)
    part, child, pieces = (np.repeat(values, pieces) for values in (part, child, pieces))
    node = parents[child]
    lo = tree.starts[part] + sizes[part] * piece // pieces
    hi = tree.starts[part] + sizes[part] * (piece + 1) // pieces

    deepest = tree.depths.astype(np.float64)
    raise_to_children(parents, deepest)
    levels = (deepest.astype(np.int64) - tree.depths)[node]
    order = np.lexsort((lo, levels))
    scan, rows = _sweep_sizes(tree, degree)
    seconds = scan[node] * _SECONDS_A_TERM + rows[node] * (_SECONDS_A_ROW + (hi - lo) * _SECONDS_A_CELL)
    sweeps = scan * _SECONDS_A_TERM + rows * _SECONDS_A_ROW
    largest_child = np.maximum.reduceat(sizes[tree.children], tree.offsets[:-1])
    rows_held = (2 ** (degree[n:] - 1) - 1) * sizes[n:] + largest_child
    return Schedule(
        tiles=np.column_stack([np.full_like(node, FILL), node, lo, hi - lo, ends[child]])[order],
        levels=levels[order],
        seconds=seconds[order],
        ends=ends,
        panel_cells=int(max(rows_held.max(), (rows_held[node - n] * (hi - lo)).max(initial=0))),
        serial_seconds=float(sweeps[n:].sum() + degree[root] * sweeps[root]) + n * n * _SECONDS_A_PAIR,
    )


def _larger_siblings(tree: Tree) -> Ints:
    """For each node, the bits of the siblings with more leaves, or as many and a higher number."""
    rank = tree.sizes * tree.n_nodes + np.arange(tree.n_nodes)
    inner = tree.parents[:-1] - tree.n_leaves
    firsts, lasts = tree.offsets[inner], tree.offsets[inner + 1] - 1
    bits = np.zeros(tree.n_nodes, np.int64)
    for bit in range(most_children(tree)):
        sibling = tree.children[np.minimum(firsts + bit, lasts)]
        bits[:-1] += ((firsts + bit <= lasts) & (rank[sibling] > rank[:-1])) * (1 << bit)
    return bits


def _sweep_sizes(tree: Tree, degree: Ints) -> tuple[Floats, Floats]:
    """For each node, about how many terms and panel rows one pass over its children takes."""

    def over_children(values: Floats) -> Floats:
        sums = np.add.reduceat(values[tree.children], tree.offsets[:-1])
        return np.concatenate([values[: tree.n_leaves], sums])

    squares = tree.sizes.astype(np.float64) ** 2
    table = squares - over_children(squares)
    visits = 2.0 ** (degree - 2)  # of each child: once for each set of the remaining ones
    return visits * (table / 2 + over_children(table)), visits * tree.sizes
