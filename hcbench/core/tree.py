"""The one tree that every method returns."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hcbench.core import tree_kernels
from hcbench.core.checks import check_int
from hcbench.core.types import Floats, Ints

_BARE_LABEL = re.compile(r"[A-Za-z0-9.\-]+")


class Tree:
    """A rooted tree over the rows of a matrix, in flat arrays. Treat the arrays as read-only.

    Nodes ``0 .. n_leaves - 1`` are the rows. Inner node ``n_leaves + i`` stands at ``heights[i]`` and
    has the children ``children[offsets[i]:offsets[i + 1]]``, two or more, in display order. Children
    have smaller numbers than their parent, so the root comes last.
    """

    def __init__(self, n_leaves: int, offsets: ArrayLike, children: ArrayLike, heights: ArrayLike) -> None:
        self.n_leaves = check_int("n_leaves", n_leaves, 1)
        self.offsets: Ints = np.array(offsets, dtype=np.int64)
        self.children: Ints = np.array(children, dtype=np.int64)
        self.heights: Floats = np.array(heights, dtype=np.float64)
        #: Each node's parent; -1 for the root.
        self.parents: Ints = self._checked_parents()

    def _checked_parents(self) -> Ints:
        if self.heights.ndim != 1 or self.children.ndim != 1 or self.offsets.shape != (self.n_inner + 1,):
            raise ValueError("a tree needs flat arrays, and one more offset than heights")
        counts = np.diff(self.offsets)
        if self.offsets[0] != 0 or self.offsets[-1] != len(self.children) or (counts < 2).any():
            raise ValueError("every inner node of a tree needs at least two children")
        owners = np.repeat(np.arange(self.n_leaves, self.n_nodes), counts)
        if ((self.children < 0) | (self.children >= owners)).any():
            raise ValueError("every child in a tree must have a smaller number than its parent")
        parents = np.full(self.n_nodes, -1)
        parents[self.children] = owners
        if len(self.children) != self.n_nodes - 1 or (parents[:-1] < 0).any():
            raise ValueError("every node of a tree but the root must have exactly one parent")
        if not np.isfinite(self.heights).all():
            raise ValueError("the heights of a tree must be finite")
        return parents

    @classmethod
    def from_merges(cls, left: ArrayLike, right: ArrayLike, heights: ArrayLike) -> "Tree":
        """A binary tree in which merge ``t`` joins two nodes into node ``n_leaves + t``."""
        children = np.column_stack([left, right]).ravel()
        return cls(len(children) // 2 + 1, np.arange(0, len(children) + 1, 2), children, heights)

    @classmethod
    def from_edges(
        cls, n_leaves: int, first: ArrayLike, second: ArrayLike, heights: ArrayLike, *, sort: bool = True
    ) -> "Tree":
        """A binary tree in which merge ``t`` joins the clusters of rows ``first[t]`` and ``second[t]``.

        Merges are made by rising height, equal ones in the order given; with ``sort=False``, all are.
        """
        levels = np.asarray(heights, dtype=np.float64)
        ends = np.array([first, second], dtype=np.int64)
        if ends.shape != (2, n_leaves - 1) or ((ends < 0) | (ends >= n_leaves)).any():
            raise ValueError(f"a tree of {n_leaves} leaves needs {n_leaves - 1} edges between its rows")
        order = np.argsort(levels, kind="stable") if sort else np.arange(len(levels))
        merges = tree_kernels.edges_to_merges(int(n_leaves), ends[0][order], ends[1][order])
        return cls.from_merges(merges[:, 0], merges[:, 1], levels[order])

    @classmethod
    def from_children(cls, n_leaves: int, children: Sequence[Sequence[int]], heights: ArrayLike) -> "Tree":
        """A tree in which ``children[i]`` lists the children of node ``n_leaves + i``."""
        offsets = np.cumsum([0, *map(len, children)])
        return cls(n_leaves, offsets, [child for group in children for child in group], heights)

    @classmethod
    def from_linkage(cls, Z: ArrayLike) -> "Tree":
        """The tree of a SciPy linkage matrix, in the leaf order that SciPy would draw."""
        merges = np.asarray(Z, dtype=np.float64)
        if merges.ndim != 2 or merges.shape[1] != 4 or (merges[:, :2] % 1 != 0).any():
            raise ValueError("a linkage matrix has four columns, and node numbers in the first two")
        return cls.from_merges(merges[:, 0], merges[:, 1], merges[:, 2])

    @property
    def n_inner(self) -> int:
        return len(self.heights)

    @property
    def n_nodes(self) -> int:
        return self.n_leaves + self.n_inner

    @property
    def is_binary(self) -> bool:
        return self.n_inner == self.n_leaves - 1

    @cached_property
    def _layout(self) -> tuple[Ints, Ints, Ints]:
        sizes, starts, depths = tree_kernels.layout(self.n_leaves, self.offsets, self.children)
        return sizes, starts, depths

    @property
    def sizes(self) -> Ints:
        """The number of leaves under each node."""
        return self._layout[0]

    @property
    def starts(self) -> Ints:
        """The display position of each node's first leaf."""
        return self._layout[1]

    @property
    def depths(self) -> Ints:
        """Each node's number of steps from the root."""
        return self._layout[2]

    @cached_property
    def _order(self) -> Ints:
        order = np.empty(self.n_leaves, dtype=np.int64)
        order[self.starts[: self.n_leaves]] = np.arange(self.n_leaves)
        return order

    def leaves(self) -> Ints:
        """Row indices in display order."""
        return self._order.copy()

    def members(self, node: int) -> Ints:
        """The rows under a node, in display order."""
        return self._order[self.starts[node] : self.starts[node] + self.sizes[node]].copy()

    def children_of(self, node: int) -> Ints:
        """A node's children in display order; none for a leaf."""
        inner = node - self.n_leaves
        if inner < 0:
            return self.children[:0]
        return self.children[self.offsets[inner] : self.offsets[inner + 1]]

    def _subtree_maxima(self, of_leaves: ArrayLike, of_inner: ArrayLike) -> Floats:
        values = np.empty(self.n_nodes)
        values[: self.n_leaves], values[self.n_leaves :] = of_leaves, of_inner
        tree_kernels.raise_to_children(self.parents, values)
        return values

    @cached_property
    def _levels(self) -> Floats:
        """Heights, lifted where a node lies below one of its descendants (centroid linkage)."""
        return self._subtree_maxima(-np.inf, self.heights)[self.n_leaves :]

    def cut(
        self, k: int | Sequence[int] | None = None, *, height: float | None = None, nearest: bool = False
    ) -> Ints:
        """Each row's cluster, numbered from 0 in display order.

        Parameters
        ----------
        k
            The number of clusters. The highest merges are undone, and of equal ones the later first.
            A list gives one column of labels for each of its entries.
        height
            Keep the merges at or below this height, if all merges under them are too.
        nearest
            A k-ary tree cannot give every ``k``. Take the nearest count that it can give (the smaller
            of two) instead of raising a ValueError.
        """
        if (k is None) == (height is None):
            raise ValueError("cut needs either k or height")
        if height is not None:
            if np.isnan(height):
                raise ValueError("height must be a number, not NaN")
            undone: Ints = np.flatnonzero(self._levels > height)
        elif isinstance(k, Sequence | np.ndarray) and not isinstance(k, str):
            return np.column_stack([self.cut(count, nearest=nearest) for count in k])
        else:
            undone = self._highest_merges(check_int("k", k, 1, self.n_leaves), nearest)
        is_open = np.zeros(self.n_nodes + 1, dtype=bool)
        is_open[self.n_leaves + undone] = True
        is_open[-1] = True  # stands for the root's parent, -1
        return self.labels_of(np.flatnonzero(~is_open[:-1] & is_open[self.parents]))

    def _highest_merges(self, k: int, nearest: bool) -> Ints:
        order = np.argsort(self._levels, kind="stable")[::-1]
        counts = np.concatenate([[1], 1 + np.cumsum(np.diff(self.offsets)[order] - 1)])
        steps = int(np.argmin(np.abs(counts - k)))
        if counts[steps] != k and not nearest:
            raise ValueError(
                f"this k-ary tree cannot be cut into {k} clusters: it gives {counts[counts < k][-1]} or "
                f"{counts[counts > k][0]}; pass nearest=True to take the nearer"
            )
        return order[:steps]

    def labels_of(self, nodes: ArrayLike) -> Ints:
        """Labels, numbered in display order, for nodes whose subtrees hold every row once."""
        chosen = np.asarray(nodes, dtype=np.int64)
        chosen = chosen[np.argsort(self.starts[chosen])]
        sizes = self.sizes[chosen]
        if sizes.sum() != self.n_leaves or (np.cumsum(sizes) - sizes != self.starts[chosen]).any():
            raise ValueError("the subtrees of these nodes must hold every row exactly once")
        return np.repeat(np.arange(len(chosen)), sizes)[self.starts[: self.n_leaves]]

    def with_leaf_order(self, order: ArrayLike) -> "Tree":
        """The same tree, with children rearranged so that ``leaves()`` gives ``order``."""
        rows = np.asarray(order, dtype=np.int64)
        if not np.array_equal(np.sort(rows), np.arange(self.n_leaves)):
            raise ValueError(f"a leaf order must list each of the {self.n_leaves} rows once")
        last = self._subtree_maxima(np.argsort(rows), -1)
        children = self.children[np.lexsort((last[self.children], self.parents[self.children]))]
        tree = Tree(self.n_leaves, self.offsets, children, self.heights)
        if not np.array_equal(tree._order, rows):
            raise ValueError("this leaf order splits a subtree")
        return tree

    def to_linkage(self) -> Floats:
        """A SciPy linkage matrix that draws in the same leaf order.

        A node with c children becomes c - 1 merges at one height.
        """
        order = np.argsort(self._levels, kind="stable")
        return tree_kernels.binary_merges(
            self.n_leaves, self.offsets, self.children, self.heights, self.sizes, order
        )

    def to_newick(self, names: Sequence[Any] | None = None) -> str:
        """Newick text. A branch is as long as its parent's height minus its own; leaves are at 0."""
        labels = [_newick_label(str(name)) for name in (range(self.n_leaves) if names is None else names)]
        if len(labels) != self.n_leaves:
            raise ValueError(f"{len(labels)} names were given for {self.n_leaves} leaves")
        heights = np.concatenate([np.zeros(self.n_leaves), self.heights])
        lengths = [f":{length!r}" for length in (heights[self.parents] - heights).tolist()[:-1]] + [";"]
        parts: list[str] = []
        waiting: list[int | str] = [self.n_nodes - 1]
        while waiting:
            item = waiting.pop()
            if isinstance(item, str):
                parts.append(item)
            elif item < self.n_leaves:
                parts.append(labels[item] + lengths[item])
            else:
                waiting.append(")" + lengths[item])
                for child in self.children_of(item).tolist()[::-1]:
                    waiting += [child, ","]
                waiting[-1] = "("
        return "".join(parts)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tree) and all(
            np.array_equal(getattr(self, name), getattr(other, name))
            for name in ("n_leaves", "offsets", "children", "heights")
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Tree, (self.n_leaves, self.offsets, self.children, self.heights)

    def __repr__(self) -> str:
        return f"<Tree of {self.n_leaves:,} leaves and {self.n_inner:,} inner nodes>"


def _newick_label(label: str) -> str:
    if _BARE_LABEL.fullmatch(label):
        return label
    # Newick has no way to write a line break inside a label.
    return "'" + re.sub(r"[\r\n]+", " ", label).replace("'", "''") + "'"
