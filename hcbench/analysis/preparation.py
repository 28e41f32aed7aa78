"""Apply the steps of preparation while keeping account of every row."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from hcbench.analysis import advice
from hcbench.analysis.genes import find_genes
from hcbench.analysis.replicates import Replicates
from hcbench.analysis.result import Given
from hcbench.analysis.settings import DISPLAYS, Preparation
from hcbench.analysis.sparse import SparseMatrix
from hcbench.core.checks import check_choice, check_int
from hcbench.core.types import Bools, Floats
from hcbench.datasets import prepare

_NOT_LISTED = "not in the list of genes"


class Selection:
    """The part of a matrix that is still in use, and why each other row is not."""

    def __init__(self, X: pd.DataFrame | SparseMatrix, columns: Given) -> None:
        self.X = (
            X if isinstance(X, pd.DataFrame) else pd.DataFrame(index=X.index)
        )  # no values until it is dense
        self.rows, self.columns = np.arange(X.shape[0]), np.arange(X.shape[1])  # places in the input
        self.given = columns.take(self.columns)  # of the columns that are in use
        self.excluded: dict[int, str] = {}
        self.notes: list[str] = []

    def set_aside(self, reasons: Mapping[int, str]) -> None:
        """Drop rows, given by their present places."""
        if not reasons:
            return
        self.excluded |= {int(self.rows[row]): reason for row, reason in reasons.items()}
        keep = np.delete(np.arange(len(self.rows)), list(reasons))
        self.X, self.rows = self.X.iloc[keep], self.rows[keep]
        if len(keep) < 2:
            hint = ""
            if any("three values" in reason for reason in reasons.values()):
                hint = "; a correlation needs three columns, so try the metric 'euclidean'"
            raise ValueError(
                f"{len(keep)} of {len(keep) + len(self.excluded):,} rows are left, and clustering needs two "
                f"(set aside: {tally(self.excluded.values())}){hint}"
            )

    def keep(self, mask: Bools, otherwise: str) -> None:
        self.set_aside(dict.fromkeys(np.flatnonzero(~mask).tolist(), otherwise))


def tally(reasons: Iterable[str]) -> str:
    counts = pd.Series(list(reasons)).value_counts()
    return "; ".join(f"{count:,} ({reason})" for reason, count in counts.items())


def prepare_matrix(
    X: pd.DataFrame | SparseMatrix, steps: Preparation, rows: Given, columns: Given
) -> tuple[Selection, list[str]]:
    """The prepared matrix, and in words what was done to its values."""
    _check(steps)
    kept, done = Selection(X, columns), []
    listed = np.ones(X.shape[0], dtype=bool)
    if steps.genes is not None:
        listed = np.isin(
            np.arange(len(listed)), find_genes(steps.genes, X.index, rows.descriptions, kept.notes)
        )
    if isinstance(X, SparseMatrix) and X.can_stay_sparse(steps):
        totals, added = X.totals(), _pseudocount(steps, has_zeros=True)
        kept.keep(X.expressed(steps), _too_low(steps))
        kept.keep(listed[kept.rows], _NOT_LISTED)
        if steps.min_variance is not None or steps.top is not None:
            pools = Replicates(columns, steps.average, X.columns).pools if steps.average else None
            _keep_variable(kept, X.variances(kept.rows, steps, added, pools), steps)
        kept.X, steps = X.dense(kept.rows), replace(steps, min_variance=None, top=None)
    else:
        if isinstance(X, SparseMatrix):
            kept.X = X.dense(kept.rows)
        _drop_empty(kept, steps)
        # Neither depends on which genes are chosen, so that a gene's values do not.
        totals = np.nansum(kept.X.to_numpy(), axis=0) if steps.cpm else np.empty(0)
        added = _pseudocount(steps, steps.log and bool((kept.X.to_numpy() == 0).any()))
        kept.notes += advice.on_zeros(kept.X.to_numpy())
        if steps.min_count is not None:
            expressed = prepare.keep_expressed(kept.X, steps.min_count, min_samples=steps.min_samples or 1)
            kept.keep(expressed, _too_low(steps))
        kept.keep(listed[kept.rows], _NOT_LISTED)
    if steps.cpm:
        kept.X = prepare.cpm(kept.X, totals=totals)
        done.append("counts per million")
    if steps.log:
        kept.X = prepare.log(kept.X, pseudocount=added)
        done.append(f"log2(x + {added:g})" if added else "log2")
    if steps.average:
        replicates = Replicates(kept.given, steps.average, kept.X.columns)
        done.append(f"{kept.X.shape[1]:,} columns averaged into {len(replicates.names):,}")
        kept.X, kept.given = replicates.means(kept.X), replicates.given()
        kept.columns, kept.notes = kept.columns[replicates.firsts], kept.notes + replicates.notes
    if steps.min_variance is not None or steps.top is not None:
        _keep_variable(kept, prepare.variances(kept.X), steps)
    if steps.impute is not None:
        kept.X = prepare.impute(kept.X, method=steps.impute)
        done.append(f"missing values imputed ({steps.impute})")
    for axis, by in (("columns", steps.centre_columns), ("rows", steps.centre)):
        if by is not None:
            kept.X = prepare.centre(kept.X, axis=axis, by=by)
            done.append(f"{axis} centred on their {by}")
    if steps.scale:
        kept.X = prepare.scale(kept.X)
        done.append("rows scaled to unit variance")
    return kept, done


def _check(steps: Preparation) -> None:
    if steps.pseudocount is not None and not steps.log:
        raise ValueError("a pseudocount belongs to the logarithm: ask for 'log' as well")
    if steps.min_samples is not None:
        check_int("the least number of samples", steps.min_samples, 1)
        if steps.min_count is None:
            raise ValueError("a least number of samples belongs to a least count: give that as well")
    if steps.min_variance is not None and not steps.min_variance >= 0:
        raise ValueError(f"min_variance must be at least 0, not {steps.min_variance!r}")


def _drop_empty(kept: Selection, steps: Preparation) -> None:
    kept.keep(~np.isinf(kept.X.to_numpy()).any(axis=1), "infinite values")
    kept.keep(~np.isnan(kept.X.to_numpy()).all(axis=1), "all values are missing")
    if steps.min_present is not None:
        kept.keep(
            prepare.keep_present(kept.X, steps.min_present),
            f"less than {100 * steps.min_present:g}% of the values are present",
        )
    if (empty := np.isnan(kept.X.to_numpy()).all(axis=0)).any():
        kept.notes.append(f"Columns without any value were left out: {list(kept.X.columns[empty])}")
        kept.X, kept.columns = kept.X.loc[:, ~empty], kept.columns[~empty]
        kept.given = kept.given.take(kept.columns)


def _pseudocount(steps: Preparation, has_zeros: bool) -> float:
    return float(steps.cpm or has_zeros) if steps.pseudocount is None else steps.pseudocount


def _too_low(steps: Preparation) -> str:
    least = steps.min_samples or 1
    return f"a count of {steps.min_count or 0:g} in " + (
        f"fewer than {least} columns" if least > 1 else "no column"
    )


def _keep_variable(kept: Selection, variances: Floats, steps: Preparation) -> None:
    if steps.min_variance is not None:
        kept.keep(varied := variances >= steps.min_variance, f"variance below {steps.min_variance:g}")
        variances = variances[varied]
    if steps.top is not None:
        ranks = np.argsort(np.argsort(-variances, kind="stable"))
        kept.keep(ranks < check_int("top", steps.top, 1), f"not among the {steps.top:,} most variable")


def for_display(X: Floats, show: str, metric: str) -> tuple[Floats, str]:
    """The values to colour, and their name.

    A correlation ignores each row's level, and where levels differ they would hide the profiles.
    """
    if check_choice("show", show, DISPLAYS) == "auto":
        sees_levels = metric in ("euclidean", "cityblock", "precomputed")
        show = "values" if sees_levels or _is_centred(X) else "z-scores"
    if show == "values":
        return X, "distance" if metric == "precomputed" else "value"
    if show == "centred":
        return prepare.centre(X), "value - row mean"
    return prepare.scale(prepare.centre(X)), "row z-score"


def _is_centred(X: Floats) -> bool:
    """True of log ratios and z-scores: both signs are common, and rows vary by more than their level."""
    X = X[:: max(1, len(X) // 5000)]
    below, above = (X < 0).sum(), (X > 0).sum()
    level, spread = np.median(np.abs(np.nanmean(X, axis=1))), np.median(np.nanstd(X, axis=1))
    return bool(min(below, above) >= 0.3 * (below + above) and level <= spread)
