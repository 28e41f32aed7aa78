"""Supervised TSplit: features chosen by Fisher's J, cuts by entropy, and the tree as a classifier."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hcbench.core.checks import check_int, from_polars, name_rows, row_names
from hcbench.core.clustering import Clustering
from hcbench.core.interrupts import stoppable
from hcbench.core.parallel import serial_blas
from hcbench.core.types import Floats, Ints, MatrixLike
from hcbench.methods.tsplit.assembly import assemble
from hcbench.methods.tsplit.axis import node_axis, select_features
from hcbench.methods.tsplit.cut import fitness_curve
from hcbench.methods.tsplit.growth import Hierarchy
from hcbench.methods.tsplit.options import as_points, as_rule
from hcbench.methods.tsplit.splitting import Rule, Splits


class Test(NamedTuple):
    """A row goes to the upper side if ``row[features] @ loadings > threshold``."""

    features: Ints
    loadings: Floats
    threshold: float
    #: The fall in entropy, in nats.
    gain: float


@dataclass(frozen=True, eq=False)
class SplitClassifier:
    """A trained tree.

    Attributes
    ----------
    clustering
        The tree over the training rows, with its leaves as labels. ``info["split_nodes"]`` gives
        the tree node of each test.
    tests
        For each split, parents first: ``features``, ``loadings``, ``threshold`` and ``gain``.
    """

    clustering: Clustering
    tests: list[Test]
    _branches: Ints = field(repr=False)
    _verdicts: NDArray[Any] = field(repr=False)
    _n_columns: int = field(repr=False)
    _columns: list[Any] | None = field(repr=False)

    def predict(self, X: MatrixLike) -> NDArray[Any]:
        """The commonest training class in the leaf that each row of X reaches."""
        points, _ = as_points(X)
        if points.shape[1] != self._n_columns:
            raise ValueError(
                f"X has {points.shape[1]} columns, but the tree was trained on {self._n_columns}"
            )
        if (
            self._columns is not None
            and list(getattr(from_polars(X), "columns", self._columns)) != self._columns
        ):
            raise ValueError("X must have the columns of the training data, in the same order")
        root = 2 * len(self.tests)
        nodes = np.full(len(points), root)
        for i, test in enumerate(self.tests):
            rows = np.flatnonzero(nodes == root - i)
            upper = _positions(points, rows, test.features, test.loadings) > test.threshold
            nodes[rows] = self._branches[-1 - i, upper.astype(np.int64)]
        return self._verdicts[nodes]


def supervised_tsplit(
    X: MatrixLike,
    classes: ArrayLike,
    *,
    projection: str = "feature",
    energy: float = 0.9,
    max_features: int | None = 50,
    min_split: int = 2,
    max_depth: int | None = None,
) -> SplitClassifier:
    """Split rows until each leaf holds one class, and keep the splits for prediction.

    Parameters
    ----------
    X : array or DataFrame
        Training rows, without missing values.
    classes : sequence
        Each row's class, in the order of the rows.
    projection : {"feature", "pca"}
        Cut on the feature of largest Fisher's J, or the first principal component of the best.
    energy, max_features
        Under "pca", a node selects the fewest features that hold this share of the sum of J, and
        no more than `max_features`.
    min_split, max_depth
        A node is not split if it has fewer than `min_split` rows or lies at `max_depth`.
    """
    points, _ = as_points(X)
    n, d = points.shape
    names, codes = _encode(classes, n, row_names(X))
    rule = as_rule(d, projection, energy, max_features, None)
    check_int("min_split", min_split, 2)
    deepest = n if max_depth is None else check_int("max_depth", max_depth, 0)

    hierarchy, tests, queue = Hierarchy.unsplit(points), [], [(0, n, 0)]
    with serial_blas():
        for lo, hi, depth in queue:
            rows = hierarchy.order[lo:hi]
            if len(rows) < min_split or depth >= deepest:
                continue
            test = _best_test(points, rows, codes[rows], rule)
            if test is None:
                continue
            upper = _positions(points, rows, test.features, test.loadings) > test.threshold
            rows[:] = np.append(rows[~upper], rows[upper])
            mid, axis = hi - int(upper.sum()), np.zeros((1, d))
            axis[0, test.features] = test.loadings
            split = Splits(np.array([lo]), np.array([mid]), np.array([hi]), np.array([test.gain]), axis)
            hierarchy.add(split, np.array([depth]), np.array([0]))
            tests.append(test)
            queue += [(lo, mid, depth + 1), (mid, hi, depth + 1)]

    leaves, branches = hierarchy.labels(), hierarchy.merges()
    votes = np.zeros((hierarchy.n_leaves, len(names)), np.int64)
    np.add.at(votes, (leaves, codes), 1)
    tree, labels, nodes = assemble(points, leaves, branches)
    clustering = Clustering(tree, labels, {"split_nodes": nodes[::-1].copy()}, row_names(X))
    columns = list(from_polars(X).columns) if hasattr(X, "columns") else None
    return SplitClassifier(clustering, tests, branches, names[votes.argmax(axis=1)], d, columns)


def _encode(classes: ArrayLike, n: int, row_ids: list[Any] | None) -> tuple[NDArray[Any], Ints]:
    import pandas as pd

    values = np.asarray(classes)
    if values.shape != (n,):
        raise ValueError(f"classes must name one class for each of the {n} rows, not shape {values.shape}")
    codes, names = pd.factorize(np.asarray(classes, dtype=object))
    if (codes < 0).any():
        raise ValueError(f"the class is missing for {name_rows(np.flatnonzero(codes < 0), row_ids)}")
    return names.astype(values.dtype), codes


def _positions(points: Floats, rows: Ints, features: Ints, loadings: Floats) -> Floats:
    # Not a BLAS product, whose rounding of a row depends on the rows around it.
    return (points[np.ix_(rows, features)] * loadings).sum(axis=1)


def fisher_ratios(values: Floats, codes: Ints) -> Floats:
    """Between-class over within-class scatter for each column; 0 for a constant one."""
    centred = values - values[0]
    centred -= centred.mean(axis=0)
    between, within = np.zeros((2, values.shape[1]))
    for code in np.unique(codes):
        members = centred[codes == code]
        between += len(members) * members.mean(axis=0) ** 2
        within += len(members) * members.var(axis=0)
    # The floor keeps a feature that is constant within each class finite, and first.
    floor = np.maximum(1e-12 * between, np.finfo(np.float64).tiny)
    return between / np.maximum(within, floor)


def _best_test(points: Floats, rows: Ints, codes: Ints, rule: Rule) -> Test | None:
    """None if the rows are of one class, or identical."""
    values = points[rows]
    varies = np.flatnonzero(np.ptp(values, axis=0))
    if len(varies) == 0 or np.ptp(codes) == 0:
        return None
    features = varies[select_features(fisher_ratios(values[:, varies], codes), rule.energy, rule.most)]
    chosen, d = np.ascontiguousarray(values[:, features]), len(features)
    loadings = stoppable(node_axis, chosen, np.arange(len(rows)), 1.0, d, steps=chosen.size * d)
    positions = _positions(points, rows, features, loadings)
    order = np.argsort(positions, kind="stable")
    ranked = positions[order]
    gains = np.where(ranked[:-1] < ranked[1:], entropy_gains(codes[order]), -np.inf)
    if np.isinf(gains).all():
        return None
    best = np.argmax(np.where(gains >= gains.max() - 1e-12, fitness_curve(ranked), -1.0))
    # Between neighbouring floats the midpoint may round up, which would move the upper row.
    threshold = min((ranked[best] + ranked[best + 1]) / 2, np.nextafter(ranked[best + 1], -np.inf))
    return Test(features, loadings, float(threshold), float(gains[best]))


def entropy_gains(codes: Ints) -> Floats:
    """The fall in entropy for the cut after each of the first n - 1 classes in a sequence."""
    from scipy.special import xlogy

    n = len(codes)
    left = np.arange(1, n)
    gains = xlogy(n, n) - xlogy(left, left) - xlogy(n - left, n - left)
    for code in np.unique(codes):
        counts = np.cumsum(codes == code)
        below, above = counts[:-1], counts[-1] - counts[:-1]
        gains += xlogy(below, below) + xlogy(above, above) - xlogy(counts[-1], counts[-1])
    return gains / n
