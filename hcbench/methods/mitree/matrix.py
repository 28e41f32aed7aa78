"""The paper's object similarity matrix, held as distances."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hcbench.core.distances import Rows
from hcbench.core.memory import require_memory
from hcbench.core.parallel import n_threads, thread_map
from hcbench.core.types import Floats, Ints
from hcbench.methods.mitree.partition import Partition, one_start


@dataclass(frozen=True)
class Matrix:
    """Square distances, and the distance at which similarity is 0."""

    D: Floats
    unrelated: float

    @classmethod
    def of(cls, rows: Rows) -> "Matrix":
        D = rows.X if rows.metric == "precomputed" else rows.square()
        unbounded = rows.metric in ("euclidean", "cityblock")
        return cls(D, (float(D.max()) or 1.0) if unbounded else 1.0)

    def take(self, rows: Ints) -> "Matrix":
        require_memory(8 * len(rows) ** 2, f"Dividing a cluster of {len(rows):,} rows", "Use one level")
        return Matrix(self.D[np.ix_(rows, rows)], self.unrelated)

    def similarity(self, distance: Any) -> Any:
        return 1 - distance / self.unrelated

    def incision_index(self, partition: Partition) -> float:
        whole = self.similarity(partition.mean_overall)
        return self.similarity(partition.mean_within) / whole if whole > 0 else float("nan")

    def incise(self, k: int, n_starts: int, rng: np.random.Generator) -> Partition:
        """The best of several starts, its clusters numbered in the order of their first rows."""
        n = len(self.D)
        need = 8 * k * (n * min(n_threads(), n_starts) + k * (n_starts + 4))
        require_memory(need, f"MITree-K with {k:,} clusters of {n:,} rows", "Ask for fewer clusters")
        starts = [rng.choice(n, k, replace=False) for _ in range(n_starts)]
        found = thread_map(lambda centres: one_start(self.D, centres), starts)
        # The index's denominator is the same for all, and may be 0 or negative under a correlation.
        best = min(found, key=lambda partition: partition.mean_within)
        if not np.isfinite(best.mean_overall):
            raise ValueError("the sum of the distances overflowed; scale the data down")
        order = np.argsort(np.unique(best.labels, return_index=True)[1])
        return best._replace(labels=np.argsort(order)[best.labels], totals=best.totals[np.ix_(order, order)])


def number_labels(labels: ArrayLike, n: int) -> tuple[Any, Ints]:
    """The distinct labels in sorted order, and each row's place among them."""
    given = np.asarray(labels)
    if given.shape != (n,):
        raise ValueError(f"labels must give a cluster for each of the {n} rows, not have shape {given.shape}")
    try:
        clusters, numbered = np.unique(given, return_inverse=True)
    except TypeError:
        raise ValueError("labels must be all numbers or all text, and none missing") from None
    if (clusters != clusters).any():
        raise ValueError(f"labels has no cluster for row {np.argmax(given != given)}")
    return clusters, numbered
