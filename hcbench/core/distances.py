"""Rows under a metric: checked once, then asked for distances by block, by pair or in full."""

from collections.abc import Iterator
from functools import cached_property, reduce
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hcbench.core import pairs, scaling, tiles
from hcbench.core.checks import check_choice, checked_matrix, metric_name, name_rows, row_names
from hcbench.core.memory import require_memory
from hcbench.core.metric_names import METRICS as METRICS
from hcbench.core.parallel import serial_blas, spans, thread_map
from hcbench.core.precomputed import LOW_MEMORY, as_distances, as_square, condensed_rows
from hcbench.core.types import Bools, Floats, Ints, MatrixLike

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

TILE = 240  # not a power of two, whose columns would all fall into the same cache sets
_PIECE = 2500  # columns
_PAIRS_PER_TASK = 32768
_VALUES_PER_TASK = 2**22  # fewer pairs of long rows, or Ctrl-C would have to wait
_VALUES_PER_PART = 2**18  # of the rows that one task brings to unit length
# Up to this many columns, Kendall's tau is quicker as a product of all signs than by sorting.
_KENDALL_COLUMNS = 300
_TOO_FEW = "fewer than three values"
_WAY_ON = "drop them, or pass undefined='unrelated' to give such pairs the distance of unrelated rows"


def prepare(
    X: MatrixLike, metric: str, *, undefined: str = "raise", weights: ArrayLike | None = None
) -> "Rows":
    """Check ``X`` for ``metric``.

    ``undefined`` says what becomes of a pair without a distance (a flat row under a correlation, too
    few shared columns): "raise", or "unrelated". ``weights`` weigh the columns.
    """
    metric = metric_name(metric)
    check_choice("undefined", undefined, ("raise", "unrelated"))
    if metric == "precomputed":
        if weights is not None:
            raise ValueError("column weights cannot be applied to precomputed distances")
        given = as_distances(X)
        if given.ndim == 1:
            return _CondensedRows(given, undefined)
        return Rows(given, metric, row_names(X), undefined, np.ones(0))
    values, finite = checked_matrix(X)
    if (
        metric == "euclidean"
        and 0 < max(np.fmax.reduce(values, None), -np.fmin.reduce(values, None)) < 1e-140
    ):
        raise ValueError("the euclidean distances of such small values underflow; scale the data up")
    column_weights = _as_weights(weights, values.shape[1], metric)
    if not column_weights.all():
        values = np.ascontiguousarray(values[:, column_weights > 0])
    rows = Rows(values, metric, row_names(X), undefined, column_weights[column_weights > 0], finite)
    if undefined == "raise" and rows.n > 1 and (unusable := rows.unusable()):
        reason = next(iter(unusable.values()))
        named = name_rows([row for row, why in unusable.items() if why == reason], rows.names)
        too_narrow = reason == _TOO_FEW and values.shape[1] < pairs.MIN_CORRELATION_OVERLAP
        way_on = "with so few columns, pass metric='euclidean'" if too_narrow else _WAY_ON
        raise ValueError(f"the {metric} distance is undefined for {named} ({reason}); {way_on}")
    return rows


def unusable_rows(X: MatrixLike, metric: str) -> dict[int, str]:
    """The rows that have no distance to any other under ``metric``, each with the reason."""
    if metric == "precomputed":
        return {}
    values, finite = checked_matrix(X)
    return Rows(values, metric_name(metric), None, "raise", np.ones(0), finite).unusable()


def _as_weights(weights: ArrayLike | None, n_columns: int, metric: str) -> Floats:
    if weights is None:
        return np.ones(n_columns)
    values = np.asarray(weights, dtype=np.float64)
    if values.shape != (n_columns,) or not np.isfinite(values).all() or values.min() < 0 or not values.any():
        raise ValueError(f"weights must be {n_columns} numbers, one a column, none negative and not all 0")
    if metric in ("spearman", "kendall") and np.ptp(values[values > 0]):
        raise ValueError(f"the {metric} distance cannot weigh columns; pass weights=None")
    return values


