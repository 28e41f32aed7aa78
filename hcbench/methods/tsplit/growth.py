"""Growing the hierarchy from the top, and the rules that stop it."""

import heapq
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hcbench.core.types import Bools, Floats, Ints
from hcbench.methods.tsplit.splitting import Rule, Splits, split_nodes

TOP_FEATURES = 5


class Limits(NamedTuple):
    """A node is split only if it is this large, this shallow and its halves this far apart."""

    min_split: int
    max_depth: int
    min_distance: float


@dataclass
class Hierarchy:
    """The splits made so far, parents before children, over ranges of `order`."""

    order: Ints
    n_leaves: int = 1
    _parts: list[dict[str, np.ndarray]] = field(default_factory=list)

    @classmethod
    def unsplit(cls, X: Floats) -> "Hierarchy":
        """A single leaf that holds all rows."""
        hierarchy, none = cls(np.arange(len(X))), np.empty(0, np.int64)
        hierarchy.add(Splits(none, none, none, np.empty(0), np.empty((0, X.shape[1]))), none, none)
        return hierarchy

    def add(self, splits: Splits, depths: Ints, kept: Bools | Ints) -> None:
        """Record the splits that `kept` selects."""
        axes = splits.axes[kept]
        features = np.argsort(-np.abs(axes), axis=1, kind="stable")[:, :TOP_FEATURES]
        loadings = np.take_along_axis(axes, features, axis=1)
        self.n_leaves += len(axes)
        self._parts.append(
            {
                "lo": splits.lo[kept],
                "mid": splits.mid[kept],
                "hi": splits.hi[kept],
                "depths": depths[kept],
                "distances": splits.distances[kept],
                "n_features": np.count_nonzero(axes, axis=1),
                "features": np.where(loadings == 0, -1, features),
                "loadings": loadings,
            }
        )

    def column(self, name: str) -> np.ndarray:
        """One value, or row of values, for each split."""
        return np.concatenate([part[name] for part in self._parts])

    def starts(self) -> Ints:
        """Leaf i is order[starts[i]:starts[i + 1]]."""
        return np.concatenate([[0], np.sort(self.column("mid")), [len(self.order)]])

    def labels(self) -> Ints:
        """The leaf of each row."""
        labels = np.empty_like(self.order)
        labels[self.order] = np.repeat(np.arange(self.n_leaves), np.diff(self.starts()))
        return labels

    def merges(self) -> Ints:
        """The splits, last first, as pairs of node ids in SciPy's numbering of the leaves."""
        lo, mid, hi = (self.column(name)[::-1] for name in ("lo", "mid", "hi"))
        starts, base = self.starts(), len(self.order) + 1
        ranges = np.append(starts[:-1], lo) * base + np.append(starts[1:], hi)
        ids = np.argsort(ranges)
        halves = np.column_stack([lo * base + mid, mid * base + hi])
        return ids[np.searchsorted(ranges[ids], halves)]


def _halves(splits: Splits, depths: Ints, kept: Bools | Ints) -> Ints:
    """The children of the kept splits as rows of (lo, hi, depth)."""
    columns = [splits.lo, splits.mid, depths + 1, splits.mid, splits.hi, depths + 1]
    return np.column_stack(columns)[kept].reshape(-1, 3)


def _open(nodes: Ints, limits: Limits) -> Ints:
    return nodes[(nodes[:, 1] - nodes[:, 0] >= limits.min_split) & (nodes[:, 2] < limits.max_depth)]


def grow_breadth_first(X: Floats, rule: Rule, limits: Limits, fewest: int, most: int) -> Hierarchy:
    """Split level by level, up to `most` leaves.

    Nodes of identical rows wait until nothing else is left, and are then halved only as far
    as is needed to reach `fewest` leaves.
    """
    hierarchy = Hierarchy.unsplit(X)
    queue = _open(np.array([[0, len(X), 0]]), limits)
    identical = []
    for halving, target in ((False, most), (True, fewest)):
        while len(queue) and hierarchy.n_leaves < target:
            batch, queue = np.split(queue, [target - hierarchy.n_leaves])
            lo, hi, depths = batch.T.copy()
            splits = split_nodes(X, hierarchy.order, lo, hi, rule)
            kept = splits.distances >= limits.min_distance
            if not halving:
                identical.append(batch[splits.distances == 0])
                kept &= splits.distances > 0
            hierarchy.add(splits, depths, kept)
            queue = np.vstack([queue, _open(_halves(splits, depths, kept), limits)])
        queue = np.vstack([queue[:0], *identical])
    return hierarchy


def grow_best_first(X: Floats, rule: Rule, limits: Limits, fewest: int, most: int) -> Hierarchy:
    """As `grow_breadth_first`, but take first the splits that most reduce the sum of squares.

    A round takes the better half of the waiting splits, so that their children can be examined
    in one parallel batch.
    """
    hierarchy = Hierarchy.unsplit(X)
    fresh = _open(np.array([[0, len(X), 0]]), limits)
    waiting: list[tuple[float, int, int, int, int, float, Floats]] = []
    while hierarchy.n_leaves < most:
        lo, hi, depths = fresh.T.copy()
        tried = split_nodes(X, hierarchy.order, lo, hi, rule)
        for i in np.flatnonzero(tried.distances >= limits.min_distance):
            gain = tried.distances[i] * (hi[i] - lo[i])
            entry = (-gain, lo[i], tried.mid[i], hi[i], depths[i], tried.distances[i])
            heapq.heappush(waiting, (*entry, tried.axes[i]))
        useful = sum(entry[0] < 0 for entry in waiting)
        if useful:
            count = min((useful + 1) // 2, most - hierarchy.n_leaves)
        else:
            count = min(len(waiting), fewest - hierarchy.n_leaves)
        if count <= 0:
            break
        taken = [heapq.heappop(waiting) for _ in range(count)]
        _, lo, mid, hi, depths, distances, axes = map(np.array, zip(*taken, strict=True))
        splits, kept = Splits(lo, mid, hi, distances, axes), np.arange(count)
        hierarchy.add(splits, depths, kept)
        fresh = _open(_halves(splits, depths, kept), limits)
    return hierarchy
