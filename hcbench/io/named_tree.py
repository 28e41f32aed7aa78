"""A tree as a file has it, with named leaves, and its join to the rows of a matrix."""

from __future__ import annotations

import math
import warnings
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from hcbench.core.tree import Tree
from hcbench.io.errors import StrPath, listed, problem


@dataclass
class NamedTree:
    """Nodes in the order read: children before parents, and the root last."""

    children: list[list[int]] = field(default_factory=list)
    heights: list[float] = field(default_factory=list)
    leaf_names: dict[int, str] = field(default_factory=dict)

    def add_node(self, children: list[int], height: float) -> int:
        self.children.append(children)
        self.heights.append(height)
        return len(self.heights) - 1

    def add_leaf(self, name: str) -> int:
        self.leaf_names[len(self.heights)] = name
        return self.add_node([], 0.0)

    def match_rows(self, path: StrPath, names: list[str]) -> dict[int, int]:
        """The row of each leaf that is in `names`, all of which must be leaves."""
        rows = {name: row for row, name in enumerate(names)}
        # In Newick an underscore may stand for a blank, and not all programs agree.
        leaves = {
            leaf: name if name in rows else name.replace("_", " ") for leaf, name in self.leaf_names.items()
        }
        for where, found in (("matrix", names), ("tree", leaves.values())):
            if repeated := [name for name, count in Counter(found).items() if count > 1 and name in rows]:
                raise problem(path, f"leaves cannot be matched, as the {where} repeats {listed(repeated)}")
        present = set(leaves.values())
        extra = [self.leaf_names[leaf] for leaf, name in leaves.items() if name not in rows]
        if absent := [name for name in names if name not in present]:
            instead = f"; it has {listed(extra)}" if extra else ""
            raise problem(
                path, f"the tree lacks {len(absent):,} of {len(names):,} names: {listed(absent)}{instead}"
            )
        if extra:
            warnings.warn(
                f"{path}: leaves that are not in the matrix were pruned: {listed(extra)}", stacklevel=3
            )
        return {leaf: rows[name] for leaf, name in leaves.items() if name in rows}

    def to_tree(self, path: StrPath, rows: dict[int, int]) -> Tree:
        """The tree over the leaves in `rows`, without nodes that are left with one child."""
        if not all(map(math.isfinite, self.heights)):
            raise problem(path, "the heights of the tree overflow")
        n_leaves = len(rows)
        kept = dict(rows)  # node as read -> node of the result, before sorting
        groups: list[list[int]] = []
        heights: list[float] = []
        levels = [-math.inf] * n_leaves
        for node, children in enumerate(self.children):
            group = [kept[child] for child in children if child in kept]
            if len(group) == 1:
                kept[node] = group[0]
            elif group:
                kept[node] = n_leaves + len(groups)
                groups.append(group)
                heights.append(self.heights[node])
                levels.append(max(self.heights[node], *(levels[child] for child in group)))
        # Number the nodes by height, as a clustering would have.
        order = np.argsort(levels[n_leaves:], kind="stable")
        number = [*range(n_leaves), *(n_leaves + np.argsort(order)).tolist()]
        renumbered = [[number[child] for child in groups[i]] for i in order]
        return Tree.from_children(n_leaves, renumbered, np.array(heights)[order])