def typical_row(X: Floats) -> Floats:
    """Medians of a sample, to centre on. They are data values, so whole numbers keep their ties."""
    sample = np.sort(X[:: max(1, len(X) // 256)], axis=0)
    return sample[len(sample) // 2]


class Rows:
    """Checked rows and their metric. Made by ``prepare``; ``X`` may be the caller's, so never write to it."""

    def __init__(
        self,
        X: Floats,
        metric: str,
        names: list[Any] | None,
        undefined: str,
        weights: Floats,
        finite: bool = False,
    ) -> None:
        self.X, self.metric, self.names, self.undefined, self.weights = X, metric, names, undefined, weights
        self.n = len(X)
        self.has_gaps = not finite and metric != "precomputed" and bool(np.isnan(X).any())
        self.kind, self.fold = _MEASURES.get(metric, (-1, pairs.PLAIN))

    def _flat(self, at_zero: bool) -> Bools:
        flat = np.empty(self.n, np.bool_)
        scaling.find_flat(self.X, at_zero, flat)
        return flat

    def unusable(self) -> dict[int, str]:
        """The rows that have no distance to any other, each with the reason."""
        if self.metric == "precomputed":
            return {}
        counts = (~np.isnan(self.X)).sum(axis=1) if self.has_gaps else np.full(self.n, self.X.shape[1])
        faults = [(counts == 0, "all values are missing")]
        if self.kind == pairs.COSINE:
            faults.append((self._flat(at_zero=True), "all values are zero"))
        elif self.kind not in (pairs.EUCLIDEAN, pairs.CITYBLOCK):
            faults.append((counts < pairs.MIN_CORRELATION_OVERLAP, _TOO_FEW))
            faults.append((self._flat(at_zero=False), "flat: all values are equal"))
        reasons = {int(row): reason for faulty, reason in faults[::-1] for row in np.flatnonzero(faulty)}
        return dict(sorted(reasons.items()))

    @cached_property
    def unit(self) -> Floats | None:
        """Unit-length rows whose dot product is the similarity (before ``fold``), if there are such.

        A flat row, which ``undefined="unrelated"`` lets through, is all zeros.
        """
        if self.has_gaps or self.kind not in (pairs.PEARSON, pairs.COSINE, pairs.SPEARMAN):
            return None
        centred = self.kind != pairs.COSINE
        if centred and self.X.shape[1] < pairs.MIN_CORRELATION_OVERLAP:
            return np.zeros(self.X.shape)
        out, weights = np.empty(self.X.shape), self.weights if (self.weights != 1).any() else None

        def fill(span: tuple[int, int]) -> None:
            part = slice(*span)
            values = self.X[part]
            if self.kind == pairs.SPEARMAN:
                from scipy.stats import rankdata

                values = np.ascontiguousarray(rankdata(values, axis=1), np.float64)
            scaling.to_unit_length(values, weights, centred, out[part])

        thread_map(fill, spans(self.n, _VALUES_PER_PART // self.X.shape[1] + 1))
        return out

    def products(self, first: Any, second: Any) -> Floats:
        """The dot products of two sets of ``unit`` rows. Long rows go in pieces, which threads can share."""
        assert self.unit is not None
        a, b, d = self.unit[first], self.unit[second], len(self.weights)
        if d < 2 * _PIECE:
            return a @ b.T
        pieces = [slice(*span) for span in spans(d, -(-d // (d // _PIECE)))]
        return reduce(np.add, thread_map(lambda piece: a[:, piece] @ b[:, piece].T, pieces))

    @cached_property
    def _direct(self) -> tuple[Floats, Ints, int]:
        """What the pair kernel reads: values, each row's sort order, and the kind of measure."""
        no_orders = np.empty((0, 0), dtype=np.int64)
        if self.unit is not None:
            return self.unit, no_orders, pairs.UNIT
        if self.kind in (pairs.SPEARMAN, pairs.KENDALL):
            return self.X, np.argsort(self.X, axis=1), self.kind
        if self.kind in (pairs.PEARSON, pairs.COSINE):
            # The kernel centres on the shared columns; a far value outside them must cost no digits.
            return scaling.safely_scaled(self.X), no_orders, self.kind
        return self.X, no_orders, self.kind

    @cached_property
    def _centred(self) -> tuple[Floats, Floats]:
        """Weighted values near the origin, and each row's sum of squares."""
        values = (self.X - typical_row(self.X)) * np.sqrt(self.weights)
        return values, np.einsum("ij,ij->i", values, values)

    @cached_property
    def _filled(self) -> tuple[Floats, Bools]:
        """Standardised values with 0 in the gaps, and where there is no gap."""
        values, present = scaling.safely_scaled(self.X), ~np.isnan(self.X)
        if self.kind != pairs.COSINE:
            values -= np.fmin.reduce(values, axis=1)[:, None]  # leaves a flat row exactly 0
            values -= (np.nansum(values, axis=1) / np.maximum(present.sum(axis=1), 1))[:, None]
        return np.nan_to_num(values, copy=False), present

    @cached_property
    def _ranks(self) -> Floats:
        from scipy.stats import rankdata

        return np.asarray(rankdata(self.X, axis=1, nan_policy="omit"), np.float32)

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
        weights = None if kind == pairs.UNIT else self.weights
        ranked = orders if orders.size else None

        def fill(span: tuple[int, int]) -> None:
            part = slice(*span)
            pairs.pair_distances(values, ranked, weights, kind, self.fold, i[part], j[part], out[part])

        thread_map(fill, spans(len(i), min(_PAIRS_PER_TASK, _VALUES_PER_TASK // values.shape[1] + 1)))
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
            return self._given(a, b, i, j)
        with serial_blas(), np.errstate(all="ignore"):
            out = self._in_bulk(a, b)
        if out is None:
            return self.pairs(np.repeat(i, len(j)), np.tile(j, len(i))).reshape(len(i), len(j))
        if out.size and i.min() <= j.max() and j.min() <= i.max():
            out[i[:, None] == j] = 0
        if not out.max(initial=0) < np.inf:
            rows, columns = np.nonzero(~np.isfinite(out))
            out[rows, columns] = self.pairs(i[rows], j[columns])
        return out

    def _given(self, a: Any, b: Any, i: Ints, j: Ints) -> Floats:
        return self.X[a, b].copy() if isinstance(a, slice) and isinstance(b, slice) else self.X[np.ix_(i, j)]

    def _in_bulk(self, a: Any, b: Any) -> Floats | None:
        """A block with NaN where the shortcut cannot be trusted; None if the metric has no shortcut."""
        if self.unit is not None:
            return self._folded(self.products(a, b))
        if self.kind in (pairs.PEARSON, pairs.COSINE):
            values, present = self._filled
            sides = (values[a], present[a]), (values[b], present[b])
            return self._folded(tiles.with_gaps(*sides, self.weights, self.kind == pairs.PEARSON))
        if self.kind == pairs.EUCLIDEAN and not self.has_gaps and self.X.shape[1] > 8:
            values, squares = self._centred
            products = values[a] @ values[b].T
            tiles.finish_euclidean(
                products, np.ascontiguousarray(squares[a]), np.ascontiguousarray(squares[b])
            )
            return products
        if self.kind in (pairs.EUCLIDEAN, pairs.CITYBLOCK):
            return self._by_steps(np.ascontiguousarray(self.X[a]), np.ascontiguousarray(self.X[b].T))
        if (
            self.kind == pairs.KENDALL
            and pairs.MIN_CORRELATION_OVERLAP <= self.X.shape[1] <= _KENDALL_COLUMNS
        ):
            return self._folded(tiles.kendall(self._ranks[a], self._ranks[b]))
        return None

    def _by_steps(self, rows: Floats, columns: Floats) -> Floats:
        out = np.zeros((len(rows), columns.shape[1]))
        tiles.sum_steps(rows, columns, self.weights, self.kind == pairs.EUCLIDEAN, out)
        if self.has_gaps:
            out *= self.weights.sum() / ((~np.isnan(rows) * self.weights) @ ~np.isnan(columns))
        return np.sqrt(out, out=out) if self.kind == pairs.EUCLIDEAN else out

    def _folded(self, similarities: Floats) -> Floats:
        if self.fold != pairs.PLAIN:
            (np.abs if self.fold == pairs.ABSOLUTE else np.square)(similarities, out=similarities)
        np.subtract(1, similarities, out=similarities)
        return np.maximum(similarities, 0, out=similarities)

    def tiles(self) -> Iterator[tuple[slice, slice]]:
        """The rows and columns of the blocks that cover the matrix from its diagonal up, strip by strip."""
        # With gaps, a similarity takes six sums for each cell.
        size = TILE // 2 if self.has_gaps and self.kind in (pairs.PEARSON, pairs.COSINE) else TILE
        return combinations_with_replacement([slice(*span) for span in spans(self.n, size)], 2)

    def tile(self, first: slice, second: slice) -> Floats:
        """The block of one of ``tiles``. On the diagonal it is exactly symmetric."""
        block = self.block(first, second)
        return np.minimum(block, block.T) if first == second else block

    def square(self) -> Floats:
        """A new, exactly symmetric matrix of all distances."""
        require_memory(8 * self.n**2, f"The distance matrix of {self.n:,} rows", LOW_MEMORY)
        out = np.empty((self.n, self.n))

        def fill(tile: tuple[slice, slice]) -> None:
            out[tile] = block = self.tile(*tile)
            out[tile[::-1]] = block.T

        thread_map(fill, self.tiles())
        return out

    def condensed(self) -> Floats:
        """A new vector of all distances, in SciPy's order."""
        n = self.n
        require_memory(4 * n * n, f"The distance matrix of {n:,} rows", LOW_MEMORY)
        out = np.empty(n * (n - 1) // 2)

        def fill(tile: tuple[slice, slice]) -> None:
            tiles.store_condensed(out, n, self.tile(*tile), tile[0].start, tile[1].start)

        thread_map(fill, self.tiles())
        return out


class _CondensedRows(Rows):
    """Precomputed distances in SciPy's order. They become a square only if ``X`` is asked for."""

    def __init__(self, cells: Floats, undefined: str) -> None:
        super().__init__(np.empty((condensed_rows(cells), 0)), "precomputed", None, undefined, np.ones(0))
        self._cells = cells
        del self.X

    @cached_property
    def X(self) -> Floats:  # type: ignore[override]
        return as_square(self._cells)

    def _given(self, a: Any, b: Any, i: Ints, j: Ints) -> Floats:
        names, out = np.arange(self.n), np.empty((len(i), len(j)))
        tiles.load_condensed(self._cells, self.n, names[i], names[j], out)
        return out
