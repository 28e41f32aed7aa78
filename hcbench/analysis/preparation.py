"""Apply the steps of preparation while keeping account of every row."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from hcbench.analysis.settings import DISPLAYS, Preparation
from hcbench.core.checks import check_choice
from hcbench.core.types import Bools, Floats
from hcbench.datasets import prepare


class Selection:
    """The part of a matrix that is still in use, and why each other row is not."""

    def __init__(self, X: pd.DataFrame) -> None:
        self.X = X
        self.rows, self.columns = np.arange(X.shape[0]), np.arange(X.shape[1])  # places in the input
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


def prepare_matrix(X: pd.DataFrame, steps: Preparation) -> tuple[Selection, list[str]]:
    """The prepared matrix, and in words what was done to its values."""
    kept, done = Selection(X), []
    kept.keep(~np.isinf(X.to_numpy()).any(axis=1), "infinite values")
    kept.keep(kept.X.notna().any(axis=1).to_numpy(), "all values are missing")
    if steps.min_present is not None:
        kept.keep(
            prepare.keep_present(kept.X, steps.min_present),
            f"less than {100 * steps.min_present:g}% of the values are present",
        )
    if not (present := kept.X.notna().any().to_numpy()).all():
        kept.notes.append(f"Columns without any value were left out: {list(X.columns[~present])}")
        kept.X, kept.columns = kept.X.loc[:, present], kept.columns[present]
    if steps.cpm:
        kept.X = prepare.cpm(kept.X)
        done.append("counts per million")
    if steps.log:
        added = steps.pseudocount
        if added is None:
            added = float(steps.cpm or (kept.X.to_numpy() == 0).any())
        kept.X = prepare.log(kept.X, pseudocount=added)
        done.append(f"log2(x + {added:g})" if added else "log2")
    elif steps.pseudocount is not None:
        raise ValueError("a pseudocount belongs to the logarithm: ask for 'log' as well")
    if steps.min_variance is not None:
        varied = prepare.keep_variable(kept.X, min_variance=steps.min_variance)
        kept.keep(varied, f"variance below {steps.min_variance:g}")
    if steps.top is not None:
        kept.keep(prepare.keep_variable(kept.X, top=steps.top), f"not among the {steps.top:,} most variable")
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
