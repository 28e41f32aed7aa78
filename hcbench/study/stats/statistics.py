"""Comparisons of variants in which the data set, not the run, is the unit of evidence."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from hcbench.core.types import Bools, Floats
from hcbench.study.store.records import FAILED

RUN_KEY = ["dataset", "variant", "seed"]
ALPHA = 0.05
# A bootstrap of fewer values gives an interval that is far too narrow.
FEWEST_FOR_INTERVAL = 5
_RESAMPLES = 5000


def score_matrix(
    runs: pd.DataFrame, scores: pd.DataFrame, metric: str, *, higher_is_better: bool
) -> pd.DataFrame:
    """Return one metric as a table of data sets by variants, averaged over seeds.

    A failed run counts as 0 (or as the data set's lowest score, if that is negative); where
    lower is better, as just worse than the data set's worst. NaN marks a pair to which the
    metric does not apply.
    """
    values = scores.loc[scores["metric"] == metric, [*RUN_KEY, "value"]]
    values = values[np.isfinite(values["value"].astype(float))]
    by_dataset = values.groupby("dataset")["value"]
    worst = by_dataset.min().clip(upper=0.0) if higher_is_better else np.nextafter(by_dataset.max(), np.inf)
    failed = runs.loc[runs["status"].isin(FAILED), RUN_KEY]
    # A variant that finishes without this metric (K-means has no tree) is not charged for it.
    finished = set(runs.loc[runs["status"] == "ok", "variant"])
    failed = failed[~failed["variant"].isin(finished - set(values["variant"]))]
    charged = failed.assign(value=failed["dataset"].map(worst).astype(float)).dropna()
    both = pd.concat([values, charged]).drop_duplicates(RUN_KEY, keep="last")
    return both.groupby(["dataset", "variant"])["value"].mean().unstack()


def time_matrix(runs: pd.DataFrame) -> pd.DataFrame:
    """Return mean seconds, data sets by variants; a failed run counts as the slowest there."""
    tried = runs[runs["status"] != "skipped"]
    slowest = tried.groupby("dataset")["seconds"].transform("max")
    seconds = tried["seconds"].where(tried["status"] == "ok", slowest)
    return seconds.groupby([tried["dataset"], tried["variant"]]).mean().unstack()


def bootstrap_interval(values: Floats) -> tuple[float, float]:
    """Return the 95% percentile interval of the mean, or NaNs if the values are too few."""
    if len(values) < FEWEST_FOR_INTERVAL:
        return np.nan, np.nan
    picks = np.random.default_rng(0).integers(len(values), size=(_RESAMPLES, len(values)))
    low, high = np.quantile(values[picks].mean(axis=1), [ALPHA / 2, 1 - ALPHA / 2])
    return float(low), float(high)


def holm(p_values: Floats) -> Floats:
    """Return Holm's step-down correction of a family of p-values."""
    order = np.argsort(p_values)
    scaled = p_values[order] * np.arange(len(order), 0, -1)
    corrected = np.empty(len(order))
    corrected[order] = np.minimum(np.maximum.accumulate(scaled), 1.0)
    return corrected


def sign_flip_test(differences: Floats) -> float:
    """Return the two-sided p-value of a mean difference under random changes of sign."""
    n = len(differences)
    exact = 2**n <= _RESAMPLES
    if exact:
        bits = (np.arange(2**n)[:, None] >> np.arange(n)) & 1
    else:
        bits = np.random.default_rng(0).integers(2, size=(_RESAMPLES, n))
        bits[0] = 1  # the observed signs count as a draw, so that p is never 0
    totals = np.abs((2 * bits - 1) @ differences)
    return float(np.mean(totals >= abs(differences.sum()) * (1 - 1e-12)))


def paired_differences(
    matrix: pd.DataFrame, reference: str, families: pd.Series, *, higher_is_better: bool
) -> pd.DataFrame:
    """Compare each variant with the reference on the data sets that both have.

    ``difference`` is variant minus reference, and ``p`` is corrected over the variants.
    ``family_difference`` counts the settings of one generator (``families`` maps data sets to
    their family) once.
    """
    sign = 1.0 if higher_is_better else -1.0
    rows = []
    for variant in matrix.columns.drop(reference) if reference in matrix else []:
        paired = (matrix[variant] - matrix[reference]).dropna()
        if paired.empty:
            continue
        values = paired.to_numpy(float)
        by_family = paired.groupby(families).mean()
        low, high = bootstrap_interval(values)
        rows.append(
            {
                "variant": variant,
                "datasets": len(values),
                "difference": values.mean(),
                "low": low,
                "high": high,
                "wins": int((sign * values > 0).sum()),
                "losses": int((sign * values < 0).sum()),
                "p": sign_flip_test(values),
                "families": len(by_family),
                "family_difference": by_family.mean(),
            }
        )
    table = pd.DataFrame(rows)
    if table.empty:
        return table
    table["p"] = holm(table["p"].to_numpy())
    table["verdict"] = np.select(
        [table["low"].isna(), table["p"] >= ALPHA, sign * table["difference"] > 0],
        ["too few data sets", "no clear difference", "better"],
        "worse",
    )
    return table


def complete_block(matrix: pd.DataFrame) -> pd.DataFrame:
    """Drop the emptiest variant or data set until no gap is left: ranks need a full table."""
    while matrix.isna().any(axis=None):
        by_dataset, by_variant = matrix.isna().mean(axis=1), matrix.isna().mean(axis=0)
        if by_variant.max() >= by_dataset.max():
            matrix = matrix.drop(columns=by_variant.idxmax())
        else:
            matrix = matrix.drop(index=by_dataset.idxmax())
    return matrix


@dataclass(frozen=True)
class Ranking:
    """Mean ranks (1 is best, sorted), Friedman's p and Nemenyi's critical difference."""

    ranks: pd.Series
    p: float
    critical_difference: float

    def groups(self) -> list[tuple[int, int]]:
        """Return the first and last position of each longest run that is not told apart."""
        ranks = self.ranks.to_numpy()
        if self.p >= ALPHA:  # the post-hoc test is valid only after a significant Friedman test
            return [(0, len(ranks) - 1)]
        reach = np.searchsorted(ranks, ranks + self.critical_difference, side="right") - 1
        return [
            (first, int(last))
            for first, last in enumerate(reach)
            if last > first and (first == 0 or last > reach[first - 1])
        ]


def friedman(block: pd.DataFrame, *, higher_is_better: bool) -> Ranking | None:
    """Rank the variants of a table without gaps; None below three variants or data sets."""
    n, k = block.shape
    if min(n, k) < 3:
        return None
    ranks = block.rank(axis=1, ascending=not higher_is_better)
    all_tied = (ranks.nunique(axis=1) == 1).all()
    p = 1.0 if all_tied else stats.friedmanchisquare(*block.to_numpy().T).pvalue
    studentised_range = stats.studentized_range.ppf(1 - ALPHA, k, np.inf)
    critical = studentised_range * np.sqrt(k * (k + 1) / (12 * n))
    return Ranking(ranks.mean().sort_values(kind="stable"), float(p), float(critical))


def frontier(block: pd.DataFrame, times: pd.DataFrame, *, higher_is_better: bool) -> pd.DataFrame:
    """Return each variant's mean quality and geometric mean time over the same data sets.

    ``on_frontier`` is true where no other variant is at least as good in both, and better in one.
    """
    seconds = times.reindex_like(block).clip(lower=1e-9)
    table = pd.DataFrame({"quality": block.mean(), "seconds": np.exp(np.log(seconds).mean())})
    gain = table["quality"].to_numpy() * (1 if higher_is_better else -1)
    table["on_frontier"] = _undominated(gain, table["seconds"].to_numpy())
    return table.rename_axis("variant").sort_values("seconds").reset_index()


def _undominated(gain: Floats, cost: Floats) -> Bools:
    no_worse = (gain[:, None] >= gain) & (cost[:, None] <= cost)
    return np.asarray(~(no_worse & ~no_worse.T).any(axis=0))
