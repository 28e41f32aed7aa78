"""Rows under a metric: checked once, then asked for distances by block, by pair or in full."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hcbench.core import pairs
from hcbench.core.checks import as_floats, as_matrix, check_choice, name_rows, row_names
from hcbench.core.memory import require_memory
from hcbench.core.parallel import serial_blas, spans, thread_map
from hcbench.core.types import Floats, Ints, MatrixLike

_MEASURES = {
    "euclidean": (pairs.EUCLIDEAN, pairs.PLAIN),
    "cityblock": (pairs.CITYBLOCK, pairs.PLAIN),
    "correlation": (pairs.PEARSON, pairs.PLAIN),
    "cosine": (pairs.COSINE, pairs.PLAIN),
    "abs_correlation": (pairs.PEARSON, pairs.ABSOLUTE),
    "abs_cosine": (pairs.COSINE, pairs.ABSOLUTE),
    "squared_correlation": (pairs.PEARSON, pairs.SQUARED),
    "spearman": (pairs.SPEARMAN, pairs.PLAIN),
    "kendall": (pairs.KENDALL, pairs.PLAIN),
}
METRICS = (*_MEASURES, "precomputed")

_TILE = 256
_PAIRS_PER_TASK = 32768
# A difference below this share of its terms has lost too many digits, and is computed again directly.
_CANCELLED = 1e-3
_WAY_ON = "drop them, or pass undefined='unrelated' to give such pairs the distance of unrelated rows"
_LOW_MEMORY = "Average linkage under correlation, fast_linkage and tsplit need no distance matrix"


def prepare(
    X: MatrixLike, metric: str, *, undefined: str = "raise", weights: ArrayLike | None = None
) -> "Rows":
    """Check ``X`` for ``metric``.

    ``undefined`` says what becomes of a pair without a distance (a flat row under a correlation, too
    few shared columns): "raise", or "unrelated". ``weights`` weigh the columns.
    """
    check_choice("metric", metric, METRICS)
    check_choice("undefined", undefined, ("raise", "unrelated"))
    if metric == "precomputed":
        if weights is not None:
            raise ValueError("column weights cannot be applied to precomputed distances")
        return Rows(_as_distances(X), metric, row_names(X), undefined, np.ones(0))
    values = as_matrix(X)
    column_weights = _as_weights(weights, values.shape[1], metric)
    if not column_weights.all():
        values = np.ascontiguousarray(values[:, column_weights > 0])
    rows = Rows(values, metric, row_names(X), undefined, column_weights[column_weights > 0])
    if undefined == "raise" and rows.n > 1 and (unusable := unusable_rows(values, metric)):
        reason = next(iter(unusable.values()))
        named = name_rows([row for row, why in unusable.items() if why == reason], rows.names)
        raise ValueError(f"the {metric} distance is undefined for {named} ({reason}); {_WAY_ON}")
    return rows


def unusable_rows(X: MatrixLike, metric: str) -> dict[int, str]:
    """The rows that have no distance to any other under ``metric``, each with the reason."""
    if metric == "precomputed":
        return {}
    values = as_matrix(X)
    kind = _MEASURES[check_choice("metric", metric, METRICS)][0]
    counts = values.shape[1] - np.isnan(values).sum(axis=1)
    low, high = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
    faults = [(counts == 0, "all values are missing")]
    if kind == pairs.COSINE:
        faults.append(((low == 0) & (high == 0), "all values are zero"))
    elif kind not in (pairs.EUCLIDEAN, pairs.CITYBLOCK):
        faults.append((counts < pairs.MIN_CORRELATION_OVERLAP, "fewer than three values"))
        faults.append((low == high, "flat: all values are equal"))
    reasons = {int(row): reason for faulty, reason in faults[::-1] for row in np.flatnonzero(faulty)}
    return dict(sorted(reasons.items()))


def _as_weights(weights: ArrayLike | None, n_columns: int, metric: str) -> Floats:
    if weights is None:
        return np.ones(n_columns)
    values = np.asarray(weights, dtype=np.float64)
    if values.shape != (n_columns,) or not np.isfinite(values).all() or values.min() < 0 or not values.any():
        raise ValueError(f"weights must be {n_columns} numbers, one a column, none negative and not all 0")
    if metric in ("spearman", "kendall") and np.ptp(values[values > 0]):
        raise ValueError(f"the {metric} distance cannot weigh columns; pass weights=None")
    return values


def _as_distances(D: MatrixLike) -> Floats:
    """A checked square matrix from a square or condensed one."""
    values, names = as_floats(D), row_names(D)
    if values.ndim == 1:
        from scipy.spatial.distance import squareform

        n = round((1 + np.sqrt(1 + 8 * len(values))) / 2)
        if n * (n - 1) // 2 != len(values):
            raise ValueError(f"{len(values)} is not the length of a condensed matrix, n (n - 1) / 2")
        require_memory(8 * n * n, f"The distance matrix of {n:,} rows", _LOW_MEMORY)
        values = squareform(values, checks=False)
    if values.ndim != 2 or values.shape[0] != values.shape[1] or not values.size:
        raise ValueError(f"precomputed distances must be square or condensed, not of shape {values.shape}")
    low, high = values.min(), values.max()
    slack = 1e-10 * high  # rounding, as in 1 - np.corrcoef(X)
    if not np.isfinite(high) or low < -slack:
        faulty = np.flatnonzero(~(np.isfinite(values) & (values >= min(0.0, -slack))).all(axis=1))
        raise ValueError(
            f"precomputed distances must be finite and not negative: see {name_rows(faulty, names)}"
        )
    if (faulty := np.flatnonzero(values.diagonal() > slack)).size:
        raise ValueError(f"precomputed distances must be 0 on the diagonal: see {name_rows(faulty, names)}")

    def asymmetry(tile: tuple[slice, slice]) -> float:
        return float(np.abs(values[tile] - values[tile[::-1]].T).max())

    worst = max(thread_map(asymmetry, _upper_tiles(len(values))))
    if worst > slack:
        faulty = np.flatnonzero((np.abs(values - values.T) > slack).any(axis=1))
        raise ValueError(f"precomputed distances must be symmetric: see {name_rows(faulty, names)}")
    if worst > 0 or low < 0 or values.diagonal().any():
        values = np.maximum(np.minimum(values, values.T), 0)
        np.fill_diagonal(values, 0)
    return values


def _upper_tiles(n: int) -> list[tuple[slice, slice]]:
    strips = [slice(*span) for span in spans(n, _TILE)]
    return [(a, b) for index, a in enumerate(strips) for b in strips[index:]]


class Rows:
    """Checked rows and their metric. Made by ``prepare``; ``X`` may be the caller's, so never write to it."""

    def __init__(
        self, X: Floats, metric: str, names: list[Any] | None, undefined: str, weights: Floats
    ) -> None:
        self.X, self.metric, self.names, self.undefined, self.weights = X, metric, names, undefined, weights
        self.n = len(X)
        self.has_gaps = metric != "precomputed" and bool(np.isnan(X).any())
        self.kind, self.fold = _MEASURES.get(metric, (-1, pairs.PLAIN))

    @cached_property
    def unit(self) -> Floats | None:
        """Unit-length rows whose dot product is the similarity (before ``fold``), if there are such.

        A flat row, which ``undefined="unrelated"`` lets through, is all zeros.
        """
        if self.has_gaps or self.kind not in (pairs.PEARSON, pairs.COSINE, pairs.SPEARMAN):
            return None
        values = self._standardised()
        values *= np.sqrt(self.weights)
        lengths = np.sqrt(np.einsum("ij,ij->i", values, values))
        values /= np.where(lengths > 0, lengths, 1)[:, None]
        return values

    def _standardised(self) -> Floats:
        """A copy with the same similarities, scaled so that squares cannot overflow, and centred."""
        values = self.X
        if self.kind == pairs.SPEARMAN and not self.has_gaps:
            from scipy.stats import rankdata

            values = np.ascontiguousarray(rankdata(values, axis=1))
        low, high = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
        exponents = -np.frexp(np.maximum(-low, high))[1]  # a power of two scales without rounding
        values = np.ldexp(values, exponents[:, None])
        if self.kind != pairs.COSINE:
            values -= np.ldexp(low, exponents)[:, None]  # leaves a flat row exactly 0
            if self.has_gaps:
                counts = np.maximum((~np.isnan(values)).sum(axis=1), 1)
                values -= (np.nansum(values, axis=1) / counts)[:, None]
            else:
                values -= (np.einsum("ij,j->i", values, self.weights) / self.weights.sum())[:, None]
            if values.shape[1] < pairs.MIN_CORRELATION_OVERLAP:
                values[:] = 0
        return values

    @cached_property
    def _direct(self) -> tuple[Floats, Ints, int]:
        """What the pair kernel reads: values, each row's sort order, and the kind of measure."""
        no_orders = np.empty((0, 0), dtype=np.int64)
        if self.unit is not None:
            return self.unit, no_orders, pairs.UNIT
        if self.kind in (pairs.SPEARMAN, pairs.KENDALL):
            return self.X, np.argsort(self.X, axis=1), self.kind
        if self.kind in (pairs.PEARSON, pairs.COSINE):
            return self._standardised(), no_orders, self.kind
        return self.X, no_orders, self.kind

    @cached_property
    def _factors(self) -> tuple[Floats, Floats, Floats] | None:
        """Values (0 in gaps), squares and presence, where matrix products of them give the distances."""
        if self.kind == pairs.EUCLIDEAN and not self.has_gaps and self.X.shape[1] > 8:
            # Centring on a data value keeps whole numbers whole, and so keeps their ties.
            middle = np.sort(self.X[:: max(1, self.n // 256)], axis=0)
            values = (self.X - middle[len(middle) // 2]) * np.sqrt(self.weights)
            return values, np.einsum("ij,ij->i", values, values), np.empty(0)
        if self.kind in (pairs.PEARSON, pairs.COSINE) and self.has_gaps:
            values = np.nan_to_num(self._direct[0])
            return values, values * values, (~np.isnan(self.X)).astype(np.float64)
        return None

    @cached_property
    def unrelated(self) -> float:
        """The distance of unrelated rows: 1 for a similarity, else that of two typical rows."""
        if self.kind not in (pairs.EUCLIDEAN, pairs.CITYBLOCK):
            return 1.0
        variances = np.ma.masked_invalid(self.X).var(axis=0).filled(0)
        if self.kind == pairs.EUCLIDEAN:
            return float(np.sqrt(2 * variances @ self.weights)) or 1.0
        return float(2 * np.sqrt(variances / np.pi) @ self.weights) or 1.0

    def take(self, indices: ArrayLike) -> "Rows":
        """These rows, in this order."""
        chosen = np.asarray(indices, dtype=np.int64)
        values = self.X[np.ix_(chosen, chosen)] if self.metric == "precomputed" else self.X[chosen]
        names = chosen.tolist() if self.names is None else [self.names[row] for row in chosen]
        return Rows(values, self.metric, names, self.undefined, self.weights)

    def pairs(self, first: ArrayLike, second: ArrayLike) -> Floats:
        """The distance of each row in ``first`` to its partner in ``second``."""
        i, j = (np.require(side, np.int64, ["C", "W"]) for side in (first, second))
        if i.ndim != 1 or i.shape != j.shape:
            raise ValueError("pairs need two flat lists of rows of one length")
        if len(i) and (min(i.min(), j.min()) < 0 or max(i.max(), j.max()) >= self.n):
            raise ValueError(f"pairs must name rows from 0 to {self.n - 1}")
        if self.metric == "precomputed":
            return self.X[i, j]
        values, orders, kind = self._direct
        out = np.empty(len(i))

        def fill(span: tuple[int, int]) -> None:
            part = slice(*span)
            pairs.pair_distances(values, orders, self.weights, kind, self.fold, i[part], j[part], out[part])

        thread_map(fill, spans(len(i), _PAIRS_PER_TASK))
        return out if np.isfinite(out).all() else self._settled(out, i, j)

    def _settled(self, distances: Floats, first: Ints, second: Ints) -> Floats:
        overflowed = np.isinf(distances)
        pair = np.argmax(overflowed if overflowed.any() else np.isnan(distances))
        named = name_rows([first[pair], second[pair]], self.names)
        if overflowed.any():
            raise ValueError(f"the {self.metric} distance of {named} overflowed; scale the data down")
        if self.undefined == "raise":
            raise ValueError(
                f"the {self.metric} distance of {named} is undefined: they share too few columns, "
                f"or one is flat on those; {_WAY_ON}"
            )
        return np.where(np.isnan(distances), self.unrelated, distances)

    def block(self, first: ArrayLike | slice, second: ArrayLike | slice) -> Floats:
        """Distances between two sets of rows, each a slice or a list of indices."""
        a: Any = first if isinstance(first, slice) else np.asarray(first, dtype=np.int64)
        b: Any = second if isinstance(second, slice) else np.asarray(second, dtype=np.int64)
        i, j = (np.arange(*side.indices(self.n)) if isinstance(side, slice) else side for side in (a, b))
        if self.metric == "precomputed":
            return self.X[np.ix_(i, j)]
        with serial_blas(), np.errstate(all="ignore"):
            if self.unit is not None:
                out = self._folded(self.unit[a] @ self.unit[b].T)
                out[i[:, None] == j] = 0
                return out
            if self._factors is None:
                return self.pairs(np.repeat(i, len(j)), np.tile(j, len(i))).reshape(len(i), len(j))
            out, trusted = self._by_products(a, b, *self._factors)
        rows, columns = np.nonzero(~trusted | (i[:, None] == j))
        out[rows, columns] = self.pairs(i[rows], j[columns])
        return out

    def _by_products(
        self, a: Any, b: Any, values: Floats, squares: Floats, present: Floats
    ) -> tuple[Floats, Any]:
        if self.kind == pairs.EUCLIDEAN:
            lengths = squares[a][:, None] + squares[b]
            squared = lengths - 2 * (values[a] @ values[b].T)
            return np.sqrt(squared), squared > _CANCELLED * lengths
        weighted, weighted_present = values[a] * self.weights, present[a] * self.weights
        xy = weighted @ values[b].T
        xx = (squares[a] * self.weights) @ present[b].T
        yy = weighted_present @ squares[b].T
        if self.kind == pairs.COSINE:
            return self._folded(xy / np.sqrt(xx * yy)), xx * yy > 0
        shared = weighted_present @ present[b].T
        x, y = weighted @ present[b].T, weighted_present @ values[b].T
        spread_x, spread_y = xx - x * x / shared, yy - y * y / shared
        trusted = (spread_x > _CANCELLED * xx) & (spread_y > _CANCELLED * yy)
        trusted &= shared > (pairs.MIN_CORRELATION_OVERLAP - 0.5) * self.weights.max()
        return self._folded((xy - x * y / shared) / np.sqrt(spread_x * spread_y)), trusted

    def _folded(self, similarities: Floats) -> Floats:
        if self.fold != pairs.PLAIN:
            (np.abs if self.fold == pairs.ABSOLUTE else np.square)(similarities, out=similarities)
        np.subtract(1, similarities, out=similarities)
        return np.maximum(similarities, 0, out=similarities)

    def square(self) -> Floats:
        """A new, exactly symmetric matrix of all distances."""
        require_memory(8 * self.n**2, f"The distance matrix of {self.n:,} rows", _LOW_MEMORY)
        if self.metric == "precomputed":
            return self.X.copy()
        out = np.empty((self.n, self.n))

        def fill(tile: tuple[slice, slice]) -> None:
            block = self.block(*tile)
            if tile[0] == tile[1]:
                block = np.minimum(block, block.T)
            out[tile], out[tile[::-1]] = block, block.T

        thread_map(fill, _upper_tiles(self.n))
        return out

    def condensed(self) -> Floats:
        """A new vector of all distances, in SciPy's order."""
        n = self.n
        require_memory(4 * n * n, f"The distance matrix of {n:,} rows", _LOW_MEMORY)
        out = np.empty(n * (n - 1) // 2)

        def fill(span: tuple[int, int]) -> None:
            strip = np.hstack(
                [self.block(slice(*span), slice(*other)) for other in spans(n, _TILE) if other >= span]
            )
            for local, row in enumerate(range(*span)):
                start = row * (2 * n - row - 1) // 2
                out[start : start + n - row - 1] = strip[local, local + 1 :]

        thread_map(fill, spans(n, _TILE))
        return out
